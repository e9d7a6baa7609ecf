"""How far can I trust this? Each known bias with its size here, and the result without them."""

import numpy as np
import pandas as pd

from smawire.checks.variants import Variant, Variants
from smawire.model import diagnostics as statuses
from smawire.model.columns import has_flag
from smawire.model.diagnostics import Bias, Outcome, SideBySide
from smawire.model.findings import Finding
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.physics.literature import fujii_1982
from smawire.reduction.flags import jar_floor

NEGLIGIBLE_PERCENT = 0.5

# The rig's own errors. Rarefaction is not one: correcting it changes what Nu means.
_OF_THE_RIG = ("leads", "pickup", "clamps", "drift")
_WORDS = {
    "leads": ("leads_bias", "leads_remedy"),
    "pickup": ("pickup_bias", "pickup_remedy"),
    "clamps": ("clamps_bias", "clamps_remedy"),
    "drift": ("drift_bias", "drift_remedy"),
    "rarefaction": ("rarefaction_bias", "rarefaction_remedy"),
    "jar": ("jar_bias", "jar_remedy"),
}


def biases(points: pd.DataFrame, variants: Variants) -> tuple[Bias, ...]:
    """Largest first, over the hottest steps that count."""
    counts = (points.hottest & points.nu.notna()).to_numpy() & ~has_flag(points, "left_out")
    if not counts.any():
        return ()
    of_a_junction = ("leads", "pickup") * variants.params.by_resistance
    names = [name for name in (*_OF_THE_RIG, "rarefaction") if name not in of_a_junction]
    sizes = {name: _effect(name, points, variants) for name in names}
    walled = jar_floor(points, variants.params) / fujii_1982(points.ra.to_numpy() + 1e-30, 0.0)
    sizes["jar"] = 100 * np.maximum(walled - 1, 0)
    found = [_bias(name, percent[counts], variants) for name, percent in sizes.items()]
    return tuple(sorted(found, key=lambda bias: -abs(np.nan_to_num(bias.most_percent))))


def _effect(name: str, points: pd.DataFrame, variants: Variants) -> Array:
    """Each point's Nu without this correction, over its Nu with it."""
    params = variants.params
    if name == "leads" and not params.has_leads:
        return np.zeros(len(points))
    is_on = getattr(params.corrections, name)
    ratio = points.nu / variants(params.changed("corrections", **{name: not is_on})).points.nu
    if name == "rarefaction" and not is_on:
        ratio = ratio.fillna(0)  # where the jump alone explains the point, its Nu has no bound
    return 100 * (ratio.to_numpy() ** (-1 if is_on else 1) - 1)


def _bias(name: str, percent: Array, variants: Variants) -> Bias:
    percent = percent[np.isfinite(percent)]
    most = percent[np.abs(percent).argmax()] if len(percent) else np.nan
    status = _status(name, most, variants)
    is_known = status not in (statuses.UNKNOWN, statuses.NOT_SEEN) and len(percent)
    setting = "fit: {leave_out: [jar]}" if name == "jar" else f"corrections: {{{name}: true}}"
    label, bench = _WORDS[name]
    return Bias(
        name=Finding(label),
        most_percent=most if is_known else np.nan,
        typical_percent=float(np.median(percent)) if is_known else np.nan,
        status=status,
        setting=setting if status == statuses.UNCORRECTED else "",
        bench=Finding("leads_set_to_none" if status == statuses.ABSENT else bench),
    )


def _status(name: str, most_percent: float, variants: Variants) -> str:
    params, pickups = variants.params, variants.calibration.rig.pickups
    in_order = {
        statuses.ABSENT: name == "leads" and not params.has_leads,
        statuses.UNKNOWN: (name == "pickup" and not pickups)
        or (name == "drift" and variants.steps.warming_k_s.isna().all()),
        statuses.CORRECTED: getattr(params.corrections, name, False),
        statuses.NOT_SEEN: name == "pickup" and not any(pickup.shown for pickup in pickups),
        statuses.LEFT_OUT: name in params.fit.leave_out,
        statuses.NEGLIGIBLE: abs(most_percent) < NEGLIGIBLE_PERCENT,
    }
    return next((status for status, applies in in_order.items() if applies), statuses.UNCORRECTED)


def side_by_side(points: pd.DataFrame, variants: Variants) -> tuple[SideBySide, ...]:
    """The paper's method; and the study's own settings with every error of the rig corrected."""
    params, shown = variants.params, any(one.shown for one in variants.calibration.rig.pickups)
    paper = params.changed("corrections", **dict.fromkeys((*_OF_THE_RIG, "rarefaction"), False))
    paper = paper.changed("fit", leave_out=(), steps="hottest").changed("air", expansion="ambient")
    on = dict.fromkeys(_OF_THE_RIG, True) | {"pickup": shown or params.corrections.pickup}
    both = variants(paper), variants(params.changed("corrections", **on))
    hottest, found = points[points.hottest & points.nu.notna()], []
    for load in sorted(set(hottest.load_mpa), reverse=True):
        own = hottest[hottest.load_mpa == load]
        own = own[own.angle_level_deg == own.angle_level_deg.min()].sort_values(
            "ra", ascending=False
        )
        rows = own.index[sorted({0, len(own) // 2, len(own) - 1})]
        outcomes = (_outcome(variant, load, rows, variants) for variant in both)
        found.append(SideBySide(load, list(points.run[rows]), *outcomes))
    return tuple(found)


def _outcome(variant: Variant, load: float, rows: pd.Index, variants: Variants) -> Outcome:
    surface, points = variant.surfaces.get(load), variant.points.loc[rows]
    return Outcome(
        variant.emissivity(load, variants.params),
        points.wire_k.to_numpy() - ZERO_C,
        points.nu.to_numpy(),
        surface.law if surface and surface.is_determined() else None,
    )
