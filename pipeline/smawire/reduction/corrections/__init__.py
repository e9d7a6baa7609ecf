"""The known biases of the paper's method, each declared once, in the order that they are removed.

The reduction, the material, the flags, the uncertainty, the warnings, the report, methods.txt and
`smawire explain` all follow from CORRECTIONS. A new correction needs a module here, its place in
CORRECTIONS, and its switch in settings/params.py and templates/params.yaml.
"""

from dataclasses import dataclass

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Values
from smawire.reduction.corrections.clamps import CLAMPS
from smawire.reduction.corrections.declaration import Correction, Heat
from smawire.reduction.corrections.drift import DRIFT
from smawire.reduction.corrections.leads import LEADS, hidden_by_leads
from smawire.reduction.corrections.pickup import PICKUP
from smawire.reduction.corrections.rarefaction import RAREFACTION
from smawire.reduction.inputs import PROBE, Measurement
from smawire.settings.params import Params

__all__ = [
    "CORRECTIONS",
    "AppliedCorrection",
    "Correction",
    "Heat",
    "apply_corrections",
    "hidden_by_leads",
    "really_made",
    "switched_on",
]

# Those of the temperature come first, as the others need the true temperature.
CORRECTIONS = (PICKUP, LEADS, DRIFT, CLAMPS, RAREFACTION)


@dataclass(frozen=True)
class AppliedCorrection:
    """A correction, its size at each step, and the heat balance once it has been applied."""

    correction: Correction
    size: Values
    after: Heat


def switched_on(params: Params) -> list[Correction]:
    """Return the corrections whose switch is on, in the order that they are applied."""
    return [correction for correction in CORRECTIONS if correction.is_on(params)]


def really_made(points: pd.DataFrame, calibration: Calibration, params: Params) -> list[Correction]:
    """Return the corrections that are on and have something to work on.

    `points` needs the column warming_k_s.
    """
    return [
        correction
        for correction in switched_on(params)
        if not correction.absent(params) and not correction.unknown(points, calibration)
    ]


def apply_corrections(
    measurement: Measurement, heat: Heat, params: Params
) -> list[AppliedCorrection]:
    """Return each correction that is on, applied in turn to the uncorrected `heat`.

    If `measurement.probed` names one, its size is moved a little, to find its uncertainty.
    """
    applied = []
    for correction in switched_on(params):
        size = correction.size(measurement, heat, params)
        if measurement.probed == correction.name:
            size = size + PROBE * correction.u_size(measurement, size, params)
        heat = correction.apply(measurement, heat, size)
        applied.append(AppliedCorrection(correction, size, heat))
    return applied
