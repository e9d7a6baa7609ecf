"""Heating and cooling in time, and whether one temperature is enough to describe them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, air, clamps, conduction, transformation
from smawire.physics.alloy import MELTING_C, Alloy
from smawire.prediction import cautions
from smawire.prediction.arguments import checked
from smawire.prediction.laws import FitsSource
from smawire.prediction.wire import Wire, build_wire, choose_laws

_MAY_BE_ARRAYS = ("current_a", "time_s", "heating_c", "cooling_c")
_UNTIL_SETTLED_S = 1e12
_REACHED = 0.05  # a clamp "reaches" as far as it takes this share off the wire's rise


@dataclass(frozen=True)
class Transient:
    """The history, at the solver's own times, and what can be read from it."""

    time_s: Array
    current_a: Array  # held from each time to the next
    temperature_c: Array
    austenite: Array  # the transformed fraction, 0 to 1
    peak_c: float
    peak_time_s: float
    biot: float
    centre_lag_s: float  # how long the axis trails the surface when the wire cools
    clamp_reach_mm: float  # how far a clamp's cooling has spread by the peak
    law: str
    warnings: tuple[str, ...]
    material: Alloy  # as it was used
    ohm_per_m: float  # when cold

    def time_to_reach(self, temperature_c: float) -> float | None:
        """Seconds from the start until the wire is first this hot; None if it never is."""
        return _crossing(self.time_s, self.temperature_c, temperature_c)

    def time_to_cool(self, temperature_c: float) -> float | None:
        """Seconds from the peak until it falls to this; None if it does not, or was never above."""
        after = self.time_s >= self.peak_time_s
        found = _crossing(
            self.time_s[after], -self.temperature_c[after], np.negative(temperature_c)
        )
        return None if found is None or self.peak_c <= temperature_c else found - self.peak_time_s


