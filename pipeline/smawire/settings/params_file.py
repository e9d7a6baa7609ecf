"""params.yaml to validated settings, with every fault named by its line."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from smawire.decoding import to_utf8
from smawire.errors import InputError
from smawire.model.paths import PARAMS, RAW, SAMPLE
from smawire.settings.params import Params, Section

Key = tuple[str, ...]
Yaml = dict[str, Any]
_ALIKE = 0.75


def load_params(path: Path) -> Params:
    params, problems = check_params(path)
    if problems:
        raise InputError(*problems)
    return params


def nearest_study(log: Path) -> tuple[Path | None, Params]:
    """The study that a log lies in, or else the current folder if it is one; and its settings."""
    folders = [*log.absolute().parents, Path.cwd()]
    root = next((folder for folder in folders if (folder / PARAMS).is_file()), None)
    return root, load_params(root / PARAMS) if root else Params()


def check_params(path: Path) -> tuple[Params, list[str]]:
    """The settings and their faults. Faulty ones take their default, so checking can go on."""
    if not path.is_file():
        raise InputError(
            f"{path}: not found. A study is a folder with params.yaml and data/raw; "
            "`smawire init FOLDER` makes one."
        )
    text = to_utf8(path.read_bytes())[0].decode().replace("\u00a0", " ")
    text = re.sub(r"(?<=\S)[ \t]*\t", " ", text)  # PyYAML refuses a tab even before a comment
    lines: dict[Key, int] = {}
    faults: list[tuple[int, str]] = []
    try:
        given = _plain(yaml.compose(text, yaml.SafeLoader), (), lines, faults) or {}
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or "this is not YAML text"
        hint = " (indent with spaces, not tabs)" if "\\t" in cause else ""
        return Params(), [f"{path.name}, line {mark.line + 1 if mark else 1}: {cause}{hint}"]
    if not isinstance(given, dict):
        return Params(), [f"{path.name}, line 1: expected settings written as `name: value`"]
    params = _validate(_with_leads_settled(_tidy(given), path.parent / RAW), lines, faults)
    return params, [f"{path.name}, line {line}: {cause}" for line, cause in sorted(faults)]


def _plain(
    node: yaml.Node | None, key: Key, lines: dict[Key, int], faults: list[tuple[int, str]]
) -> Any:
    """Scalars stay text for pydantic to convert, so that YAML cannot read 0101 as octal."""
    if isinstance(node, yaml.MappingNode):
        mapping = {}
        for name_node, value in node.value:
            name, line = str(name_node.value).strip(), name_node.start_mark.line + 1
            is_the_users = key[:2] == ("logs", "layouts") and len(key) != 3  # a file or a column
            name = name if is_the_users else name.lower()
            if name in mapping:
                remedy = f"change the first, at line {lines[*key, name]}, and delete the second"
                faults.append((line, f"{'.'.join((*key, name))} is set twice; {remedy}"))
            lines[*key, name] = line
            mapping[name] = _plain(value, (*key, name), lines, faults)
        return mapping
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, key, lines, faults) for item in node.value]
    if node is None or node.tag.endswith(":null") or node.value.lower() == "none":
        return None
    return node.value.strip()


def _tidy(given: Yaml) -> Yaml:
    """Accept a section with nothing under it; and, for a list, one item or none."""
    given = {key: value for key, value in given.items() if value or not _section((key,))}
    fit = given.get("fit")
    for name in ("tie_a_to_n", "leave_out"):
        if isinstance(fit, dict) and not isinstance(items := fit.get(name, []), list):
            fit[name] = [] if items is None else [items]
    return given


def _with_leads_settled(given: Yaml, raw: Path) -> Yaml:
    """Null is the default diameter, except while the study has only the sample, which has no leads.

    A new study could not start from 0, as that would hide the leads of the logs that come later.
    """
    sensor = given.get("thermocouple")
    if isinstance(sensor, dict) and sensor.get("lead_diameter_mm", 0) is None:
        del sensor["lead_diameter_mm"]
        if [path.name for path in raw.glob("[!.]*") if path.suffix != ".dvc"] == [SAMPLE]:
            sensor["lead_diameter_mm"] = 0
    return given


def _section(key: Key) -> Section | None:
    found: Any = Params()
    for name in key:
        found = dict(found).get(name) if isinstance(found, Section) else None
    return found if isinstance(found, Section) else None


def _all_names(key: Key = ()) -> list[Key]:
    names = [(*key, name) for name, _ in _section(key) or ()]
    return names + [inner for name in names for inner in _all_names(name)]


def _validate(given: Yaml, lines: dict[Key, int], faults: list[tuple[int, str]]) -> Params:
    while True:
        try:
            return Params.model_validate(given)
        except ValidationError as error:
            # A setting with two allowed shapes fails once for each: report the first.
            found = {_setting(fault["loc"]): fault for fault in reversed(error.errors())}
        for key, fault in found.items():
            cause = _describe(key, fault)
            named = tuple(
                cause.removeprefix("settings: ").split()[0].split(".")
            )  # of two that clash
            faults.append((lines.get(key or named, 1), cause))
            if not key:
                return Params()
            holder = given
            for name in key[:-1]:
                holder = holder[name]
            holder.pop(key[-1], None)


def _setting(location: tuple[int | str, ...]) -> Key:
    key: Key = ()
    for part in location:
        if _section(key) is None:
            break
        key = (*key, str(part))
    return key


def _what_was_meant(key: Key) -> str:
    # Its own section comes last, so it wins over a namesake in another.
    known = sorted(_all_names(), key=lambda other: other[:-1] == key[:-1])
    by_leaf = {other[-1]: ".".join(other) for other in known}
    if nearest := _near(key[-1], by_leaf):
        return f"did you mean {by_leaf[nearest]}?"
    own = ", ".join(dict(_section(key[:-1]) or ()))
    return f"{'.'.join(key[:-1]) or 'the file'} may have {own}"


def _describe(key: Key, fault: ErrorDetails) -> str:
    name = ".".join(key)
    if fault["type"] == "extra_forbidden":
        return f"unknown setting {name}; {_what_was_meant(key)}"
    if fault["type"] == "value_error":
        return f"{name or 'settings'}: {fault['ctx']['error']}"
    if fault["type"] == "model_type":
        return f"{name} should hold settings written as `name: value`"
    value = fault["input"]
    cause = fault["msg"].removeprefix("Input ").split(", unable")[0]
    hint = " (write a decimal point)" if isinstance(value, str) and "," in value else ""
    return f"{name} is {'empty' if value is None else repr(value)}, but {cause}{hint}"


def _near(name: str, known: Collection[str]) -> str | None:
    """The same name in another section; or without its unit; or misspelt."""
    alike = [other for other in known if name in (other, other.rpartition("_")[0])]
    return min(alike or get_close_matches(name, known, 1, _ALIKE), key=len, default=None)
