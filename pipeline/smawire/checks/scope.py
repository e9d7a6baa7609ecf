"""Where does the law hold? At which angles, and over which Ra it is as in open air."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.checks.trust import OF_THE_CHAMBER
from smawire.model.columns import has_flag
from smawire.model.fits import Fits
from smawire.phrases import listed, load_name, ra_text, span
from smawire.physics.power_law import SAME_RA, Correlation


@dataclass(frozen=True)
class Scope:
    angles: str
    low: float
    open_from: float  # infinite if no point is as in open air
    high: float

    def __str__(self) -> str:
        low, high = ra_text(self.low), ra_text(self.high)
        if self.open_from > self.high:
            return f"{self.angles} and Ra {low} to {high}, but in this chamber, not in open air."
        below = f" Below that, down to {low}, it describes this chamber."
        opening = f"{self.angles}, and in open air for Ra {ra_text(self.open_from)} to {high}."
        return opening + below if self.open_from > self.low else opening


def where_it_holds(points: pd.DataFrame, fits: Fits) -> tuple[str, ...]:
    """One sentence if the loads were measured alike; else one for each."""
    flags = OF_THE_CHAMBER[: 1 if fits.method.rarefaction else None]
    scopes = {
        load: _scope(curve, points[points.used & (points.load_mpa == load)], flags)
        for load, curve in reversed(fits.curves().items())
    }
    ends = np.array([(one.low, one.open_from, one.high) for one in scopes.values()])
    angles = {one.angles for one in scopes.values()}
    if len(angles) == 1 and (ends.max(axis=0) <= SAME_RA * ends.min(axis=0)).all():
        both = Scope(angles.pop(), *ends.max(axis=0)[:2], ends[:, 2].min())
        return (f"{'Each' if len(scopes) > 1 else 'The'} law holds {both}",)
    return tuple(f"The {load_name(load)} law holds {scope}" for load, scope in scopes.items())


def _scope(curve: Correlation, used: pd.DataFrame, flags: tuple[str, ...]) -> Scope:
    angles, (low, high) = [f"{angle:g}°" for angle in curve.angles_deg], curve.ra_range
    last_in_chamber = used.ra[has_flag(used, *flags)].to_numpy().max(initial=0)
    open_from = used.ra[used.ra > SAME_RA * last_in_chamber].to_numpy().min(initial=np.inf)
    where = f"from {span([angles[0], angles[-1]])}" if len(angles) > 2 else f"at {listed(angles)}"
    return Scope(where, low, max(open_from, low), high)
