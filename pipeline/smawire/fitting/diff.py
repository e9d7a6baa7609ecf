"""What differs between two results: the runs, the settings, the laws and the verdict on stress."""

from dataclasses import asdict
from typing import Any

from smawire.fitting.campaign_contrast import records_mounting
from smawire.fitting.law_diff import law_diffs
from smawire.fitting.run_changes import run_changes
from smawire.model.comparison import Comparison, Pair
from smawire.model.diff import Diff, Result
from smawire.model.fits import BIAS_FLAGS, WARNING_FLAGS, Fits
from smawire.phrases import listed
from smawire.settings.params import Compare

# The section of params.yaml for each field of a fits.json's method that is not a correction.
_SECTION_OF = {"expansion": "air", "angle_law": "fit", "steps": "fit", "leave_out": "fit"}
_GAUGE = "wire.gauge_length_mm"
# A change under one of these can give other steady readings from the same log.
_SETTINGS_OF_READING = (
    "channels.",
    "logs.",
    "resistance.",
    "shunt_ohm",
    "steady.",
    "thermocouple.",
)


def diff_of(old: Result, new: Result, settings: Compare) -> Diff:
    """Return all that differs between two results. `settings` is the section `compare`."""
    loads, not_compared = law_diffs(old, new, settings)
    setting_changes = _setting_changes(old, new)
    read_differently = any(name.startswith(_SETTINGS_OF_READING) for name in setting_changes)

    remarks = _remarks(old, new)
    if any(load.significant is not None for load in loads):
        remarks += _assumptions_of_the_test(old, new, settings)
    verdict_changed = None
    if old.comparison and new.comparison:
        verdict_changed = _verdict_changed(old.comparison, new.comparison)
    return Diff(
        data={"old": old.fits.data, "new": new.fits.data},
        runs=run_changes(old.fits.runs, new.fits.runs, read_differently=read_differently),
        settings=setting_changes,
        loads=loads,
        not_compared=not_compared,
        verdict_changed=verdict_changed,
        remarks=remarks,
    )


def known_faults(fits: Fits) -> list[str]:
    """Return a clause on each fault of a study that its 95 % intervals do not allow for.

    Any of them may pass for a difference from another result.
    """
    flags = {flag for load in fits.loads for flag in (*load.flags, *load.uncorrected)}
    biases = listed(words for flag, words in BIAS_FLAGS.items() if flag in flags)
    warnings = listed(words for flag, words in WARNING_FLAGS.items() if flag in flags)
    missed = [load.benchmark for load in fits.loads if load.benchmark and not load.benchmark.is_met]

    faults = []
    if biases:
        faults.append(f"Nu is not corrected for {biases}")
    if warnings:
        faults.append(f"the runs show {warnings}")
    if missed:
        worst = max(missed, key=lambda benchmark: abs(benchmark.gap_percent))
        faults.append(f"the benchmark is missed by {worst}")
    if any(load.fits_poorly for load in fits.loads):
        faults.append("the law fits poorly")
    return faults


def _remarks(old: Result, new: Result) -> list[str]:
    """Return sentences on what could not be known, and on what else may make a difference."""
    studies = [result for result in (old, new) if not result.is_paper]
    remarks = [
        f"{result.name} was stored by an earlier release and does not name its runs, so they "
        "cannot be compared. Results that are made from now on name them."
        for result in studies
        if not result.fits.runs
    ]
    if len(studies) == 2 and not (old.settings and new.settings):
        remarks.append("A fits.json alone holds few of the settings, and no verdict on stress.")
    old_law = old.fits.method.angle_law
    new_law = new.fits.method.angle_law
    if old_law != new_law:
        remarks.append(
            f"The old result has the {old_law} angle law and the new one the {new_law} law, so "
            "part of the difference may come from their forms alone, most of all near the vertical."
        )
    if len(studies) == 1:
        remarks.append("The ± is the 95 % interval of the study's own law.")
        faults = "; ".join(known_faults(studies[0].fits))
        if faults:
            remarks.append(f"The difference may come from the study's own rig: {faults}.")
    return remarks


