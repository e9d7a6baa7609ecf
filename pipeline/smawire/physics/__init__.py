"""Arrays in, arrays out, in SI units. Equation numbers are those of Eisakhani et al. (2011)."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array


def as_floats(value: ArrayLike | None, is_time: bool = False) -> Array:
    """Return the value as an array of floats. With `is_time`, a timedelta becomes seconds.

    Any other date or timedelta raises TypeError, as a plain cast would give its count of ticks.
    """
    array = np.asarray(value)
    if is_time and array.dtype.kind == "m":
        return array / np.timedelta64(1, "s")
    if array.dtype.kind in "mM":
        raise TypeError("not a number")
    return np.asarray(array, dtype=float)