def _crossing(time_s: Array, rising: Array, level: float) -> float | None:
    if np.ndim(level):
        raise InputError("give one temperature at a time")
    if not np.any(rising >= level):
        return None
    first = int(np.argmax(rising >= level))
    pair = slice(max(first - 1, 0), first + 1)
    return float(np.interp(level, rising[pair], time_s[pair]))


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
    """The temperature of a wire in time, as each current is switched on.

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
    given = checked(locals())
    if any(np.ndim(value) for name, value in given.items() if name not in _MAY_BE_ARRAYS):
        raise InputError("a transient is for one wire: only the current and time may be arrays")
    result = follow(build_wire(given, choose_laws(law, fits)), duration_s)
    cautions.warn_of(result.warnings)
    return result


def follow(wire: Wire, duration_s: float | None) -> Transient:
    """From the start, and through the currents and times, that the wire was given."""
    given, balance, alloy = wire.values, wire.balance, wire.alloy
    initial_k = float(given.get("initial_c", given["ambient_c"])) + air.ZERO_C
    start = transformation.at_rest(alloy, initial_k, given.get("initial_austenite", 0.0))
    schedule = _schedule(given["time_s"], given["current_a"], duration_s)
    time, current, wire_k, austenite = _history(wire, start, *schedule)
    # The end of a plateau counts as its peak, so that cooling is timed from the switch.
    peak = len(wire_k) - 1 - int(np.argmax(wire_k[::-1] >= wire_k.max() - 1e-6))
    peak_k, total_h = float(wire_k[peak]), float(balance.total_h(wire_k[peak]))
    warm_s = max(time[peak] - time[np.argmax((current != 0) | (wire_k > balance.ambient_k))], 0.0)
    reach_m, middle_cooling = _clamps(wire, total_h, warm_s)
    found = [
        *cautions.law_cautions(wire, peak_k, balance.rayleigh(peak_k), balance.knudsen(peak_k)),
        *cautions.model_cautions(wire.biot(total_h), middle_cooling),
        *cautions.material_cautions(wire),
    ]
    if "initial_austenite" not in given and start != transformation.at_rest(alloy, initial_k, 1.0):
        found.append(
            Finding(
                "inside_hysteresis",
                "the wire starts inside its hysteresis, and is taken to have come from cold; "
                "set the initial austenite to 1 if it came from hot",
            )
        )
    return Transient(
        time,
        current,
        wire_k - air.ZERO_C,
        austenite,
        peak_k - air.ZERO_C,
        float(time[peak]),
        float(wire.biot(total_h)),
        _centre_lag(wire, total_h),
        1000 * reach_m,
        wire.law.name,
        cautions.sentences(found),
        alloy,
        float(wire.ohm_per_m),
    )


def _schedule(time_s: Array, currents: Array, duration_s: float | None) -> tuple[Array, Array]:
    """The switching times with the end appended, and the current between each two."""
    times, currents = np.atleast_1d(time_s), np.atleast_1d(currents)
    if times.shape != currents.shape or times.ndim > 1 or not times.size:
        raise InputError("give one time for each current")
    if np.any(np.diff(times) < 0):
        raise InputError("the times must not run backwards")
    times = times - times[0]
    if duration_s is None:
        return np.append(times, np.inf), currents
    if not 0 < duration_s < _UNTIL_SETTLED_S:
        raise InputError(f"duration_s is {duration_s:g}, but must be above 0")
    return np.append(times[times < duration_s], duration_s), currents[times < duration_s]


def _history(wire: Wire, state: transformation.State, times: Array, currents: Array) -> Array:
    """Rows of time, current, temperature and austenite fraction."""
    rows = [[times[0], currents[0], state.wire_k, state.austenite]]
    for start, end, current in zip(times[:-1], times[1:], currents, strict=True):
        rows[-1][1] = current
        lasts = min(end - start, _UNTIL_SETTLED_S)
        for elapsed, now in transformation.advance(
            wire.balance, wire.alloy, state, current**2 * wire.ohm_per_m, lasts
        ):
            if now.wire_k > MELTING_C + air.ZERO_C:
                raise InputError(f"{current:g} A would melt the wire after {start + elapsed:.3g} s")
            if elapsed < _UNTIL_SETTLED_S:
                rows.append([start + elapsed, current, now.wire_k, now.austenite])
            state = now
    return np.array(rows, dtype=float).T


def _centre_lag(wire: Wire, total_h: float) -> float:
    """From the cylinder's series: the surface now is where the axis will be after this long."""
    alloy, radius = wire.alloy, float(wire.balance.diameter_m) / 2
    biot = float(conduction.biot(total_h, radius, alloy.conductivity_w_mk))
    axis, axis_later = conduction.cylinder(biot, np.array([1.0, 2.0]), 0.0)  # type: ignore[misc]
    surface = conduction.cylinder(biot, 1.0, 1.0)
    fourier = np.log(axis / surface) / np.log(axis / axis_later)
    return float(fourier * radius**2 / alloy.diffusivity_m2_s)


def _clamps(wire: Wire, total_h: float, time_s: float) -> tuple[float, float]:
    """How far their cooling reaches, and the share that it takes off the middle.

    The semi-infinite solid at first; later the wire's own losses hold it to the steady fin's.
    """
    alloy, length_m = wire.alloy, wire.values["length_mm"] / 1000
    fin = float(clamps.fin_length(total_h, wire.balance.diameter_m, alloy.conductivity_w_mk))
    depth = np.linspace(0, -np.log(_REACHED) * fin, 2001)
    untouched = np.asarray(conduction.semi_infinite(depth, time_s, alloy.diffusivity_m2_s))
    reach = depth[min(int(np.searchsorted(untouched, 1 - _REACHED)), len(depth) - 1)]
    early = 2 * (1 - conduction.semi_infinite(length_m / 2, time_s, alloy.diffusivity_m2_s))
    return float(reach), float(min(early, clamps.middle_cooling(fin, length_m)))
