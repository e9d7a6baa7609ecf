"""How far a result can be trusted: the size of each known bias, and the result without them."""

import numpy as np
import pandas as pd

from smawire.checks.variants import Variant, Variants
from smawire.fitting.sample import LEAST_PRESSURES
from smawire.model import diagnostics as statuses
from smawire.model.columns import counted_hottest, has_flag
from smawire.model.diagnostics import Bias, Outcome, SideBySide
from smawire.model.fits import with_law
from smawire.model.open_air import CHAMBER_FLAGS
from smawire.phrases import signed_percent, span, torr_text
from smawire.physics.air import ZERO_C
from smawire.physics.literature import inclined_wire
from smawire.reduction.corrections import CORRECTIONS, Correction
from smawire.reduction.flags import jar_floor
from smawire.settings.params import Params

NEGLIGIBLE_PERCENT = 0.5  # of Nu
LEAVE_THEM_OUT = "For a law in open air, set fit.leave_out to [jar, rarefaction]."


def biases(points: pd.DataFrame, seen: set[str], variants: Variants) -> dict[str, Bias]:
    """Return each known bias by its flag, with the one that is typically largest first.

    The sizes are those over the hottest steps that count. `points` has the columns of `Point`, and
    `seen` holds the flags that any hottest step has raised, in air or in vacuum.
    """
    hottest = points[counted_hottest(points)].set_index("run")
    if hottest.empty:
        return {}
    every_bias = [
        _bias_of(correction, hottest, correction.name in seen, variants)
        for correction in CORRECTIONS
    ]
    every_bias.append(_bias_of_the_jar(hottest, variants.params))
    every_bias.sort(key=lambda bias: -abs(np.nan_to_num(bias.typical_percent)))
    return {bias.flag: bias for bias in every_bias}


def chamber_remedy(hottest: pd.DataFrame) -> str:
    """Return the advice that gives a law for open air.

    It is to leave points out, unless too few would remain. `hottest` needs the columns
    pressure_level_pa and flags.
    """
    in_open_air = hottest[~has_flag(hottest, *CHAMBER_FLAGS)]
    if in_open_air.pressure_level_pa.nunique() >= LEAST_PRESSURES:
        return LEAVE_THEM_OUT
    return (
        f"For a law in open air, measure at {LEAST_PRESSURES} higher pressures, or in a wider jar."
    )


def _bias_of(
    correction: Correction, hottest: pd.DataFrame, is_seen: bool, variants: Variants
) -> Bias:
    """Return the size and the status of the bias that this correction removes.

    `hottest` holds the hottest steps that count, indexed by run. `is_seen` says whether any hottest
    step has raised the correction's flag.
    """
    params = variants.params
    why_absent = correction.absent(params)
    why_unknown = correction.unknown(hottest, variants.calibration)
    percent = pd.Series(np.nan, hottest.index)
    if why_absent:
        status = statuses.ABSENT
    elif why_unknown:
        status = statuses.UNKNOWN
    elif correction.is_on(params):
        status = statuses.CORRECTED
        percent = _bias_percent(correction, hottest, variants)
    elif correction.is_noisy and not is_seen:
        status = statuses.NOT_SEEN  # its measured size would be only noise
    else:
        percent = _bias_percent(correction, hottest, variants)
        status = _status_if_uncorrected(correction.name, percent, params)

    if status != statuses.UNCORRECTED:
        remedy = ""
    elif correction.of_the_rig:
        remedy = f"Set corrections.{correction.name} to true{correction.or_else}."
    else:
        remedy = chamber_remedy(hottest)
    known_percent = percent.dropna()
    return Bias(
        name=correction.title,
        flag=correction.name,
        cause=correction.cause,
        most_percent=max(known_percent, key=abs, default=np.nan),
        typical_percent=known_percent.median(),
        size=why_absent or why_unknown or _size_in_words(known_percent, hottest),
        status=status,
        setting=remedy,
        bench=correction.at_the_bench,
    )


def _bias_percent(correction: Correction, hottest: pd.DataFrame, variants: Variants) -> pd.Series:
    """Return, for each run, the per cent by which Nu is too high without this correction."""
    switched_nu = variants.switched(correction.name).hottest.nu.reindex(hottest.index)
    if correction.is_on(variants.params):
        return 100 * (switched_nu / hottest.nu - 1)
    ratio = hottest.nu / switched_nu
    if not correction.of_the_rig:
        ratio = ratio.fillna(0)  # the correction alone explains the point, so its Nu has no bound
    return 100 * (ratio - 1)


