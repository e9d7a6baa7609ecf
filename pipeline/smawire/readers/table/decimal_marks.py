"""Decide the decimal mark of each column of a table."""

from smawire.readers.cells import decimal_marks
from smawire.readers.log import Unreadable

MARK_BY_NAME = {"comma": ",", "point": "."}


def marks_of_columns(
    columns: list[list[str]], stated_mark: str | None, separator: str, line: int
) -> list[str]:
    """Return "." or "," for each column, from a sample of its numbers as they are written.

    A column whose numbers show their mark keeps it. One whose numbers all look like 1,234 takes the
    stated mark, or else that of the other columns. If neither settles it, `Unreadable` is raised
    for `line`, the first line of readings.
    """
    signs = set(".,") & set("".join(cell for column in columns for cell in column))
    if not signs and stated_mark and separator != ",":
        return [stated_mark] * len(columns)
    if "," not in signs:
        return ["."] * len(columns)
    shown_marks = [decimal_marks(column) for column in columns]
    usual_mark = stated_mark or _mark_of_the_table(shown_marks, signs, separator)
    marks = []
    for number, (column, shown) in enumerate(zip(columns, shown_marks, strict=True), start=1):
        mark = shown.pop() if len(shown) == 1 else usual_mark
        unclear = [cell for cell in column if _has_only_another_sign(cell, mark)]
        all_contradict_the_guess = not stated_mark and len(unclear) == len(column)
        if unclear and (not mark or all_contradict_the_guess):
            raise Unreadable(
                f"{unclear[0]!r} in column {number} could hold a decimal or a thousands mark. "
                "Set logs.decimal_mark to point or comma, or state it under logs.layouts, "
                "as in `'*.csv': {decimal_mark: comma}`",
                line,
            )
        marks.append(mark or ".")
    return marks


def _mark_of_the_table(shown_marks: list[set[str]], signs: set[str], separator: str) -> str | None:
    """Return the one mark that the columns show, or None if they show none or both.

    Commas that show nothing by themselves are decimal marks if the table has no point at all, and
    another separator. `signs` holds those of "." and "," that occur in any number.
    """
    all_shown = set().union(*shown_marks)
    if len(all_shown) == 1:
        return all_shown.pop()
    if not all_shown and signs == {","} and separator != ",":
        return ","
    return None


def _has_only_another_sign(cell: str, mark: str | None) -> bool:
    """Return whether the cell has a point or a comma, but not both, and it is not `mark`."""
    signs = set(cell) & set(".,")
    return len(signs) == 1 and mark not in signs
