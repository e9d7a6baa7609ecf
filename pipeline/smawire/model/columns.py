"""Between a table's declaration in tables.py and a frame, and the flags that rows carry.

A table is declared as a dataclass with a field for each column. The column `flags` holds names
joined by commas, such as "leads,jar".
"""

from collections.abc import Iterable
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar, get_type_hints

import numpy as np
import pandas as pd

from smawire.physics import Array

Row = TypeVar("Row")
_DTYPES = {float: "float64", int: "int64", bool: "bool", str: "str"}


@cache
def types_of(table: Any) -> dict[str, Any]:
    """Return the Python type of each column of a declared table, by name and in order."""
    return get_type_hints(table)


def frame_of(rows: Iterable[object], table: Any) -> pd.DataFrame:
    """Return rows of a declared table as a frame. It has all the columns even with no rows."""
    dtypes = {name: _DTYPES.get(kind, "object") for name, kind in types_of(table).items()}
    records = [vars(row) for row in rows]
    return pd.DataFrame(records, columns=list(dtypes)).astype(dtypes)


def as_declared(frame: pd.DataFrame, table: Any) -> pd.DataFrame:
    """Return the frame with just the table's columns, in their declared order.

    A column that is missing, as in a file of an earlier release, takes its default.
    """
    defaults: dict[str, Any] = {}
    for column in fields(table):
        if column.name in frame:
            continue
        if callable(column.default_factory):
            defaults[column.name] = [column.default_factory()] * len(frame)
        else:
            defaults[column.name] = column.default
    return frame.assign(**defaults)[list(types_of(table))]


def rows_of(frame: pd.DataFrame, table: type[Row]) -> list[Row]:
    """Return the frame's rows as instances of the table. A missing column takes its default."""
    names = [name for name in get_type_hints(table) if name in frame]
    columns = [frame[name].tolist() for name in names]
    rows = []
    for cells in zip(*columns, strict=True):
        rows.append(table(**dict(zip(names, cells, strict=True))))
    return rows


def with_flags(points: pd.DataFrame, masks: dict[str, Any]) -> pd.DataFrame:
    """Return the points with more flags. `masks` gives, by flag, the rows that get it."""
    cells = points["flags"].tolist() if "flags" in points else [""] * len(points)
    for flag, mask in masks.items():
        for row in np.flatnonzero(mask):
            cells[row] = f"{cells[row]},{flag}" if cells[row] else flag
    return points.assign(flags=pd.Series(cells, index=points.index, dtype="str"))


def flags_of(cells: Iterable[str]) -> set[str]:
    """Return every flag that stands in these cells of a `flags` column."""
    return {flag for cell in cells for flag in cell.split(",") if flag}


def has_flag(points: pd.DataFrame, *flags: str) -> Array:
    """Return a mask of the rows that have any of these flags. It needs the column flags."""
    wanted = set(flags)
    has_any = [not wanted.isdisjoint(cell.split(",")) for cell in points["flags"].tolist()]
    return np.array(has_any, dtype=bool)


def counted_hottest(points: pd.DataFrame) -> Array:
    """Return a mask of the hottest steps that count: they have a Nu, and are not left out.

    `points` needs the columns hottest, nu and flags.
    """
    has_nu = points.nu.notna().to_numpy()
    return points.hottest.to_numpy() & has_nu & ~has_flag(points, "left_out")
