"""Sentences on where each law holds: at which angles, and over which Ra as in open air.

They are pasted into the methods text, so they give no advice and name no setting.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from smawire.model.fits import Fits, LoadFit
from smawire.model.open_air import lowest_open_air_ra
from smawire.phrases import listed, load_name, ra_text
from smawire.physics.correlation import SAME_RA, Correlation
from smawire.physics.cosine_law import COMPUTED_B, COMPUTED_M


class _RaEnds(NamedTuple):
    lowest: float
    lowest_in_open_air: float  # infinite if no point is in open air
    highest: float


class _Scope(NamedTuple):
    angles: str  # such as "holds from 0° to 90°"
    ends: _RaEnds
    caveats: tuple[str, ...]  # whole sentences


def where_it_holds(points: pd.DataFrame, fits: Fits) -> tuple[str, ...]:
    """Return one statement if all the loads were measured alike, and else one for each load.

    `points` needs the columns load_mpa, ra, used and flags.
    """
    scopes = {}
    for load in reversed(fits.loads):
        if load.curve and load.determined_law:
            fitted = points[points.used & (points.load_mpa == load.load_mpa)]
            lowest, highest = load.curve.ra_range
            ends = _RaEnds(lowest, max(lowest_open_air_ra(fitted, fits.method), lowest), highest)
            scopes[load.load_mpa] = _Scope(_angles(load, load.curve), ends, _caveats(load.curve))

    common = _common_scope(list(scopes.values()))
    if common is not None and len(scopes) == len(fits.loads):
        return (_statement("Each law" if len(scopes) > 1 else "The law", common),)
    return tuple(
        _statement(f"The {load_name(load_mpa)} law", scope) for load_mpa, scope in scopes.items()
    )


def _common_scope(scopes: list[_Scope]) -> _Scope | None:
    """Return the scope that all the loads share, or None if their angles or their Ra differ."""
    if len({(scope.angles, scope.caveats) for scope in scopes}) != 1:
        return None
    least = np.min([scope.ends for scope in scopes], axis=0)
    most = np.max([scope.ends for scope in scopes], axis=0)
    if not (most <= SAME_RA * least).all():
        return None
    ends = _RaEnds(lowest=most[0], lowest_in_open_air=most[1], highest=least[2])
    return scopes[0]._replace(ends=ends)


def _angles(load: LoadFit, curve: Correlation) -> str:
    """Return words such as "holds from 0° to 90°", which also say if the law holds only roughly."""
    angles = [f"{angle:g}°" for angle in curve.angles_deg]
    if curve.interpolates and not curve.is_untested_between_angles:
        where = f"from {angles[0]} to {angles[-1]}"
    else:
        where = f"at {listed(angles)}"
    narrower = listed(f"{angle:g}°" for angle in curve.narrower_angles())
    if narrower:
        where += f" (over a smaller range of Ra at {narrower})"

    if load.fits_poorly:
        return f"fits poorly, and holds only roughly {where}"
    if load.misses_angles:
        return f"has the wrong shape in the angle, and holds only roughly {where}"
    return f"holds {where}"


def _caveats(curve: Correlation) -> tuple[str, ...]:
    """Return a sentence for each thing about the angle that the points did not fix or test."""
    caveats = []
    if curve.is_untested_between_angles:
        caveats.append(
            "Between those angles it is untested, because a parabola passes through any three."
        )
    held = curve.coefficients.held
    if "B" in held:
        caveats.append(
            "The points do not fix its vertical part, so B and m are held at their computed "
            f"values of {COMPUTED_B:g} and {COMPUTED_M:g}, and the range is limited to the angles "
            "that were measured."
        )
    elif "m" in held:
        caveats.append(
            "The points do not fix the exponent m of its vertical part, so that is held at its "
            f"computed value of {COMPUTED_M:g}."
        )
    return tuple(caveats)


def _statement(subject: str, scope: _Scope) -> str:
    """Return the sentences on one scope, beginning with a subject such as "The law"."""
    lowest, lowest_in_open_air, highest = scope.ends
    opening = f"{subject} {scope.angles}"
    if lowest_in_open_air > highest:
        sentences = [
            f"{opening}, for Ra {ra_text(lowest)} to {ra_text(highest)}, in this chamber and not "
            "in open air."
        ]
    else:
        sentences = [
            f"{opening}, and in open air for Ra {ra_text(lowest_in_open_air)} to "
            f"{ra_text(highest)}."
        ]
        if lowest_in_open_air > lowest:
            sentences.append(f"Below that, down to {ra_text(lowest)}, it describes this chamber.")
    return " ".join([*sentences, *scope.caveats])
