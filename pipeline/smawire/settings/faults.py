"""What pydantic finds wrong with the settings, in plain words and with its line in params.yaml."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from smawire.settings.params import Params
from smawire.settings.section import Key, Section, SettingError
from smawire.settings.yaml_lines import Fault

_SIMILAR = 0.75  # how alike a misspelt name must be to the right one, from 0 to 1


def faults_by_setting(errors: list[ErrorDetails], lines: dict[Key, int]) -> dict[Key, Fault]:
    """Return one fault for each setting that is wrong. The key () stands for the file as a whole.

    `lines` holds the line of each name in params.yaml.
    """
    errors_of: dict[Key, list[ErrorDetails]] = {}
    for error in errors:
        errors_of.setdefault(_setting_at(error["loc"]), []).append(error)
    faults = {}
    for setting, its_errors in errors_of.items():
        # A setting that may be a number or a list fails once for each of these shapes. The error
        # that reaches deepest into what was written is the one for the shape that was meant.
        error = max(its_errors, key=lambda error: len(_written_part(error["loc"], lines)))
        faults[setting] = Fault(_line_of(error, lines), _cause_of(error, setting))
    return faults


def section_at(key: Key) -> Section | None:
    """Return the default settings of the section at `key`, or None if that is not a section."""
    section: Any = Params()
    for name in key:
        section = dict(section).get(name)
        if not isinstance(section, Section):
            return None
    return section


def _setting_at(location: tuple[int | str, ...]) -> Key:
    """Return the start of an error's location, as far as it names sections and then a setting."""
    key: Key = ()
    for part in location:
        if section_at(key) is None:
            break
        key = (*key, str(part))
    return key


def _written_part(location: tuple[int | str, ...], lines: dict[Key, int]) -> Key:
    """Return those parts of an error's location that are names in params.yaml.

    The others are pydantic's own names for the shapes that it tried.
    """
    key: Key = ()
    for part in location:
        if (*key, str(part)) in lines:
            key = (*key, str(part))
    return key


def _line_of(error: ErrorDetails, lines: dict[Key, int]) -> int:
    """Return the line of params.yaml that the user must change to mend this error."""
    key = _written_part(error["loc"], lines)
    raised = error.get("ctx", {}).get("error")
    if isinstance(raised, SettingError):
        for inner_key in raised.keys:
            if key + inner_key in lines:
                return lines[key + inner_key]
    return lines.get(key, 1)


def _cause_of(error: ErrorDetails, setting: Key) -> str:
    """Return what is wrong with a setting, in plain words."""
    name = ".".join(setting)
    if error["type"] == "extra_forbidden":
        return f"unknown setting {name}; {_what_was_meant(setting)}"
    if error["type"] == "value_error":
        return f"{name or 'settings'}: {error['ctx']['error']}"
    if error["type"] == "model_type":
        return f"{name} should hold settings written as `name: value`"
    value = error["input"]
    shown = "empty" if value is None else repr(value)
    should_be = error["msg"].removeprefix("Input ").split(", unable")[0]
    if isinstance(value, str) and "," in value:
        should_be += " (write a decimal point)"
    is_one_of_several = error["loc"][-1] == "[key]" or isinstance(error["loc"][-1], int)
    if is_one_of_several:
        return f"{name} has {shown}, but that {should_be}"
    return f"{name} is {shown}, but {should_be}"


def _what_was_meant(unknown: Key) -> str:
    """Return a guess at the setting that was meant, or else the names that its section may have."""
    section = unknown[:-1]
    # Its own section comes last, and so wins over a setting of the same name in another.
    known = sorted(_all_settings(), key=lambda setting: setting[:-1] == section)
    full_names = {setting[-1]: ".".join(setting) for setting in known}
    if nearest := _nearest_name(unknown[-1], full_names):
        return f"did you mean {full_names[nearest]}?"
    allowed = ", ".join(name for name, _ in section_at(section) or ())
    return f"{'.'.join(section) or 'the file'} may have {allowed}"


def _all_settings(key: Key = ()) -> list[Key]:
    """Return the key of every section and setting below `key`."""
    settings = [(*key, name) for name, _ in section_at(key) or ()]
    return settings + [inner for setting in settings for inner in _all_settings(setting)]


def _nearest_name(name: str, known: Collection[str]) -> str | None:
    """Return the known name that is `name` itself, or it with a unit, or a near spelling of it."""
    matches = [other for other in known if name in (other, other.rpartition("_")[0])]
    if not matches:
        matches = get_close_matches(name, known, n=1, cutoff=_SIMILAR)
    return min(matches, key=len, default=None)
