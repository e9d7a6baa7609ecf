"""The correction for the temperature jump at the wire's surface in rarefied air."""

from dataclasses import replace

import pandas as pd

from smawire.physics import Values, air, gas_limits
from smawire.reduction.corrections.declaration import Correction, Explanation, Heat
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params


def _temperature_jump(measurement: Measurement, heat: Heat, _params: Params) -> Values:
    """Return what the temperature jump adds to 1/Nu."""
    film_k = air.film(heat.wire_k, measurement.ambient_k)
    return gas_limits.temperature_jump(measurement.knudsen(film_k), measurement.accommodation)


def _is_rarefied(steps: pd.DataFrame, _params: Params) -> pd.Series | bool:
    """Return a mask of the steps whose Knudsen number is above the limit of a continuum."""
    if "kn" not in steps:  # steps in vacuum have no Knudsen number, and no convection to correct
        return False
    return steps.kn > gas_limits.KNUDSEN_LIMIT


RAREFACTION = Correction(
    name="rarefaction",
    title="Rarefied air",
    cause="rarefied air",
    at_the_bench="Reach a low Ra with a thinner wire, and not with a lower pressure.",
    method=lambda params: (
        "The temperature jump at the wire's surface was removed to give the continuum Nu. It "
        "was taken to first order in the Knudsen number, with an accommodation coefficient of "
        f"{params.corrections.accommodation:g}."
    ),
    explanation=Explanation(
        size_meaning="what the temperature jump adds to 1/Nu",
        size_formula="{kn} * 2 * 1.4 / (2.4 * {prandtl}) * (2 / {accommodation} - 1)",
        changes="nu",
        formula="1 / (1 / {old} - {size})",
    ),
    size=_temperature_jump,
    apply=lambda measurement, heat, jump: replace(heat, jump=jump),
    u_size=lambda measurement, jump, params: 0.0,  # the accommodation carries its uncertainty
    flag=_is_rarefied,
    of_the_rig=False,
)
