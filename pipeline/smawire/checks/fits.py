"""Checks on the fitted laws: whether A + C·Ra^n follows the points, and whether they fix it."""

import pandas as pd

from smawire.checks.evidence import Concern, Concerns, Evidence, at_loads, by_load, check
from smawire.checks.trust import chamber_remedy
from smawire.model.columns import has_flag
from smawire.model.fits import FITTED
from smawire.model.open_air import CHAMBER_FLAGS
from smawire.phrases import capital, counted, listed, ra_text, some_of
from smawire.physics.correlation import Correlation
from smawire.settings.params import Fit


@check
def poor_fit(study: Evidence) -> Concerns:
    """Warn if the power law misfits, or rests on air that is not open air, or is bent by A = n.

    A misfit gets the likeliest remedy that has not been tried.
    """
    loads = study.loads_from_highest()
    poor_loads = [load for load in loads if load.fits_poorly]
    rms = by_load({load.load_mpa: f"{load.rms_percent:.1f} %" for load in poor_loads})
    misfit = f"The power law fits poorly: the points lie {rms} (rms) off it."

    chamber = _chamber_concern(study)
    if chamber and poor_loads:
        yield Concern(f"{misfit} {chamber.what}", chamber.do, do_first=True)
    elif chamber:
        yield chamber
    elif any(load.tied for load in poor_loads):
        remedy = "Take the load out of fit.tie_a_to_n, as A = n may not hold."
        yield Concern(misfit, remedy, do_first=True)
        return
    elif poor_loads:
        remedy = "Look at the residuals in the report, and give their size with the law."
        yield Concern(misfit, remedy, do_first=True)

    bent_loads = [load for load in loads if load.tie_rejected]
    if bent_loads:
        yield Concern(
            f"{capital(at_loads(bent_loads))} the data reject A = n, so that assumption "
            "distorts the law.",
            f"Take {listed(f'{load.load_mpa:g}' for load in bent_loads)} out of fit.tie_a_to_n.",
        )


def _chamber_concern(study: Evidence) -> Concern | None:
    """Return a warning on the points in air that is rarefied or too near the jar, if any."""
    points = study.points_flagged(*CHAMBER_FLAGS)
    has_fit = study.points.used.any()
    if has_fit:
        points = points[points.used]
    if points.empty:
        return None

    sentences = [
        f"The {'fit' if has_fit else 'study'} has {counted(len(points), 'point')}, at Ra up to "
        f"{ra_text(points.ra.max())}, in air that is rarefied or too near the jar."
    ]
    for flag in CHAMBER_FLAGS:
        bias = study.biases[flag]
        if bias.setting:  # it has a remedy only if it matters and is not corrected
            sentences.append(f"The effect of {bias.cause} is {bias.size}.")
    return Concern(" ".join(sentences), chamber_remedy(study.points[study.points.used]))


@check
def too_few_points(study: Evidence) -> Concerns:
    """Warn of a load that has no fit. With a single pressure, give the one result that it has."""
    single_results = {}
    other_loads = []
    for load in study.loads_from_highest():
        if load.curve:
            continue
        points = study.points[study.points.load_mpa == load.load_mpa]
        if points.pressure_level_pa.nunique() == 1:
            single_results[load.load_mpa] = _hottest_result(points)
        else:
            other_loads.append(load)

    remedy = "To fit A, C and n, make 4 or more runs, at 3 or more pressures."
    if single_results:
        yield Concern(
            "There is only one pressure, and one pressure makes no law. The hottest reading gives "
            f"{by_load(single_results)}, where ± is one standard uncertainty.",
            remedy,
        )
    if other_loads:
        yield Concern(
            f"{capital(at_loads(other_loads))} there are too few points to fit. A fit needs 3 "
            "pressures at one angle, and more runs than it has constants.",
            remedy,
        )


def _hottest_result(points: pd.DataFrame) -> str:
    """Return Nu and Ra, in words, of the point that is farthest above the ambient temperature."""
    hottest = points.iloc[int((points.wire_k - points.ambient_k).argmax())]
    return f"Nu = {hottest.nu:.3f} ± {hottest.u_nu:.3f} at Ra = {ra_text(hottest.ra)}"


