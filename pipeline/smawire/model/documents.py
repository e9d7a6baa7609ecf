"""A study's JSON files, as the types that are declared here."""

import json
import math
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.fits import FORMAT, Fits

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


def json_in(data: bytes, where: object) -> Any:
    """`where` names the file in an error, here and below."""
    try:
        return json.loads(data.decode(json.detect_encoding(data), "replace"))
    except json.JSONDecodeError as error:
        raise InputError(f"{where}, line {error.lineno}: not JSON ({error.msg})") from None


_adapter_of: Any = cache(TypeAdapter)


def typed(given: Any, kind: type[Document], where: object) -> Document:
    written_as = given.get("format") if isinstance(given, dict) else None
    if isinstance(written_as, int) and written_as > FORMAT:
        raise InputError(f"{where} was written by a newer smawire; upgrade to read it")
    try:
        return _adapter_of(kind).validate_python(given)
    except (TypeError, ValidationError) as error:
        at = ".".join(map(str, error.errors()[0]["loc"])) if isinstance(error, ValueError) else ""
        where = f"{where}, at {at}," if at else where
        raise InputError(f"{where} is damaged, or was not written by smawire") from None


def read_json(path: Path, kind: type[Document]) -> Document:
    return typed(json_in(path.read_bytes(), path), kind, path)


def fits_of(given: Any, where: object) -> Fits:
    """Each law is tried once, so that a damaged one fails while the error can name its file."""
    fits = typed(given, Fits, where)
    try:
        for load in fits.loads:
            if law := load.law:
                law.half_width(1.0, 0.0), law.ra_range_at(0.0)
    except (LookupError, ValueError):
        raise InputError(f"{where} is damaged: a law's range or covariance is incomplete") from None
    return fits


def differs_only_by_rounding(new: Any, old: Any) -> bool:
    """Another processor or library gives other last digits, which are no new result."""
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=_SAME, abs_tol=_SAME**2)
    if isinstance(new, dict) and isinstance(old, dict):
        return differs_only_by_rounding([*new, *new.values()], [*old, *old.values()])
    if isinstance(new, list) and isinstance(old, list):
        return len(new) == len(old) and all(map(differs_only_by_rounding, new, old))
    return type(new) is type(old) and new == old
