"""Which figures a study has, and what each is called."""

from dataclasses import dataclass

from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.phrases import load_name

_SUBJECTS = {
    "rayleigh": "Nu against Ra at each angle",
    "angle": "Nu against angle at each pressure",
    "horizontal": "Horizontal wire and published correlations",
    "vertical": "Vertical wire and published correlations",
}


@dataclass(frozen=True)
class Entry:
    name: str
    kind: str
    title: str
    load: LoadFit | None  # None: not measured, and the figure says so


def figures_of(fits: Fits) -> list[Entry]:
    stressed, free, further = text.slots(fits)

    def entry(number: int, kind: str, load: LoadFit | None, absent: str = "under stress") -> Entry:
        name = (
            text.further_name(f"fig{number}", load) if load in further and load else f"fig{number}"
        )
        which = load_name(load.load_mpa) if load else absent
        return Entry(name, kind, f"Fig. {number}. {_SUBJECTS[kind]}, {which}", load)

    kinds = {2: "rayleigh", 4: "angle", 6: "horizontal", 7: "vertical"}
    compared = stressed if stressed and (stressed.curve or not free) else free
    entries = [
        entry(2, "rayleigh", stressed),
        entry(3, "rayleigh", free, "stress-free"),
        entry(4, "angle", stressed),
        entry(5, "angle", free, "stress-free"),
        entry(6, "horizontal", compared),
        entry(7, "vertical", compared),
        *(entry(number, kind, load) for load in further for number, kind in kinds.items()),
    ]
    if fits.data != "published":
        several = any(len(load.wires) > 1 for load in fits.loads)
        entries.append(
            Entry(
                "comparison",
                "comparison",
                "Difference in Nu between loads" + " and between wires" * several,
                None,
            )
        )
    return entries
