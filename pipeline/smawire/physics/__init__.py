"""Arrays in, arrays out, in SI units. Equation numbers are those of Eisakhani et al. (2011)."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array
