"""Whether the step in progress has really settled. To pass the paper's rule is not enough."""

from dataclasses import replace

import numpy as np

from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.settings.params import Material, Params
from smawire.steady.approach import SETTLED_K, Approach, Curve, approach
from smawire.steady.current_steps import HELD, OFF, Stretch
from smawire.steady.expectation import POWER_LOST_IN_TRANSFORMATION, Forecast, expectation_from
from smawire.steady.noise import noise_of, quick_median, temperature_noise_k
from smawire.steady.rule import why_not_steady

_SURE = 0.9  # the probability that a step has settled must be above this
_EARLIER_STRETCHES = 4
_LATEST_READINGS = 3
_READINGS_FOR_NOISE = 200
_LEAST_NOISE_K = 0.01
_SAME_TAU_K = 12.0  # farther than this from its latest reading, the wire had another time constant
_BEYOND_NOISE = 6  # standard deviations
_SMALLEST_TRIM = 0.001  # as a share of the current

# Latent heat stalls the temperature, but the resistance goes on moving, and so gives it away.
_RESISTANCE_MOVED = 0.002  # as a share of the resistance
_TRANSFORMING_PER_K = 0.002  # a resistance that moves faster than this is changing phase
_RECENT_K = 1.0
_READINGS_FOR_RESISTANCE_NOISE = 20
_EARLY_START_K = 15.0  # a wire may start to transform this much below its stated range
# The spot under a thermocouple is cooler than the wire, and transforms after it. So after latent
# heat the readings follow no exponential, and the earlier steps say more than this step's shape.
_U_SHAPE_AFTER_LATENT_HEAT = 0.5


def forecast(
    readings: Readings, stretches: list[Stretch], is_valid: Array, ambient_c: float, params: Params
) -> Forecast | None:
    """Return where the last stretch is heading, and whether it has settled.

    It is None if that stretch has no valid reading yet. `readings` have no signs, `is_valid` is a
    mask of their rows, and `ambient_c` may be NaN.
    """
    may_transform = params.material.latent_heat_j_kg > 0
    earlier: list[Forecast] = []
    for stretch in stretches[-1 - _EARLIER_STRETCHES : -1]:
        if stretch.kind == HELD:
            step = _forecast_of(readings, stretch, is_valid, earlier, ambient_c, may_transform)
            if step:
                earlier.append(step)
    last = stretches[-1]
    step = _forecast_of(readings, last, is_valid, earlier, ambient_c, may_transform)
    if step is None:
        return None

    window = last.rows(is_valid)[-params.steady.readings :]
    window_c = readings.wire_c[window]
    passes_rule = why_not_steady(window_c, last.stop - window[0], params.steady) is None
    gap_k = abs(window_c[-_LATEST_READINGS:].mean() - step.approach.final_c)
    reads_final = gap_k < 2 * SETTLED_K + window_c.std()
    is_sure = step.approach.chance_settled > _SURE
    return replace(
        step,
        approach=_allowing_for_transformation(
            step.approach, window_c[-1], ambient_c, params.material
        ),
        settled=bool(passes_rule and reads_final and is_sure and is_valid[-1]),
    )


def _allowing_for_transformation(
    heading: Approach, wire_c: float, ambient_c: float, material: Material
) -> Approach:
    """Return the approach with a larger `u_final_k`, if a transformation may still lie ahead.

    `wire_c` is the latest reading.
    """
    start_c, finish_c = material.heating_c
    lies_ahead = wire_c < finish_c and heading.final_c > start_c - _EARLY_START_K
    if not (material.latent_heat_j_kg and lies_ahead):
        return heading
    lost_rise_k = POWER_LOST_IN_TRANSFORMATION * (heading.final_c - ambient_c)
    # The nearer the wire is to its final temperature, the less can still change.
    u_transformation_k = np.nan_to_num(min(lost_rise_k, max(heading.remaining_k, 0) / 3))
    return replace(heading, u_final_k=float(np.hypot(heading.u_final_k, u_transformation_k)))


