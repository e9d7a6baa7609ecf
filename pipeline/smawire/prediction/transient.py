"""Heating and cooling in time, and whether one temperature is enough to describe them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, air, clamps, transformation
from smawire.physics.alloy import MELTING_C, Alloy, transformation_is_ordered
from smawire.physics.heat_balance import HeatBalance
from smawire.prediction.case import (
    Case,
    case_of,
    law_cautions,
    model_cautions,
    warned,
    with_material,
)
from smawire.prediction.laws import FitsSource, choose_laws, law_at
from smawire.prediction.wire import Wire, checked

_ONE_WIRE = "a transient is for one wire: only the current and time may be arrays"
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
    material: Alloy = field(default_factory=Alloy)  # as it was used
    ohm_per_m: float = float("nan")

    def time_to_reach(self, temperature_c: float) -> float | None:
        """Seconds from the start until the wire is first this hot; None if it never is."""
        return _crossing(self.time_s, self.temperature_c, _one(temperature_c))

    def time_to_cool(self, temperature_c: float) -> float | None:
        """Seconds from the peak until it falls to this; None if it does not, or was never above."""
        after = self.time_s >= self.peak_time_s
        found = _crossing(self.time_s[after], -self.temperature_c[after], -_one(temperature_c))
        return None if found is None or self.peak_c <= temperature_c else found - self.peak_time_s


def _one(temperature_c: float) -> float:
    if np.ndim(temperature_c):
        raise InputError("give one temperature at a time")
    return temperature_c


def _crossing(time_s: Array, rising: Array, level: float) -> float | None:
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
    diameter_mm: float = 0.5,
    ohm_per_m: float | None = None,
    angle_deg: float = 0.0,
    load_mpa: float = 100.0,
    pressure_torr: float = 760.0,
    ambient_c: float = 22.0,
    emissivity: float | None = None,
    length_mm: float = 500.0,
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
    """A NiTi wire's temperature when each `current_a` is switched on at its `time_s`.

    `transient(1.3)` is a step, and `transient([2, 0], [0, 5])` a pulse of 5 s. It runs for
    `duration_s`, or else until the wire has settled; results count time from the first `time_s`.
    `heating_c` and `cooling_c` are the start and finish of the two transformations. Between them,
    `initial_austenite` says whether the wire came to `initial_c` from cold (0) or from hot (1).
    `ohm_per_m` is that of martensite, and `resistance_ratio` times as much in austenite.
    What is not given of the material is as `fits` measured it, or else NiTi's. The other arguments
    are those of `predict`.
    """
    given = checked(locals())
    times, currents = _schedule(given.pop("time_s"), given.pop("current_a"), duration_s)
    material = {name: given.pop(name) for name in vars(Alloy()) if name in given}
    if any(map(np.ndim, given.values())):
        raise InputError(_ONE_WIRE)
    wire = Wire.of({name: float(value) for name, value in given.items()})
    case, alloy = with_material(case_of(wire, law_at(choose_laws(law, fits), load_mpa)))
    alloy = _with_given(alloy, material)
    initial_k = float(given.get("initial_c", ambient_c)) + air.ZERO_C
    start = transformation.at_rest(alloy, initial_k, initial_austenite or 0.0)
    time, current, wire_k, austenite = _history(case, alloy, start, times, currents)
    # The end of a plateau counts as its peak, so that cooling is timed from the switch.
    peak = len(wire_k) - 1 - int(np.argmax(wire_k[::-1] >= wire_k.max() - 1e-6))
    balance, peak_k = case.balance, float(wire_k[peak])
    total_h = float(balance.total_h(peak_k))
    warm_s = max(time[peak] - time[np.argmax((current != 0) | (wire_k > balance.ambient_k))], 0.0)
    reach_m, middle_cooling = _clamps(balance, alloy, total_h, warm_s, length_mm / 1000)
    cautions = [
        *law_cautions(case, peak_k, balance.rayleigh(peak_k), balance.knudsen(peak_k)),
        *model_cautions(case.biot(total_h), middle_cooling),
        *_assumed(case, alloy, material),
    ]
    if initial_austenite is None and start != transformation.at_rest(alloy, initial_k, 1.0):
        cautions.append(Finding("inside_hysteresis"))
    return Transient(
        time,
        current,
        wire_k - air.ZERO_C,
        austenite,
        peak_k - air.ZERO_C,
        float(time[peak]),
        float(case.biot(total_h)),
        _centre_lag(balance, alloy, total_h),
        1000 * reach_m,
        case.law.name,
        warned(cautions),
        alloy,
        float(case.ohm_per_m),
    )


def _with_given(alloy: Alloy, given: dict[str, Array]) -> Alloy:
    if any(np.ndim(value) for name, value in given.items() if not name.endswith("_c")):
        raise InputError(_ONE_WIRE)
    own: Any = {
        n: tuple(np.ravel(v).tolist()) if n.endswith("_c") else float(v) for n, v in given.items()
    }
    alloy = replace(alloy, **own)
    heating, cooling = alloy.heating_c, alloy.cooling_c
    if not (len(heating) == len(cooling) == 2 and transformation_is_ordered(heating, cooling)):
        raise InputError(
            f"heating_c {heating} must be two temperatures that rise, and cooling_c {cooling} "
            "two that fall and do not lie above them"
        )
    return alloy


def _assumed(case: Case, alloy: Alloy, given: dict[str, Array]) -> Iterator[Finding]:
    if fit := case.law.fit:
        needed = [
            "specific_heat_j_kgk",
            *["latent_heat_j_kg", "heating_c", "cooling_c"] * bool(alloy.latent_heat_j_kg),
        ]
        if names := [
            n for n in needed if n not in given and getattr(fit.material, n) != getattr(alloy, n)
        ]:
            yield Finding("material_assumed", names=names)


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


def _history(
    case: Case, alloy: Alloy, state: transformation.State, times: Array, currents: Array
) -> Array:
    """Rows of time, current, temperature and austenite fraction."""
    rows = [[times[0], currents[0], state.wire_k, state.austenite]]
    for start, end, current in zip(times[:-1], times[1:], currents, strict=True):
        rows[-1][1] = current
        lasts = min(end - start, _UNTIL_SETTLED_S)
        for elapsed, now in transformation.advance(
            case.balance, alloy, state, current**2 * case.ohm_per_m, lasts
        ):
            if now.wire_k > MELTING_C + air.ZERO_C:
                raise InputError(f"{current:g} A would melt the wire after {start + elapsed:.3g} s")
            if elapsed < _UNTIL_SETTLED_S:
                rows.append([start + elapsed, current, now.wire_k, now.austenite])
            state = now
    return np.array(rows, dtype=float).T


def _centre_lag(wire: HeatBalance, alloy: Alloy, total_h: float) -> float:
    """From the cylinder's series: the surface now is where the axis will be after this long."""
    from smawire.physics import conduction

    radius = float(wire.diameter_m) / 2
    biot = float(conduction.biot(total_h, radius, alloy.conductivity_w_mk))
    axis, axis_later = conduction.cylinder(biot, np.array([1.0, 2.0]), 0.0)  # type: ignore[misc]
    surface = conduction.cylinder(biot, 1.0, 1.0)
    fourier = np.log(axis / surface) / np.log(axis / axis_later)
    return float(fourier * radius**2 / alloy.diffusivity_m2_s)


def _clamps(
    wire: HeatBalance, alloy: Alloy, total_h: float, time_s: float, length_m: float
) -> tuple[float, float]:
    """How far their cooling reaches, and the share that it takes off the middle.

    The semi-infinite solid at first; later the wire's own losses hold it to the steady fin's.
    """
    from smawire.physics import conduction

    fin = float(clamps.fin_length(total_h, wire.diameter_m, alloy.conductivity_w_mk))
    depth = np.linspace(0, -np.log(_REACHED) * fin, 2001)
    untouched = np.asarray(conduction.semi_infinite(depth, time_s, alloy.diffusivity_m2_s))
    reach = depth[min(int(np.searchsorted(untouched, 1 - _REACHED)), len(depth) - 1)]
    early = 2 * (1 - conduction.semi_infinite(length_m / 2, time_s, alloy.diffusivity_m2_s))
    return float(reach), float(min(early, clamps.middle_cooling(fin, length_m)))