def _bias_of_the_jar(hottest: pd.DataFrame, params: Params) -> Bias:
    """Return an estimate of the wall's effect, for which there is no correction.

    It is how far the conduction of still air to the wall exceeds the known Nu in open air.
    """
    open_air_nu = inclined_wire(
        hottest.ra.to_numpy() + 1e-30,  # the law is not defined at Ra = 0
        np.radians(hottest.angle_deg.to_numpy()),
        hottest.diameter_mm.to_numpy() / params.wire.length_mm,
    )
    excess = np.maximum(jar_floor(hottest, params) / open_air_nu - 1, 0)
    percent = pd.Series(100 * excess, hottest.index)
    status = _status_if_uncorrected("jar", percent, params)
    return Bias(
        name="Wall of the jar",
        flag="jar",
        cause="conduction to the wall",
        most_percent=percent.max(),
        typical_percent=percent.median(),
        size=_size_in_words(percent.dropna(), hottest),
        status=status,
        setting=chamber_remedy(hottest) if status == statuses.UNCORRECTED else "",
        bench="Use a wider jar.",
    )


def _status_if_uncorrected(flag: str, percent: pd.Series, params: Params) -> str:
    """Return the status of a bias that is not corrected, from its size in the points that count."""
    if percent.isna().all():
        return statuses.NOT_SEEN
    is_negligible = percent.abs().max() < NEGLIGIBLE_PERCENT
    if flag in params.fit.leave_out:
        return statuses.LEFT_OUT if is_negligible else statuses.PARTLY_LEFT_OUT
    return statuses.NEGLIGIBLE if is_negligible else statuses.UNCORRECTED


def _size_in_words(percent: pd.Series, hottest: pd.DataFrame) -> str:
    """Return a phrase with a bias's size and where it matters. `percent` is indexed by run."""
    if percent.empty:
        return "none shows in the steps that count"
    pressure_pa = hottest.pressure_level_pa[percent.index]
    matters_at_pa = pressure_pa[percent.abs() >= NEGLIGIBLE_PERCENT]
    negligible = f"under {NEGLIGIBLE_PERCENT:g} %"
    if matters_at_pa.empty:
        return negligible

    worst_run = str(percent.abs().idxmax())
    typical = signed_percent(percent.median())
    largest = signed_percent(percent[worst_run])
    largest_and_where = f"{largest} at {torr_text(pressure_pa[worst_run])} torr"
    if typical == largest:
        return typical
    if abs(percent.median()) >= NEGLIGIBLE_PERCENT:
        return f"{typical} typically, and at most {largest_and_where}"
    where = span([torr_text(matters_at_pa.min()), torr_text(matters_at_pa.max())])
    if matters_at_pa.nunique() == 1:
        return f"{negligible} except at {where} torr, where it is {largest}"
    return f"{negligible} except at {where} torr, and reaches {largest_and_where}"


def side_by_side(points: pd.DataFrame, variants: tuple[Variant, Variant]) -> tuple[SideBySide, ...]:
    """Return, for each load, the result by the paper's method beside the corrected result.

    `variants` are those two, in that order. Each shows up to three runs at the lowest angle, with
    the highest, the middle and the lowest Ra. `points` has the columns of `Point`.
    """
    by_the_paper, corrected = variants
    hottest = points[points.hottest & points.nu.notna()]
    comparisons = []
    for load_mpa in sorted(set(hottest.load_mpa), reverse=True):
        of_load = hottest[hottest.load_mpa == load_mpa]
        at_lowest_angle = of_load[of_load.angle_level_deg == of_load.angle_level_deg.min()]
        by_falling_ra = at_lowest_angle.sort_values("ra").run[::-1]
        count = len(by_falling_ra)
        runs = list(by_falling_ra.iloc[sorted({0, count // 2, count - 1})])
        outcomes = _outcome(by_the_paper, load_mpa, runs), _outcome(corrected, load_mpa, runs)
        comparisons.append(SideBySide(load_mpa, runs, *outcomes))
    return tuple(comparisons)


def _outcome(variant: Variant, load_mpa: float, runs: list[str]) -> Outcome:
    """Return one load's emissivity and law in this variant, with these runs' °C and Nu."""
    points = variant.hottest.loc[runs]
    wire_c = points.wire_k.to_numpy() - ZERO_C
    outcome = Outcome(variant.emissivity[load_mpa], wire_c, points.nu.to_numpy())
    surface = variant.surfaces.get(load_mpa)
    if surface is None or not surface.is_determined():
        return outcome
    return with_law(outcome, surface.law)
