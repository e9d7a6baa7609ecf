"""The fits of a study: for each load, every angle at once and each angle alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from smawire.fitting import misfit
from smawire.fitting.surface import POOR_RMS_PERCENT, Sample, Surface, fit_surface
from smawire.model.calibration import Calibration
from smawire.model.columns import flags_of, has_flag, with_flags
from smawire.model.fits import (
    BIASES,
    DOUBTS,
    FITTED,
    IN_WARM_AIR,
    TOO_FEW_POINTS,
    UNDETERMINED,
    AngleFit,
    Fits,
    LoadFit,
    Method,
    WireEmissivity,
    WireSize,
)
from smawire.model.levels import with_levels
from smawire.physics import Array
from smawire.physics.power_law import PowerLaw
from smawire.reduction.benchmark import benchmarks
from smawire.reduction.corrections import really_made
from smawire.settings.params import Params

_INSEPARABLE = 0.2  # a 95 % interval wider than this share of the constant


def fit_surfaces(
    reduced: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, Sample, dict[float, Surface]]:
    """The points with `used` marked, and the surface of each load that has enough of them."""
    points = with_levels(reduced)
    every_step = params.fit.steps == "all"
    # A stall in the transformation only looks steady.
    wanted = points.hottest.to_numpy() | (every_step & ~has_flag(points, "transformation"))
    wanted &= points.nu.notna().to_numpy()
    left_out = wanted & has_flag(points, *params.fit.leave_out)
    sample = Sample.of(points, budget, weighted=every_step)
    used, outliers, surfaces = _each_load(points, sample, wanted & ~left_out, params)
    if "outlier" in params.fit.leave_out and outliers.any():
        left_out |= outliers
        used, _, surfaces = _each_load(points, sample, wanted & ~left_out, params)
    flags = {
        "outlier": outliers,
        "left_out": left_out,
        "too_few_points": wanted & ~left_out & ~used,
    }
    return with_flags(points.assign(used=used), flags), sample, surfaces


def _each_load(
    points: pd.DataFrame, sample: Sample, wanted: Array, params: Params
) -> tuple[Array, Array, dict[float, Surface]]:
    """Which points are used, which of them are outliers, and the surfaces."""
    (used, outliers), surfaces = np.zeros((2, len(points)), dtype=bool), {}
    for load in np.unique(points.load_mpa):
        mine = wanted & (points.load_mpa == load).to_numpy()
        mine[mine] = sample.where(mine).supported()
        if surface := fit_surface(sample.where(mine), load in params.fit.tie_a_to_n):
            surfaces[float(load)] = surface
            used[mine], outliers[mine] = True, misfit.outliers(surface)
    return used, outliers, surfaces


def fit(
    reduced: pd.DataFrame,
    budget: pd.DataFrame,
    emissivities: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> tuple[pd.DataFrame, Fits]:
    """The points with their residuals, and the fits."""
    points, sample, surfaces = fit_surfaces(reduced, budget, params)
    fitted, loads, gaps = np.full(len(points), np.nan), [], benchmarks(points, budget, params)
    for load_mpa in sorted(set(emissivities.load_mpa)):
        mine = (points.load_mpa == load_mpa).to_numpy()
        used = mine & points.used.to_numpy()
        load = _unfitted(emissivities[emissivities.load_mpa == load_mpa], points[used], params)
        material = calibration.materials.get(load_mpa, load.material)
        load = replace(load, material=material, benchmark=gaps.get((load_mpa, 0.0)))
        if surface := surfaces.get(load_mpa):
            fitted[mine] = surface.law.nusselt(sample.ra[mine], sample.phi[mine])
            load = _with_surface(load, surface, sample.where(used))
        loads.append(load)
    points = points.assign(nu_fit=fitted, residual_percent=100 * (1 - fitted / points.nu))
    made = really_made(points, calibration, params)
    method = Method(
        expansion=params.air.expansion,
        steps=params.fit.steps,
        leave_out=params.fit.leave_out,
        leads_model=IN_WARM_AIR,
        accommodation=params.corrections.accommodation,
        corrected_for=tuple(one.cause for one in made),
        **{one.name: True for one in made if hasattr(Method, one.name)},
    )
    gauge_mm = params.wire.gauge_mm_at(loads[0].load_mpa) if loads else params.wire.longest_gauge_mm
    size = WireSize(params.wire.diameters_mm[0], params.wire.length_mm, gauge_mm)
    return points, Fits(method=method, wire=size, rig=calibration.rig, loads=loads)


def _unfitted(emissivities: pd.DataFrame, used: pd.DataFrame, params: Params) -> LoadFit:
    wires = [
        WireEmissivity(
            diameter_mm=row.diameter_mm,
            emissivity=row.emissivity,
            u_emissivity=row.u,
            source=row.source,
        )
        for _, row in emissivities.iterrows()
    ]
    wires.sort(key=lambda wire: wire.diameter_mm != params.wire.diameters_mm[0])
    load_mpa, flags = (
        emissivities.load_mpa.iloc[0],
        flags_of([*emissivities["flags"], *used["flags"]]),
    )
    return LoadFit(
        load_mpa=load_mpa,
        emissivity=wires[0].emissivity,
        u_emissivity=wires[0].u_emissivity,
        emissivity_source=wires[0].source,
        tied=load_mpa in params.fit.tie_a_to_n,
        points=len(used),
        flags=tuple(sorted(flags & set(DOUBTS))),
        uncorrected=tuple(sorted(flags & set(BIASES))),
        wires=tuple(wires),
        gauge_length_mm=params.wire.gauge_mm_at(load_mpa),
    )


def data_kind(simulated: pd.Series) -> str:
    if simulated.any():
        return "simulated" if simulated.all() else "partly simulated"
    return "measured"


def _with_surface(load: LoadFit, surface: Surface, sample: Sample) -> LoadFit:
    curve, determined = surface.correlation, surface.is_determined()
    rms, errors = (
        sample.rms_percent(surface.solution),
        iter(np.sqrt(np.diag(np.array(curve.covariance)))),
    )
    missed = misfit.levels_missed(surface.residuals, sample.pressure_level, sample.run)
    by_term = (tuple(next(errors) for _ in terms) for terms in vars(surface.law).values())
    return replace(
        load,
        status=FITTED if determined else UNDETERMINED,
        polynomials=surface.law if determined else None,
        curve=curve,
        angles=tuple(_one_angle(sample, angle, load.tied) for angle in curve.angles_deg),
        rms_percent=rms,
        fits_poorly=rms > POOR_RMS_PERCENT or bool(missed),
        separable=determined and bool(surface.relative_errors().max() < _INSEPARABLE),
        standard_errors=PowerLaw(*by_term) if determined else None,
        tie_rejected=misfit.tie_is_rejected(surface, sample) if load.tied else None,
    )


def _one_angle(sample: Sample, angle: float, tied: bool) -> AngleFit:
    sample = sample.where(sample.angle_level == angle)
    found = AngleFit(angle_deg=angle, points=len(sample.nu), status=TOO_FEW_POINTS)
    surface = fit_surface(sample, tied)
    if surface is None:
        return found
    found = replace(
        found, rms_percent=sample.rms_percent(surface.solution), residuals=surface.residuals
    )
    if not surface.is_determined():
        return replace(found, status=UNDETERMINED)
    a, c, n = map(float, surface.law.constants(0.0))
    u_a, u_c, u_n = surface.correlation.constant_errors(0.0)
    return replace(found, status=FITTED, A=a, u_A=u_a, C=c, u_C=u_c, n=n, u_n=u_n)
