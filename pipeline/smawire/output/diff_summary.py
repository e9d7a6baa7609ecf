"""What `smawire diff` prints."""

import json

from smawire.model.diff import Diff, Result, RunChanges
from smawire.output import text
from smawire.phrases import counted, some_of

_MOST_NAMED = 5  # --json has them all


def diff_summary(diff: Diff, old: Result, new: Result) -> str:
    laws = [*(load.sentence for load in reversed(diff.loads)), *diff.not_compared]
    inputs = _runs(diff.runs) + _settings(diff, bool(old.settings and new.settings))
    sides = [_side("Old", old), _side("New", new)]
    parts = (sides, inputs, laws, _verdict(diff, old, new), diff.remarks)
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _side(word: str, side: Result) -> str:
    label = text.DATA_LABELS[side.fits.data]
    return f"{word}: {side.name}" + f" ({label})" * bool(label)


def _settings(diff: Diff, are_known: bool) -> list[str]:
    lines = [
        f"{name}: " + " -> ".join(json.dumps(value, ensure_ascii=False) for value in both.values())
        for name, both in diff.settings.items()
    ]
    return lines or ["The settings are the same."] * are_known


def _verdict(diff: Diff, old: Result, new: Result) -> list[str]:
    if not (old.comparison and new.comparison):
        return []
    was, now = old.comparison.verdict, new.comparison.verdict
    if diff.verdict_changed:
        return ["The verdict on stress has changed.", f"Old: {was}", f"New: {now}"]
    return [f"The verdict on stress has not changed. {now}"]


def _runs(runs: RunChanges) -> list[str]:
    lists = {"added": runs.added, "removed": runs.removed, "changed": runs.changed}
    lines = [
        f"{counted(len(names), 'run')} {word}: {some_of(names, _MOST_NAMED)}"
        for word, names in lists.items()
        if names
    ]
    same = "The runs are the same. (A new log counts only after `smawire run` or `dvc repro`.)"
    return lines or [same] * runs.known
