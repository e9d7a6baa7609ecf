"""What the logs show about the rig and the material, before any step is reduced."""

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.model.columns import rows_of
from smawire.model.tables import Trace
from smawire.reduction.emissivity import emissivities, emissivity_of_steps, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.material import measure_material
from smawire.reduction.pickup import measure_pickup
from smawire.settings.params import Params

_PLAUSIBLE_EMISSIVITY = (0.02, 1.0)


def calibrate(steps: pd.DataFrame, traces: pd.DataFrame, params: Params) -> Calibration:
    """Return the pickup of each wire and load, and the material of each load.

    `steps` has the columns of `Step`, and `traces` those of `Trace`.
    """
    steps = _usable_runs(steps, traces, params)
    rig = measure_pickup(steps, params)
    steady = calibrated(steps[steps.steady], Calibration(rig=rig), params)
    trace_of_run = {trace.run: trace for trace in rows_of(traces, Trace)}
    materials = {}
    cooling_curves = []
    resistance_curves = []
    for load_mpa in sorted(set(steady.load_mpa)):
        of_load = steady[steady.load_mpa == load_mpa]
        materials[load_mpa], cooling, resistance = measure_material(of_load, trace_of_run, params)
        if cooling:
            cooling_curves.append(cooling)
        if resistance:
            resistance_curves.append(resistance)
    return Calibration(
        rig=rig,
        materials=materials,
        cooling_curves=tuple(cooling_curves),
        resistance_curves=tuple(resistance_curves),
    )


def _usable_runs(steps: pd.DataFrame, traces: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return all the steps of the runs that have a steady one, with two more columns.

    `emissivity` is a rough one, with no correction for pickup. That serves, as it only shapes a
    loss which is then scaled to each run. `offset_k` is what the wire's sensor read above the
    ambient before the heating began.
    """
    steps = calibrated(steps, Calibration(), params)
    table = emissivities(steps, vacuum_steps(steps, params), params)
    steps = steps[steps.run.isin(steps.run[steps.hottest])].reset_index(drop=True)
    offset_k = steps.run.map(traces.set_index("run").offset_k).astype(float)
    # An ambient that the wire's own sensor gave has the same offset, which then cancels.
    return steps.assign(
        emissivity=emissivity_of_steps(steps, table).emissivity.clip(*_PLAUSIBLE_EMISSIVITY),
        offset_k=offset_k.mask(steps.ambient_from == "wire", 0.0),
    )
