"""How the gap to the known Nu changes with the pressure, and from one angle to another.

Most of a rig's errors move every gap alike, so they cancel in a difference of gaps. That makes the
differences a sharper test than the gaps themselves.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import stdtrit

from smawire.model.diagnostics import AngleDeparture, PressureDrift
from smawire.model.levels import pressure_for_one_mm
from smawire.physics import Array, Values
from smawire.physics.correlation import NORMAL_95
from smawire.physics.literature import inclined_wire
from smawire.reduction.benchmark import comparable, gap_shifts
from smawire.settings.params import Params

STEEP_DEG = 61.0  # above this angle the flow along the wire matters, and so does a small tilt

# The most by which the reference itself drifts or departs, beside solutions of the flow equations.
_REFERENCE_DRIFT_FOR_A_DECADE_OF_RA = 0.01
_REFERENCE_DEPARTURE = 0.015
_REFERENCE_DEPARTURE_WHEN_STEEP = 0.025

# A few points say little about their own scatter, so a usual scatter is pooled with theirs.
_USUAL_SCATTER = 0.01
_USUAL_SCATTER_FREEDOM = 4
_FALSE_ALARM = 0.025  # from scatter, for all the tests of one kind in a study together

# A wrong pressure moves the Nu of a vertical wire about half as much as that of a horizontal one.
_DEPARTURE_FOR_EACH_DRIFT = 0.5
_TRIED_ANGLES_DEG = np.linspace(0, 90, 181)
_LARGEST_OFFSET = 0.99  # of the lowest pressure, which must stay above zero


@dataclass(frozen=True)
class Trends:
    """How the gap to the known Nu changes with the pressure, and with the angle."""

    drifts: dict[float, PressureDrift]  # by load in MPa
    departures: dict[tuple[float, float], AngleDeparture]  # by load, and angle in degrees


@dataclass(frozen=True)
class _LoadGaps:
    """The points of one load that the benchmark compares, and what their uncertainty needs."""

    points: pd.DataFrame
    log_gaps: Array  # ln(Nu / known Nu)
    shifts: Array  # of each gap (a row) by each shared error (a column)
    scatter: float  # the standard deviation of one gap, as a share of Nu
    freedom: int  # the degrees of freedom of that scatter

    def half_width(self, weights: Array, tests: int) -> float:
        """Return half the 95 % interval of a weighted sum of the gaps, as a share of Nu.

        `tests` is the number of such sums that the study tests. The more there are, the wider the
        interval, so that scatter alone seldom makes any of them significant.
        """
        student_t = stdtrit(self.freedom, 1 - _FALSE_ALARM / 2 / tests)
        from_scatter = student_t * self.scatter * np.linalg.norm(weights)
        from_shared = NORMAL_95 * np.linalg.norm(weights @ self.shifts)
        return float(np.hypot(from_scatter, from_shared))


def trends(points: pd.DataFrame, budget: pd.DataFrame, params: Params) -> Trends:
    """Return each load's drift with pressure, and each angle's departure from the horizontal.

    `points` needs load_mpa, pressure_level_pa, and the columns that `comparable` names. A load
    with no horizontal points has its angles set against its flattest one, unless that is steep.
    """
    compared = comparable(points, params)
    load_count = compared.load_mpa.nunique()
    # Every angle but each load's flattest is tested.
    angle_count = compared.groupby(["load_mpa", "benchmark_angle_deg"]).ngroups - load_count

    drifts = {}
    departures = {}
    for load_mpa in np.unique(compared.load_mpa).tolist():
        gaps = _load_gaps(compared[compared.load_mpa == load_mpa], budget)
        flattest_deg, *other_angles_deg = np.unique(gaps.points.benchmark_angle_deg).tolist()
        if flattest_deg > STEEP_DEG:
            continue

        drift = _drift(gaps, tests=load_count)
        allowance = 0.0
        if drift is not None:
            drifts[load_mpa] = drift
            if drift.is_significant:  # its cause is not to be counted again as one of the angle
                allowance = _DEPARTURE_FOR_EACH_DRIFT * abs(drift.percent) / 100
        for angle_deg in other_angles_deg:
            departure = _departure(gaps, angle_deg, flattest_deg, allowance, tests=angle_count)
            departures[load_mpa, angle_deg] = departure
    return Trends(drifts, departures)


def _load_gaps(points: pd.DataFrame, budget: pd.DataFrame) -> _LoadGaps:
    """Return one load's gaps, with their scatter about a line in ln(pressure) at each angle."""
    log_gaps = np.log1p(points.gap.to_numpy())
    series = _series_columns(points)
    log_pressure = np.log(points.pressure_level_pa.to_numpy())
    lines = np.hstack([series, series * log_pressure[:, None]])
    coefficients, _, rank, _ = np.linalg.lstsq(lines, log_gaps, rcond=1e-9)
    residuals = log_gaps - lines @ coefficients

    squares = residuals @ residuals + _USUAL_SCATTER_FREEDOM * _USUAL_SCATTER**2
    freedom = len(points) - int(rank) + _USUAL_SCATTER_FREEDOM
    scatter = np.sqrt(squares / freedom)
    return _LoadGaps(points, log_gaps, gap_shifts(points, budget), scatter, freedom)


def _series_columns(points: pd.DataFrame) -> Array:
    """Return a column for each wire at each angle, which is 1 for its points and 0 for the rest."""
    series = points.groupby(["diameter_mm", "benchmark_angle_deg"]).ngroup().to_numpy()
    return np.eye(series.max() + 1)[series]


