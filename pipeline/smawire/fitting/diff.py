"""What differs between two results: the runs, the settings, the laws and the verdict on stress."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from smawire.fitting.law_diff import law_diffs
from smawire.model.comparison import Comparison
from smawire.model.diff import Diff, Result, RunChanges
from smawire.model.fits import BIAS_FLAGS, WARNING_FLAGS, Fits
from smawire.model.run_record import RunRecord
from smawire.phrases import listed, that_apply

_SECTIONS = {"expansion": "air", "steps": "fit", "leave_out": "fit"}  # the rest are corrections
_SAME = 1e-6


def diff_of(old: Result, new: Result, significance: float) -> Diff:
    loads, not_compared = law_diffs(old, new, significance)
    remarks = [
        f"{side.name} was stored by an earlier release and does not name its runs, so they cannot "
        "be compared. Results that are made from now on name them."
        for side in (old, new)
        if not (side.fits.runs or side.is_paper)
    ]
    if not (old.settings and new.settings) and not (old.is_paper or new.is_paper):
        remarks.append("A fits.json alone holds few of the settings, and no verdict on stress.")
    if old.is_paper != new.is_paper:
        remarks.append("The ± is the 95 % interval of the study's own law.")
        if doubts := "; ".join(doubts_of((old if new.is_paper else new).fits)):
            remarks.append(f"The difference may come from the study's own rig: {doubts}.")
    if any(load.significant is not None for load in loads):
        remarks.append(
            "The test and the ± (95 %) assume that both sides share their errors of calibration, "
            "as two campaigns of one rig do. Only the scatter and the emissivity are each side's "
            "own."
        )
    verdicts = [_outcome(side.comparison) for side in (old, new) if side.comparison]
    return Diff(
        data={"old": old.fits.data, "new": new.fits.data},
        runs=_run_changes(old.fits.runs, new.fits.runs),
        settings=_setting_changes(old, new),
        loads=loads,
        not_compared=not_compared,
        verdict_changed=verdicts[0] != verdicts[1] if len(verdicts) == 2 else None,
        remarks=remarks,
    )


def doubts_of(fits: Fits) -> list[str]:
    """What no interval holds, and so may pass for a difference."""
    flags = {flag for load in fits.loads for flag in (*load.flags, *load.uncorrected)}
    biases, doubts = (
        listed(of[flag] for flag in of if flag in flags) for of in (BIAS_FLAGS, WARNING_FLAGS)
    )
    gaps = [load.benchmark for load in fits.loads if load.benchmark and not load.benchmark.is_met]
    worst = max(gaps, key=lambda gap: abs(gap.gap_percent), default=None)
    found = {
        f"Nu is not corrected for {biases}": biases,
        f"the runs show {doubts}": doubts,
        f"the benchmark is missed by {worst}": worst,
        "the power law fits poorly": any(load.fits_poorly for load in fits.loads),
    }
    return that_apply(found)


def _outcome(comparison: Comparison) -> list[tuple[float, float, bool, str]]:
    return [
        (pair.load_mpa, pair.against_mpa, pair.significant, pair.equivalence.status)
        for pair in comparison.pairs
    ]


def _run_changes(old: tuple[RunRecord, ...], new: tuple[RunRecord, ...]) -> RunChanges:
    if not (old and new):
        return RunChanges(False, [], [], [])
    before, after = ({record.run: record for record in side} for side in (old, new))
    runs_in_file = Counter(record.file_checksum for record in new)
    wires = {record.diameter_mm for record in new}

    def has_changed(was: RunRecord, now: RunRecord) -> bool:
        stated, restated = ([run.load_mpa, run.angle_deg, run.pressure_pa] for run in (was, now))
        # A wire that was measured again is a change of setting, and not of each of its runs.
        # Not `!=`, as a run without a point in air has NaN for its diameter.
        is_other_wire = was.diameter_mm in wires and abs(was.diameter_mm - now.diameter_mm) > 0
        if is_other_wire or not np.allclose(stated, restated, rtol=_SAME, atol=0, equal_nan=True):
            return True
        # A table holds many runs, and a new row in it does not change the others.
        is_alone = runs_in_file[now.file_checksum] == 1
        reads_otherwise = was.readings_checksum != now.readings_checksum
        return was.file_checksum != now.file_checksum and (is_alone or reads_otherwise)

    changed = [run for run in after if run in before and has_changed(before[run], after[run])]
    added, removed = sorted(after.keys() - before), sorted(before.keys() - after)
    return RunChanges(True, added, removed, sorted(changed))


def _setting_changes(old: Result, new: Result) -> dict[str, dict[str, Any]]:
    both_have_leads = old.fits.method.leads and new.fits.method.leads
    before, after = (_settings_in(side.fits, both_have_leads) for side in (old, new))
    if old.settings and new.settings:
        before, after = before | old.settings, after | new.settings
    return {
        name: {"old": before.get(name), "new": after.get(name)}
        for name in before | after
        if before.get(name) != after.get(name)
    }


def _settings_in(fits: Fits, with_leads_model: bool) -> dict[str, Any]:
    unsaid = ["corrected_for", *["leads_model"] * (not with_leads_model)]
    method = {name: value for name, value in asdict(fits.method).items() if name not in unsaid}
    return {
        **{f"{_SECTIONS.get(name, 'corrections')}.{name}": value for name, value in method.items()},
        **{f"wire.{name}": value for name, value in asdict(fits.wire).items()},
    }
