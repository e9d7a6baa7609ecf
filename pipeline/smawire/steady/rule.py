"""The paper's steady rule: the temperature in °C moves by under 1 % over ten readings.

Those two numbers are the defaults of settings.params.Steady.
"""

from smawire.model.findings import Finding
from smawire.phrases import counted
from smawire.physics import Array
from smawire.settings.params import Steady

_MOST_SCANS_PER_READING = 3


def relative_span(wire_c: Array) -> float:
    """Return the highest reading less the lowest, as a share of their mean in °C."""
    mean_c = wire_c.sum() / len(wire_c)
    return float((wire_c.max() - wire_c.min()) / max(abs(mean_c), 1e-9))


def why_not_steady(wire_c: Array, scans: int, rule: Steady) -> Finding | None:
    """Return why a step's last usable readings, in °C, fail the rule; or None if they pass it.

    `scans` is the number of scans that these readings are spread over, with the unusable ones.
    """
    if len(wire_c) < rule.readings:
        text = f"only {counted(len(wire_c), 'usable reading')}, and the rule needs {rule.readings}"
        return Finding("too_few_readings", text)
    if scans > _MOST_SCANS_PER_READING * rule.readings:
        return Finding("window_mostly_missing", "most of its last readings are missing")
    span = relative_span(wire_c)
    if span >= rule.tolerance:
        text = (
            f"the temperature spans {span:.1%} over its last {rule.readings} readings, and the "
            f"rule needs less than {100 * rule.tolerance:g}%"
        )
        return Finding("not_steady", text)
    return None
