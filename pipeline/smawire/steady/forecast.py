"""Has the step in progress really settled? The paper's rule must pass, but that is not enough."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.settings.params import Params
from smawire.steady.approach import SETTLED_K, Approach, Expectation, approach
from smawire.steady.current_steps import HELD, OFF, Stretch
from smawire.steady.noise import noise_of, quick_median
from smawire.steady.rule import why_not_steady

_SURE = 0.9
_LEAST_NOISE_K = 0.01
_EARLIER_STEPS = 4
_EXTRAPOLATION_DOUBT = 0.1  # of the change from one earlier step; less with more of them
_WAKE_DOUBT = 0.5  # the earlier steps then say more than the shape of this one
_LEAST_GROWTH = 0.0013  # of the power's exponent for each kelvin, as air conducts better when warm
_NEAR_K = 12.0  # further from the latest reading, the wire has another time constant
_TRIM = 0.001  # of the current
_RESISTANCE_MOVED = 0.002
_TRANSFORMING_PER_K = 0.002  # a resistance that moves faster than this is changing phase
_RECENT_K = 1.0
_WARM_K, _KNOWN_K = 3.0, 1.0  # the least rise and the most doubt of a step to extrapolate from
_STALL = 3.0  # times slower, in the transformation
_POWER_LOST = 0.05  # to the fall in resistance, in a transformation that is still to come
_EARLY_K = 15.0  # a wire may start to transform this much below its stated range
_USUAL_EXPONENT, _EXPONENTS = 1.15, (1.0, 1.6)  # of power against rise


@dataclass(frozen=True)
class Forecast:
    approach: Approach
    power_w: float
    transforming: bool  # now
    met_latent_heat: bool  # at any time in the step
    settled: bool = False


def forecast(
    readings: Readings, stretches: list[Stretch], valid: Array, ambient_c: float, params: Params
) -> Forecast | None:
    """For the last stretch; None if it has no reading yet."""
    earlier: list[Forecast] = []
    for stretch in stretches[-1 - _EARLIER_STEPS : -1]:
        if stretch.kind == HELD and (
            step := _of_step(readings, stretch, valid, earlier, ambient_c, params)
        ):
            earlier.append(step)
    last = stretches[-1]
    if not (now := _of_step(readings, last, valid, earlier, ambient_c, params)):
        return None
    rows = last.rows(valid)[-params.steady.readings :]
    recent_c, found = readings.wire_c[rows], now.approach
    passes = not why_not_steady(recent_c, last.stop - rows[0], params.steady)
    is_there = abs(recent_c[-3:].mean() - found.final_c) < 2 * SETTLED_K + recent_c.std()
    settled = passes and is_there and found.chance_settled > _SURE and valid[-1]
    rise_k = found.final_c - ambient_c
    start_c, finish_c = params.material.heating_c
    if (
        params.material.latent_heat_j_kg
        and found.final_c > start_c - _EARLY_K
        and recent_c[-1] < finish_c
    ):
        doubt_k = np.nan_to_num(min(_POWER_LOST * rise_k, max(found.remaining_k, 0) / 3))
        found = replace(found, u_final_k=float(np.hypot(found.u_final_k, doubt_k)))
    return replace(now, approach=found, settled=bool(settled))


def _of_step(
    readings: Readings,
    stretch: Stretch,
    valid: Array,
    earlier: list[Forecast],
    ambient_c: float,
    params: Params,
) -> Forecast | None:
    rows = stretch.rows(valid)
    if not len(rows):
        return None
    power_w, transforming, met = 0.0, False, False
    if stretch.kind != OFF:
        power_w = float(readings.voltage_v[rows[-1]] * readings.current_a[rows[-1]])
        ohms = readings.voltage_v[rows[[0, -1]]] / readings.current_a[rows[[0, -1]]]
        met = (
            bool(params.material.latent_heat_j_kg)
            and abs(ohms[1] / ohms[0] - 1) > _RESISTANCE_MOVED
        )
        rows, transforming = _of_one_curve(readings, rows, bool(params.material.latent_heat_j_kg))
    celsius = readings.wire_c[rows]
    noise_k = max(
        noise_of(np.diff(readings.wire_c[: stretch.stop][-200:])) / 3**0.5, _LEAST_NOISE_K
    )
    rows = rows[min(_since(np.abs(celsius - celsius[-1]) > _NEAR_K), max(len(rows) - 3, 0)) :]
    before = (np.flatnonzero(valid[: rows[0]])[-1:].tolist() or [rows[0]])[0]
    expected = _expected(earlier, power_w, ambient_c, transforming)
    if met:  # the spot under a thermocouple is cooler than the wire, and transforms after it
        expected = replace(expected, shape_doubt=_WAKE_DOUBT)
    start = readings.time_s[before], readings.wire_c[before]
    return Forecast(
        approach(readings.time_s[rows], readings.wire_c[rows], start, noise_k, expected),
        power_w,
        transforming,
        met,
    )


def _since(other: Array) -> int:
    """The first row after the last of these."""
    return int(np.flatnonzero(other)[-1]) + 1 if other.any() else 0


def _of_one_curve(readings: Readings, rows: Array, may_transform: bool) -> tuple[Array, bool]:
    """The rows since the last trim of the current and change of phase; and if that is under way.

    Latent heat stalls the temperature, but the resistance goes on moving, and gives it away.
    """
    amps, celsius = readings.current_a[rows], readings.wire_c[rows]
    ohms = readings.voltage_v[rows] / amps
    moved = ohms / ohms[-1] - 1
    least = max(_RESISTANCE_MOVED, 6 * noise_of(ohms / ohms[-1]) * (len(rows) > 20))
    recent = max(_since(np.abs(celsius - celsius[-1]) > _RECENT_K) - 1, 0)
    travelled_k = abs(celsius[-1] - celsius[recent])
    if may_transform and abs(moved[recent]) > max(least, _TRANSFORMING_PER_K * travelled_k):
        return rows[min(_since(np.abs(moved - moved[0]) < least), len(rows) - 1) :], True
    trim = max(_TRIM * amps[-1], 6 * noise_of(amps) * (len(rows) > 3))
    other = np.abs(amps - quick_median(amps[-3:])) > trim
    if may_transform and len(rows) > 1:
        steep = np.abs(np.diff(moved)) > _TRANSFORMING_PER_K * np.abs(np.diff(celsius))
        other |= (np.abs(moved) > least) & np.append(steep, False)
    return rows[min(_since(other), len(rows) - 1) :], False


def _well_known(earlier: list[Forecast], ambient_c: float) -> list[Forecast]:
    warm = [s for s in earlier if s.approach.final_c > ambient_c + _WARM_K and s.power_w > 0]
    known = [step for step in warm if step.approach.u_final_k < _KNOWN_K]
    return [step for step in known if not step.transforming] or known


def _expected(
    earlier: list[Forecast], power_w: float, ambient_c: float, transforming: bool
) -> Expectation:
    """The rise follows the power, and the time constant goes as the rise for each watt."""
    if not power_w:
        return Expectation(ambient_c, 0.5) if ambient_c == ambient_c else Expectation()
    if not (known := _well_known(earlier, ambient_c)):
        return Expectation()
    powers, rises = np.transpose([(s.power_w, s.approach.final_c - ambient_c) for s in known])
    rise_k = _rise_at(power_w, powers, rises)
    doubt_k = (
        _EXTRAPOLATION_DOUBT * abs(rise_k - rises[-1]) / min(len(known), 3)
        + 2 * known[-1].approach.u_final_k
    )
    expected = Expectation(
        ambient_c + rise_k, doubt_k + _POWER_LOST * rise_k * transforming + SETTLED_K
    )
    for step, own_k in zip(known, rises, strict=True):
        if not step.met_latent_heat and step.approach.tau_doubt < 0.2:
            tau_s = step.approach.tau_s * (rise_k / power_w * step.power_w / own_k) ** 1.5
            expected = replace(
                expected,
                tau_s=tau_s * (_STALL if transforming else 1),
                tau_doubt=0.7 if transforming else 0.15,
            )
    return expected


def _rise_at(power_w: float, powers: Array, rises: Array) -> float:
    """Power goes as the rise to an exponent, which radiation makes grow with the rise."""
    apart = np.flatnonzero(np.diff(np.log(rises)) > 0.1)
    exponents = (np.diff(np.log(powers))[apart] / np.diff(np.log(rises))[apart]).clip(*_EXPONENTS)
    midway, rise_k = (rises[1:] + rises[:-1])[apart] / 2, rises[-1]
    growth = max(np.polyfit(midway, exponents, 1)[0] if len(apart) > 1 else 0, _LEAST_GROWTH)
    known, at_k = (exponents[-1], midway[-1]) if len(apart) else (_USUAL_EXPONENT, rise_k)
    for _ in range(3):
        exponent = np.clip(known + growth * ((rises[-1] + rise_k) / 2 - at_k), *_EXPONENTS)
        rise_k = rises[-1] * (power_w / powers[-1]) ** (1 / exponent)
    return float(rise_k)
