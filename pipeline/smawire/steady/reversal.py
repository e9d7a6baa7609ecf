"""Steps that are repeated with the supply reversed. Pickup changes sign, so their mean has none."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot, isclose, nan

from smawire.model.tables import Step

SAME_CURRENT = 0.03
_MEANS = ("current_a", "voltage_v", "wire_k", "ambient_k", "pressure_pa", "warming_k_s")
_ERRORS = ("se_power_w", "se_wire_k", "se_ambient_k", "se_warming_k_s")


def pairs_among(steps: list[Step]) -> Iterator[tuple[Step, Step]]:
    """Each forward step with the reversed one at its current, whatever their order."""
    ordered = sorted(steps, key=lambda step: (step.current_a, step.wire_k))
    unpaired = [step for step in ordered if step.polarity < 0]
    for forward in (step for step in ordered if step.polarity > 0 and unpaired):
        back = min(unpaired, key=lambda step: abs(step.current_a - forward.current_a))
        if isclose(back.current_a, forward.current_a, rel_tol=SAME_CURRENT):
            unpaired.remove(back)
            yield forward, back


def mean_of(forward: Step, back: Step) -> Step:
    """With the pickup k, from rise = θ·VI ± k·I for the two."""
    first, last = sorted((forward, back), key=lambda step: step.first_line)
    forward_k_w, back_k_w = (
        (step.wire_k - step.ambient_k) / (step.voltage_v * step.current_a)
        for step in (forward, back)
    )
    return replace(
        first,
        **{name: (getattr(first, name) + getattr(last, name)) / 2 for name in _MEANS},
        **{name: hypot(getattr(first, name), getattr(last, name)) / 2 for name in _ERRORS},  # type: ignore[arg-type]
        polarity=0,
        pair_pickup_k_a=(forward_k_w - back_k_w) / (1 / forward.voltage_v + 1 / back.voltage_v),
        readings=first.readings + last.readings,
        last_line=last.last_line,
        end_s=last.end_s,
        window_end_s=last.window_end_s,
        jump_k=nan,
    )
