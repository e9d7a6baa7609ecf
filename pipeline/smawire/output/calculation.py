"""One run's calculation as plain text, for the console and the report."""

import numpy as np
import pandas as pd

from smawire.model.diagnostics import Calculation, Line
from smawire.model.findings import Finding
from smawire.physics.correlation import NORMAL_95

_SOURCES_SHOWN = 5  # of uncertainty; the others are added into one line
_HEADINGS = {
    "line": "line",
    "voltage_v": "V (V)",
    "current_a": "I (A)",
    "wire_c": "wire (C)",
    "ambient_c": "ambient (C)",
}


def calculation_text(
    calculation: Calculation, readings: pd.DataFrame | None = None, spikes: Finding | None = None
) -> str:
    """Return the calculation as lines of text, from the readings to the uncertainty.

    `readings` are the rows that were averaged, with the columns of `Readings`. `spikes` says which
    of the run's readings were left out as spikes.
    """
    lines = [calculation.run, *calculation.about, ""]
    if readings is not None:
        table = readings[list(_HEADINGS)].rename(columns=_HEADINGS).dropna(axis=1, how="all")
        lines.append(table.to_string(index=False, float_format="{:.7g}".format, na_rep="missing"))
        if spikes:
            lines.append(f"In this run: {spikes}.")
        lines += ["A temperature in K is that in C plus 273.15.", ""]
    for line in calculation.steps:
        lines += _written_out(line)
    return "\n".join([*lines, "", *_uncertainty_lines(calculation)])


def result_of(calculation: Calculation) -> Line:
    """Return the line that holds the result: Nu, or the emissivity for a run in vacuum."""
    by_name = {line.name: line for line in calculation.steps}
    return by_name.get("nu") or by_name["emissivity"]


def _written_out(line: Line) -> list[str]:
    """Return a given value as one line of text, and a formula in symbols, numbers and result."""
    result = f"{line.value:.7g} {line.unit}".rstrip()
    if not line.numbers:
        return [f"{line.symbol} = {result}    ({line.meaning}; from {line.formula})"]
    indent = " " * len(line.symbol)
    return [
        f"{line.symbol} = {line.formula}    ({line.meaning})",
        f"{indent} = {line.numbers}",
        f"{indent} = {result}",
        "",
    ]


def _uncertainty_lines(calculation: Calculation) -> list[str]:
    """Return the largest sources of the result's uncertainty, and the result with its total."""
    result = result_of(calculation)
    symbol = result.symbol.rstrip("'")  # a corrected value has a prime
    sources = list(calculation.uncertainty_percent)
    percents = list(calculation.uncertainty_percent.values())
    total_percent = float(np.linalg.norm(percents))
    rows = list(zip(sources, percents, strict=True))[:_SOURCES_SHOWN]
    rows.append(("all the others", float(np.linalg.norm(percents[_SOURCES_SHOWN:]))))
    rows.append(("in all", total_percent))
    u = abs(result.value) * total_percent / 100
    return [
        f"The standard uncertainty of {symbol}, by source. The parts add in quadrature.",
        *(f"  {source:<24}{percent:6.2f} %" for source, percent in rows),
        f"{symbol} = {result.value:.4f} ± {u:.4f}, or ± {NORMAL_95 * u:.4f} at 95 %.",
    ]
