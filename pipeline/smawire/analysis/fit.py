"""The fits of a study: each load and angle, then the polynomials in φ; as fits.json holds them."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtrit

from smawire.analysis import flags
from smawire.analysis.levels import with_levels
from smawire.analysis.reduction import shared_shifts
from smawire.analysis.surface import POOR_RMS_PERCENT, Sample, Surface, fit_surface
from smawire.params import Params
from smawire.phrases import DOUBTS
from smawire.physics import Array
from smawire.physics.laws import CONSTANTS, FITS_FORMAT
from smawire.store import Record

INSEPARABLE = 0.2  # a 95 % interval wider than this share of the constant
_LEAST_OUTLIER = 0.01


def sample_of(points: pd.DataFrame, budget: pd.DataFrame, weighted: bool) -> Sample:
    return Sample.of(points, shared_shifts(budget, "nu"), shared_shifts(budget, "ra"), weighted)


def fit_surfaces(
    reduced: pd.DataFrame, budget: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, Sample, dict[float, Surface]]:
    """The points with `used` marked, and the surface of each load that has enough of them."""
    points = with_levels(reduced)
    every_step = params.fit.steps == "all"
    # A stall in the transformation only looks steady.
    wanted = points.hottest | (every_step & ~flags.has_flag(points, "transformation"))
    wanted = (wanted & points.nu.notna()).to_numpy()
    sample = sample_of(points, budget, every_step)
    used, surfaces = np.zeros(len(points), dtype=bool), {}
    for load in np.unique(points.load_mpa):
        mine = wanted & (points.load_mpa == load).to_numpy()
        mine[mine] = sample.where(mine).supported()
        if surface := fit_surface(sample.where(mine), load in params.fit.tie_a_to_n):
            surfaces[float(load)] = surface
            used |= mine
    points = flags.with_flags(points.assign(used=used), {"too_few_points": wanted & ~used})
    return points, sample, surfaces


def fit(
    reduced: pd.DataFrame, budget: pd.DataFrame, emissivities: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, list[Record]]:
    """The points with their residuals, and a record for each load."""
    points, sample, surfaces = fit_surfaces(reduced, budget, params)
    fitted, outliers = np.full(len(points), np.nan), np.zeros(len(points), dtype=bool)
    records = []
    for row in emissivities.itertuples():
        mine = (points.load_mpa == row.load_mpa).to_numpy()
        used = mine & points.used.to_numpy()
        record = {
            "load_mpa": row.load_mpa,
            "emissivity": row.emissivity,
            "u_emissivity": row.u,
            "emissivity_source": row.source,
            "tied": row.load_mpa in params.fit.tie_a_to_n,
            "points": int(used.sum()),
            "flags": sorted(flags.flags_of([row.flags, *points["flags"][used]]) & DOUBTS.keys()),
            "status": "too few points",
            "polynomials": None,
            "curve": None,
            "angles": [],
        }
        if surface := surfaces.get(row.load_mpa):
            fitted[mine] = surface.correlation.law.nusselt(sample.ra[mine], sample.phi[mine])
            outliers[used] = _outliers(surface)
            record |= _describe(surface, sample.where(used), record["tied"])
        records.append(record)
    points = points.assign(nu_fit=fitted, residual_percent=100 * (1 - fitted / points.nu))
    return flags.with_flags(points, {"outlier": outliers}), records


def _rms_percent(surface: Surface, sample: Sample) -> float:
    weights = (sample.nu / sample.sigma) ** 2
    return float(100 * np.sqrt(np.average(surface.residuals**2, weights=weights)))


def _describe(surface: Surface, sample: Sample, tied: bool) -> Record:
    correlation, determined = surface.correlation, surface.is_determined()
    assert correlation.covariance is not None
    rms = _rms_percent(surface, sample)
    record: Record = {
        "status": "fitted" if determined else "undetermined",
        "curve": correlation.to_json(),
        "rms_percent": rms,
        "fits_poorly": rms > POOR_RMS_PERCENT or _misses_a_pressure(surface, sample),
        "separable": determined and bool(surface.relative_errors().max() < INSEPARABLE),
        "angles": [
            _one_angle(sample.where(sample.angle_level == angle), angle, tied)
            for angle in correlation.angles_deg
        ],
    }
    if determined:
        polynomials = correlation.law.polynomials()
        errors = iter(np.sqrt(np.diag(correlation.covariance)))
        record["polynomials"] = polynomials
        record["standard_errors"] = {
            name: [next(errors) for _ in terms] for name, terms in polynomials.items()
        }
    if tied:
        record["tie_rejected"] = _tie_is_rejected(surface, sample)
    return record


def _one_angle(sample: Sample, angle: float, tied: bool) -> Record:
    record: Record = {"angle_deg": angle, "points": len(sample.nu), "status": "too few points"}
    surface = fit_surface(sample, tied)
    if surface is None:
        return record
    record |= {"rms_percent": _rms_percent(surface, sample), "residuals": surface.residuals}
    if not surface.is_determined():
        return record | {"status": "undetermined"}
    values, errors = (
        surface.correlation.law.constants(0.0),
        surface.correlation.constant_errors(0.0),
    )
    for name, value, error in zip(CONSTANTS, values, errors, strict=True):
        record |= {name: value, f"u_{name}": error}
    return record | {"status": "fitted"}


def _misses_a_pressure(surface: Surface, sample: Sample) -> bool:
    """All the runs at one pressure lie to one side: the form is wrong, however small the rms."""
    for level in np.unique(sample.pressure_level):
        mine = sample.pressure_level == level
        off, runs = surface.residuals[mine], len(set(sample.run[mine]))
        if runs >= 4 and abs(np.median(off)) > max(0.01, 5 * off.std(ddof=1) / runs**0.5):
            return True
    return False


def _tie_is_rejected(tied: Surface, sample: Sample) -> bool:
    """Freeing A fits far better than chance would, and moves the curve by enough to matter."""
    free = fit_surface(sample, tied=False)
    if free is None or np.abs(free.residuals - tied.residuals).max() < 0.005:
        return False
    before, after = (np.sum(surface.solution.residuals**2) for surface in (tied, free))
    gained = tied.solution.freedom - free.solution.freedom
    ratio = max(before - after, 0) / gained / (after / free.solution.freedom + 1e-300)
    return bool(fdtrc(gained, free.solution.freedom, ratio) < 0.001)


def _outliers(surface: Surface) -> Array:
    """Far off by the deleted residual (Bonferroni, 1 %); or by the median, which several
    outliers cannot hide behind."""
    solution = surface.solution
    off, count = solution.residuals, len(solution.residuals)
    freedom = count - len(solution.values) - 1
    if freedom < 1:
        return np.zeros(count, dtype=bool)
    leverage = np.einsum("ij,ji->i", solution.jacobian, np.linalg.pinv(solution.jacobian))
    own = off**2 / np.maximum(1 - leverage, 1e-9)
    far = own > stdtrit(freedom, 1 - 0.005 / count) ** 2 * (off @ off - own) / freedom
    if count >= 30:
        far |= np.abs(off - np.median(off)) > 6 * 1.4826 * np.median(np.abs(off - np.median(off)))
    return far & (np.abs(surface.residuals) > _LEAST_OUTLIER)


def data_kind(simulated: pd.Series) -> str:
    if simulated.any():
        return "simulated" if simulated.all() else "partly simulated"
    return "measured"


def fits_document(loads: list[Record], data: str, params: Params) -> Record:
    """fits.json. `method` is what a prediction must repeat for the laws to hold."""
    method = {"expansion": params.air.expansion, "steps": params.fit.steps}
    return {
        "format": FITS_FORMAT,
        "data": data,
        "method": method | params.corrections.model_dump(),
        "wire": params.wire.model_dump(),
        "loads": loads,
    }
