"""The correction for the drive voltage that the thermocouple reads as a temperature."""

from dataclasses import replace

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Values
from smawire.reduction.corrections.declaration import Correction, Explanation, Heat
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params


def _subtract_pickup(measurement: Measurement, heat: Heat, pickup_k_a: Values) -> Heat:
    """Return the heat balance with the pickup, in K/A, times the current taken off `wire_k`."""
    return replace(heat, wire_k=heat.wire_k - pickup_k_a * measurement.current_a)


def why_no_thermocouple(params: Params) -> str:
    """Return why the wire has no thermocouple, or "" if it has one."""
    return "the temperature comes from the resistance" if params.by_resistance else ""


def _why_not_measured(_points: pd.DataFrame, calibration: Calibration) -> str:
    """Return why the logs give no pickup for any wire, or "" if they give one."""
    return "" if calibration.rig.pickups else "no log shows two changes of current on a cool wire"


PICKUP = Correction(
    name="pickup",
    title="Voltage pickup",
    cause="voltage pickup",
    at_the_bench="Weld both leads at one point, and check by reversing the supply.",
    method=lambda params: (
        "The voltage pickup, which is proportional to the current, was measured from the jump "
        "of the reading at each change of current, or from steps repeated with the supply "
        "reversed, and was subtracted."
    ),
    explanation=Explanation(
        size_meaning="the pickup",
        size_unit="K/A",
        size_source="all the runs' jumps at a change of current, or their reversed pairs",
        changes="wire_k",
        formula="{old} - {size} * {current_a}",
    ),
    size=lambda measurement, heat, params: measurement.pickup_k_a,
    apply=_subtract_pickup,
    u_size=lambda measurement, pickup_k_a, params: measurement.u_pickup_k_a,
    flag=lambda steps, params: steps.has_pickup,
    absent=why_no_thermocouple,
    unknown=_why_not_measured,
    is_noisy=True,
)
