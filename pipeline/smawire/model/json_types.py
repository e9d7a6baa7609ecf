"""Numbers as JSON files hold them, where null stands for a number that is not known."""

from dataclasses import field
from math import nan
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, PlainValidator

from smawire.physics import Array

Number = Annotated[float, BeforeValidator(lambda value: nan if value is None else value)]
Numbers = Annotated[Array, PlainValidator(lambda values: np.array(values, dtype=float))]


def null() -> Any:
    """A field that is written even while it is None, which other fields are not."""
    return field(default=None, metadata={"always written": True})
