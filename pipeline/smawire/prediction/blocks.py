"""Many predictions at once: their arguments, cut into blocks that are solved one by one."""

import math
from collections.abc import Iterator

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, Values

_BLOCK_SIZE = 16384  # so many cases stay in the processor's cache, which makes them faster


def common_shape(arguments: dict[str, Array]) -> tuple[int, ...]:
    """Return the shape to which all the arrays broadcast. It is () if each is a single number."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arguments.values()))
    except ValueError:
        raise InputError("the arrays have shapes that do not broadcast together") from None


def in_blocks(arguments: dict[str, Array]) -> Iterator[tuple[slice | Array, dict[str, Values]]]:
    """Yield each block's rows among the flattened cases, and the arguments of those cases.

    Each load has its own law, so all the cases of a block have the same `load_mpa`, which is
    given as one number. An argument that is a single number stays one.
    """
    shape = common_shape(arguments)
    single_numbers: dict[str, Values] = {}
    columns = {}
    for name, array in arguments.items():
        if array.ndim == 0:
            single_numbers[name] = float(array)
        else:
            columns[name] = np.broadcast_to(array, shape).ravel()

    loads_mpa = columns.pop("load_mpa", arguments["load_mpa"])
    for load_mpa, rows in _rows_by_load(loads_mpa, math.prod(shape)):
        block = single_numbers | {name: column[rows] for name, column in columns.items()}
        block["load_mpa"] = load_mpa
        yield rows, block


def _rows_by_load(loads_mpa: Array, count: int) -> Iterator[tuple[float, slice | Array]]:
    """Yield the load and the rows of each block. There is one load in all, or one for each row."""
    if loads_mpa.ndim == 0:
        for start in range(0, count, _BLOCK_SIZE):
            yield float(loads_mpa), slice(start, start + _BLOCK_SIZE)  # a slice copies nothing
        return
    for load_mpa in np.unique(loads_mpa):
        rows = np.flatnonzero(loads_mpa == load_mpa)
        for start in range(0, len(rows), _BLOCK_SIZE):
            yield float(load_mpa), rows[start : start + _BLOCK_SIZE]