@check
def undetermined_constants(study: Evidence) -> Concerns:
    """Warn if the points fix the curve, but not its constants A, C and n one by one."""
    loads = study.loads_from_highest()
    undetermined = [load for load in loads if load.curve and not load.determined_law]
    if undetermined:
        what = (
            f"{capital(at_loads(undetermined))} the data cannot separate A, C and n, so no "
            "constants are given."
        )
        # Where a law misfits, that is the cause, and its own warning has the remedy.
        if undetermined[0].fits_poorly or undetermined[0].misses_angles:
            yield Concern(what)
        else:
            yield Concern(what, "Measure over a wider range of pressure.")

    # Outliers, or an angle law that misses, widen the intervals, and have their own warnings.
    loads_with_outliers = set(study.points_flagged("outlier").load_mpa)
    inseparable = []
    for load in loads:
        has_other_cause = load.misses_angles or load.load_mpa in loads_with_outliers
        if load.determined_law and not load.separable and not has_other_cause:
            inseparable.append(load)
    if inseparable:
        yield Concern(
            f"{capital(at_loads(inseparable))} the data can hardly separate A, C and n.",
            "Quote A, C and n only together, as a curve with its band.",
        )


@check
def angles_with_few_pressures(study: Evidence) -> Concerns:
    """Warn of angles that have fewer pressures than the rest, and say what follows from that."""
    narrower = {}
    for load in study.loads_from_highest():
        if load.curve and load.curve.narrower_angles():
            narrower[load.load_mpa] = _narrower_ranges(load.curve)
    points = study.points
    load_has_fit = points.load_mpa.isin(points.load_mpa[points.used])
    waiting = points[has_flag(points, "too_few_points") & points.hottest & load_has_fit]

    sentences = []
    if narrower:
        sentences.append(
            "Some angles were measured over a smaller range of Ra, and the law holds only there: "
            f"{by_load(narrower)}."
        )
    if len(waiting):
        sentences.append(
            f"These runs are in no fit until their angle has 3 pressures: {some_of(waiting.run)}."
        )
    if not sentences:
        return
    if has_flag(points, "left_out").any():  # more points of the kind that is left out do not help
        yield Concern(" ".join(sentences))
    else:
        yield Concern(" ".join(sentences), "Add pressures where they are few.")


@check
def angles_without_own_fit(study: Evidence) -> Concerns:
    """Note the angles whose points alone do not give A, C and n. The law does not need them to."""
    angles_by_load = {}
    for load in study.loads_from_highest():
        unfitted = [angle for angle in load.angles if angle.status != FITTED]
        if load.determined_law and unfitted:
            reasons = [f"{angle.angle_deg:g}° ({angle.status})" for angle in unfitted]
            angles_by_load[load.load_mpa] = some_of(reasons)
    if angles_by_load:
        yield Concern(
            "Some angles have no fit of their own, so the table gives only the law's constants "
            f"there: {by_load(angles_by_load)}."
        )


def _narrower_ranges(curve: Correlation) -> str:
    """Return, in words, the range of Ra at each angle where it is narrower than the law's."""
    ranges = []
    for angle_deg in curve.narrower_angles():
        low, high = curve.ra_range_at(angle_deg)
        ranges.append(f"Ra {ra_text(float(low))} to {ra_text(float(high))} at {angle_deg:g}°")
    return some_of(ranges)


@check
def settings_for_absent_loads(study: Evidence) -> Concerns:
    """Warn of a setting that names a load at which there is no run, and so has no effect."""
    loads_by_setting = {}
    if isinstance(study.params.radiation.emissivity, dict):
        loads_by_setting["radiation.emissivity"] = set(study.params.radiation.emissivity)
    if study.params.fit.tie_a_to_n != Fit().tie_a_to_n:
        loads_by_setting["fit.tie_a_to_n"] = set(study.params.fit.tie_a_to_n)

    measured_loads = set(study.runs.load_mpa.dropna())
    for setting, named_loads in loads_by_setting.items():
        absent_loads = named_loads - measured_loads
        if absent_loads:
            absent = listed(f"{load_mpa:g}" for load_mpa in sorted(absent_loads))
            measured = listed(f"{load_mpa:g}" for load_mpa in sorted(measured_loads))
            yield Concern(
                f"{setting} names {absent} MPa, but the runs are at {measured} MPa, so that entry "
                "has no effect.",
                f"Correct {setting} in params.yaml.",
            )
