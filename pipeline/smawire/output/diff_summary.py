"""What `smawire diff` prints."""

import json

from smawire.model.diff import Diff, Result, RunChanges
from smawire.output import text
from smawire.phrases import counted, some_of

_MOST_NAMED = 5  # runs in a line, and kinds of change; --json has them all


def diff_summary(diff: Diff, old: Result, new: Result) -> str:
    """Return the text: the two results, their runs and settings, their laws and their verdicts."""
    settings_are_known = bool(old.settings and new.settings)
    paragraphs = [
        [_heading("Old", old), _heading("New", new)],
        _run_lines(diff.runs) + _setting_lines(diff, settings_are_known),
        [load.sentence for load in reversed(diff.loads)] + diff.not_compared,
        _verdict_lines(diff, old, new),
        diff.remarks,
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _heading(role: str, result: Result) -> str:
    """Return a line with the result's name, and its kind of data unless that was measured."""
    label = text.DATA_LABELS[result.fits.data]
    if label:
        return f"{role}: {result.name} ({label})"
    return f"{role}: {result.name}"


def _run_lines(runs: RunChanges) -> list[str]:
    """Return a line for the runs that were added, removed or renamed, and for each change."""
    if not runs.known:
        return []
    renamed = [f"{old} -> {new}" for old, new in (runs.renamed or {}).items()]
    lines = [
        _run_line(names, what)
        for what, names in (("added", runs.added), ("removed", runs.removed), ("renamed", renamed))
        if names
    ]
    lines += _changed_run_lines(runs.what_changed or {})
    if not lines:
        return [
            "The runs are the same. (A new log counts only after `smawire run` or `dvc repro`.)"
        ]
    return lines


def _changed_run_lines(what_changed: dict[str, str]) -> list[str]:
    """Return a line for each kind of change, with the runs that it was made to."""
    runs_by_change: dict[str, list[str]] = {}
    for run, change in sorted(what_changed.items()):
        runs_by_change.setdefault(change, []).append(run)
    changes = list(runs_by_change)
    lines = [
        _run_line(runs_by_change[change], f"changed ({change})") for change in changes[:_MOST_NAMED]
    ]
    other_runs = [run for change in changes[_MOST_NAMED:] for run in runs_by_change[change]]
    if other_runs:
        lines.append(_run_line(other_runs, "changed in other ways, which --json gives"))
    return lines


def _run_line(names: list[str], what: str) -> str:
    return f"{counted(len(names), 'run')} {what}: {some_of(names, _MOST_NAMED)}"


def _setting_lines(diff: Diff, settings_are_known: bool) -> list[str]:
    """Return a line for each setting that differs, with its old and its new value."""
    if settings_are_known and not diff.settings:
        return ["The settings are the same."]
    lines = []
    for name, values in diff.settings.items():
        old = json.dumps(values["old"], ensure_ascii=False)
        new = json.dumps(values["new"], ensure_ascii=False)
        lines.append(f"{name}: {old} -> {new}")
    return lines


def _verdict_lines(diff: Diff, old: Result, new: Result) -> list[str]:
    """Return whether the verdict on stress has changed, if both results have one."""
    if old.comparison is None or new.comparison is None:
        return []
    if diff.verdict_changed:
        return [
            "The verdict on stress has changed.",
            f"Old: {old.comparison.verdict}",
            f"New: {new.comparison.verdict}",
        ]
    return [f"The verdict on stress has not changed. {new.comparison.verdict}"]
