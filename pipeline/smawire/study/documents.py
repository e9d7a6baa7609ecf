"""A study's JSON files, as the types that model/ declares."""

import json
import math
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from smawire.model.findings import Finding

Document = TypeVar("Document")
_SAME = 1e-6


def plain(value: Any) -> Any:
    """As JSON holds it: a finding is its sentence, and a number that is not known is null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Finding):
        return value.text
    if is_dataclass(value):
        return plain(_written_fields(value))
    if isinstance(value, dict):
        return dict(zip(value, map(plain, value.values()), strict=True))
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def _written_fields(document: Any) -> dict[str, Any]:
    always = {field.name for field in fields(document) if field.metadata}
    return {k: v for k, v in vars(document).items() if v is not None or k in always}


def as_json(content: object) -> str:
    return json.dumps(plain(content), indent=2) + "\n"


@cache
def adapter_of(kind: type[Document]) -> TypeAdapter[Document]:
    return TypeAdapter(kind)


def read_json(path: Path, kind: type[Document]) -> Document:
    return adapter_of(kind).validate_json(path.read_bytes())  # type: ignore[arg-type]


def differs_only_by_rounding(new: Any, old: Any) -> bool:
    """Another processor or library gives other last digits, which are no new result."""
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=_SAME, abs_tol=_SAME**2)
    if isinstance(new, dict) and isinstance(old, dict):
        return differs_only_by_rounding([*new, *new.values()], [*old, *old.values()])
    if isinstance(new, list) and isinstance(old, list):
        return len(new) == len(old) and all(map(differs_only_by_rounding, new, old))
    return type(new) is type(old) and new == old
