"""Find the column or the channel that a layout names."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

from smawire.readers.units import tidy

_COLUMN_NUMBER = re.compile(r"(?P<word>column ?)?(?P<number>[1-9]\d*)", re.I)


class ColumnName(NamedTuple):
    """All that a layout can call a column by."""

    number: int  # in the file, from 1
    header: str  # empty if it has none
    name: str  # the header without its unit


class _Named(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def header(self) -> str: ...


class _Numbered(_Named, Protocol):
    @property
    def number(self) -> int: ...


Named = TypeVar("Named", bound=_Named)
Numbered = TypeVar("Numbered", bound=_Numbered)


def find_by_name(wanted: str, candidates: Sequence[Named]) -> list[Named]:
    """Return the columns or channels that are called `wanted`.

    A match of the whole header goes before a match of the name without its unit. Letter case and
    blanks are ignored only if nothing matches exactly.
    """
    for normalise in (tidy, _without_case_and_blanks):
        key = normalise(wanted)
        if not key:
            break
        if by_header := [item for item in candidates if normalise(item.header) == key]:
            return by_header
        if by_name := [item for item in candidates if normalise(item.name) == key]:
            return by_name
    return []


def find_columns(
    wanted: str, columns: Sequence[Numbered], bare_numbers: bool = True
) -> list[Numbered]:
    """Return the columns that are called `wanted`, or else the one that it gives by number.

    A number is written "column 3". Just "3" does too, unless `bare_numbers` is False.
    """
    if named := find_by_name(wanted, columns):
        return named
    match = _COLUMN_NUMBER.fullmatch(wanted.strip())
    if not match or not (match["word"] or bare_numbers):
        return []
    return [column for column in columns if column.number == int(match["number"])]


def label_of(column: Numbered, columns: Sequence[Numbered]) -> str:
    """Return what a layout calls the column: its header if that finds it, or else "column 3"."""
    namesake = next(other for other in columns if other.header == column.header)
    if column.header and namesake.number == column.number:
        return column.header
    return f"column {column.number}"


def _without_case_and_blanks(text: str) -> str:
    return "".join(tidy(text).casefold().split())
