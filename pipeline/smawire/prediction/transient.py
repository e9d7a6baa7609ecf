"""The temperature of a wire in time, as it heats and cools."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, air, transformation
from smawire.physics.alloy import Alloy
from smawire.prediction import inner_conduction
from smawire.prediction.arguments import checked_numbers
from smawire.prediction.history import integrate, schedule_of
from smawire.prediction.law_warnings import law_warnings
from smawire.prediction.laws import FitsSource, choose_laws
from smawire.prediction.messages import distinct_texts, warn_caller
from smawire.prediction.vertical import transient_vertical_warnings
from smawire.prediction.wire import Wire, build_wire
from smawire.prediction.wire_warnings import (
    model_warnings,
    resistance_warnings,
    stored_heat_warnings,
)

_MAY_BE_ARRAYS = ("current_a", "time_s", "heating_c", "cooling_c")


@dataclass(frozen=True)
class Transient:
    """A wire's history, at the times that the solver chose, and what can be read from it."""

    time_s: Array
    current_a: Array  # held from each time to the next
    temperature_c: Array
    austenite: Array  # the transformed fraction, from 0 to 1
    peak_c: float
    peak_time_s: float
    biot: float
    centre_lag_s: float  # how long the axis lags behind the surface when the wire cools
    clamp_reach_mm: float  # how far a clamp's cooling has spread by the time of the peak
    law: str
    warnings: tuple[str, ...]
    material: Alloy  # as it was used
    ohm_per_m: float  # when cold

    def time_to_reach(self, temperature_c: float) -> float | None:
        """Return the seconds from the start until the wire is this hot, or None if it never is."""
        _refuse_array(temperature_c)
        return _time_of_first_rise_to(temperature_c, self.temperature_c, self.time_s)

    def time_to_cool(self, temperature_c: float) -> float | None:
        """Return the seconds from the peak until the wire has cooled to this temperature.

        It is None if the wire does not cool so far, or was never hotter than that.
        """
        _refuse_array(temperature_c)
        if self.peak_c <= temperature_c:
            return None
        is_after_peak = self.time_s >= self.peak_time_s
        since_peak_s = self.time_s[is_after_peak] - self.peak_time_s
        # With the signs changed, a fall becomes a rise.
        cooling_c = self.temperature_c[is_after_peak]
        return _time_of_first_rise_to(-temperature_c, -cooling_c, since_peak_s)


def _refuse_array(temperature_c: float) -> None:
    if np.ndim(temperature_c) > 0:
        raise InputError("give one temperature at a time")


def _time_of_first_rise_to(level: float, values: Array, time_s: Array) -> float | None:
    """Return the time, interpolated, at which the values first reach the level; or None."""
    rows_at_level = np.flatnonzero(values >= level)
    if len(rows_at_level) == 0:
        return None
    first = rows_at_level[0]
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(level, values[around], time_s[around]))


