"""Does stress matter? Each load against the lowest, on the hottest step of each run.

A is free for both loads here. Tying it for one alone would make a difference of its own.
"""

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.special import fdtrc, fdtri

from smawire.analysis.fit import sample_of
from smawire.analysis.surface import Sample, Surface, fit_surface
from smawire.params import Params
from smawire.phrases import load_name, ra_text
from smawire.physics import Array
from smawire.physics.laws import half_width_95
from smawire.store import Record

SHOWN, REFUTED, UNDECIDED = "shown", "refuted", "undecided"
_RA_POINTS = 33


def compare(points: pd.DataFrame, budget: pd.DataFrame, params: Params) -> Record:
    sample = sample_of(points, budget, weighted=False)
    usable = (points.hottest & points.nu.notna()).to_numpy()
    loads = np.unique(points.load_mpa).tolist()
    masks = {load: usable & (points.load_mpa == load).to_numpy() for load in loads}
    for mask in masks.values():
        mask[mask] = sample.where(mask).supported()
    surfaces = {load: fit_surface(sample.where(mask), tied=False) for load, mask in masks.items()}
    fitted = {load: surface for load, surface in surfaces.items() if surface}
    sentences = [
        f"{load_name(load)} has too few points to compare." for load in loads if load not in fitted
    ]
    pairs = []
    for load in list(fitted)[1:]:
        base = min(fitted)
        pair = _difference(fitted[load], fitted[base], params)
        joint = fit_surface(sample.where(masks[load] | masks[base]), tied=False)
        if pair is None or joint is None:
            sentences.append(
                f"{load_name(load)} and {load_name(base)} share no angle or no range of Ra."
            )
            continue
        test = _f_test(
            joint, [sample.where(masks[key]) for key in (load, base)], [fitted[load], fitted[base]]
        )
        significant = bool(test["p_value"] < params.compare.significance)
        pair = {"load_mpa": load, "against_mpa": base, "significant": significant, **test, **pair}
        pairs.append({"verdict": _verdict(pair), **pair})
    if len(loads) < 2:
        sentences = ["It takes two loads to tell whether stress matters."]
    verdict = " ".join(
        [pair["verdict"] for pair in pairs] + [s[0].upper() + s[1:] for s in sentences]
    )
    return {"verdict": verdict, "pairs": pairs}


def _f_test(joint: Surface, samples: list[Sample], surfaces: list[Surface]) -> Record:
    """One surface for both loads against one each, with shared errors as nuisance terms.

    What both loads share is absorbed by either model. What only one has, its emissivity, may
    explain a difference up to its own uncertainty, and so is not mistaken for stress.
    """
    law = joint.correlation.law
    off = np.concatenate([1 - law.nusselt(s.ra, s.phi) / s.nu for s in samples])
    slopes = [law.gradient(s.ra, s.phi) / s.nu[:, None] for s in samples]
    shifts = np.vstack([s.shifts_off(law) / s.nu[:, None] for s in samples])
    freedom = sum(surface.solution.freedom for surface in surfaces)
    squares = sum(surface.residuals @ surface.residuals for surface in surfaces)
    scatter = max(np.sqrt(squares / freedom), 1e-7)
    sources = shifts.shape[1]

    def chi_square(basis: Array) -> tuple[float, int]:
        basis = basis / np.linalg.norm(basis, axis=0).clip(1e-300)
        prior = np.hstack([np.zeros((sources, basis.shape[1])), np.eye(sources)])
        design = np.vstack([np.hstack([basis, shifts]) / scatter, prior])
        target = np.append(off / scatter, np.zeros(sources))
        left = target - design @ np.linalg.lstsq(design, target)[0]
        return left @ left, int(np.linalg.matrix_rank(basis, rtol=1e-9))

    (one, few), (each, many) = chi_square(np.vstack(slopes)), chi_square(block_diag(*slopes))
    extra = max(many - few, 1)
    ratio = max(one - each, 0.0) / extra
    return {
        "p_value": float(fdtrc(extra, freedom, ratio)),
        "f_statistic": ratio,
        "degrees_of_freedom": [extra, freedom],
        "scatter_percent": 100 * scatter,
    }


