"""The points beside the known Nu of a wire in open air: a test of the whole rig at once.

The known Nu is `literature.inclined_wire`. A point's gap is how far it lies above that.
"""

import numpy as np
import pandas as pd

from smawire.model.columns import counted_hottest
from smawire.model.fits import Benchmark
from smawire.physics import Array, dimensionless
from smawire.physics.literature import inclined_wire
from smawire.reduction.points import shared_shifts
from smawire.settings.params import Params

# The reference is within about 3 % of solutions of the flow equations, over this range of Ra.
REFERENCE_PERCENT = 3 / np.sqrt(3)  # as a standard uncertainty
_CHECKED_RA = (1e-8, 10.0)

_HORIZONTAL_DEG = 2.0  # a wire up to this angle counts as horizontal
_DENSE_KN = 0.01  # below this Knudsen number, the temperature jump takes less than 1 % off Nu
_CLEAR_OF_THE_JAR = 5.0  # the least ratio of the jar's diameter to that of the warm air
_RA_STEP = 1.01  # the factor on Ra from which the reference's slope is taken


def comparable(points: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return the hottest steps in dense, open air, each with its gap to the known Nu.

    `points` needs the columns hottest, flags, nu, kn, wire_k, ambient_k, pressure_pa, diameter_mm,
    angle_deg and angle_level_deg. The measured Nu selects nothing. These columns are added:

    ra_film : Ra with β at the film temperature, as the reference has it.
    slenderness : D/L of the wire.
    gap : Nu over the known Nu, less 1.
    slope : d ln Nu / d ln Ra of the known Nu.
    benchmark_angle_deg : the nominal angle, which is 0 for every wire that counts as horizontal.
    """
    dense = points[counted_hottest(points) & (points.kn <= _DENSE_KN)]
    diameter_mm = dense.diameter_mm.to_numpy()
    ra = dimensionless.rayleigh(
        dense.wire_k.to_numpy(),
        dense.ambient_k.to_numpy(),
        dense.pressure_pa.to_numpy(),
        diameter_mm / 1000,
        expansion="film",
    )
    phi = np.radians(dense.angle_deg.to_numpy())
    slenderness = diameter_mm / params.wire.length_mm
    known_nu = inclined_wire(ra, phi, slenderness)
    slope = np.log(inclined_wire(_RA_STEP * ra, phi, slenderness) / known_nu) / np.log(_RA_STEP)
    dense = dense.assign(
        ra_film=ra,
        slenderness=slenderness,
        gap=dense.nu / known_nu - 1,
        slope=slope,
        benchmark_angle_deg=dense.angle_level_deg.where(dense.angle_deg > _HORIZONTAL_DEG, 0.0),
    )

    # The wire warms the air out to a diameter of about D·exp(2/Nu).
    log_warm_diameter = np.log(diameter_mm) + 2 / known_nu
    is_in_open_air = log_warm_diameter < np.log(params.jar_diameter_mm / _CLEAR_OF_THE_JAR)
    return dense[is_in_open_air & dense.ra_film.between(*_CHECKED_RA)]


def gap_shifts(compared: pd.DataFrame, budget: pd.DataFrame) -> Array:
    """Return how far each shared error (a column) moves each point's gap (a row), as a share.

    `compared` holds rows of `comparable`, whose index numbers the points as `budget` does. An
    error that raises Ra raises the known Nu too, and so lowers the gap.
    """
    nu_shifts = shared_shifts(budget, "nu")[compared.index]
    ra_shifts = shared_shifts(budget, "ra")[compared.index]
    return nu_shifts - compared.slope.to_numpy()[:, None] * ra_shifts


def benchmarks(
    points: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> dict[tuple[float, float], Benchmark]:
    """Return the mean gap to the known Nu, by load in MPa and angle in degrees.

    `points` needs the columns that `comparable` names, and `budget` comes from `reduce`. The
    uncertainty of a gap combines the rig's shared errors, the scatter of its points, and the
    uncertainty of the reference.
    """
    compared = comparable(points, params)
    if compared.empty:
        return {}
    shifts = gap_shifts(compared, budget)
    loads_mpa = compared.load_mpa.to_numpy()
    angles_deg = compared.benchmark_angle_deg.to_numpy()
    conditions = set(zip(loads_mpa.tolist(), angles_deg.tolist(), strict=True))

    by_condition = {}
    for load_mpa, angle_deg in sorted(conditions):
        rows = (loads_mpa == load_mpa) & (angles_deg == angle_deg)
        gaps = compared.gap.to_numpy()[rows]
        u_shared = np.linalg.norm([*shifts[rows].mean(axis=0), REFERENCE_PERCENT / 100])
        u_scatter = gaps.std(ddof=1) / np.sqrt(len(gaps)) if len(gaps) > 1 else 0.0
        u_gap = np.hypot((1 + gaps.mean()) * u_shared, u_scatter)
        by_condition[load_mpa, angle_deg] = Benchmark(100 * gaps.mean(), 100 * u_gap, len(gaps))
    return by_condition
