"""The points beside the known Nu of a wire in open air: a test of the whole rig at once.

Far from its ends, only the part of gravity across a wire counts. So an inclined wire has the Nu of
a horizontal one at Ra·cos φ, until it is so steep that its length matters.
"""

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.fits import Benchmark
from smawire.physics import dimensionless
from smawire.physics.literature import fujii_1982
from smawire.reduction.points import shared_shifts
from smawire.settings.params import Params

REFERENCE_PERCENT = 3 / np.sqrt(3)  # Fujii's law is within 3 % of the flow equations' solution
_CHECKED_RA = (1e-8, 10.0)  # over this range
_HORIZONTAL_DEG, _STEEPEST_DEG = 2.0, 61.0
_DENSE_KN = 0.01  # the temperature jump then takes less than 1 % off Nu
_CLEAR_OF_THE_JAR = 5.0  # the jar's diameter over that of the warm air, D·exp(2/Nu)
_NUDGE = 1.01


def comparable(points: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The hottest steps in dense, open air, with their `gap`. A measured Nu selects nothing."""
    top = points[points.hottest & points.nu.notna() & ~has_flag(points, "left_out")]
    top = top[(top.angle_deg <= _STEEPEST_DEG) & (top.kn <= _DENSE_KN)]
    # The reference has constant properties, so β too is that of the film, whatever the study's is.
    ra = dimensionless.rayleigh(
        top.wire_k.to_numpy(),
        top.ambient_k.to_numpy(),
        top.pressure_pa.to_numpy(),
        top.diameter_mm.to_numpy() / 1000,
        "film",
    ) * np.cos(np.radians(top.angle_deg.to_numpy()))
    known = fujii_1982(ra, 0.0)
    top = top.assign(
        ra_across=ra,
        gap=top.nu / known - 1,
        slope=np.log(fujii_1982(_NUDGE * ra, 0.0) / known) / np.log(_NUDGE),
        tilt_deg=top.angle_level_deg.where(top.angle_deg > _HORIZONTAL_DEG, 0.0),
    )
    is_open = 2 / known < np.log(params.jar_diameter_mm / top.diameter_mm / _CLEAR_OF_THE_JAR)
    return top[is_open & top.ra_across.between(*_CHECKED_RA)]


def benchmarks(
    points: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> dict[tuple[float, float], Benchmark]:
    """By load and angle. The uncertainty holds the rig's, the scatter and the reference's."""
    top, found = comparable(points, params), {}
    nu_shifts, ra_shifts = (shared_shifts(budget, name) for name in ("nu", "ra"))
    for load, angle in sorted(set(zip(top.load_mpa, top.tilt_deg, strict=True))):
        own = top[(top.load_mpa == load) & (top.tilt_deg == angle)]
        shifts = nu_shifts[own.index] - own.slope.to_numpy()[:, None] * ra_shifts[own.index]
        shared = np.linalg.norm([*shifts.mean(axis=0), REFERENCE_PERCENT / 100])
        gaps = own.gap.to_numpy()
        scatter = gaps.std(ddof=1) / np.sqrt(len(gaps)) if len(gaps) > 1 else 0.0
        u = np.hypot((1 + gaps.mean()) * shared, scatter)
        found[load, angle] = Benchmark(100 * gaps.mean(), 100 * u, len(gaps))
    return found