def _difference(loaded: Surface, base: Surface, params: Params) -> Record | None:
    """Nu(load)/Nu(base) − 1 in percent, where both were measured."""
    first, second = loaded.correlation, base.correlation
    low, high = (
        max(first.ra_range[0], second.ra_range[0]),
        min(first.ra_range[1], second.ra_range[1]),
    )
    angles = np.union1d(first.angles_deg, second.angles_deg)
    angles = angles[first.holds_at(angles) & second.holds_at(angles)]
    if low >= high or not len(angles):
        return None
    ra, phi = np.geomspace(low, high, _RA_POINTS), np.radians(angles)[:, None]
    nu = [np.asarray(c.law.nusselt(ra, phi)) for c in (first, second)]
    ratio = 100 * nu[0] / nu[1]
    gradient = ratio[..., None] * np.concatenate(
        [
            first.law.gradient(ra, phi) / nu[0][..., None],
            -second.law.gradient(ra, phi) / nu[1][..., None],
        ],
        axis=-1,
    )
    scatter = block_diag(first.scatter_covariance, second.scatter_covariance)
    # One error moves both laws at once, which is how it cancels.
    responses = np.vstack([loaded.responses, base.responses])
    student = max(first.student_t, second.student_t)
    half = half_width_95(gradient, scatter, responses @ responses.T, student)
    percent = ratio - 100
    peak = np.unravel_index(np.abs(percent).argmax(), percent.shape)
    # Scheffé's factor: a claim refuted somewhere on the surface must allow for the search.
    size, freedom = len(loaded.solution.values), loaded.solution.freedom + base.solution.freedom
    search = max(np.sqrt(size * fdtri(size, freedom, 0.95)) / student, 1)
    return {
        "max_difference_percent": abs(percent[peak]),
        "largest": {
            "difference_percent": percent[peak],
            "half_width_percent": half[peak],
            "ra": ra[peak[1]],
            "angle_deg": angles[peak[0]],
        },
        "equivalence": _equivalence(ra, percent, half, search, params.compare.equivalence_percent),
        "grid": {
            "ra": ra,
            "angle_deg": angles,
            "difference_percent": percent,
            "half_width_percent": half,
        },
    }


def _equivalence(ra: Array, percent: Array, half: Array, search: float, margin: float) -> Record:
    """Shown where every angle's interval lies inside the margin; refuted where one lies outside."""
    shown = (np.abs(percent) + half < margin).all(axis=0)
    refuted = (np.abs(percent) - search * half > margin).any(axis=0)
    status = np.where(refuted, REFUTED, np.where(shown, SHOWN, UNDECIDED))
    ranges = [
        {"status": str(status[rows[0]]), "ra_from": ra[rows[0]], "ra_to": ra[rows[-1]]}
        for rows in np.split(np.arange(len(ra)), np.flatnonzero(status[1:] != status[:-1]) + 1)
    ]
    spans = "; ".join(
        f"{part['status']} for Ra {ra_text(part['ra_from'])} to {ra_text(part['ra_to'])}"
        if part["ra_from"] < part["ra_to"]
        else f"{part['status']} at Ra {ra_text(part['ra_from'])}"
        for part in ranges
    )
    return {
        "margin_percent": margin,
        "status": REFUTED if refuted.any() else SHOWN if shown.all() else UNDECIDED,
        "ranges": ranges,
        "sentence": f"Agreement within {margin:g} % is {spans}.",
    }


def _verdict(pair: Record) -> str:
    peak = pair["largest"]
    p = "p < 0.001" if pair["p_value"] < 0.001 else f"p = {pair['p_value']:.2g}"
    gap = (
        f"Nu at {pair['load_mpa']:g} MPa lies up to {abs(peak['difference_percent']):.1f} ± "
        f"{peak['half_width_percent']:.1f} % "
        f"{'above' if peak['difference_percent'] > 0 else 'below'} "
        f"{load_name(pair['against_mpa'])} (at Ra = {ra_text(peak['ra'])}, {peak['angle_deg']:g}°)"
    )
    if pair["significant"]:
        return f"Stress matters: {gap}, more than the scatter can explain ({p})."
    return f"No effect of stress is detected: {gap}, which the scatter can explain ({p})."
