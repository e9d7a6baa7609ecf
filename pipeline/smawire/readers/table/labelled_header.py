"""Read a recorder's header, in which each row begins with a label that says what the row holds.

    Ch      0001    0001    0002
    Tag     taps    taps
    Unit    mV      mV      °C
    Kind    Min     Max     Min

These rows give the headers "0001 taps Min (mV)", "0001 taps Max (mV)" and "0002 (°C)".
"""

import re
from typing import NamedTuple

from smawire.readers.cells import NUMBER, TEXT
from smawire.readers.table.header import STATISTIC
from smawire.readers.table.header_names import UNITS_LABEL, is_filled
from smawire.readers.table.rows import TIME_NAME, Row, is_names

_CHANNEL_LABEL = re.compile(
    r"(ch(an(nel)?|n)?|[kc]anale?|kanaal|voie|messstelle|チャン?ネル|通道)"
    r"([\W_]*(id|no|nr|number|name))?\W*",
    re.I,
)
_TAG_LABEL = re.compile(
    r"(tag([\W_]*(no|comment|name))?|(signal[\W_]*)?name|label|signal|タグ)\W*", re.I
)
_UNIT_LABEL = re.compile(rf"{UNITS_LABEL.pattern}|単位|单位", re.I)
_OTHER_LABEL = re.compile(
    r"(kind|type?|mode|function|range|input|sensor|statistic|comment|description|scal(e|ing)"
    r"|ratio|gain|offset|span|filter|status|art)\W*",
    re.I,
)
_ROWS_SEARCHED = 15  # above the readings


class LabelledHeader(NamedTuple):
    """The rows of such a header, and the header that they give each column."""

    rows: list[Row]
    headers: list[str]


def has_label(row: Row) -> bool:
    """Return whether the row begins with a word such as Ch, Tag, Unit or Kind."""
    patterns = (_CHANNEL_LABEL, _TAG_LABEL, _UNIT_LABEL, _OTHER_LABEL)
    return any(pattern.fullmatch(_label_of(row)) for pattern in patterns)


def find_labelled_header(above: list[Row], data_kinds: list[str]) -> LabelledHeader | None:
    """Return the labelled header among the rows `above` the readings, or None if there is none.

    It needs a row of channels or tags, and one more labelled row. An ordinary row of names just
    above the readings goes before it. `data_kinds` is the kind of each cell in a row of readings.
    """
    rows = above[-_ROWS_SEARCHED:]
    labelled = [row for row in rows if has_label(row) and _spans_the_readings(row, data_kinds)]
    names_row = _with_label(labelled, _CHANNEL_LABEL) or _with_label(labelled, _TAG_LABEL)
    if not names_row or len(labelled) < 2:
        return None
    label_index = names_row.cells.index(_label_of(names_row))
    channels = [
        index for index in range(label_index + 1, len(data_kinds)) if data_kinds[index] == NUMBER
    ]
    rows = rows[rows.index(labelled[0]) :]
    if data_kinds[label_index] == TEXT or _ends_in_ordinary_names(rows, channels, data_kinds):
        return None

    headers = [_name_beside_labels(rows, names_row, index) for index in range(len(data_kinds))]
    named = [index for index in channels if index >= _first_named(names_row, label_index)]
    for index, header in _channel_headers(rows, labelled, names_row, named).items():
        headers[index] = header
    return LabelledHeader(rows, headers)


def _name_beside_labels(rows: list[Row], names_row: Row, index: int) -> str:
    """Return the header of a column that is no channel, such as the time.

    It may stand in a last row without a label, as in "Date, Time, ms". Failing that, the column is
    called by what the row of names has there.
    """
    last_row = rows[-1]
    is_title = last_row.kinds.count(TEXT) == 1 and not TIME_NAME.search(_label_of(last_row))
    if has_label(last_row) or is_title:
        return _cell(names_row, index)
    return _cell(last_row, index)


def _channel_headers(
    rows: list[Row], labelled: list[Row], names_row: Row, columns: list[int]
) -> dict[int, str]:
    """Return the header of each of these columns: its channel, tag, kind of value and unit.

    `columns` and the keys are indices from 0. `rows` is the whole header, `labelled` those of its
    rows that have a label, and `names_row` the one that names the channels.
    """
    tag_row = _with_label(labelled, _TAG_LABEL)
    unit_row = _with_label(labelled, _UNIT_LABEL)
    # An empty cell in the row of names was merged with the one before it.
    sources = {}
    source = columns[0] if columns else 0
    for index in columns:
        if _cell(names_row, index):
            source = index
        sources[index] = source
    headers = {}
    for index, source in sources.items():
        channel = _cell(names_row, source)
        siblings = [other for other in columns if _cell(names_row, sources[other]) == channel]
        words = [channel, _cell(tag_row, source)]
        if len(siblings) > 1:
            words.append(_cell(_row_that_tells_apart(rows, siblings), index))
        header = " ".join(word for word in dict.fromkeys(words) if word)
        unit = (_cell(unit_row, index) or _cell(unit_row, source)).strip("()[]")
        headers[index] = f"{header} ({unit})" if unit else header
    return headers


def _row_that_tells_apart(rows: list[Row], columns: list[int]) -> Row | None:
    """Return the lowest row that has another word, such as Min or Max, in each of the columns."""
    for row in reversed(rows):
        words = {_cell(row, index) for index in columns} - {""}
        if len(words) == len(columns):
            return row
    return None


def _ends_in_ordinary_names(rows: list[Row], channels: list[int], data_kinds: list[str]) -> bool:
    """Return whether the last row of words has no label, and names each channel by itself."""
    last = next((row for row in reversed(rows) if is_names(row, data_kinds)), None)
    if last is None or has_label(last):
        return False
    names = [_cell(last, index) for index in channels]
    return len(set(names)) == len(names) and not all(map(STATISTIC.fullmatch, names[-2:]))


def _spans_the_readings(row: Row, data_kinds: list[str]) -> bool:
    """Return whether the row is as wide as the readings, and has more than its label."""
    filled = [index for index, cell in enumerate(row.cells) if cell]
    numeric = [index for index, kind in enumerate(data_kinds) if kind == NUMBER]
    if len(filled) < 2 or not numeric or filled[-1] >= len(data_kinds):
        return False
    return len(row.cells) > numeric[-1]


def _first_named(names_row: Row, label_index: int) -> int:
    """Return the index of the first filled cell after the row's label."""
    return next(index for index, cell in enumerate(names_row.cells) if cell and index > label_index)


def _with_label(rows: list[Row], label: re.Pattern[str]) -> Row | None:
    """Return the first of the rows that has this label, or None."""
    return next((row for row in rows if label.fullmatch(_label_of(row))), None)


def _label_of(row: Row) -> str:
    """Return the row's first filled cell."""
    return next(cell for cell in row.cells if cell)


def _cell(row: Row | None, index: int) -> str:
    """Return one cell of the row, or "" if there is no such row or it has nothing there."""
    if row is None or index >= len(row.cells) or not is_filled(row.cells[index]):
        return ""
    return row.cells[index]
