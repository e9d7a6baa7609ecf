"""A wire as its own thermometer: R(T) = R(at_c)·(1 + per_k·(T − at_c)).

The room's temperature drifts between runs. So each run gives its own R at the ambient temperature,
which is its resistance extrapolated to zero power.
"""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run
from smawire.numerics import regression
from smawire.physics import Array
from smawire.settings.params import Params, Resistance
from smawire.steady.current_steps import HELD, OFF, find_stretches
from smawire.steady.noise import noise_of, quick_median
from smawire.steady.sensing_current import sensing_rows

_DISTINCT_POWERS = 1.5  # the highest power must be this many times the lowest
_METER_OFFSET = 3e-5  # as a share of the largest reading, so it matters most at a small current
_USUAL_BEND = 0.15  # how far d ln rise / d ln power may be from 1
_SHAPE_ERROR = 0.005  # the share of the rise that the fitted curve may miss
# These two are factors on the run's least resistance.
_CLEARLY_WARMER = 1.1
_VERY_HOT = 1.5
# A step has not settled if its resistance moves, over its last readings, by more than both these.
_UNSETTLED_SHARE = 0.05  # of the range of the run's resistance
_UNSETTLED_DEVIATIONS = 10  # of the noise

_ONE_CURRENT = Finding(
    "resistance_needs_two_currents",
    "its resistance cannot be extrapolated to zero power, which needs at least two different "
    "currents",
)
_NO_AMBIENT = Finding(
    "resistance_needs_ambient",
    "a temperature from resistance needs an ambient: a channel, or ambient_c in the run sheet",
)
_NO_THERMOMETER = Finding(
    "resistance_does_not_rise",
    "its resistance does not rise with power, so it cannot give the temperature; that of NiTi "
    "falls as it transforms",
)


@dataclass(frozen=True)
class Thermometer:
    """A run's readings with the wire's temperature, and the calibration that gave it."""

    readings: Readings  # the temperature is NaN wherever no current flows
    cold_ohm: float = np.nan  # R(at_c)
    u_zero_k: float = np.nan  # the standard uncertainty that the extrapolation gives a temperature
    remark: str = ""


@dataclass(frozen=True)
class _Windows:
    """The readings on which a run's calibration rests."""

    rows: list[Array]  # for each step, the rows that give its resistance
    ohms: Array  # V/I in each row of the run, or NaN where no current flows
    remark: str = ""


def by_resistance(readings: Readings, run: Run, params: Params) -> Thermometer | Finding:
    """Return the readings with the wire's temperature taken from V/I, or why that cannot be done.

    The readings must have no signs.
    """
    per_k = params.resistance.per_k or np.nan
    power_w = readings.voltage_v * readings.current_a
    ohms = readings.voltage_v / np.where(power_w > 0, readings.current_a, np.nan)
    if run.already_steady:
        windows = _Windows([np.array([row]) for row in np.flatnonzero(power_w > 0)], ohms)
    else:
        windows = _windows_of_log(readings, ohms, params)

    step_power_w = np.array([np.mean(power_w[rows]) for rows in windows.rows])
    if not windows.rows or step_power_w.max() < _DISTINCT_POWERS * step_power_w.min():
        return _ONE_CURRENT
    ambient_c = np.array([_ambient_c(readings.ambient_c[rows], run) for rows in windows.rows])
    if np.isnan(ambient_c).any():
        return _NO_AMBIENT

    # Each step's resistance is scaled to what it would be in a room at `at_c`.
    room_factor = 1 + per_k * (ambient_c - params.resistance.at_c)
    step_ohms = np.array([quick_median(windows.ohms[rows]) for rows in windows.rows]) / room_factor
    scatter_ohm = np.array([np.std(windows.ohms[rows]) for rows in windows.rows]) / room_factor
    step_a = np.array([readings.current_a[rows[-1]] for rows in windows.rows])
    cold_ohm, se_cold_ohm, slope = _extrapolate_to_zero_power(
        step_power_w, step_ohms, scatter_ohm, step_a / step_a.max()
    )
    if slope <= 0 or cold_ohm <= 0:
        return _NO_THERMOMETER
    wire_c = celsius_of(windows.ohms, cold_ohm, params.resistance)
    u_zero_k = se_cold_ohm / cold_ohm / per_k
    return Thermometer(replace(readings, wire_c=wire_c), cold_ohm, u_zero_k, windows.remark)


def celsius_of(ohms: Array, cold_ohm: float, resistance: Resistance) -> Array:
    """Return the temperature in °C of a wire with this resistance, where `cold_ohm` is R(at_c)."""
    return resistance.at_c + (ohms / cold_ohm - 1) / (resistance.per_k or np.nan)


def _ambient_c(channel_c: Array, run: Run) -> float:
    """Return the median of the ambient channel, or the run sheet's value if it has no reading."""
    channel_c = channel_c[np.isfinite(channel_c)]
    return quick_median(channel_c) if len(channel_c) else run.ambient_c


