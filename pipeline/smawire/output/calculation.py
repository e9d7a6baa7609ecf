"""A point's calculation as plain text, for the console and the report."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from smawire.model.diagnostics import Calculation, Line
from smawire.model.findings import Finding
from smawire.physics.correlation import NORMAL_95

_LARGEST_PARTS = 5
_COLUMNS = {
    "line": "line",
    "voltage_v": "V (V)",
    "current_a": "I (A)",
    "wire_c": "wire (C)",
    "ambient_c": "ambient (C)",
}


def calculation_text(
    worked: Calculation, readings: pd.DataFrame | None = None, spikes: Finding | None = None
) -> str:
    lines = [worked.run, *worked.about, ""]
    if readings is not None:
        table = readings[list(_COLUMNS)].rename(columns=_COLUMNS).dropna(axis=1, how="all")
        lines += [table.to_string(index=False, float_format="{:.7g}".format, na_rep="missing")]
        lines += [f"In this run: {spikes}."] * bool(spikes)
        lines += ["A temperature in K is that in C plus 273.15.", ""]
    lines += [text for line in worked.steps for text in _written(line)]
    return "\n".join([*lines, "", *_uncertainty(worked)])


def _written(line: Line) -> Iterator[str]:
    result = f"{line.value:.7g} {line.unit}".rstrip()
    if line.numbers:
        indent = " " * len(line.symbol)
        yield f"{line.symbol} = {line.formula}    ({line.meaning})"
        yield from (f"{indent} = {line.numbers}", f"{indent} = {result}", "")
    else:
        yield f"{line.symbol} = {result}    ({line.meaning}; from {line.formula})"


def _uncertainty(worked: Calculation) -> Iterator[str]:
    nu = next(line.value for line in worked.steps if line.name == "nu")
    parts = list(worked.uncertainty_percent.items())
    total, rest = (np.linalg.norm([p for _, p in each]) for each in (parts, parts[_LARGEST_PARTS:]))
    yield "The standard uncertainty of Nu, by source. The parts add in quadrature."
    for source, percent in [*parts[:_LARGEST_PARTS], ("all the others", rest), ("in all", total)]:
        yield f"  {source:<24}{percent:6.2f} %"
    u = nu * total / 100
    yield f"Nu = {nu:.4f} ± {u:.4f}, or ± {NORMAL_95 * u:.4f} at 95 %."
