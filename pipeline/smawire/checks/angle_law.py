"""Checks on the angle law: whether it follows the angles, and how far they could test it."""

import numpy as np

from smawire.checks.evidence import Concern, Concerns, Evidence, at_loads, by_load, check
from smawire.fitting.each_angle import MISFIT_MATTERS_PERCENT
from smawire.fitting.surface import Surface
from smawire.model.fits import AngleLawTest, LoadFit
from smawire.phrases import capital, listed
from smawire.physics.correlation import ANGLE_LAWS, COSINE, Correlation, other_angle_law

_CLEARLY_BETTER = 0.7  # the other law is advised if its misfit is under this share of this one's
_RA_POINTS = 9


@check
def angle_law_misses(study: Evidence) -> Concerns:
    """Warn if the angle law does not follow each angle's own fit, and advise the better law."""
    tests = {
        load.load_mpa: load.angle_law_test
        for load in study.loads_from_highest()
        if load.angle_law_test and load.angle_law_test.misses
    }
    if not tests:
        return
    law = ANGLE_LAWS[study.fits.method.angle_law]
    other_law = ANGLE_LAWS[other_angle_law(law.name)]

    misfits = {}
    other_misfits = {}
    for load_mpa, test in tests.items():
        misfits[load_mpa] = f"{test.misfit_percent:.1f} % at {test.angle_deg:g}°"
        if test.other_misfit_percent is not None:
            other_misfits[load_mpa] = f"{test.other_misfit_percent:.1f} %"
    what = (
        f"{capital(law.title)} has the wrong shape for these points. It misses the angles' own "
        f"fits by up to {by_load(misfits)}."
    )
    if other_misfits:
        what += f" With {other_law.title}, the misfit would be {by_load(other_misfits)}."
    if any(load.curve and load.curve.is_untested_between_angles for load in study.fits.loads):
        what += " Between the three measured angles, the parabola is untested too."

    if all(map(_other_law_is_better, tests.values())):
        yield Concern(what, f"Set fit.angle_law to {other_law.name}.")
    else:
        yield Concern(
            f"{what} A change of fit.angle_law would not mend that.",
            "Check the stated angles, and quote each angle's own fit from the table.",
        )


def _other_law_is_better(test: AngleLawTest) -> bool:
    """Return whether the other angle law follows the angles, or at least does so much better."""
    if test.other_misfit_percent is None:
        return False
    good_enough_percent = max(MISFIT_MATTERS_PERCENT, _CLEARLY_BETTER * test.misfit_percent)
    return test.other_misfit_percent < good_enough_percent


@check
def untested_parabola(study: Evidence) -> Concerns:
    """Say that polynomials through three angles are untested, and how much that may matter.

    It is only a note if the cosine law, fitted to the same points, agrees with them.
    """
    if any(load.misses_angles for load in study.fits.loads):
        return  # that warning says so already
    curves = {
        load.load_mpa: load.curve
        for load in study.loads_from_highest()
        if load.curve and load.determined_law and load.curve.is_untested_between_angles
    }
    if not curves:
        return
    what = (
        "A parabola passes through any three angles, so the polynomial angle law is untested "
        "between those that were measured."
    )
    cosine_surfaces = study.variants.changed("fit", angle_law=COSINE).surfaces
    differences = {}
    matters = False
    for load_mpa, curve in curves.items():
        percent, angle_deg = _largest_difference(curve, cosine_surfaces[load_mpa])
        differences[load_mpa] = f"{percent:.1f} % at {angle_deg:.0f}°"
        matters = matters or percent > MISFIT_MATTERS_PERCENT
    what += (
        " The cosine angle law, which has the shape of the flow, differs from it by up to "
        f"{by_load(differences)}."
    )
    if matters:
        yield Concern(what, "Set fit.angle_law to cosine, or measure at a fourth angle.")
    else:
        yield Concern(what)


def _largest_difference(curve: Correlation, other: Surface) -> tuple[float, float]:
    """Return the largest difference of two laws, in per cent, and its angle in degrees.

    They are compared at every whole degree, wherever the first law holds.
    """
    ra = np.geomspace(*curve.ra_range, _RA_POINTS)
    angles_deg = np.arange(curve.angles_deg[0], curve.angles_deg[-1] + 0.5)[:, None]
    ratio = curve.supported_nusselt(ra, angles_deg) / other.law.nusselt(ra, np.radians(angles_deg))
    percent_by_angle = 100 * np.abs(np.nan_to_num(ratio, nan=1.0) - 1).max(axis=1)
    return percent_by_angle.max(), angles_deg[percent_by_angle.argmax(), 0]


@check
def few_angles(study: Evidence) -> Concerns:
    """Warn if there are too few angles for the law to hold between them."""
    loads = [
        load
        for load in study.loads_from_highest()
        if load.curve and load.determined_law and not load.curve.interpolates
    ]
    if not loads:
        return
    least_angles = ANGLE_LAWS[study.fits.method.angle_law].least_angles_to_test
    yield Concern(
        f"{capital(at_loads(loads))} the law holds only at the angles that were measured: "
        f"{by_load({load.load_mpa: _angles(load) for load in loads})}.",
        f"For a law at every angle, measure at {least_angles} or more angles.",
    )


def _angles(load: LoadFit) -> str:
    """Return the angles of a load's fit in words, such as "0° and 90°"."""
    return listed(f"{angle.angle_deg:g}°" for angle in load.angles)
