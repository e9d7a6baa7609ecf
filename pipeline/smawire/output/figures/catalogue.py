"""Which figures a study has, and what each is called."""

from dataclasses import dataclass

from smawire.model.fits import Fits, LoadFit
from smawire.output.numbering import further_name, numbered_loads
from smawire.phrases import load_name

# The kinds of figure.
AGAINST_RA = "rayleigh"
AGAINST_ANGLE = "angle"
HORIZONTAL = "horizontal"
VERTICAL = "vertical"
COMPARISON = "comparison"

_SUBJECTS = {
    AGAINST_RA: "Nu against Ra at each angle",
    AGAINST_ANGLE: "Nu against angle at each pressure",
    HORIZONTAL: "Horizontal wire and published correlations",
    VERTICAL: "Vertical wire and published correlations",
}
_FIGURES_OF_A_FURTHER_LOAD = {2: AGAINST_RA, 4: AGAINST_ANGLE, 6: HORIZONTAL, 7: VERTICAL}


@dataclass(frozen=True)
class Entry:
    """One figure of a study."""

    name: str  # of its files, without the suffix
    kind: str
    title: str
    load: LoadFit | None  # None for the comparison, and for a load that was not measured


def figures_of(fits: Fits) -> list[Entry]:
    """Return Figs 2–7 as the paper numbers them, those of further loads, and the comparison."""
    loads = numbered_loads(fits)
    # Figs 6–7 show the stressed load, unless it has no fit and there is a stress-free one.
    beside_literature = loads.stress_free
    if loads.stressed and (loads.stressed.curve or not loads.stress_free):
        beside_literature = loads.stressed

    entries = [
        _entry(2, AGAINST_RA, loads.stressed),
        _entry(3, AGAINST_RA, loads.stress_free, name_if_absent="stress-free"),
        _entry(4, AGAINST_ANGLE, loads.stressed),
        _entry(5, AGAINST_ANGLE, loads.stress_free, name_if_absent="stress-free"),
        _entry(6, HORIZONTAL, beside_literature),
        _entry(7, VERTICAL, beside_literature),
    ]
    for load in loads.further:
        for number, kind in _FIGURES_OF_A_FURTHER_LOAD.items():
            title = _entry(number, kind, load).title
            entries.append(Entry(further_name(f"fig{number}", load), kind, title, load))

    if fits.data != "published":
        title = "Difference in Nu between loads"
        if any(len(load.wires) > 1 for load in fits.loads):
            title += " and between wires"
        entries.append(Entry("comparison", COMPARISON, title, None))
    return entries


def _entry(
    number: int, kind: str, load: LoadFit | None, name_if_absent: str = "under stress"
) -> Entry:
    """Return the figure of this number. With no load, its title ends in `name_if_absent`."""
    name_of_load = load_name(load.load_mpa) if load else name_if_absent
    return Entry(f"fig{number}", kind, f"Fig. {number}. {_SUBJECTS[kind]}, {name_of_load}", load)
