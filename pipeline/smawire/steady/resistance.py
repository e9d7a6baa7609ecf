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
from smawire.steady.noise import middle

_METER_OFFSET = 3e-5  # of the largest reading, so that it is the small currents that suffer
_BEND = 0.15  # how far d ln rise / d ln power may be from 1
_SHAPE_DOUBT = 0.005  # of the rise: what no such bend follows
_DISTINCT_POWERS = 1.5


@dataclass(frozen=True)
class Thermometer:
    readings: Readings  # with the wire's temperature, wherever a current flows
    cold_ohm: float  # R(at_c)
    zero_k: float  # the standard uncertainty of the extrapolation


def by_resistance(readings: Readings, run: Run, params: Params) -> Thermometer | Finding:
    per_k, at_c = params.resistance.per_k or np.nan, params.resistance.at_c
    powered, steps = _steps(readings, run, params)
    ohms = np.where(powered, readings.voltage_v, np.nan) / np.where(powered, readings.current_a, 1)
    power = np.array([np.mean((readings.voltage_v * readings.current_a)[rows]) for rows in steps])
    if not len(steps) or power.max() < _DISTINCT_POWERS * power.min():
        return Finding("resistance_needs_two_currents")
    ambient_c = np.array([_ambient_c(readings.ambient_c[rows], run) for rows in steps])
    if np.isnan(ambient_c).any():
        return Finding("resistance_needs_ambient")
    # As each step's R would be in a room at `at_c`. A step that is not settled is less sure.
    scale = 1 + per_k * (ambient_c - at_c)
    mean, spread = np.array([(middle(ohms[rows]), np.std(ohms[rows])) for rows in steps]).T / scale
    amps = np.array([readings.current_a[rows[-1]] for rows in steps])
    cold, error, slope = _at_zero_power(power / power.max(), mean, spread, amps / amps.max())
    if slope <= 0 or cold <= 0:
        return Finding("resistance_does_not_rise")
    wire_c = celsius_of(ohms, cold, params.resistance)
    return Thermometer(replace(readings, wire_c=wire_c), cold, error / cold / per_k)


def celsius_of(ohms: Array, cold_ohm: float, resistance: Resistance) -> Array:
    return resistance.at_c + (ohms / cold_ohm - 1) / (resistance.per_k or np.nan)


def _steps(readings: Readings, run: Run, params: Params) -> tuple[Array, list[Array]]:
    """Which rows have a current; and the last such rows of each step."""
    powered = readings.voltage_v * readings.current_a > 0
    if run.already_steady:
        return powered, list(np.flatnonzero(powered)[:, None])
    steps = []
    for stretch in find_stretches(
        readings.time_s, readings.current_a, params.steady.current_tolerance
    ):
        powered[stretch.start : stretch.stop] &= stretch.kind != OFF
        rows = stretch.start + np.flatnonzero(powered[stretch.start : stretch.stop - 1])
        if stretch.kind == HELD and len(rows):
            steps.append(rows[-params.steady.readings :])
    return powered, steps


def _ambient_c(logged: Array, run: Run) -> float:
    logged = logged[np.isfinite(logged)]
    return middle(logged) if len(logged) else run.ambient_c


def _at_zero_power(
    power: Array, ohms: Array, spread: Array, amps: Array
) -> tuple[float, float, float]:
    """R there, its standard error, and the slope. As h grows with the rise, the line bends."""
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
