"""What the logs show about the rig and the material, before any step is reduced."""

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.model.columns import rows_of
from smawire.model.tables import Trace
from smawire.reduction.emissivity import emissivities, rows_for, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.material import measure_material
from smawire.reduction.pickup import measure_pickup
from smawire.settings.params import Params

_PLAUSIBLE_EMISSIVITY = (0.02, 1.0)


def calibrate(steps: pd.DataFrame, traces: pd.DataFrame, params: Params) -> Calibration:
    steps = calibrated(steps, Calibration(), params)
    # The emissivity only shapes a loss that is then scaled to each run, so a rough one serves.
    table = emissivities(steps, vacuum_steps(steps, params), params)
    steps = steps[steps.run.isin(steps.run[steps.hottest])].reset_index(drop=True)
    offset_k = steps.run.map(traces.set_index("run").offset_k).astype(float)
    steps = steps.assign(
        emissivity=rows_for(steps, table).emissivity.clip(*_PLAUSIBLE_EMISSIVITY),
        offset_k=offset_k.mask(steps.ambient_from == "wire", 0.0),
    )
    rig = measure_pickup(steps, params)
    steady = calibrated(steps[steps.steady], Calibration(rig=rig), params)
    by_run = {trace.run: trace for trace in rows_of(traces, Trace)}
    loads = sorted(set(steady.load_mpa))
    found = [measure_material(steady[steady.load_mpa == load], by_run, params) for load in loads]
    return Calibration(
        rig=rig,
        materials={load: material for load, (material, *_) in zip(loads, found, strict=True)},
        cooling_curves=tuple(curve for _, curve, _ in found if curve),
        resistance_curves=tuple(curve for *_, curve in found if curve),
    )
