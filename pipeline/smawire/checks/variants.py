"""The whole reduction again, with other settings."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from smawire.fitting.loads import fit_surfaces
from smawire.fitting.surface import Surface
from smawire.model.calibration import Calibration
from smawire.model.fits import Benchmark, Fits
from smawire.model.levels import with_levels
from smawire.physics.air import VACUUM_PA
from smawire.reduction.benchmark import benchmarks
from smawire.reduction.calibrate import calibrate
from smawire.reduction.corrections import CORRECTIONS
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Air, Corrections, Fit, Params


@dataclass(frozen=True)
class Variant:
    params: Params
    points: pd.DataFrame
    budget: pd.DataFrame
    emissivity: dict[float, float]  # by load, of the first wire if it has that load

    @cached_property
    def surfaces(self) -> dict[float, Surface]:
        return fit_surfaces(self.points, self.budget, self.params)[2]

    @cached_property
    def benchmarks(self) -> dict[tuple[float, float], Benchmark]:
        return benchmarks(with_levels(self.points), self.budget, self.params)

    @cached_property
    def hottest(self) -> pd.DataFrame:
        return self.points[self.points.hottest].set_index("run")


@dataclass(frozen=True)
class Variants:
    steps: pd.DataFrame
    traces: pd.DataFrame
    calibration: Calibration
    params: Params  # the study's own
    has_much_drift: bool
    done: dict[str, Variant] = field(default_factory=dict)

    def __call__(self, params: Params) -> Variant:
        key = _method_of(params)
        if key not in self.done:
            self.done[key] = self._reduced(params)
        return self.done[key]

    def already_made(self, points: pd.DataFrame, budget: pd.DataFrame, fits: Fits) -> None:
        emissivity = {load.load_mpa: load.emissivity for load in fits.loads}
        self.done[_method_of(self.params)] = Variant(self.params, points, budget, emissivity)

    def changed(self, section: str, **values: object) -> Variant:
        """With no uncertainty worked out, unless it weights the fit."""
        params = self.params.changed(section, **values)
        if params.fit.steps == "hottest":
            params = params.changed("uncertainty", **dict.fromkeys(dict(params.uncertainty), 0.0))
        return self(params)

    def switched(self, correction: str) -> Variant:
        is_on = getattr(self.params.corrections, correction)
        return self.changed("corrections", **{correction: not is_on})

    def by_the_paper(self) -> Variant:
        method = {"corrections": Corrections(), "fit": Fit(), "air": Air()}
        return self(self.params.model_copy(update=method))

    def corrected(self, seen: set[str]) -> Variant:
        """The study's settings, with every error of the rig that was seen corrected."""
        on = [one.name for one in CORRECTIONS if one.of_the_rig and one.name in seen]
        return self(self.params.changed("corrections", **dict.fromkeys(on, True)))

    def _reduced(self, params: Params) -> Variant:
        calibration, now, before = self.calibration, params.corrections, self.params.corrections
        # The measured specific heat moves with the leads, which tells only where drift is large.
        if now.drift and now.leads != before.leads and self.has_much_drift:
            calibration = calibrate(self.steps, self.traces, params)
        steps = self.steps
        steps = steps[steps.hottest | (steps.pressure_pa < VACUUM_PA) | (params.fit.steps == "all")]
        steps = calibrated(steps, calibration, params)
        table = emissivities(steps, vacuum_steps(steps, params), params)
        first_last = table.iloc[(table.diameter_mm == params.wire.diameters_mm[0]).argsort()]
        emissivity = dict(zip(first_last.load_mpa, first_last.emissivity, strict=True))
        return Variant(params, *reduce(steps, table, params), emissivity)


def _method_of(params: Params) -> str:
    """A variant with its uncertainty also serves where none is needed, so ask for those first."""
    return params.model_dump_json(exclude={"uncertainty"})
