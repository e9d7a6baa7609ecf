"""How `predict`, `transient` and `plan` give their results: as lines, as JSON or as CSV."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from smawire.cli.console import say

_LABEL_WIDTH = 20


def print_result(record: dict[str, Any], lines: Iterable[str], as_json: bool) -> None:
    """Print the record as JSON, or else the lines. Its `warnings` go to standard error first."""
    for warning in record["warnings"]:
        say(f"warning: {warning}")
    if as_json:
        print(json.dumps(_for_json(record), indent=2))
    else:
        print("\n".join(lines))


def _for_json(value: Any) -> Any:
    """Return the value in the types that JSON has. JSON has no infinity, so that becomes None."""
    if is_dataclass(value):
        value = vars(value)
    if hasattr(value, "tolist"):  # an array or a number of NumPy
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def labelled_lines(text_by_label: dict[str, str]) -> list[str]:
    """Return a line for each label, with the texts aligned in a column."""
    width = max(_LABEL_WIDTH, *map(len, text_by_label))
    return [f"{label:<{width}}  {text}" for label, text in text_by_label.items()]


def biot_text(biot: Any) -> str:
    """Return the Biot number as text, and say so if it is small enough for one temperature."""
    from smawire.prediction.wire_warnings import LUMPED_BIOT

    if biot < LUMPED_BIOT:
        return f"{biot:.2g}, so one temperature is enough"
    return f"{biot:.2g}"


def write_csv(path: Path, columns: Mapping[str, Iterable[float]]) -> None:
    """Write columns of numbers to a CSV file, with their names as its header."""
    lines = [",".join(columns)]
    for row in zip(*columns.values(), strict=True):
        lines.append(",".join(f"{value:.9g}" for value in row))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
