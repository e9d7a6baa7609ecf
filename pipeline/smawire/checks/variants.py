"""The whole reduction again with other settings, to see what a setting does to the result."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from smawire.fitting.loads import fit_surfaces
from smawire.fitting.surface import Surface
from smawire.model.calibration import Calibration
from smawire.model.columns import counted_hottest, with_flags
from smawire.model.fits import Benchmark
from smawire.model.results import Analysis
from smawire.physics.air import VACUUM_PA
from smawire.reduction.benchmark import benchmarks
from smawire.reduction.calibrate import calibrate
from smawire.reduction.corrections import CORRECTIONS
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Air, Corrections, Fit, Params, Uncertainty

_NO_UNCERTAINTY = Uncertainty.model_validate(dict.fromkeys(Uncertainty.model_fields, 0.0))


@dataclass(frozen=True)
class Variant:
    """The study's steps, reduced with one choice of settings."""

    params: Params
    points: pd.DataFrame
    budget: pd.DataFrame
    emissivity: dict[float, float]  # by load; that of the first wire, if it has that load
    study_points: pd.DataFrame  # as the study's own settings give them

    @cached_property
    def surfaces(self) -> dict[float, Surface]:
        """The law fitted to these points, by load in MPa."""
        _, _, surfaces = fit_surfaces(self.points, self.budget, self.params)
        return surfaces

    @cached_property
    def benchmarks(self) -> dict[tuple[float, float], Benchmark]:
        """The gap to the known Nu by load and angle, over the same runs as in the study itself."""
        return benchmarks(self.benchmark_points, self.budget, self.params)

    @cached_property
    def benchmark_points(self) -> pd.DataFrame:
        """These points, with the study's own values in the columns that choose and group them.

        Otherwise a point that the study leaves out would count here, and its gap would be put
        down to the setting that was changed.
        """
        in_study = self.study_points.assign(counts=counted_hottest(self.study_points))
        in_study = self.points[["run", "step"]].merge(in_study, how="left")
        shared = ("kn", "pressure_level_pa", "angle_level_deg")
        points = self.points.assign(**{name: in_study[name].to_numpy() for name in shared})
        return with_flags(points, {"left_out": ~in_study.counts.to_numpy(dtype=bool)})

    @cached_property
    def hottest(self) -> pd.DataFrame:
        """The hottest step of each run in air, indexed by run."""
        return self.points[self.points.hottest].set_index("run")


@dataclass(frozen=True)
class Variants:
    """Makes the variants of one study. Each depends only on its settings, and is made once."""

    analysis: Analysis
    budget: pd.DataFrame
    calibration: Calibration
    params: Params  # the study's own
    has_much_drift: bool  # in some hottest step; only then does the specific heat move Nu
    _made: dict[str, Variant] = field(default_factory=dict)  # by all of its settings

    @cached_property
    def of_the_study(self) -> Variant:
        """The study's own result."""
        points = self.analysis.points
        emissivity = {load.load_mpa: load.emissivity for load in self.analysis.fits.loads}
        return Variant(self.params, points, self.budget, emissivity, points)

    def changed(self, section: str, **values: object) -> Variant:
        """Return the variant with these settings of one section changed.

        To save time, its uncertainties are all zero, unless they are needed to weight the fit.
        """
        params = self.params.changed(section, **values)
        if params.fit.steps == "hottest":
            params = params.model_copy(update={"uncertainty": _NO_UNCERTAINTY})
        return self._with(params)

    def switched(self, correction: str) -> Variant:
        """Return the variant with this correction off if the study has it on, and else on."""
        is_on = getattr(self.params.corrections, correction)
        return self.changed("corrections", **{correction: not is_on})

    def by_the_paper(self) -> Variant:
        """Return the variant with the paper's method: no corrections, and the default fit."""
        method = {"corrections": Corrections(), "fit": Fit(), "air": Air()}
        return self._with(self.params.model_copy(update=method))

    def corrected(self, seen: set[str]) -> Variant:
        """Return the variant that also corrects each error of measurement whose flag was `seen`."""
        switches = {
            correction.name: True
            for correction in CORRECTIONS
            if correction.of_the_rig and correction.name in seen
        }
        return self._with(self.params.changed("corrections", **switches))

    def _with(self, params: Params) -> Variant:
        """Return the variant for these settings. It is reduced only the first time."""
        if params == self.params:
            return self.of_the_study
        key = params.model_dump_json()
        if key not in self._made:
            self._made[key] = self._reduce_again(params)
        return self._made[key]

    def _reduce_again(self, params: Params) -> Variant:
        """Return the study's steps reduced with these settings, from the emissivities onwards."""
        steps = self.analysis.steps
        if params.fit.steps == "hottest":  # the cooler steps in air would only take time
            steps = steps[steps.hottest | (steps.pressure_pa < VACUUM_PA)]
        steps = calibrated(steps, self._calibration_for(params), params)
        table = emissivities(steps, vacuum_steps(steps, params), params)
        points, budget = reduce(steps, table, params)
        emissivity = _emissivity_by_load(table, params)
        return Variant(params, points, budget, emissivity, self.analysis.points)

    def _calibration_for(self, params: Params) -> Calibration:
        """Return the study's calibration, or a new one if these settings change what matters in it.

        The measured specific heat depends on the correction for leads, but it moves Nu only where
        a large drift is corrected.
        """
        leads_changed = params.corrections.leads != self.params.corrections.leads
        if leads_changed and params.corrections.drift and self.has_much_drift:
            return calibrate(self.analysis.steps, self.analysis.traces, params)
        return self.calibration


def _emissivity_by_load(table: pd.DataFrame, params: Params) -> dict[float, float]:
    """Return one emissivity for each load: the first wire's, if it was measured at that load."""
    first_wire = table[table.diameter_mm == params.wire.diameters_mm[0]]
    of_any_wire = dict(zip(table.load_mpa, table.emissivity, strict=True))
    return of_any_wire | dict(zip(first_wire.load_mpa, first_wire.emissivity, strict=True))
