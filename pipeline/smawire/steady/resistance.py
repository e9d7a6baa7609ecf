"""A wire as its own thermometer: R(T) = R(at_c)·(1 + per_k·(T − at_c)).

Room temperature drifts between runs, so each run gives its own R at ambient: its resistance,
extrapolated to zero power.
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

_METER_OFFSET = 3e-5  # of the largest reading, so that it is the small currents that suffer
_BEND = 0.15  # how far d ln rise / d ln power may be from 1
_SHAPE_DOUBT = 0.005  # of the rise: what no such bend follows
_DISTINCT_POWERS = 1.5
_CLEARLY_WARMER, _VERY_HOT = 1.1, 1.5  # times the least resistance
_COLD_SHARE = (0.1, 1.1)  # of the heated wire's least resistance
_SENSING_NOISE = 0.05  # of the current; a meter's own noise at zero is all of it
_LEAST_SENSED = 6  # readings
_LEAST_SENSING = 5e-4  # of the largest current; less may be the meter's offset
_COOLED = 0.005  # of the resistance that heating added

_ONE_CURRENT = Finding(
    "resistance_needs_two_currents",
    "its resistance cannot be taken to zero power, which needs at least two different currents",
)
_NO_AMBIENT = Finding(
    "resistance_needs_ambient",
    "a temperature from resistance needs an ambient: a channel, or ambient_c in the run sheet",
)
_NO_THERMOMETER = Finding(
    "resistance_does_not_rise",
    "its resistance does not rise with power, so it is no thermometer; that of NiTi falls as it "
    "transforms",
)


@dataclass(frozen=True)
class Thermometer:
    readings: Readings  # with the wire's temperature, wherever a current flows
    cold_ohm: float = np.nan  # R(at_c)
    zero_k: float = np.nan  # the standard uncertainty of the extrapolation
    remark: str = ""


def by_resistance(readings: Readings, run: Run, params: Params) -> Thermometer | Finding:
    """From readings without signs."""
    per_k, at_c = params.resistance.per_k or np.nan, params.resistance.at_c
    watts = readings.voltage_v * readings.current_a
    ohms = readings.voltage_v / np.where(watts > 0, readings.current_a, np.nan)
    steps, remark = list(np.flatnonzero(watts > 0)[:, None]), ""
    if not run.already_steady:
        steps, ohms, remark = _steps_of_log(readings, ohms, params)
    power = np.array([np.mean(watts[rows]) for rows in steps])
    if not len(steps) or power.max() < _DISTINCT_POWERS * power.min():
        return _ONE_CURRENT
    logged = [readings.ambient_c[rows][np.isfinite(readings.ambient_c[rows])] for rows in steps]
    ambient_c = np.array(
        [quick_median(values) if len(values) else run.ambient_c for values in logged]
    )
    if np.isnan(ambient_c).any():
        return _NO_AMBIENT
    # As each step's R would be in a room at `at_c`. A step that is not settled is less sure.
    scale = 1 + per_k * (ambient_c - at_c)
    mean, spread = (
        np.array([(quick_median(ohms[rows]), np.std(ohms[rows])) for rows in steps]).T / scale
    )
    amps = np.array([readings.current_a[rows[-1]] for rows in steps])
    cold, error, slope = _at_zero_power(power, mean, spread, amps / amps.max())
    if slope <= 0 or cold <= 0:
        return _NO_THERMOMETER
    wire_c = celsius_of(ohms, cold, params.resistance)
    return Thermometer(replace(readings, wire_c=wire_c), cold, error / cold / per_k, remark)


def celsius_of(ohms: Array, cold_ohm: float, resistance: Resistance) -> Array:
    return resistance.at_c + (ohms / cold_ohm - 1) / (resistance.per_k or np.nan)


def _steps_of_log(
    readings: Readings, ohms: Array, params: Params
) -> tuple[list[Array], Array, str]:
    """The last rows of each step; R wherever a current flows; and a remark on a sensing current."""
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    flows, steps, pauses = np.isfinite(ohms), [], []
    for stretch in stretches:
        rows = stretch.start + np.flatnonzero(flows[stretch.start : stretch.stop - 1])
        if stretch.kind == HELD and len(rows):
            steps.append(rows[-params.steady.readings :])
        elif stretch.kind == OFF:
            flows[stretch.start : stretch.stop] = False
            pauses.append(rows)
    sensed = [
        rows for pause in pauses if len(rows := _sensed(pause, steps, readings.current_a, ohms))
    ]
    if not sensed:
        return steps, np.where(flows, ohms, np.nan), ""
    rows = sensed[0]
    flows[rows] = True
    text = (
        f"the cold resistance rests on the sensing current of "
        f"{1000 * quick_median(readings.current_a[rows]):.3g} mA that ends at "
        f"line {readings.line[rows[-1]]:.0f}"
    )
    return [rows, *steps], np.where(flows, ohms, np.nan), text


def _sensed(pause: Array, steps: list[Array], amps: Array, ohms: Array) -> Array:
    """Of rows that pass for switched off, the last at which a small current reads a cold wire."""
    if not steps or len(pause) < _LEAST_SENSED:
        return pause[:0]
    least_a = _LEAST_SENSING * max(amps[rows[-1]] for rows in steps)
    rows = pause[amps[pause] > max(np.sort(amps[pause])[-_LEAST_SENSED] / 2, least_a)]
    if len(rows) < _LEAST_SENSED:
        return pause[:0]
    _, earlier, last = np.array_split(rows, 3)
    cold, heated = quick_median(ohms[last]), [quick_median(ohms[rows]) for rows in steps]
    noise = 3 * noise_of(ohms[last]) / len(last) ** 0.5
    has_cooled = quick_median(ohms[earlier]) - cold < _COOLED * abs(max(heated) - cold) + noise
    is_held = np.std(amps[last]) < _SENSING_NOISE * quick_median(amps[last])
    is_the_wire = _COLD_SHARE[0] < cold / min(heated) < _COLD_SHARE[1]
    return last if has_cooled and is_held and is_the_wire else pause[:0]


def _at_zero_power(
    power: Array, ohms: Array, spread: Array, amps: Array
) -> tuple[float, float, float]:
    """R there, its standard error, and the slope. As h grows with the rise, the line bends."""
    if ohms.max() > _VERY_HOT * ohms.min():  # more than the bend can follow, so stay near the cold
        near = ohms <= ohms[ohms > _CLEARLY_WARMER * ohms.min()].min()
        power, ohms, spread, amps = power[near], ohms[near], spread[near], amps[near]
    power = power / power.max()
    basis = np.column_stack([np.ones(len(power)), power, power * np.log(power)])
    priors = np.array([np.inf, np.inf, _BEND * np.ptp(ohms) + 1e-12])
    sigma = np.linalg.norm(
        [spread, _METER_OFFSET * ohms / amps, _SHAPE_DOUBT * np.ptp(ohms) * power], axis=0
    )
    values = regression(basis, ohms, sigma, np.full(3, np.inf))[0][0]
    if len(power) > len(values):  # readings that were typed in are as good as their scatter shows
        scatter = np.linalg.norm((ohms - basis @ values) * amps) / np.sqrt(len(power) - len(values))
        sigma = np.hypot(sigma, scatter / amps * (spread == 0))
    (values,), (errors,) = regression(basis, ohms, sigma, priors)
    return values[0], errors[0], values[1]
