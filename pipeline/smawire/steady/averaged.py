"""Record which readings were averaged in a step, and find them again."""

import numpy as np
import pandas as pd

from smawire.model.tables import Readings, Step
from smawire.physics import Array


def record_averaged(step: Step, readings: Readings, rows: Array) -> None:
    """Store in the step which of its run's readings were averaged. `rows` must be in order."""
    blocks = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    step.first_line = readings.line[rows[0]]
    step.last_line = readings.line[rows[-1]]
    step.averaged_rows = " ".join(map(str, rows.tolist()))
    step.averaged_lines = ", ".join(_span_of(readings.line[block]) for block in blocks)


def averaged_readings(step: Step | pd.Series, readings: Readings) -> pd.DataFrame:
    """Return the readings that were averaged in a step, with the columns of Readings.

    Spikes, and the pause within a reversed pair, are not among them. The current keeps its sign,
    and the step's current is the mean of its size. `step` needs averaged_rows, first_line and
    last_line. Steps that an earlier release stored give every reading between those two lines.
    """
    scans = pd.DataFrame(vars(readings))
    if step.averaged_rows:
        return scans.iloc[[int(row) for row in step.averaged_rows.split()]]
    lowest_line, highest_line = sorted([step.first_line, step.last_line])
    return scans[scans.line.between(lowest_line, highest_line)]


def _span_of(lines: Array) -> str:
    """Return the first and the last of these lines as "12-21", or as "12" if they are one."""
    if lines[0] == lines[-1]:
        return f"{lines[0]:.0f}"
    return f"{lines[0]:.0f}-{lines[-1]:.0f}"
