"""The last readings of one step: are they steady, and what do they average to?"""

import numpy as np

from smawire.analysis.steps import CHANGING, Step, middle, noise_of
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.store import Record

Readings = dict[str, Array]


def spikes_in(values: Array, least_share: float) -> Array:
    """One or two readings far from neighbours that agree with each other."""
    found = np.zeros(len(values), dtype=bool)
    far = np.maximum(8 * noise_of(values), least_share * np.abs(values))
    for width in (1, 2):
        if len(values) < width + 2:
            break
        before, after = values[: -width - 1], values[width + 1 :]
        limit = np.maximum(far[: -width - 1], 4 * np.abs(after - before))
        inside = [values[1 + shift : len(values) - width + shift] for shift in range(width)]
        strays = np.logical_and.reduce([np.abs(part - before) > limit for part in inside])
        for shift in range(width):
            found[1 + shift : len(values) - width + shift] |= strays
    return found


def assess(
    readings: Readings, step: Step, sound: Array, noise_k: float, params: Params
) -> tuple[Record, Array, Array]:
    """The step's averages and its reason for not being steady; the rows that they come from; and
    the rows left out as spikes."""
    count = params.steady.readings
    rows = step.start + sound[step.start : step.stop].nonzero()[0]
    if len(rows) > 3 and _caught_switching(readings, rows, noise_k):
        rows = rows[:-1]
    strays = _off_resistance(readings, rows[-count:]) if step.kind != CHANGING else rows[:0]
    if len(strays):
        rows = np.setdiff1d(rows, strays)
    window = rows[-count:]
    record: Record = {
        "start_s": readings["time_s"][step.start],
        "end_s": readings["time_s"][step.stop - 1],
        "readings": step.stop - step.start,
    }
    if not len(window):
        return record | {"reason": "no usable reading"}, window, strays
    time_s, wire_c = readings["time_s"][window], readings["wire_c"][window]
    volts, amps = readings["voltage_v"][window], readings["current_a"][window]
    size = len(window)
    mean_c = wire_c.sum() / size
    span = (wire_c.max() - wire_c.min()) / max(abs(mean_c), 1e-9)
    record |= {
        "window_start_s": time_s[0],
        "window_end_s": time_s[-1],
        "first_line": readings["line"][window[0]],
        "last_line": readings["line"][window[-1]],
        "current_a": amps.sum() / size,
        "voltage_v": volts.sum() / size,
        "wire_k": mean_c + ZERO_C,
        "span_percent": 100 * span,
        "reason": _why_not_steady(step, window, span, params),
    }
    if not record["reason"] and len(strays) and len(_off_resistance(readings, window)):
        record["reason"] = "the voltage does not keep pace with the current"
    if not record["reason"]:
        slope, slope_error, scatter = _trend(time_s, wire_c)
        ohm_rate, ohm_error, _ = _trend(time_s, volts / amps)
        ohm_change = ohm_rate * (time_s[-1] - time_s[0]) * amps[-1] / volts[-1]
        slope, slope_error = _sharper_slope(readings, rows, (slope, slope_error), noise_k, params)
        record |= {
            "warming_k_s": slope,
            "se_warming_k_s": slope_error,
            "se_wire_k": scatter / size**0.5,
            "se_power_w": _trend(time_s, volts * amps)[2] / size**0.5,
            "resistance_change": ohm_change if abs(ohm_rate) > 6 * ohm_error else 0.0,
        }
    return record, window, strays


def _off_resistance(readings: Readings, rows: Array) -> Array:
    """The rows whose V/I is far from the others': a dropout, which the temperature cannot show."""
    if len(rows) < 3:
        return rows[:0]
    ohms = readings["voltage_v"][rows] / readings["current_a"][rows]
    off = np.abs(ohms / middle(ohms) - 1)
    return rows[off > max(0.05, 12 * middle(off))]


def _why_not_steady(step: Step, window: Array, span: float, params: Params) -> str:
    rule = params.steady
    if step.kind == CHANGING:
        return "the current was changing"
    if len(window) < rule.readings:
        return f"only {len(window)} usable readings, and the rule needs {rule.readings}"
    if window[-1] - window[0] >= 3 * rule.readings:
        return "most of its last readings are missing"
    if span >= rule.tolerance:
        return f"the temperature spans {span:.1%} over its last {rule.readings} readings"
    return ""


def _caught_switching(readings: Readings, rows: Array, noise_k: float) -> bool:
    """The channels of one scan are read in turn, so the last may straddle the change of current."""
    for name, least in (("voltage_v", 0.0), ("wire_c", 7 * noise_k)):
        values = readings[name][rows[-10:]]
        jumps = np.abs(values[1:] - values[:-1])
        if jumps[-1] > max(least, 0.003 * abs(values[-2])) and jumps[-1] > 6 * middle(jumps[:-1]):
            return True
    return False


def _trend(time_s: Array, values: Array) -> tuple[float, float, float]:
    """A straight line's slope, the slope's standard error, and the scatter about the line."""
    time_s, values = time_s - time_s.sum() / len(time_s), values - values.sum() / len(values)
    spread = time_s @ time_s
    slope = time_s @ values / spread
    residuals = values - slope * time_s
    scatter = (residuals @ residuals / (len(values) - 2)) ** 0.5
    return slope, scatter / spread**0.5, scatter


def _sharper_slope(
    readings: Readings, rows: Array, short: tuple[float, float], noise_k: float, params: Params
) -> tuple[float, float]:
    """dT/dt mid-window from a parabola through more of the step, where one fits.

    With fast scans the window lasts a moment, and its own slope is mostly noise.
    """
    count, time_s = params.steady.readings, readings["time_s"]
    lasts_s = time_s[rows[-1]] - time_s[rows[-count]]
    if lasts_s > 20:
        return short
    for times_longer in (32, 16, 8, 4, 3, 2):
        longer = rows[-times_longer * count :]
        if len(longer) < times_longer * count or times_longer * lasts_s > 40:
            continue
        offset_s, wire_c = time_s[longer] - time_s[rows[-count:]].mean(), readings["wire_c"][longer]
        basis = np.vander(offset_s, 4, increasing=True)
        cubic = _polynomial_slope(basis, wire_c)
        slope, error, scatter = _polynomial_slope(basis[:, :3], wire_c)
        is_parabola = abs(slope - cubic[0]) < 2 * cubic[1] and scatter < 1.5 * noise_k
        if is_parabola and abs(slope - short[0]) < 3 * short[1]:
            return slope, error
    return short


def _polynomial_slope(basis: Array, values: Array) -> tuple[float, float, float]:
    gain = np.linalg.pinv(basis)
    residuals = values - basis @ (gain @ values)
    scatter = (residuals @ residuals / (len(values) - basis.shape[1])) ** 0.5
    return gain[1] @ values, scatter * (gain[1] @ gain[1]) ** 0.5, scatter
