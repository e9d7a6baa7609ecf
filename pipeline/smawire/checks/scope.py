"""Where does the law hold? At which angles, and over which Ra it is as in open air."""

import numpy as np
import pandas as pd

from smawire.checks.trust import OF_THE_CHAMBER
from smawire.model.columns import has_flag
from smawire.model.fits import Fits, LoadFit
from smawire.phrases import listed, load_name, ra_text, span
from smawire.physics.correlation import SAME_RA, Correlation

Ends = tuple[float, float, float]  # of Ra: the lowest, the lowest as in open air, and the highest


def where_it_holds(points: pd.DataFrame, fits: Fits) -> tuple[str, ...]:
    """One sentence if the loads were measured alike; else one for each."""
    in_chamber = has_flag(points, *(["jar"] if fits.method.rarefaction else OF_THE_CHAMBER))
    openings, ends = {}, {}
    for load in reversed(fits.loads):
        if load.curve and load.determined_law:
            own = points.used & (points.load_mpa == load.load_mpa)
            openings[load.load_mpa] = _opening(load, load.curve)
            ends[load.load_mpa] = _ends(load.curve, points.ra[own], points.ra[own & in_chamber])
    if len(set(openings.values())) == 1 and len(openings) == len(fits.loads):
        lows, highs = np.min([*ends.values()], axis=0), np.max([*ends.values()], axis=0)
        if (highs <= SAME_RA * lows).all():
            which, opening = "Each" if len(ends) > 1 else "The", openings.popitem()[1]
            return (f"{which} law {opening}{_ranges((highs[0], highs[1], lows[2]))}",)
    return tuple(f"The {load_name(at)} law {openings[at]}{_ranges(ends[at])}" for at in ends)


def _opening(load: LoadFit, curve: Correlation) -> str:
    angles = [f"{angle:g}°" for angle in curve.angles_deg]
    where = f"from {span([angles[0], angles[-1]])}" if len(angles) > 2 else f"at {listed(angles)}"
    if narrower := listed(f"{angle:g}°" for angle in curve.narrower_angles()):
        where += f" (over less of Ra at {narrower})"
    return f"fits poorly, and holds only roughly {where}" if load.fits_poorly else f"holds {where}"


def _ends(curve: Correlation, ra: pd.Series, in_chamber: pd.Series) -> Ends:
    in_open_air = ra[ra > SAME_RA * in_chamber.to_numpy().max(initial=0)]
    low, high = curve.ra_range
    return low, max(in_open_air.to_numpy().min(initial=np.inf), low), high


def _ranges(ends: Ends) -> str:
    low, open_from, high = ends
    if open_from > high:
        return f", for Ra {ra_text(low)} to {ra_text(high)}, in this chamber and not in open air."
    words = f", and in open air for Ra {ra_text(open_from)} to {ra_text(high)}."
    if open_from > low:
        words += f" Below that, down to {ra_text(low)}, it describes this chamber."
    return words