def transient(
    current_a: ArrayLike,
    time_s: ArrayLike = 0.0,
    *,
    duration_s: float | None = None,
    initial_c: float | None = None,
    initial_austenite: float | None = None,
    diameter_mm: float | None = None,
    ohm_per_m: float | None = None,
    angle_deg: float = 0.0,
    load_mpa: float = 100.0,
    pressure_torr: float = 760.0,
    ambient_c: float = 22.0,
    emissivity: float | None = None,
    length_mm: float | None = None,
    law: str = "paper",
    fits: FitsSource | None = None,
    jar_diameter_mm: float | None = None,
    accommodation: float | None = None,
    specific_heat_j_kgk: float | None = None,
    density_kg_m3: float | None = None,
    latent_heat_j_kg: float | None = None,
    heating_c: tuple[float, float] | None = None,
    cooling_c: tuple[float, float] | None = None,
    resistance_ratio: float | None = None,
) -> Transient:
    """Return the temperature of a wire in time, as each current is switched on.

    It integrates the balance of `predict` with the stored heat, m·(c·dT/dt + ΔH·dξ/dt), where the
    austenite fraction ξ moves linearly across each transformation. The wire has one temperature,
    which holds while its Biot number is below 0.1. Mechanical work is not modelled.

    Parameters
    ----------
    current_a, time_s : array-like
        Each current in A holds from its time in s until the next. `transient(1.3)` is a step, and
        `transient([2, 0], [0, 5])` a pulse of 5 s. Results count time from the first.
    duration_s : float, optional
        By default it runs until the wire has settled.
    initial_c : float, optional
        By default the ambient.
    initial_austenite : float, optional
        Between the two transformations: whether the wire came from cold (0) or from hot (1).
    ohm_per_m, resistance_ratio : float, optional
        The resistance of martensite in Ω/m, and that of austenite over it.
    specific_heat_j_kgk, density_kg_m3, latent_heat_j_kg : float, optional
        NiTi has 837 J/(kg·K), 6450 kg/m³ and 24 200 J/kg.
    heating_c, cooling_c : pair of float, optional
        The start and finish of each transformation. NiTi has 75 to 95 °C, and 65 to 45 °C.

    What is not given of the wire is as in the study of `fits`, or else NiTi's. The other
    parameters, the warnings and the errors are those of `predict`, but for one wire only.

    Returns
    -------
    Transient
        With the history, its peak, and the methods `time_to_reach` and `time_to_cool`.

    Examples
    --------
    >>> import smawire
    >>> pulse = smawire.transient([2.0, 0.0], [0, 12])
    >>> round(pulse.peak_c), round(pulse.time_to_reach(95), 1), round(pulse.time_to_cool(45))
    (126, 8.2, 31)
    """
    given = checked_numbers(locals())  # every argument by its name, so this must be the first line
    for name, value in given.items():
        if value.ndim > 0 and name not in _MAY_BE_ARRAYS:
            raise InputError("a transient is for one wire: only the current and time may be arrays")
    wire = build_wire(given, choose_laws(law, fits))
    result = transient_of(wire, given, duration_s)
    warn_caller(result.warnings)
    return result


def transient_of(wire: Wire, given: Mapping[str, Array], duration_s: float | None) -> Transient:
    """Return the history of one wire, for `duration_s` or else until it has settled.

    `given` holds the user's numbers by argument name, already checked. It needs `current_a` and
    `time_s`, and may have `initial_c` and `initial_austenite`.
    """
    balance = wire.balance
    initial_k = float(given.get("initial_c", wire.ambient_c)) + air.ZERO_C
    start = transformation.at_rest(wire.alloy, initial_k, float(given.get("initial_austenite", 0)))
    schedule = schedule_of(given["time_s"], given["current_a"], duration_s)
    history = integrate(wire, start, schedule)

    peak_k = float(history.wire_k[history.peak_row])
    peak_time_s = float(history.time_s[history.peak_row])
    total_h = float(balance.total_h(peak_k))
    biot = float(wire.biot(total_h))
    is_warm = (history.current_a != 0) | (history.wire_k > balance.ambient_k)
    first_warm_s = history.time_s[np.argmax(is_warm)]
    warm_s = max(peak_time_s - first_warm_s, 0.0)

    warnings = [
        *law_warnings(wire, peak_k, balance.rayleigh(peak_k), balance.knudsen(peak_k)),
        *transient_vertical_warnings(wire, start, schedule, peak_k),
        *resistance_warnings(wire),
        *model_warnings(biot, inner_conduction.middle_cooling(wire, total_h, warm_s)),
        *stored_heat_warnings(wire),
    ]
    if "initial_austenite" not in given:
        warnings += _hysteresis_warnings(wire.alloy, initial_k)
    return Transient(
        time_s=history.time_s,
        current_a=history.current_a,
        temperature_c=history.wire_k - air.ZERO_C,
        austenite=history.austenite,
        peak_c=peak_k - air.ZERO_C,
        peak_time_s=peak_time_s,
        biot=biot,
        centre_lag_s=inner_conduction.centre_lag_s(wire, total_h),
        clamp_reach_mm=1000 * inner_conduction.clamp_reach_m(wire, total_h, warm_s),
        law=wire.law.name,
        warnings=distinct_texts(warnings),
        material=wire.alloy,
        ohm_per_m=float(wire.ohm_per_m),
    )


def _hysteresis_warnings(alloy: Alloy, initial_k: float) -> Iterator[Finding]:
    """Yield a warning if the state of a wire at this temperature depends on its past."""
    from_cold = transformation.at_rest(alloy, initial_k, austenite=0.0)
    from_hot = transformation.at_rest(alloy, initial_k, austenite=1.0)
    if from_cold != from_hot:
        yield Finding(
            "inside_hysteresis",
            "The wire starts inside its hysteresis, and is taken to have come from cold. If it "
            "came from hot, it cools more slowly; then set the initial austenite to 1.",
        )
