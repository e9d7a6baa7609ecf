"""What one look at a growing log shows."""

from dataclasses import dataclass, field

import numpy as np

from smawire.model.findings import Finding
from smawire.physics import Array

# The states of the step in progress, as `smawire watch --json` prints them.
WAITING = "waiting"
OFF_AT_REST = "off"
COOLING = "cooling"
SETTLING = "settling"
TRANSFORMING = "transforming"
SETTLED = "settled"
FAULT = "fault"


@dataclass(frozen=True, kw_only=True)
class Status:
    """The step in progress, and whatever needs attention. NaN stands for what is not known yet."""

    settled: bool = False  # the wire is within 0.1 K of final_c
    state: str = WAITING
    final_c: float = np.nan  # the temperature that the wire is heading for
    u_final_k: float = np.nan  # its standard uncertainty
    wait_s: float = np.nan  # until the step will have settled
    temperature_c: float = np.nan
    current_a: float = np.nan
    step_s: float = np.nan  # how long the step has lasted, as far back as the log was read
    file: str = ""
    simulated: bool = False
    warnings: list[Finding] = field(default_factory=list)
    trace_c: Array = field(default_factory=lambda: np.empty(0))  # the step's temperatures, to plot
