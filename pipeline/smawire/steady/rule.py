"""The paper's steady rule: the temperature in °C moves by under 1 % over ten readings.

Those two numbers are the defaults of settings.params.Steady.
"""

from smawire.model.findings import Finding
from smawire.physics import Array
from smawire.settings.params import Steady

_MOST_SCANS_A_READING = 3


def span(wire_c: Array) -> float:
    """Highest less lowest, as a share of the mean."""
    return float((wire_c.max() - wire_c.min()) / max(abs(wire_c.sum() / len(wire_c)), 1e-9))


def why_not_steady(wire_c: Array, scans: int, rule: Steady) -> Finding | None:
    """For the last usable readings of a step, which lie within this many scans."""
    if len(wire_c) < rule.readings:
        return Finding("too_few_readings", count=len(wire_c), needed=rule.readings)
    if scans > _MOST_SCANS_A_READING * rule.readings:
        return Finding("window_mostly_missing")
    if span(wire_c) >= rule.tolerance:
        return Finding("not_steady", span=span(wire_c), readings=rule.readings)
    return None
