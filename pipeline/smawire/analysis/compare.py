"""Does stress matter? Each load against the lowest, on the hottest step of each run.

A is free for both loads here. Tying it for one alone would make a difference of its own.
"""

import numpy as np
import pandas as pd

from smawire.analysis.contrast import contrast_of, difference, f_test, misfits
from smawire.analysis.fit import sample_of
from smawire.analysis.surface import Sample
from smawire.params import Params
from smawire.phrases import doubts_text, load_name, ra_text
from smawire.physics import Array
from smawire.store import Record

SHOWN, REFUTED, UNDECIDED = "shown", "refuted", "undecided"


def compare(
    points: pd.DataFrame, budget: pd.DataFrame, fitted_loads: list[Record], params: Params
) -> Record:
    """comparison.json. `fitted_loads` are those of fits.json, for the flags that they carry."""
    sample = sample_of(points, budget, weighted=False)
    usable = (points.hottest & points.nu.notna()).to_numpy()
    loads = np.unique(points.load_mpa).tolist()
    masks = {load: usable & (points.load_mpa == load).to_numpy() for load in loads}
    for mask in masks.values():
        mask[mask] = sample.where(mask).supported()
    fitted = [load for load in loads if sample.where(masks[load]).terms(tied=False)]
    sentences = [
        f"{load_name(load)} has too few points to compare." for load in loads if load not in fitted
    ]
    pairs = []
    for load in fitted[1:]:
        base = fitted[0]
        both = masks[load] | masks[base]
        pair = _pair(sample.where(both), masks[load][both], params)
        if isinstance(pair, str):
            sentences.append(f"{load_name(load)} and {load_name(base)} cannot be compared: {pair}.")
            continue
        flags = {
            flag for fit in fitted_loads if fit["load_mpa"] in (load, base) for flag in fit["flags"]
        }
        pair = {"load_mpa": load, "against_mpa": base, "flags": sorted(flags), **pair}
        pairs.append({"verdict": _verdict(pair), **pair})
    if len(loads) < 2:
        sentences = ["It takes two loads to tell whether stress matters."]
    if doubts := doubts_text({flag for pair in pairs for flag in pair["flags"]}):
        sentences.insert(0, f"But the runs show {doubts}, which can make or hide a difference.")
    verdicts = [pair["verdict"] for pair in pairs] + [s[0].upper() + s[1:] for s in sentences]
    return {"verdict": " ".join(verdicts), "pairs": pairs}


def _pair(sample: Sample, loaded: Array, params: Params) -> Record | str:
    """The test and the difference, or why there are none."""
    contrast = contrast_of(sample, loaded)
    if contrast and misfits(contrast):
        contrast = contrast_of(sample, loaded, paired=True)
        if contrast is None:
            return "the power law does not follow the points, and they share too few conditions"
    found = difference(contrast) if contrast else None
    if contrast is None or found is None:
        return "they share no angle or no range of Ra"
    (grid, search), test = found, f_test(contrast)
    percent, half = grid["difference_percent"], grid["half_width_percent"]
    peak = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
    return {
        "significant": bool(test["p_value"] < params.compare.significance),
        **test,
        "max_difference_percent": abs(percent[peak]),
        "largest": {
            "difference_percent": percent[peak],
            "half_width_percent": half[peak],
            "ra": grid["ra"][peak[1]],
            "angle_deg": grid["angle_deg"][peak[0]],
        },
        "equivalence": _equivalence(
            grid["ra"], percent, half, search, params.compare.equivalence_percent
        ),
        "grid": grid,
    }


def _equivalence(ra: Array, percent: Array, half: Array, search: float, margin: float) -> Record:
    """Shown where every angle's interval lies inside the margin; refuted where one lies outside.

    An Ra that some angle has not reached can be refuted, but not shown.
    """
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
        return f"Stress matters: {gap}; over all points, scatter cannot explain it ({p})."
    return f"No effect of stress is detected: {gap}; over all points, scatter can explain it ({p})."
