"""Following one wire's temperature through a schedule of currents."""

from dataclasses import dataclass

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, air, transformation
from smawire.physics.alloy import MELTING_C
from smawire.prediction.wire import Wire

_UNTIL_SETTLED_S = 1e12  # once the wire has settled, the solver reaches this in one step
_SAME_TEMPERATURE_K = 1e-6


@dataclass(frozen=True)
class Step:
    """One current, and the times between which it is held. The last step may have no end."""

    start_s: float
    end_s: float
    current_a: float


@dataclass(frozen=True)
class History:
    """The state of a wire at each time that the solver chose."""

    time_s: Array
    current_a: Array  # held from each time to the next
    wire_k: Array
    austenite: Array  # the transformed fraction, from 0 to 1

    @property
    def peak_row(self) -> int:
        """The last row at the highest temperature. So cooling is timed from a plateau's end."""
        is_at_peak = self.wire_k >= self.wire_k.max() - _SAME_TEMPERATURE_K
        return int(np.flatnonzero(is_at_peak)[-1])


def schedule_of(time_s: Array, current_a: Array, duration_s: float | None) -> list[Step]:
    """Return a step for each current, which holds from its time until the next one.

    Time is counted from the first step. The schedule ends at `duration_s`; if that is None, the
    last step ends at infinity.
    """
    time_s = np.atleast_1d(time_s)
    current_a = np.atleast_1d(current_a)
    if time_s.shape != current_a.shape or time_s.ndim > 1 or time_s.size == 0:
        raise InputError("give one time for each current")
    if np.any(np.diff(time_s) < 0):
        raise InputError("the times must not run backwards")
    if duration_s is not None and not 0 < duration_s < _UNTIL_SETTLED_S:
        limits = f"above 0 and under {_UNTIL_SETTLED_S:g}"
        raise InputError(f"duration_s is {duration_s:g}, but must be {limits}")

    last_s = np.inf if duration_s is None else duration_s
    starts_s = time_s - time_s[0]
    is_in_time = starts_s < last_s
    starts_s = starts_s[is_in_time]
    ends_s = np.append(starts_s[1:], last_s)
    return [Step(*step) for step in zip(starts_s, ends_s, current_a[is_in_time], strict=True)]


def integrate(wire: Wire, state: transformation.State, schedule: list[Step]) -> History:
    """Return the wire's history from this state on. Refuse a current that would melt the wire."""
    time_s = [0.0]
    current_a = [0.0]
    states = [state]
    for step in schedule:
        current_a[-1] = step.current_a  # it holds from the last row of the step before
        cold_power_w_m = step.current_a**2 * wire.ohm_per_m
        held_s = min(step.end_s - step.start_s, _UNTIL_SETTLED_S)
        solution = transformation.advance(
            wire.balance, wire.alloy, states[-1], cold_power_w_m, held_s
        )
        for elapsed_s, new_state in solution:
            now_s = step.start_s + elapsed_s
            if new_state.wire_k > MELTING_C + air.ZERO_C:
                raise InputError(f"{step.current_a:g} A would melt the wire after {now_s:.3g} s")
            if elapsed_s < _UNTIL_SETTLED_S:  # the solver's last leap, once settled, is no row
                time_s.append(now_s)
                current_a.append(step.current_a)
                states.append(new_state)
    return History(
        time_s=np.array(time_s),
        current_a=np.array(current_a),
        wire_k=np.array([row.wire_k for row in states], dtype=float),
        austenite=np.array([row.austenite for row in states], dtype=float),
    )
