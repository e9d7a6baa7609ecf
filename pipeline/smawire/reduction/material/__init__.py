"""A load's material, from the cooling curve and the R against T that every run already has.

Each run is measured alone, and the median is taken. The temperatures have the corrections that
the reduction has, so that the material goes with the fitted law.
"""

from collections.abc import Callable
from typing import TypeVar

import pandas as pd

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.tables import Trace
from smawire.reduction.material import cooling, heating
from smawire.reduction.material.corrected_runs import CorrectedRun, CorrectedSteps
from smawire.settings.params import Params

_MOST_RUNS = 8  # at the lowest pressures, where the wire is slowest beside the scans
Fitted = TypeVar("Fitted")


def measure_material(
    steps: pd.DataFrame, traces: dict[str, Trace], params: Params
) -> tuple[MeasuredMaterial, Curve | None, Curve | None]:
    """Return one load's material, with one run's cooling curve and resistance curve to show.

    `steps` are the load's steady steps. They must have passed through `calibrated`, and have the
    columns emissivity and offset_k. `traces` are by run.
    """
    corrected = CorrectedSteps(steps, traces, params)
    heatings = _fit_some_runs(heating.fit_heating, corrected)
    coolings = _fit_some_runs(cooling.fit_cooling, corrected)

    material = MeasuredMaterial(
        as_set=params.material.alloy(), density_kg_m3=params.material.density_kg_m3
    )
    u_rise = corrected.relative_u_from_leads()
    material = heating.with_resistance(material, heatings, u_rise, params)
    material = cooling.with_heats(material, coolings, u_rise, params)

    load_mpa = float(steps.load_mpa.iloc[0])
    cooling_curve = None
    resistance_curve = None
    if coolings:
        cooling_curve = cooling.curve_to_show(load_mpa, coolings[len(coolings) // 2], material)
    if heatings:
        resistance_curve = heating.curve_to_show(load_mpa, heatings[len(heatings) // 2], material)
    return material, cooling_curve, resistance_curve


def _fit_some_runs(
    fit: Callable[[CorrectedRun, Params], Fitted | None], corrected: CorrectedSteps
) -> list[Fitted]:
    """Return the fits of up to eight runs, from the lowest pressure up. Some runs give none."""
    fits = []
    for run in corrected.runs_by_pressure():
        fitted = fit(run, corrected.params)
        if fitted is not None:
            fits.append(fitted)
        if len(fits) == _MOST_RUNS:
            break
    return fits
