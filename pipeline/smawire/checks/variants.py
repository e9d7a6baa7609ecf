"""The whole reduction again, with other settings."""

from dataclasses import dataclass, field

import pandas as pd

from smawire.fitting.loads import fit_surfaces
from smawire.fitting.surface import Surface
from smawire.model.calibration import Calibration
from smawire.reduction.calibrate import calibrate
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.measurement import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Params


@dataclass(frozen=True)
class Variant:
    points: pd.DataFrame  # the same rows, whatever the settings
    emissivities: pd.DataFrame
    surfaces: dict[float, Surface]

    def emissivity(self, load_mpa: float, params: Params) -> float:
        """Of the first wire that has this load."""
        rows = self.emissivities[self.emissivities.load_mpa == load_mpa]
        first = rows.diameter_mm == params.wire.diameters_mm[0]
        return float(rows.emissivity.iloc[int(first.argmax())])


@dataclass(frozen=True)
class Variants:
    steps: pd.DataFrame
    traces: pd.DataFrame
    calibration: Calibration
    params: Params  # the study's own
    has_much_drift: bool
    done: dict[str, Variant] = field(default_factory=dict)

    def __call__(self, params: Params) -> Variant:
        key = params.model_dump_json()
        if key not in self.done:
            self.done[key] = self._reduced(params)
        return self.done[key]

    def _reduced(self, params: Params) -> Variant:
        calibration, now, before = self.calibration, params.corrections, self.params.corrections
        # The measured specific heat moves with the leads, which tells only where drift is large.
        if now.drift and now.leads != before.leads and self.has_much_drift:
            calibration = calibrate(self.steps, self.traces, params)
        if params.fit.steps == "hottest":  # no uncertainty weights these, so none is worked out
            params = params.changed("uncertainty", **dict.fromkeys(dict(params.uncertainty), 0.0))
        steps = calibrated(self.steps, calibration, params)
        table = emissivities(steps, vacuum_steps(steps, params), params)
        points, _, surfaces = fit_surfaces(*reduce(steps, table, params), params)
        return Variant(points, table, surfaces)
