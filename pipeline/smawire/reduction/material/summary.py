"""How the values of several runs become one property of the material, or a reason for none."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smawire.model.calibration import MeasuredMaterial
from smawire.model.findings import Finding
from smawire.numerics import Ramp, median_and_error
from smawire.physics import Array

U_RANGE_K = 2.0  # the standard uncertainty that the method itself gives to a transformation's ends
_CLEAR_K = 3.0  # of readings on both sides of a transformation, to have seen all of it

IF_IT_DOES_NOT_TRANSFORM = "If the wire does not transform, set material.latent_heat_j_kg to 0"
UNFINISHED = Finding(
    "transformation_unfinished",
    "the runs do not cross the whole transformation. Heat the wire further, and log until it has "
    "cooled",
)
SET_NOT_TO_TRANSFORM = Finding(
    "set_not_to_transform", "material.latent_heat_j_kg is 0, so the wire does not transform"
)


def is_whole_transformation(ramp: Ramp, wire_k: Array) -> bool:
    """Return whether the readings `wire_k` reach clearly beyond both ends of the fitted ramp."""
    return bool(wire_k.min() + _CLEAR_K < ramp.low and ramp.high < wire_k.max() - _CLEAR_K)


def with_median(
    material: MeasuredMaterial,
    name: str,
    of_runs: ArrayLike,
    relative_u: float,
    absolute_u: float = 0.0,
    origin: float = 0.0,
) -> MeasuredMaterial:
    """Return the material with the field `name` set to the median of the runs' values.

    Each value is a number, or the two ends of a range. The field u_`name` gets the standard
    uncertainty: that of the median, with `relative_u` and `absolute_u` added in quadrature.
    `relative_u` is a share of the distance from `origin`, which for a temperature is the ambient.
    """
    median, u_median = median_and_error(np.array(of_runs))
    u = np.sqrt(u_median**2 + (relative_u * (median - origin)) ** 2 + absolute_u**2)
    fields: dict[str, Any] = {name: _float_or_pair(median), f"u_{name}": _float_or_pair(u)}
    return replace(material, **fields)


def _float_or_pair(value: Array) -> float | tuple[float, ...]:
    """Return a NumPy number as a float, and an array as a tuple of floats."""
    return tuple(value.tolist()) if value.ndim else float(value)


def with_reason(material: MeasuredMaterial, reason: Finding, *names: str) -> MeasuredMaterial:
    """Return the material with the reason why the logs do not give the fields `names`."""
    return replace(material, reasons=material.reasons | dict.fromkeys(names, reason))