def _less_series_mean(values: Array, series: Array) -> Array:
    """Return each value less the mean of its series. `series` has a column of 0 and 1 for each."""
    means = series.T @ values / series.sum(axis=0)
    return values - series @ means


def _drift(gaps: _LoadGaps, tests: int) -> PressureDrift | None:
    """Return the drift of the gap with pressure, or None if no angle has two pressures.

    Steep points are passed over, because a small tilt makes their gap drift too. `tests` is the
    number of drifts that the study tests.
    """
    is_flat = gaps.points.benchmark_angle_deg.to_numpy() <= STEEP_DEG
    flat = gaps.points[is_flat]
    log_pressure = np.log(flat.pressure_level_pa.to_numpy())
    centred = _less_series_mean(log_pressure, _series_columns(flat))
    if np.allclose(centred, 0):
        return None

    # These weights give the change along the fitted line, from the highest pressure to the lowest.
    log_pressure_change = -np.ptp(log_pressure)
    weights = np.zeros(len(is_flat))
    weights[is_flat] = log_pressure_change * centred / (centred @ centred)
    drift = weights @ gaps.log_gaps
    mean_gap = gaps.log_gaps[is_flat].mean()
    slope = drift / log_pressure_change
    at_highest = mean_gap + slope * (log_pressure.max() - log_pressure.mean())

    decades_of_ra = 2 * abs(log_pressure_change) / np.log(10)  # Ra goes with pressure squared
    from_reference = _REFERENCE_DRIFT_FOR_A_DECADE_OF_RA * decades_of_ra
    half_width = from_reference + gaps.half_width(weights, tests)
    return PressureDrift(
        highest_pa=flat.pressure_level_pa.max(),
        lowest_pa=flat.pressure_level_pa.min(),
        gap_at_highest_percent=100 * np.expm1(at_highest),
        gap_at_lowest_percent=100 * np.expm1(at_highest + drift),
        half_width_percent=100 * half_width * np.exp(mean_gap),
        gauge_offset_pa=_gauge_offset_pa(flat),
    )


def _gauge_offset_pa(points: pd.DataFrame) -> float:
    """Return how many Pa too high the pressure gauge would read, if that explained the drift.

    It is the offset with which the gap drifts least. `points` are rows of `comparable`.
    """
    pressure_pa = points.pressure_pa.to_numpy()
    ra = points.ra_film.to_numpy()
    phi = np.radians(points.angle_deg.to_numpy())
    nu = points.nu.to_numpy()
    slenderness = points.slenderness.to_numpy()
    series = _series_columns(points)

    def squares(offset_pa: float) -> float:
        true_ra = ra * (1 - offset_pa / pressure_pa) ** 2
        log_gaps = np.log(nu / inclined_wire(true_ra, phi, slenderness))
        return float(np.sum(_less_series_mean(log_gaps, series) ** 2))

    bounds = (-pressure_pa.max(), _LARGEST_OFFSET * pressure_pa.min())
    return float(minimize_scalar(squares, bounds=bounds, options={"xatol": 1.0}).x)


def _departure(
    gaps: _LoadGaps, angle_deg: float, flattest_deg: float, allowance: float, tests: int
) -> AngleDeparture:
    """Return how far the gap at one angle lies above that at the flattest, pressure for pressure.

    `allowance` widens the interval, and is a share of Nu. `tests` is the number of departures that
    the study tests.
    """
    angles_deg = gaps.points.benchmark_angle_deg.to_numpy()
    at_angle = angles_deg == angle_deg
    weights = _paired_weights(gaps.points, at_angle, angles_deg == flattest_deg)
    departure = float(weights @ gaps.log_gaps)

    is_steep = angle_deg > STEEP_DEG
    from_reference = _REFERENCE_DEPARTURE_WHEN_STEEP if is_steep else _REFERENCE_DEPARTURE
    half_width = from_reference + allowance + gaps.half_width(weights, tests)
    return AngleDeparture(
        percent=100 * np.expm1(departure),
        half_width_percent=100 * half_width * np.exp(departure),
        from_angle_deg=flattest_deg,
        true_angle_deg=_angle_that_explains(gaps.points[at_angle], departure),
    )


def _paired_weights(points: pd.DataFrame, is_first: Array, is_second: Array) -> Array:
    """Return weights that give the mean of the first points, less that of their partners.

    A point's partners are those of the second points whose pressure is nearest to its own.
    """
    log_pressure = np.log(pressure_for_one_mm(points))
    weights = np.zeros(len(points))
    for row in np.flatnonzero(is_first):
        distance = np.where(is_second, np.abs(log_pressure - log_pressure[row]), np.inf)
        is_partner = distance == distance.min()
        weights[row] += 1
        weights[is_partner] -= 1 / is_partner.sum()
    return weights / is_first.sum()


def _angle_that_explains(points: pd.DataFrame, departure: float) -> float | None:
    """Return the angle, in degrees, at which the known Nu would be higher by exp(departure).

    The points are those of one nominal angle. Returns None if no angle from 0° to 90° would do.
    """
    ra = points.ra_film.to_numpy()
    slenderness = points.slenderness.to_numpy()

    def mean_log_nu(angle_deg: Values) -> Array:
        return np.log(inclined_wire(ra, np.radians(angle_deg), slenderness)).mean(axis=-1)

    wanted = mean_log_nu(points.angle_deg.to_numpy()) + departure
    tried = mean_log_nu(_TRIED_ANGLES_DEG[:, None])
    if not tried.min() <= wanted <= tried.max():
        return None
    return float(_TRIED_ANGLES_DEG[np.abs(tried - wanted).argmin()])
