"""Whether a logged pressure or the one in the run's name is to be believed."""

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.log import Notes

_AT_ODDS = 0.2


def gauge_pressure(gauge: Array, named_pa: float | None, notes: Notes) -> float | None:
    """The run's logged pressure, or None if the path is to be believed."""
    gauge = gauge[np.isfinite(gauge)]
    # A gauge bottoms out long before a vacuum run does.
    if not len(gauge) or (named_pa is not None and named_pa < VACUUM_PA):
        return None
    logged = float(np.median(gauge))
    if named_pa is None:
        if logged < -VACUUM_PA:
            raise InputError(
                "channels.pressure reads below zero. It must be absolute pressure; or give the "
                "pressure in runs.csv"
            )
        return max(logged, 0.0)
    if abs(logged / named_pa - 1) > _AT_ODDS:
        used = "the path" if logged < VACUUM_PA else "the gauge"
        notes.warn("gauge_at_odds", logged=logged, named=named_pa, used=used)
    return None if logged < VACUUM_PA else logged
