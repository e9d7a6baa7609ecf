"""Whether each column of a table has a decimal point or a decimal comma."""

from smawire.readers.cells import NUMBER, decimal_marks
from smawire.readers.log import Unreadable
from smawire.readers.table_layout import Layout

_MARKS = {"comma": ",", "point": "."}


def marks_of(layout: Layout, setting: str | None) -> list[str]:
    """Each column speaks for itself; one whose numbers all look like 1,234 follows the others."""
    columns = [layout.cells(at) if kind == NUMBER else [] for at, kind in enumerate(layout.kinds)]
    everything = "".join(map("".join, columns))
    if "," not in everything:
        return ["."] * len(columns)
    own = list(map(decimal_marks, columns))
    usual = _MARKS[setting] if setting else _usual_mark(set().union(*own), everything, layout)
    marks = [found.pop() if len(found) == 1 else usual for found in own]
    for index, column in enumerate(columns):
        _refuse_doubt(column, marks[index], bool(setting), index + 1, layout.first_line)
    return [mark or "." for mark in marks]


def _usual_mark(certain: set[str], everything: str, layout: Layout) -> str:
    if len(certain) == 1:
        return certain.pop()
    return "," if not certain and "." not in everything and layout.separator != "," else ""


def _refuse_doubt(column: list[str], mark: str, is_set: bool, number: int, line: int) -> None:
    other = set(".,") - {mark}
    doubtful = [cell for cell in column if set(cell) & other and not set(".,") <= set(cell)]
    if doubtful and (not mark or (not is_set and len(doubtful) == len(column))):
        raise Unreadable(
            f"{doubtful[0]!r} in column {number} could hold a decimal or a thousands mark. "
            "Set logs.decimal_mark to point or comma",
            line,
        )
