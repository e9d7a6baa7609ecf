"""The fits of a study: which points go in, and a surface for each load."""

from dataclasses import replace

import numpy as np
import pandas as pd

from smawire import __version__
from smawire.fitting.one_load import FittedLoad
from smawire.fitting.sample import Sample
from smawire.fitting.surface import Surface, fit_surface
from smawire.model.calibration import Calibration
from smawire.model.columns import flags_of, has_flag, with_flags
from smawire.model.fits import (
    BIAS_FLAGS,
    IN_WARM_AIR,
    WARNING_FLAGS,
    Fits,
    LoadFit,
    Method,
    WireEmissivity,
    WireSize,
)
from smawire.model.levels import with_levels
from smawire.physics import Array
from smawire.physics.correlation import POLYNOMIAL
from smawire.reduction.benchmark import benchmarks
from smawire.reduction.corrections import really_made
from smawire.settings.params import Params


def fit(
    reduced: pd.DataFrame,
    budget: pd.DataFrame,
    emissivities: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> tuple[pd.DataFrame, Fits]:
    """Return the points with their residuals, and the fits as fits.json holds them.

    `reduced`, `budget` and `emissivities` are the tables that the reduction makes. The points gain
    their nominal pressure and angle, the columns used, nu_fit and residual_percent, and the flags
    outlier, left_out and too_few_points.
    """
    points, sample, fitted_loads = _fit_loads(reduced, budget, params)
    if "outlier" not in params.fit.leave_out:  # else they have been flagged and left out already
        is_outlier = _outliers(points.load_mpa, points.used.to_numpy(), fitted_loads)
        points = with_flags(points, {"outlier": is_outlier})

    gaps = benchmarks(points, budget, params)
    nu_fit = np.full(len(points), np.nan)
    loads = []
    for load_mpa in sorted(set(emissivities.load_mpa)):
        of_load = (points.load_mpa == load_mpa).to_numpy()
        load_emissivities = emissivities[emissivities.load_mpa == load_mpa]
        load = _unfitted_record(load_emissivities, points[of_load & points.used], params)
        material = calibration.materials.get(load_mpa, load.material)
        load = replace(load, material=material, benchmark=gaps.get((load_mpa, 0.0)))
        if load_mpa in fitted_loads:
            fitted = fitted_loads[load_mpa]
            nu_fit[of_load] = sample.where(of_load).nusselt(fitted.surface.law)
            load = fitted.added_to(load)
        loads.append(load)

    points = points.assign(nu_fit=nu_fit, residual_percent=100 * (1 - nu_fit / points.nu))
    gauge_mm = params.wire.gauge_mm_at(loads[0].load_mpa) if loads else params.wire.longest_gauge_mm
    fits = Fits(
        version=__version__,
        method=_method(points, calibration, params),
        wire=WireSize(params.wire.diameters_mm[0], params.wire.length_mm, gauge_mm),
        rig=calibration.rig,
        loads=loads,
    )
    return points, fits


def fit_surfaces(
    reduced: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, Sample, dict[float, Surface]]:
    """Return the points with `used` marked, their sample, and the surfaces by load in MPa.

    This is the first half of `fit`, which leaves out the judging of the surfaces.
    """
    points, sample, fitted_loads = _fit_loads(reduced, budget, params)
    return points, sample, {load_mpa: load.surface for load_mpa, load in fitted_loads.items()}


def data_kind(simulated: pd.Series) -> str:
    """Return "measured", "simulated" or "partly simulated", from whether each run is simulated."""
    if not simulated.any():
        return "measured"
    return "simulated" if simulated.all() else "partly simulated"


def _fit_loads(
    reduced: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, Sample, dict[float, FittedLoad]]:
    """Return the points with `used` marked, their sample, and the fit of each load that has one.

    A point that the settings ask for, but that is not used, gets a flag that says why.
    """
    points = with_levels(reduced)
    every_step = params.fit.steps == "all"
    sample = Sample.of(points, budget, weighted=every_step, length_mm=params.wire.length_mm)

    is_wanted = points.hottest.to_numpy()
    if every_step:
        # A stall in the transformation only looks steady.
        is_wanted = is_wanted | ~has_flag(points, "transformation")
    is_wanted = is_wanted & points.nu.notna().to_numpy()
    is_left_out = is_wanted & has_flag(points, *params.fit.leave_out)
    is_used, fitted_loads = _fit_each(points.load_mpa, sample, is_wanted & ~is_left_out, params)

    is_outlier = np.zeros(len(points), dtype=bool)
    if "outlier" in params.fit.leave_out:
        is_outlier = _outliers(points.load_mpa, is_used, fitted_loads)
    if is_outlier.any():
        is_left_out = is_left_out | is_outlier
        is_used, fitted_loads = _fit_each(points.load_mpa, sample, is_wanted & ~is_left_out, params)

    flags = {
        "outlier": is_outlier,
        "left_out": is_left_out,
        "too_few_points": is_wanted & ~is_left_out & ~is_used,
    }
    return with_flags(points.assign(used=is_used), flags), sample, fitted_loads


def _fit_each(
    loads_mpa: pd.Series, sample: Sample, is_wanted: Array, params: Params
) -> tuple[Array, dict[float, FittedLoad]]:
    """Return a mask of the points that were used, and the fit of each load with enough of them."""
    angle_law = params.fit.angle_law
    is_used = np.zeros(len(loads_mpa), dtype=bool)
    fitted_loads = {}
    for load_mpa in np.unique(loads_mpa).tolist():
        of_load = is_wanted & (loads_mpa == load_mpa).to_numpy()
        of_load[of_load] = sample.where(of_load).supported(angle_law)
        load_sample = sample.where(of_load)
        tied = _is_tied(load_mpa, params)
        surface = fit_surface(load_sample, tied, angle_law)
        if surface is not None:
            surface = _for_first_wire(surface, load_sample, params)
            fitted_loads[load_mpa] = FittedLoad(load_sample, surface, tied)
            is_used[of_load] = True
    return is_used, fitted_loads


def _for_first_wire(surface: Surface, sample: Sample, params: Params) -> Surface:
    """Return the surface with its law set for the wire that the settings name first.

    If the sample has no point of that wire, the surface is returned as it is.
    """
    slenderness = params.wire.slenderness
    if not np.isclose(sample.slenderness, slenderness).any():
        return surface
    return replace(surface, correlation=surface.correlation.for_wire(slenderness))


def _outliers(loads_mpa: pd.Series, is_used: Array, fitted_loads: dict[float, FittedLoad]) -> Array:
    """Return a mask, over all the points, of those that lie far off their load's fit."""
    is_outlier = np.zeros(len(loads_mpa), dtype=bool)
    for load_mpa, load in fitted_loads.items():
        is_outlier[is_used & (loads_mpa == load_mpa).to_numpy()] = load.outliers
    return is_outlier


def _is_tied(load_mpa: float, params: Params) -> bool:
    """Return whether A = n at this load. The tie belongs to the paper's angle law alone."""
    return params.fit.angle_law == POLYNOMIAL and load_mpa in params.fit.tie_a_to_n


def _unfitted_record(emissivities: pd.DataFrame, used: pd.DataFrame, params: Params) -> LoadFit:
    """Return a load's record with no law in it yet, from its emissivities and its used points."""
    wires = [
        WireEmissivity(
            diameter_mm=row.diameter_mm,
            emissivity=row.emissivity,
            u_emissivity=row.u,
            source=row.source,
        )
        for _, row in emissivities.iterrows()
    ]
    # The wire that the settings name first comes first.
    wires.sort(key=lambda wire: wire.diameter_mm != params.wire.diameters_mm[0])
    load_mpa = emissivities.load_mpa.iloc[0]
    flags = flags_of([*emissivities["flags"], *used["flags"]])
    return LoadFit(
        load_mpa=load_mpa,
        emissivity=wires[0].emissivity,
        u_emissivity=wires[0].u_emissivity,
        emissivity_source=wires[0].source,
        tied=_is_tied(load_mpa, params),
        points=len(used),
        flags=tuple(sorted(flags & set(WARNING_FLAGS))),
        uncorrected=tuple(sorted(flags & set(BIAS_FLAGS))),
        wires=tuple(wires),
        gauge_length_mm=params.wire.gauge_mm_at(load_mpa),
    )


def _method(points: pd.DataFrame, calibration: Calibration, params: Params) -> Method:
    """Return the method of the reduction. It names only the corrections that were really made."""
    corrections = really_made(points, calibration, params)
    switches = {
        correction.name: True for correction in corrections if hasattr(Method, correction.name)
    }
    return Method(
        expansion=params.air.expansion,
        angle_law=params.fit.angle_law,
        steps=params.fit.steps,
        leave_out=params.fit.leave_out,
        leads_model=IN_WARM_AIR,
        accommodation=params.corrections.accommodation,
        corrected_for=tuple(correction.cause for correction in corrections),
        **switches,
    )
