"""A calculation that is written out line by line, each formula in symbols and in numbers."""

from dataclasses import dataclass, field, replace
from string import Formatter

import numpy as np

from smawire.model.diagnostics import Line
from smawire.physics import Values

_DIGITS = 7  # enough for a small difference of two temperatures to come out again


@dataclass
class Worksheet:
    """The lines so far. A given value is written down just before the first formula that needs it.

    Each line has a name, by which later formulas refer to it in braces: "{voltage_v} * 2".
    """

    named: dict[str, Line] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)

    def given(
        self, name: str, symbol: str, value: Values, unit: str, meaning: str, source: str
    ) -> None:
        """Name a value that is not worked out here. `source` says where it comes from."""
        self.named[name] = Line(name, meaning, symbol, source, "", _single(value), unit)

    def work_out(
        self, name: str, symbol: str, value: Values, unit: str, meaning: str, formula: str
    ) -> None:
        """Write down a formula with its result, after any given values that it is first to need.

        The formula is only shown. `value` is the result, as the reduction itself computed it.
        """
        needed = {key: self.named[key] for _, key, _, _ in Formatter().parse(formula) if key}
        self.lines += [line for line in needed.values() if line not in self.lines]
        in_symbols = formula.format(**{key: line.symbol for key, line in needed.items()})
        in_numbers = formula.format(**{key: _number(line.value) for key, line in needed.items()})
        line = Line(name, meaning, symbol, in_symbols, in_numbers, _single(value), unit)
        self.named[name] = line
        self.lines.append(line)

    def rename(self, name: str, new_name: str) -> None:
        """Give a line another name, so that a later line can take the one that it had."""
        old = self.named.pop(name)
        renamed = replace(old, name=new_name)
        self.named[new_name] = renamed
        self.lines = [renamed if line is old else line for line in self.lines]


def _single(value: Values) -> float:
    """Return a number, or the only element of an array, as a float."""
    return np.ravel(value)[0].item()


def _number(value: float) -> str:
    """Return a number as it stands in a formula, in brackets if it is negative."""
    text = f"{value:.{_DIGITS}g}"
    return f"({text})" if value < 0 else text
