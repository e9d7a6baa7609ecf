"""The paper's steady rule: the temperature in °C moves by under 1 % over ten readings.

Those two numbers are the defaults of settings.params.Steady.
"""

from smawire.model.findings import Finding
from smawire.phrases import counted
from smawire.physics import Array
from smawire.settings.params import Steady

_MOST_SCANS_A_READING = 3


def span(wire_c: Array) -> float:
    """Highest less lowest, as a share of the mean."""
    return float((wire_c.max() - wire_c.min()) / max(abs(wire_c.sum() / len(wire_c)), 1e-9))


def why_not_steady(wire_c: Array, scans: int, rule: Steady) -> Finding | None:
    """For the last usable readings of a step, which lie within this many scans."""
    if len(wire_c) < rule.readings:
        text = f"only {counted(len(wire_c), 'usable reading')}, and the rule needs {rule.readings}"
        return Finding("too_few_readings", text)
    if scans > _MOST_SCANS_A_READING * rule.readings:
        return Finding("window_mostly_missing", "most of its last readings are missing")
    if (share := span(wire_c)) >= rule.tolerance:
        text = f"the temperature spans {share:.1%} over its last {rule.readings} readings"
        return Finding("not_steady", text)
    return None