def _windows_of_log(readings: Readings, ohms: Array, params: Params) -> _Windows:
    """Return the last rows of each held current, and of the first sensing current, if any.

    A sensing current is so small that it counts as off, but reads the cold wire's resistance.
    `ohms` is V/I in each row of the log, and NaN where there is no power.
    """
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    has_current = np.isfinite(ohms)
    windows = []
    pauses = []
    for stretch in stretches:
        # The current may have changed during the last scan, so that is left out.
        rows = stretch.start + np.flatnonzero(has_current[stretch.start : stretch.stop - 1])
        if stretch.kind == HELD and len(rows):
            windows.append(rows[-params.steady.readings :])
        elif stretch.kind == OFF:
            has_current[stretch.start : stretch.stop] = False
            pauses.append(rows)

    remark = ""
    for pause in pauses:
        sensed = sensing_rows(pause, windows, readings.current_a, ohms)
        if sensed is not None:
            has_current[sensed] = True
            windows.insert(0, sensed)
            sensing_ma = 1000 * quick_median(readings.current_a[sensed])
            remark = (
                f"the cold resistance rests on the sensing current of {sensing_ma:.3g} mA that "
                f"ends at line {readings.line[sensed[-1]]:.0f}"
            )
            break
    windows = _without_unsettled(windows, ohms, readings)
    return _Windows(windows, np.where(has_current, ohms, np.nan), remark)


def _without_unsettled(windows: list[Array], ohms: Array, readings: Readings) -> list[Array]:
    """Return the windows in which the resistance has settled, if those span two distinct powers.

    A wire that is still warming has too little resistance for its power, which would bend the
    extrapolation. With too few settled steps to do without the others, all are returned.
    """
    if not windows:
        return windows
    range_ohm = np.ptp(ohms[np.concatenate(windows)])
    settled = []
    for rows in windows:
        noise_ohm = noise_of(np.diff(ohms[rows]))
        limit_ohm = max(_UNSETTLED_SHARE * range_ohm, _UNSETTLED_DEVIATIONS * noise_ohm)
        if abs(ohms[rows[-1]] - ohms[rows[0]]) <= limit_ohm:
            settled.append(rows)
    power_w = [readings.voltage_v[rows[-1]] * readings.current_a[rows[-1]] for rows in settled]
    if settled and max(power_w) >= _DISTINCT_POWERS * min(power_w):
        return settled
    return windows


def _extrapolate_to_zero_power(
    power_w: Array, ohms: Array, scatter_ohm: Array, current_share: Array
) -> tuple[float, float, float]:
    """Return the resistance at zero power in Ω, its standard error, and the slope with power.

    The fit is R = R₀ + a·P + b·P·ln P, with P as a share of the highest power. The last term bends
    the line, because h grows with the temperature rise. Each argument has a value for each step:
    `scatter_ohm` is that of its readings, and `current_share` its share of the largest current.
    The slope is a, in Ω.
    """
    if ohms.max() > _VERY_HOT * ohms.min():
        # The bend cannot follow so far, so the steps beyond the first warm one are left out.
        first_warm_ohm = ohms[ohms > _CLEARLY_WARMER * ohms.min()].min()
        is_kept = ohms <= first_warm_ohm
        power_w = power_w[is_kept]
        ohms = ohms[is_kept]
        scatter_ohm = scatter_ohm[is_kept]
        current_share = current_share[is_kept]

    power_share = power_w / power_w.max()
    basis = np.column_stack([np.ones(len(ohms)), power_share, power_share * np.log(power_share)])
    offset_error_ohm = _METER_OFFSET * ohms / current_share
    shape_error_ohm = _SHAPE_ERROR * np.ptp(ohms) * power_share
    sigma_ohm = np.linalg.norm([scatter_ohm, offset_error_ohm, shape_error_ohm], axis=0)

    freedom = len(ohms) - basis.shape[1]
    if freedom > 0:
        # A row of a steady table has no scatter of its own, so it takes that of all about the fit.
        free_fit, _ = regression(basis, ohms, sigma_ohm, priors=np.full(3, np.inf))
        residuals_ohm = ohms - basis @ free_fit
        at_full_current_ohm = np.linalg.norm(residuals_ohm * current_share) / np.sqrt(freedom)
        table_scatter_ohm = np.where(scatter_ohm == 0, at_full_current_ohm / current_share, 0.0)
        sigma_ohm = np.hypot(sigma_ohm, table_scatter_ohm)

    # R₀ and a are free. The bend is expected to be small, so that two steps are enough.
    priors = np.array([np.inf, np.inf, _USUAL_BEND * np.ptp(ohms) + 1e-12])
    coefficients, standard_errors = regression(basis, ohms, sigma_ohm, priors)
    return coefficients[0], standard_errors[0], coefficients[1]
