"""How far can I trust this? Each known bias with its size here, and the result without them."""

import numpy as np
import pandas as pd

from smawire.checks.variants import Variant, Variants
from smawire.fitting.sample import LEAST_PRESSURES
from smawire.model import diagnostics as statuses
from smawire.model.columns import has_flag
from smawire.model.diagnostics import Bias, Outcome, SideBySide
from smawire.model.fits import with_law
from smawire.phrases import signed_percent, span, torr_text
from smawire.physics.air import ZERO_C
from smawire.physics.literature import fujii_1982, fujii_1986
from smawire.reduction.corrections import CORRECTIONS, Correction
from smawire.reduction.flags import jar_floor

NEGLIGIBLE_PERCENT = 0.5
OF_THE_CHAMBER = ("jar", "rarefaction")  # the flags of points that are not as in open air
LEAVE_THEM_OUT = "For a law in open air, set fit.leave_out to [jar, rarefaction]."


def biases(points: pd.DataFrame, seen: set[str], variants: Variants) -> dict[str, Bias]:
    """By flag, over the hottest steps that count. What is typically largest comes first."""
    top = points[points.hottest & points.nu.notna() & ~has_flag(points, "left_out")]
    if top.empty:
        return {}
    top = top.set_index("run")
    found = [_of_a_correction(one, top, one.name in seen, variants) for one in CORRECTIONS]
    found.append(_of_the_jar(top, variants))
    found.sort(key=lambda bias: -abs(np.nan_to_num(bias.typical_percent)))
    return {bias.flag: bias for bias in found}


def chamber_remedy(top: pd.DataFrame) -> str:
    """Leaving points out is no remedy if too few would remain."""
    in_open_air = top.pressure_level_pa[~has_flag(top, *OF_THE_CHAMBER)]
    if in_open_air.nunique() >= LEAST_PRESSURES:
        return LEAVE_THEM_OUT
    return (
        f"For a law in open air, measure at {LEAST_PRESSURES} higher pressures, or in a wider jar."
    )


def _of_a_correction(one: Correction, top: pd.DataFrame, is_seen: bool, variants: Variants) -> Bias:
    params = variants.params
    is_on = getattr(params.corrections, one.name)
    absent, unknown = one.absent(params), one.unknown(top, variants.calibration)
    percent = pd.Series(np.nan, top.index)
    if not (absent or unknown) and (is_on or is_seen or not one.is_noisy):
        ratio = top.nu / variants.switched(one.name).hottest.nu.reindex(top.index)
        # Where the correction alone would explain a point, its corrected Nu has no bound.
        percent = 100 * (1 / ratio if is_on else ratio if one.of_the_rig else ratio.fillna(0)) - 100
    in_order = {
        statuses.ABSENT: absent,
        statuses.UNKNOWN: unknown,
        statuses.CORRECTED: is_on,
        statuses.NOT_SEEN: percent.isna().all(),
    }
    status = next((name for name, applies in in_order.items() if applies), "")
    status = status or _if_left_in(one.name, percent, variants)
    switch = f"Set corrections.{one.name} to true{one.or_else}."
    remedy = switch if one.of_the_rig else chamber_remedy(top)
    return Bias(
        name=one.title,
        flag=one.name,
        cause=one.cause,
        most_percent=max(percent.dropna(), key=abs, default=np.nan),
        typical_percent=np.median(percent.dropna()) if percent.notna().any() else np.nan,
        size=absent or unknown or _in_words(percent, top),
        status=status,
        setting=remedy if status == statuses.UNCORRECTED else "",
        bench=one.at_the_bench,
    )


def _of_the_jar(top: pd.DataFrame, variants: Variants) -> Bias:
    """Estimated: what still air would conduct to the wall, over Fujii's Nu for open air.

    An inclined wire has that of a horizontal one at Ra·cos φ, until a vertical one's is larger.
    """
    params, ra, phi = variants.params, top.ra.to_numpy() + 1e-30, np.radians([*top.angle_deg])
    slenderness = top.diameter_mm.to_numpy() / params.wire.length_mm
    in_open_air = np.maximum(
        fujii_1982(ra * np.cos(phi), 0.0), fujii_1986(ra * np.sin(phi), slenderness)
    )
    walled = jar_floor(top, params) / in_open_air
    percent = pd.Series(100 * np.maximum(walled - 1, 0), top.index)
    status = _if_left_in("jar", percent, variants)
    return Bias(
        name="Wall of the jar",
        flag="jar",
        cause="conduction to the wall",
        most_percent=percent.max(),
        typical_percent=percent.median(),
        size=_in_words(percent, top),
        status=status,
        setting=chamber_remedy(top) if status == statuses.UNCORRECTED else "",
        bench="Use a wider jar.",
    )


def _if_left_in(flag: str, percent: pd.Series, variants: Variants) -> str:
    if flag in variants.params.fit.leave_out:
        return statuses.LEFT_OUT
    return statuses.NEGLIGIBLE if percent.abs().max() < NEGLIGIBLE_PERCENT else statuses.UNCORRECTED


def _in_words(percent: pd.Series, top: pd.DataFrame) -> str:
    """The size, and where it matters."""
    percent = percent.dropna()
    if percent.empty:
        return "none shows in the steps that count"
    matters = top.pressure_level_pa[percent.index[percent.abs() >= NEGLIGIBLE_PERCENT]]
    if matters.empty:
        return f"under {NEGLIGIBLE_PERCENT:g} %"
    worst = str(percent.abs().idxmax())
    typical, largest = signed_percent(percent.median()), signed_percent(percent[worst])
    most = f"{largest} at {torr_text(top.pressure_level_pa[worst])} torr"
    if typical == largest:
        return typical
    if abs(percent.median()) >= NEGLIGIBLE_PERCENT:
        return f"{typical} typically, and at most {most}"
    where = span(map(torr_text, (matters.min(), matters.max())))
    size = f"and reaches {most}" if matters.nunique() > 1 else f"where it is {largest}"
    return f"under {NEGLIGIBLE_PERCENT:g} % except at {where} torr, {size}"


def side_by_side(points: pd.DataFrame, ways: tuple[Variant, Variant]) -> tuple[SideBySide, ...]:
    """The paper's method and the corrected result, with three runs at the lowest angle."""
    hottest, found = points[points.hottest & points.nu.notna()], []
    for load in sorted(set(hottest.load_mpa), reverse=True):
        own = hottest[hottest.load_mpa == load]
        own = own[own.angle_level_deg == own.angle_level_deg.min()].sort_values("ra").run[::-1]
        runs = list(own.iloc[sorted({0, len(own) // 2, len(own) - 1})])
        found.append(SideBySide(load, runs, *(_outcome(way, load, runs) for way in ways)))
    return tuple(found)


def _outcome(variant: Variant, load: float, runs: list[str]) -> Outcome:
    surface, points = variant.surfaces.get(load), variant.hottest.loc[runs]
    wire_c = points.wire_k.to_numpy() - ZERO_C
    outcome = Outcome(variant.emissivity[load], wire_c, points.nu.to_numpy())
    if surface is None or not surface.is_determined():
        return outcome
    return with_law(outcome, surface.law)
