"""Which files are parts of one run: each lacks a channel, and together they lack none."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from smawire.campaign.channels import roles_among
from smawire.campaign.conditions import Conditions, conditions_of, named_diameters
from smawire.campaign.joining import join, labelled
from smawire.campaign.one_run import Source, read_file
from smawire.campaign.run_sheet import conditions_in
from smawire.errors import InputError
from smawire.settings.params import Params

_MOST_INSTRUMENTS = 6
_KNOWN_OTHERWISE = {"ambient_temperature", "pressure"}


def runs_of_parts(
    files: dict[str, Path], sheet: dict[str, Conditions], params: Params
) -> Iterator[tuple[str, dict[str, Source]]]:
    """Each run's name and its parts, which share a folder and their conditions."""
    groups = _grouped(sorted(files), sheet)
    folders = [folder for folder, _ in groups]
    for (folder, _), names in groups.items():
        if 1 < len(names) <= _MOST_INSTRUMENTS:
            parts = {name: read_file(files[name], params) for name in names}
            if _lack_no_channel(parts, params):
                yield _run_name(folder if folders.count(folder) == 1 else "", names), parts


def _grouped(
    names: list[str], sheet: dict[str, Conditions]
) -> dict[tuple[str, Conditions | None], list[str]]:
    groups: dict[tuple[str, Conditions | None], list[str]] = {}
    for name in names:
        conditions = None
        with suppress(InputError):  # which is said of the file itself
            conditions = conditions_of(name, conditions_in(sheet, name))
        groups.setdefault((name.rpartition("/")[0], conditions), []).append(name)
    return groups


def _lack_no_channel(parts: dict[str, Source], params: Params) -> bool:
    logs = labelled({name: log for name, (log, _) in parts.items()})
    found = roles_among([channel for log in logs.values() for channel in log.channels], params)
    return params.channels.in_use().keys() - _KNOWN_OTHERWISE <= found.keys()


def _run_name(own_folder: str, names: list[str]) -> str:
    if own_folder and _says_all(own_folder, names[0]):
        return own_folder
    return " + ".join([names[0], *(Path(name).name for name in names[1:])])


def _says_all(folder: str, file: str) -> bool:
    """The conditions may be in the files' own names."""
    try:
        same_wire = named_diameters(folder) == named_diameters(file)
        return same_wire and conditions_of(folder, Conditions()) == conditions_of(
            file, Conditions()
        )
    except InputError:
        return False


def joined(parts: dict[str, Source], params: Params) -> Source:
    checksum = hashlib.sha256("".join(own for _, own in parts.values()).encode()).hexdigest()
    return join(labelled({name: log for name, (log, _) in parts.items()}), params), checksum
