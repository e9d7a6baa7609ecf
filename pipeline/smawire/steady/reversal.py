"""Steps that are repeated with the supply reversed. Pickup changes sign, so their mean has none."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot, isclose, nan

from smawire.model.tables import SAME_CURRENT, Step

_MEANS = ("current_a", "voltage_v", "wire_k", "ambient_k", "pressure_pa", "warming_k_s")
_STANDARD_ERRORS = ("se_power_w", "se_wire_k", "se_ambient_k", "se_warming_k_s")


def pairs_among(steps: list[Step]) -> Iterator[tuple[Step, Step]]:
    """Yield each forward step with a reversed step whose current is the same within 3 %.

    The order of the steps does not matter, and no step is in two pairs.
    """
    by_current = sorted(steps, key=lambda step: (step.current_a, step.wire_k))
    forward_steps = [step for step in by_current if step.polarity > 0]
    unpaired = [step for step in by_current if step.polarity < 0]
    for forward in forward_steps:
        if not unpaired:
            return
        nearest = min(unpaired, key=lambda step: abs(step.current_a - forward.current_a))
        if isclose(nearest.current_a, forward.current_a, rel_tol=SAME_CURRENT):
            unpaired.remove(nearest)
            yield forward, nearest


def mean_of(forward: Step, reverse: Step) -> Step:
    """Return the mean of a reversed pair as one step, with polarity 0 and the pair's pickup."""
    first, second = sorted((forward, reverse), key=lambda step: step.first_line)
    mean = replace(
        first,
        polarity=0,
        pair_pickup_k_a=_pickup_k_a(forward, reverse),
        readings=first.readings + second.readings,
        last_line=second.last_line,
        averaged_rows=f"{first.averaged_rows} {second.averaged_rows}",
        averaged_lines=f"{first.averaged_lines}, {second.averaged_lines}",
        end_s=second.end_s,
        window_end_s=second.window_end_s,
        jump_k=nan,
    )
    for name in _MEANS:
        setattr(mean, name, (getattr(first, name) + getattr(second, name)) / 2)
    for name in _STANDARD_ERRORS:
        setattr(mean, name, hypot(getattr(first, name), getattr(second, name)) / 2)
    return mean


def _pickup_k_a(forward: Step, reverse: Step) -> float:
    """Return the pickup k in K/A, from rise = θ·V·I + k·I forwards and θ·V·I − k·I in reverse."""
    forward_k_w = (forward.wire_k - forward.ambient_k) / (forward.voltage_v * forward.current_a)
    reverse_k_w = (reverse.wire_k - reverse.ambient_k) / (reverse.voltage_v * reverse.current_a)
    return (forward_k_w - reverse_k_w) / (1 / forward.voltage_v + 1 / reverse.voltage_v)
