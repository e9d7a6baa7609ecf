"""Rewrite lines that name each value, as in "V=1.5 T=20.5", as a table."""

import re
from collections import Counter

LEADING_STAMP = r"\[?((?:\d[\d/.-]{5,9}[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?)\]?"
_LABELLED = re.compile(
    r"([^\W\d][\w.]*(?: \w+)?? ?(?:[(\[][^()\[\]]+[)\]])?) ?[=:] ?"
    r"([+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?(?: ?°?[A-Za-z]{1,4}\b(?! ?[=:(\[]| \w+ ?[=:]))?|nan\b)"
)


def named_values(line: str) -> dict[str, str]:
    """Empty unless it is nothing but names and values, after the stamp if there is one."""
    found = re.match(LEADING_STAMP, line)
    stamp, rest = (found[1], line[found.end() :]) if found else ("", line)
    values = dict(_LABELLED.findall(rest))
    is_all = values and not re.search(r"[^\s,;|>-]", _LABELLED.sub("", rest))
    return {"time stamp": stamp, **values} if is_all else {}


def names_as_columns(text: bytes) -> tuple[bytes, list[str]]:
    lines = text.decode(errors="replace").split("\n")
    rows = list(map(named_values, lines))
    given = Counter(name for row in rows for name, value in row.items() if value)
    names = [name for name, count in given.items() if count > 1]  # once is a setting
    table = (
        "\t".join(row.get(name, "") for name in names)
        if row.keys() & (set(names) - {"time stamp"})
        else f"# {line.strip()}" * bool(line.strip())
        for row, line in zip(rows, lines, strict=True)
    )
    return "\n".join(table).encode(), names
