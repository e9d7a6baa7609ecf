"""A header that runs over several rows, as one name for each column."""

import re
from itertools import zip_longest

from smawire.logs.cells import NUMBER, TIME
from smawire.logs.units import parse_unit, split_header

_CHANNEL_NUMBER = re.compile(r"(?<![\d.])[1-5]\d\d(?!\.?\d)")


def _says(cell: str) -> bool:
    return bool(cell.strip("-=_ "))


def holds_units(row: list[str]) -> bool:
    cells = list(filter(_says, row))
    return 2 * sum(parse_unit(cell) is not None for cell in cells) > len(cells)


def _numbers_channels(row: list[str]) -> bool:
    return len({found[0] for cell in row if (found := _CHANNEL_NUMBER.search(cell))}) > 1


def completes(upper: list[str], lower: list[list[str]], pattern: list[str]) -> bool:
    """Whether the upper row adds the names, channel numbers or units that the lower ones lack."""
    named = [row for row in lower if not holds_units(row) and any(map(_says, row))]
    if not named:
        return True
    if len(upper) != len(named[0]) or ":" in upper[0]:  # a line of the preamble
        return False
    names = joined(named, len(pattern))
    if holds_units(upper):
        return len(named) == len(lower) and not any(split_header(name)[1] for name in names)
    if any(not name and kind in (NUMBER, TIME) for name, kind in zip(names, pattern, strict=True)):
        return True
    clock_is_numbered = re.search("time|scan", names[0], re.I) and _CHANNEL_NUMBER.search(upper[0])
    return _numbers_channels(upper) and not _numbers_channels(names) and not clock_is_numbered


def joined(rows: list[list[str]], width: int) -> list[str]:
    """The first row gives the names. The others add words to them, or their unit in brackets."""
    of_units = [holds_units(row) for row in rows[1:]]
    names = []
    for name, *more in list(zip_longest(*rows, [""] * width, fillvalue=""))[:width]:
        words = [
            cell
            for cell, is_unit in zip(more, of_units, strict=False)
            if _says(cell) and not is_unit and not parse_unit(cell)
        ]
        units = {unit: cell.strip("()[]") for cell in more if (unit := parse_unit(cell))}
        name = " ".join([name, *words]).strip()
        if units and not (name and split_header(name)[1] and split_header(name)[0] != name):
            # A function such as DCV may stand beside the unit, such as mV, which says more.
            name += f" ({units[max(units, key=lambda unit: unit.scale != 1)]})"
        names.append(name)
    return names