def _assumptions_of_the_test(old: Result, new: Result, settings: Compare) -> list[str]:
    """Return sentences on which errors the test takes as shared, and which as each result's own."""
    sentences = []
    if old.fits.method.angle_law != new.fits.method.angle_law:
        sentences.append(
            "The test does not depend on that, as it fits the same kind of law to the points "
            "of both."
        )
    without_mounting = [result for result in (old, new) if not records_mounting(result.fits.runs)]
    if settings.same_mounting:
        separate = (
            "Each has its own scatter and emissivity. As compare.same_mounting is true, the wire, "
            "its taps and its thermocouple are taken as untouched between the two."
        )
    elif len(without_mounting) == 2:
        separate = (
            "Each has its own scatter and emissivity. An earlier release stored both without the "
            "errors of their mountings, so a wire that was mounted anew can be detected as a "
            "difference. Run either study again to allow for that."
        )
    else:
        separate = (
            "Each has its own scatter, emissivity and mounting (the gauge length, and what the "
            "thermocouple's leads hide)."
        )
        for result in without_mounting:
            separate += (
                f" An earlier release stored {result.name} without the errors of its mounting, so "
                "they are taken to be as large as the other's."
            )
    sentences.append(
        "The test and the ± (95 %) assume that both results share their errors of calibration, as "
        f"two campaigns of one rig do. {separate}"
    )
    return sentences


def _verdict_changed(old: Comparison, new: Comparison) -> bool:
    """Return whether any load has a new answer: on a difference, or on equivalence.

    Both the whole range of Ra and the range that the verdict leads with are looked at.
    """
    # An earlier release stored no answers for open air.
    with_leading_range = all(pair.leading for pair in (*old.pairs, *new.pairs))
    old_answers = [_answers(pair, with_leading_range) for pair in old.pairs]
    new_answers = [_answers(pair, with_leading_range) for pair in new.pairs]
    return old_answers != new_answers


def _answers(pair: Pair, with_leading_range: bool) -> list[object]:
    """Return the two loads of a pair, whether they differ, and whether they are equivalent."""
    answers = [pair.load_mpa, pair.against_mpa, pair.significant, pair.equivalence.status]
    if with_leading_range and pair.leading:
        answers += [pair.leading.significant, pair.leading.equivalence.status]
    return answers


def _setting_changes(old: Result, new: Result) -> dict[str, dict[str, Any]]:
    """Return the old and the new value of each setting that differs, by its dotted name."""
    both_correct_leads = old.fits.method.leads and new.fits.method.leads
    before = _settings_in(old.fits, with_leads_model=both_correct_leads)
    after = _settings_in(new.fits, with_leads_model=both_correct_leads)
    if old.settings and new.settings:
        # The gauge length is taken from the fits, as the setting may be a number or a table.
        before |= {name: value for name, value in old.settings.items() if _GAUGE not in name}
        after |= {name: value for name, value in new.settings.items() if _GAUGE not in name}

    old_gauges_mm = _gauge_lengths_mm(old.fits)
    new_gauges_mm = _gauge_lengths_mm(new.fits)
    if len(set(old_gauges_mm.values())) > 1 or len(set(new_gauges_mm.values())) > 1:
        before[_GAUGE] = {f"{load_mpa:g}": mm for load_mpa, mm in old_gauges_mm.items()}
        after[_GAUGE] = {f"{load_mpa:g}": mm for load_mpa, mm in new_gauges_mm.items()}
    return {
        name: {"old": before.get(name), "new": after.get(name)}
        for name in before | after
        if before.get(name) != after.get(name)
    }


def _settings_in(fits: Fits, *, with_leads_model: bool) -> dict[str, Any]:
    """Return the few settings that a fits.json holds, by their dotted names."""
    method = asdict(fits.method)
    del method["corrected_for"]  # it only repeats the switches in words
    if not with_leads_model:
        del method["leads_model"]
    settings = {f"{_SECTION_OF.get(name, 'corrections')}.{name}": method[name] for name in method}
    settings |= {f"wire.{name}": value for name, value in asdict(fits.wire).items()}
    return settings


def _gauge_lengths_mm(fits: Fits) -> dict[float, float]:
    """Return the gauge length of each load. An earlier release stored one for them all."""
    return {load.load_mpa: load.gauge_length_mm or fits.wire.gauge_length_mm for load in fits.loads}