def _forecast_of(
    readings: Readings,
    stretch: Stretch,
    is_valid: Array,
    earlier: list[Forecast],
    ambient_c: float,
    may_transform: bool,
) -> Forecast | None:
    """Return where one stretch is heading, or None if it has no valid reading.

    The forecast rests on the stretch's own readings, and on those of the `earlier` steps.
    `may_transform` says that the wire's material has latent heat. `settled` is left False.
    """
    rows = stretch.rows(is_valid)
    if len(rows) == 0:
        return None
    power_w = 0.0
    transforming = False
    met_latent_heat = False
    if stretch.kind != OFF:
        power_w = float(readings.voltage_v[rows[-1]] * readings.current_a[rows[-1]])
        ends = rows[[0, -1]]
        first_ohm, last_ohm = readings.voltage_v[ends] / readings.current_a[ends]
        met_latent_heat = may_transform and abs(last_ohm / first_ohm - 1) > _RESISTANCE_MOVED
        rows, transforming = _rows_of_one_exponential(readings, rows, may_transform)

    expected = expectation_from(earlier, power_w, ambient_c, transforming)
    if met_latent_heat:
        expected = replace(expected, u_shape=_U_SHAPE_AFTER_LATENT_HEAT)
    curve = _latest_curve(readings, rows, is_valid, stretch)
    return Forecast(approach(curve, expected), power_w, transforming, met_latent_heat)


def _latest_curve(readings: Readings, rows: Array, is_valid: Array, stretch: Stretch) -> Curve:
    """Return the curve of those rows that are near the latest temperature, and three at least."""
    wire_c = readings.wire_c[rows]
    first_near = _first_after_last(np.abs(wire_c - wire_c[-1]) > _SAME_TAU_K)
    rows = rows[min(first_near, max(len(rows) - _LATEST_READINGS, 0)) :]

    valid_rows_before = np.flatnonzero(is_valid[: rows[0]])
    start = valid_rows_before[-1] if len(valid_rows_before) else rows[0]
    noise_k = temperature_noise_k(readings.wire_c[: stretch.stop][-_READINGS_FOR_NOISE:])
    return Curve(
        time_s=readings.time_s[rows],
        wire_c=readings.wire_c[rows],
        start_s=readings.time_s[start],
        start_c=readings.wire_c[start],
        noise_k=max(noise_k, _LEAST_NOISE_K),
    )


def _rows_of_one_exponential(
    readings: Readings, rows: Array, may_transform: bool
) -> tuple[Array, bool]:
    """Return the last rows of a step that follow one exponential, and whether it is transforming.

    While the wire transforms, these are the rows since its resistance began to move. Otherwise
    they are the rows since the last trim of the current, and since the last change of phase.
    """
    current_a = readings.current_a[rows]
    wire_c = readings.wire_c[rows]
    is_before_break = _is_before_trim(current_a)
    transforming = False
    if may_transform and len(rows) > 1:
        ohms = readings.voltage_v[rows] / current_a
        ohm_change = ohms / ohms[-1] - 1  # from the latest resistance, as a share of it
        least_change = _RESISTANCE_MOVED
        if len(rows) > _READINGS_FOR_RESISTANCE_NOISE:
            least_change = max(least_change, _BEYOND_NOISE * noise_of(ohms / ohms[-1]))
        transforming = _is_transforming(wire_c, ohm_change, least_change)
        if transforming:
            is_before_break = np.abs(ohm_change - ohm_change[0]) < least_change
        else:
            was_fast = np.abs(np.diff(ohm_change)) > _TRANSFORMING_PER_K * np.abs(np.diff(wire_c))
            is_before_break |= (np.abs(ohm_change) > least_change) & np.append(was_fast, False)
    first = min(_first_after_last(is_before_break), len(rows) - 1)
    return rows[first:], transforming


def _is_before_trim(current_a: Array) -> Array:
    """Return a mask of a step's readings whose current is not the one that flows at its end."""
    least_trim_a = _SMALLEST_TRIM * current_a[-1]
    if len(current_a) > _LATEST_READINGS:
        least_trim_a = max(least_trim_a, _BEYOND_NOISE * noise_of(current_a))
    return np.abs(current_a - quick_median(current_a[-_LATEST_READINGS:])) > least_trim_a


def _is_transforming(wire_c: Array, ohm_change: Array, least_change: float) -> bool:
    """Return whether the resistance moved more during the last kelvin than warming explains.

    `ohm_change` is each resistance less the latest, as a share of the latest. A change under
    `least_change` may be noise.
    """
    first_recent = _first_after_last(np.abs(wire_c - wire_c[-1]) > _RECENT_K)
    compared = max(first_recent - 1, 0)
    by_warming = _TRANSFORMING_PER_K * abs(wire_c[-1] - wire_c[compared])
    return bool(abs(ohm_change[compared]) > max(least_change, by_warming))


def _first_after_last(mask: Array) -> int:
    """Return the position after the last true element, or 0 if none is true."""
    return int(np.flatnonzero(mask)[-1]) + 1 if mask.any() else 0
