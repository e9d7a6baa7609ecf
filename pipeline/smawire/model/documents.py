"""Writing a study's JSON files from their dataclasses, and reading them back.

An argument `where` is whatever names the file in an error message, such as its path.
"""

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
from smawire.model.json_types import ALWAYS_WRITTEN

Document = TypeVar("Document")
_SAME_NUMBER = 1e-6  # two numbers that differ by less than this share differ only by rounding


def plain(value: Any) -> Any:
    """Return the value as dicts, lists, text and numbers, which JSON can hold.

    A finding becomes its sentence, and a number that is not known (NaN) becomes None.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Finding):
        return value.text
    if is_dataclass(value):
        return plain(_written_fields(value))
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):  # a NumPy array or number
        return plain(value.tolist())
    return value


def _written_fields(document: Any) -> dict[str, Any]:
    """Return a dataclass's values by name, without those that are None unless always written."""
    written = {}
    for field in fields(document):
        value = getattr(document, field.name)
        if value is not None or ALWAYS_WRITTEN in field.metadata:
            written[field.name] = value
    return written


def as_json(content: object) -> str:
    """Return the text of a JSON file that holds this content."""
    return json.dumps(plain(content), indent=2) + "\n"


def json_in(data: bytes, where: object) -> Any:
    """Return the content of a JSON file, in any Unicode encoding, or raise InputError."""
    text = data.decode(json.detect_encoding(data), "replace")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{where}, line {error.lineno}: not JSON ({error.msg})") from None


_adapter_of: Any = cache(TypeAdapter)  # an adapter is slow to make


def typed(content: Any, kind: type[Document], where: object) -> Document:
    """Return the content of a JSON file as the dataclass `kind`.

    Raises InputError if the content does not fit it, or has a later format than this release's.
    """
    file_format = content.get("format") if isinstance(content, dict) else None
    if isinstance(file_format, int) and file_format > FORMAT:
        raise InputError(f"{where} was written by a newer smawire; upgrade to read it")
    try:
        return _adapter_of(kind).validate_python(content)
    except ValidationError as error:
        first_bad_key = ".".join(map(str, error.errors()[0]["loc"]))
    except TypeError:
        first_bad_key = ""
    place = f"{where}, at {first_bad_key}," if first_bad_key else where
    raise InputError(f"{place} is damaged, or was not written by smawire")


def read_json(path: Path, kind: type[Document]) -> Document:
    """Return a JSON file as the dataclass `kind`, or raise InputError."""
    return typed(json_in(path.read_bytes(), path), kind, path)


def fits_of(content: Any, where: object) -> Fits:
    """Return the content of a fits.json as Fits, or raise InputError.

    Each law is tried once, so that a damaged one fails while the error can still name its file.
    """
    fits = typed(content, Fits, where)
    laws = [load.law for load in fits.loads if load.law]
    try:
        for law in laws:
            law.half_width(ra=1.0, phi=0.0)
            law.ra_range_at(angle_deg=0.0)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{where} is damaged: a law's range or covariance is incomplete") from None
    return fits


def differs_only_by_rounding(new: Any, old: Any) -> bool:
    """Return whether two JSON contents are the same but for the last digits of their numbers.

    Another processor or library gives other last digits, which are no new result.
    """
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=_SAME_NUMBER, abs_tol=_SAME_NUMBER**2)
    if isinstance(new, dict) and isinstance(old, dict):
        if list(new) != list(old):
            return False
        return all(differs_only_by_rounding(new[key], old[key]) for key in new)
    if isinstance(new, list) and isinstance(old, list):
        return len(new) == len(old) and all(map(differs_only_by_rounding, new, old))
    return type(new) is type(old) and new == old
