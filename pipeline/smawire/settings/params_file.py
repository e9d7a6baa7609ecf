"""From params.yaml to validated settings, with every fault named by its line."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from smawire.decoding import to_utf8
from smawire.errors import InputError
from smawire.model.paths import PARAMS, RAW, SAMPLE, study_around
from smawire.settings.faults import faults_by_setting, section_at
from smawire.settings.params import Params
from smawire.settings.section import Key
from smawire.settings.yaml_lines import Fault, parse_yaml

Settings = dict[str, Any]  # as they were written, before any is validated


def load_params(path: Path) -> Params:
    """Return the settings in this file, or raise InputError with all of its faults."""
    params, problems = check_params(path)
    if problems:
        raise InputError(*problems)
    return params


def nearest_study(log: Path) -> tuple[Path | None, Params]:
    """Return the study around a log, or else around the current folder, and its settings.

    If there is no such study, it returns None and the default settings.
    """
    root = study_around(log.absolute().parent) or study_around(Path.cwd())
    if root is None:
        return None, Params()
    return root, load_params(root / PARAMS)


def check_params(path: Path) -> tuple[Params, list[str]]:
    """Return the settings in this file, and a sentence for each of its faults.

    A faulty setting takes its default, so that the logs can be checked too. Raises InputError only
    if there is no such file.
    """
    if not path.is_file():
        raise InputError(
            f"{path}: not found. A study is a folder with params.yaml and data/raw; "
            "`smawire init FOLDER` makes one."
        )
    utf8, _ = to_utf8(path.read_bytes())
    parsed = parse_yaml(utf8.decode())
    given = parsed.content or {}
    if isinstance(given, dict):
        given = _without_empty_sections(given)
        _put_single_items_in_lists(given)
        _settle_lead_diameter(given, path.parent / RAW)
        params, faults = _validated(given, parsed.lines)
    else:
        params = Params()
        faults = [Fault(1, "expected settings written as `name: value`")]
    faults = sorted(parsed.faults + faults)
    return params, [f"{path.name}, line {fault.line}: {fault.cause}" for fault in faults]


def _without_empty_sections(given: Settings) -> Settings:
    """Return the settings without the sections that have nothing under them."""
    return {name: value for name, value in given.items() if value or section_at((name,)) is None}


def _put_single_items_in_lists(given: Settings) -> None:
    """Turn `tie_a_to_n: 50` into [50], and `leave_out:` with nothing after it into []."""
    fit = given.get("fit")
    if not isinstance(fit, dict):
        return
    for name in ("tie_a_to_n", "leave_out"):
        if name in fit and not isinstance(fit[name], list):
            fit[name] = [] if fit[name] is None else [fit[name]]


def _settle_lead_diameter(given: Settings, raw_folder: Path) -> None:
    """Replace `lead_diameter_mm: null` by the default, or by 0 if the only logs are the sample's.

    The sample has no leads. But a new study cannot start from 0, as that would hide the leads of
    the logs that come later.
    """
    thermocouple = given.get("thermocouple")
    if not isinstance(thermocouple, dict) or thermocouple.get("lead_diameter_mm", 0) is not None:
        return
    contents = [path.name for path in raw_folder.glob("[!.]*") if path.suffix != ".dvc"]
    if contents == [SAMPLE]:
        thermocouple["lead_diameter_mm"] = 0
    else:
        del thermocouple["lead_diameter_mm"]


def _validated(given: Settings, lines: dict[Key, int]) -> tuple[Params, list[Fault]]:
    """Return the settings and their faults. Faulty ones are deleted until the rest are valid."""
    faults: list[Fault] = []
    while True:
        try:
            return Params.model_validate(given), faults
        except ValidationError as error:
            fault_of = faults_by_setting(error.errors(), lines)
        faults += fault_of.values()
        if () in fault_of:  # two sections clash, and either may be the wrong one
            return Params(), faults
        for setting in fault_of:
            _delete(given, setting)


def _delete(given: Settings, setting: Key) -> None:
    """Remove one setting from `given`, in place, so that it takes its default."""
    section = given
    for name in setting[:-1]:
        section = section[name]
    section.pop(setting[-1], None)
