"""The correction for the heat that is conducted along the wire to its clamps."""

from dataclasses import replace

import numpy as np

from smawire.physics import Values, clamps, heat_balance
from smawire.reduction.corrections.declaration import Correction, Explanation, Heat
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params

_FLAGGED_PERCENT = 1.0  # of the power
_ITERATIONS = 20
_MOST_LOST = 0.999  # keeps h above zero


def _lost_to_clamps(measurement: Measurement, heat: Heat, params: Params) -> Values:
    """Return the share of the power that the clamps take from where the temperature is read.

    The share depends on h, and h on the power that is left, so the two are found by iteration.
    """
    diameter_m = measurement.diameter_m
    length_m = params.wire.length_mm / 1000
    rise_k = measurement.positive_rise_k(heat.wire_k)
    power_w_m = measurement.positive_power_w_m
    h_without_clamps = heat_balance.h_from_convection(
        power_w_m, diameter_m, wire_k=rise_k, ambient_k=0.0
    )
    lost_share: Values = 0.0
    for _ in range(_ITERATIONS):
        h = h_without_clamps * (1 - lost_share)
        fin_m = clamps.fin_length(h, diameter_m, params.material.conductivity_w_mk)
        lost_share = clamps.share_at_sensor(
            fin_m, length_m, measurement.gauge_m, reads_mean=params.by_resistance
        )
        lost_share = np.minimum(lost_share, _MOST_LOST)
    return lost_share


def _subtract_lost_share(_measurement: Measurement, heat: Heat, lost_share: Values) -> Heat:
    """Return the heat balance without the share of the power that goes to the clamps."""
    return replace(heat, leaving_w_m=heat.leaving_w_m * (1 - lost_share))


CLAMPS = Correction(
    name="clamps",
    title="Clamps",
    cause="conduction to the clamps",
    at_the_bench="Use a longer wire, with the taps further from the clamps.",
    method=lambda params: (
        "The wire was treated as a fin with both ends at the ambient temperature, and the heat "
        "conducted to the clamps was subtracted from the power."
    ),
    explanation=Explanation(
        size_meaning="the share of the power that the clamps take",
        changes="leaving_w",
        formula="{old} * (1 - {size})",
    ),
    size=_lost_to_clamps,
    apply=_subtract_lost_share,
    u_size=lambda measurement, share, params: share * params.uncertainty.clamps_percent / 100,
    flag=lambda steps, params: steps.clamp_percent > _FLAGGED_PERCENT,
)
