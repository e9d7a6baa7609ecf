"""A table's declaration in tables.py as frames and as rows, and the flags that rows carry."""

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
    return get_type_hints(table)


def frame_of(rows: Iterable[object], table: Any) -> pd.DataFrame:
    dtypes = {name: _DTYPES.get(kind, "object") for name, kind in types_of(table).items()}
    return pd.DataFrame(map(vars, rows), columns=list(dtypes)).astype(dtypes)


def as_declared(frame: pd.DataFrame, table: Any) -> pd.DataFrame:
    """Just the declared columns, in order. One that an earlier release lacked takes its default."""
    lacking: Any = {
        field.name: [field.default_factory()] * len(frame)
        if callable(field.default_factory)
        else field.default
        for field in fields(table)
        if field.name not in frame
    }
    return frame.assign(**lacking)[list(types_of(table))]


def rows_of(frame: pd.DataFrame, table: type[Row]) -> list[Row]:
    columns = {name: frame[name].tolist() for name in get_type_hints(table) if name in frame}
    cells = zip(*columns.values(), strict=True)
    return [table(**dict(zip(columns, row, strict=True))) for row in cells]


def with_flags(points: pd.DataFrame, masks: dict[str, Any]) -> pd.DataFrame:
    flags = points["flags"].tolist() if "flags" in points else [""] * len(points)
    for name, mask in masks.items():
        for row in np.flatnonzero(mask):
            flags[row] += f",{name}" if flags[row] else name
    return points.assign(flags=pd.Series(flags, index=points.index, dtype="str"))


def flags_of(cells: Iterable[str]) -> set[str]:
    return {flag for cell in cells for flag in cell.split(",") if flag}


def has_flag(points: pd.DataFrame, *names: str) -> Array:
    """Any of these."""
    wanted = set(names)
    return np.array(
        [not wanted.isdisjoint(flags.split(",")) for flags in points["flags"].tolist()], dtype=bool
    )


def counted_hottest(points: pd.DataFrame) -> Array:
    """Return a mask of the hottest steps that count: they have a Nu, and are not left out.

    `points` needs the columns hottest, nu and flags.
    """
    has_nu = points.nu.notna().to_numpy()
    return points.hottest.to_numpy() & has_nu & ~has_flag(points, "left_out")
