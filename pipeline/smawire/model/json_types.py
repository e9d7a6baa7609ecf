"""Types for the fields of JSON files, where null stands for a number that is not known."""

from dataclasses import field
from math import nan
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, PlainValidator

from smawire.physics import Array

ALWAYS_WRITTEN = "always written"

# When a file is read, a null becomes NaN in a Number, and a list becomes an array of Numbers.
Number = Annotated[float, BeforeValidator(lambda value: nan if value is None else value)]
Numbers = Annotated[Array, PlainValidator(lambda values: np.array(values, dtype=float))]


def null() -> Any:
    """Return a dataclass field whose default is None, and which is then written as null.

    Any other field that holds None is left out of the file.
    """
    return field(default=None, metadata={ALWAYS_WRITTEN: True})
