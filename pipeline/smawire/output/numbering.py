"""Which load takes which of the paper's tables and figures."""

from dataclasses import dataclass

from smawire.model.fits import Fits, LoadFit
from smawire.physics.paper_laws import leading_load


@dataclass(frozen=True)
class NumberedLoads:
    """The loads of a study, by the place that each takes. None is a load that was not measured."""

    stressed: LoadFit | None  # takes Table 1, and Figs 2 and 4
    stress_free: LoadFit | None  # takes Table 2, and Figs 3 and 5
    further: list[LoadFit]  # the other stressed loads, whose files have the load in their names


def numbered_loads(fits: Fits) -> NumberedLoads:
    """Return the loads by their places.

    Table 1 goes to the stressed load that is nearest to the paper's. A load with a fit comes before
    one without.
    """
    by_mpa = {load.load_mpa: load for load in fits.loads}
    fitted_mpa = [load.load_mpa for load in fits.loads if load.curve]
    stressed_mpa = leading_load(fitted_mpa) or leading_load(list(by_mpa))
    return NumberedLoads(
        stressed=by_mpa[stressed_mpa] if stressed_mpa else None,
        stress_free=by_mpa.get(0),
        further=[load for load in fits.loads if load.load_mpa not in (0, stressed_mpa)],
    )


def further_name(stem: str, load: LoadFit) -> str:
    """Return the name of a further load's file without its suffix, such as table1_load200MPa."""
    return f"{stem}_load{load.load_mpa:g}MPa"
