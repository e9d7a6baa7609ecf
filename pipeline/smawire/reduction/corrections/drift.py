"""The correction for the heat that a wire stores while it is still warming."""

from dataclasses import replace

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Values
from smawire.reduction.corrections.declaration import Correction, Explanation, Heat
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params

_FLAGGED_PERCENT = 0.5  # of Nu
_BEYOND_NOISE = 3.0  # standard errors


def _subtract_stored_heat(measurement: Measurement, heat: Heat, stored_w: Values) -> Heat:
    """Return the heat balance less `stored_w`, which the wire keeps between the voltage taps."""
    return replace(heat, leaving_w_m=heat.leaving_w_m - stored_w / measurement.gauge_m)


def _u_stored_w(_measurement: Measurement, stored_w: Values, params: Params) -> Values:
    """Return the standard uncertainty of the stored heat, in W, from that of the heat capacity."""
    return stored_w * params.uncertainty.heat_capacity_percent / 100


def _is_drifting(steps: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the steps whose warming is beyond noise, and large enough to matter.

    `steps` needs the columns warming_k_s, se_warming_k_s and drift_percent.
    """
    is_real = steps.warming_k_s.abs() > _BEYOND_NOISE * steps.se_warming_k_s
    return is_real & (steps.drift_percent.abs() > _FLAGGED_PERCENT)


def _why_no_rate(points: pd.DataFrame, _calibration: Calibration) -> str:
    """Return why no point has a rate of warming, or "" if some point has one."""
    return "no log has a clock" if points.warming_k_s.isna().all() else ""


DRIFT = Correction(
    name="drift",
    title="Drift",
    cause="drift",
    at_the_bench="Wait until `smawire watch` says that the step has settled.",
    method=lambda params: (
        "The heat that the wire was still storing, which is its heat capacity times the "
        "measured rate of warming, was subtracted from the power."
    ),
    explanation=Explanation(
        size_meaning="the heat that the wire was still storing",
        size_unit="W",
        size_formula="{mass_kg} * {specific_heat_j_kgk} * {warming_k_s}",
        changes="leaving_w",
        formula="{old} - {size}",
    ),
    size=lambda measurement, heat, params: heat.stored_w,
    apply=_subtract_stored_heat,
    u_size=_u_stored_w,
    flag=_is_drifting,
    unknown=_why_no_rate,
    is_noisy=True,
)
