"""Checks on the fitted laws."""

import numpy as np

from smawire.checks.evidence import Concern, Concerns, Evidence, at, by_load, check
from smawire.checks.trust import OF_THE_CHAMBER, chamber_remedy
from smawire.model.columns import has_flag
from smawire.model.fits import FITTED
from smawire.phrases import capital, counted, listed, ra_text, some_of
from smawire.settings.params import Fit


@check
def poor_fit(study: Evidence) -> Concerns:
    """The likeliest remedy that has not been tried; and what thin air does to a law that fits."""
    poor, tied = study.loads(lambda x: x.fits_poorly), study.loads(lambda x: x.tie_rejected)
    rms = by_load({load.load_mpa: f"{load.rms_percent:.1f} %" for load in poor})
    misfit = f"The power law fits poorly: the points lie {rms} (rms) off it."
    in_chamber, has_fit = study.in_air(*OF_THE_CHAMBER), study.points.used.any()
    if has_fit:
        in_chamber = in_chamber[in_chamber.used]
    if len(in_chamber):
        sizes = [bias for flag in OF_THE_CHAMBER if (bias := study.biases[flag]).setting]
        what = (
            f"The {'fit' if has_fit else 'study'} has {counted(len(in_chamber), 'point')}, at Ra "
            f"up to {ra_text(in_chamber.ra.max())}, in air that is rarefied or that feels the jar."
        ) + "".join(f" The effect of {bias.cause} is {bias.size}." for bias in sizes)
        remedy = chamber_remedy(study.points[study.points.used])
        yield Concern(f"{misfit} {what}" if poor else what, remedy, do_first=bool(poor))
    elif poor and not any(load.tied for load in poor):
        remedy = "Look at the residuals in the report, and give their size with the law."
        yield Concern(misfit, remedy, do_first=True)
    elif poor:
        remedy = "Take the load out of fit.tie_a_to_n, as A = n may not hold."
        yield Concern(misfit, remedy, do_first=True)
        return
    if tied:
        yield Concern(
            f"{capital(at(tied))} the data reject A = n, so the law is bent to meet it.",
            f"Take {listed(f'{load.load_mpa:g}' for load in tied)} out of fit.tie_a_to_n.",
        )


@check
def too_few_points(study: Evidence) -> Concerns:
    points, lone, few = study.points, {}, []
    for load in study.loads(lambda load: not load.curve):
        own = points[points.load_mpa == load.load_mpa]
        if own.pressure_level_pa.nunique() == 1:
            top = own.iloc[int((own.wire_k - own.ambient_k).argmax())]
            lone[load.load_mpa] = f"Nu = {top.nu:.3f} ± {top.u_nu:.3f} at Ra = {ra_text(top.ra)}"
        else:
            few.append(load)
    remedy = "To fit A, C and n, measure at 3 or more pressures."
    if lone:
        what = "There is only one pressure, and one pressure makes no law."
        gives = f"The hottest reading gives {by_load(lone)}, where ± is one standard uncertainty."
        yield Concern(f"{what} {gives}", remedy)
    if few:
        what = "there are too few points to fit: it takes more runs than constants."
        yield Concern(f"{capital(at(few))} {what}", remedy)


@check
def undetermined_constants(study: Evidence) -> Concerns:
    if loads := study.loads(lambda load: load.curve and not load.determined_law):
        yield Concern(
            f"{capital(at(loads))} the data cannot separate A, C and n, so no constants are given.",
            # Where the law misfits, that is the cause, and it has its own remedy.
            "" if loads[0].fits_poorly else "Measure over a wider range of pressure.",
        )
    if loads := study.loads(lambda load: load.determined_law and not load.separable):
        yield Concern(
            f"{capital(at(loads))} the data can hardly separate A, C and n.",
            "Quote A, C and n only together, as a curve with its band.",
        )


@check
def few_angles(study: Evidence) -> Concerns:
    if loads := study.loads(lambda load: load.polynomials and len(load.polynomials.C) < 3):
        degrees = {x.load_mpa: str(len(x.polynomials.C) - 1) for x in loads if x.polynomials}
        yield Concern(
            f"{capital(at(loads))} the polynomials are lowered to degree {by_load(degrees)}, and "
            "hold only at the angles that were measured.",
            "For a law at every angle, measure at 3 or more angles.",
        )


@check
def angles_with_few_pressures(study: Evidence) -> Concerns:
    points, narrow, unfitted = study.points, {}, {}
    for load, curve in study.fits.curves().items():
        angles = curve.narrower_angles()
        spans = np.column_stack([angles, *curve.ra_range_at(np.array(angles))])
        narrow[load] = some_of(
            f"Ra {ra_text(lo)} to {ra_text(hi)} at {a:g}°" for a, lo, hi in spans
        )
    for fit in study.loads(lambda load: load.determined_law):
        each = (f"{own.angle_deg:g}° ({own.status})" for own in fit.angles if own.status != FITTED)
        unfitted[fit.load_mpa] = some_of(each)
    waiting = points[has_flag(points, "too_few_points") & points.hottest]
    waiting = waiting[waiting.load_mpa.isin(points.load_mpa[points.used])]
    parts = {
        "Some angles have points over less of Ra, and the law holds only there": narrow,
        "Some angles have no fit of their own": unfitted,
        "Not in a fit until their angle has 3 pressures": {0.0: some_of(waiting.run)},
    }
    said = [
        f"{opening}: {by_load({load: text for load, text in each.items() if text})}."
        for opening, each in parts.items()
        if any(each.values())
    ]
    is_by_choice = has_flag(points, "left_out").any()  # more of such points would not help
    if said:
        yield Concern(" ".join(said), "" if is_by_choice else "Add pressures where they are few.")


@check
def settings_for_absent_loads(study: Evidence) -> Concerns:
    params, found = study.params, sorted(set(study.runs.load_mpa.dropna()))
    given, tied = params.radiation.emissivity, params.fit.tie_a_to_n
    named = {
        "radiation.emissivity": given if isinstance(given, dict) else (),
        "fit.tie_a_to_n": tied if tied != Fit().tie_a_to_n else (),
    }
    for setting, loads in named.items():
        if absent := sorted(set(loads) - set(found)):
            wrong, right = (listed(f"{mpa:g}" for mpa in each) for each in (absent, found))
            yield Concern(
                f"{setting} names {wrong} MPa, but the runs are at {right} MPa, so that entry has "
                "no effect.",
                f"Correct {setting} in params.yaml.",
            )
