"""Find the files that several instruments wrote during one run.

Such "parts" share a folder and their conditions. Each lacks a channel, and together they lack none.
"""

import hashlib
from dataclasses import replace
from itertools import groupby

from smawire.campaign.channels import ROOM_ROLES, lacks_a_channel, roles_among
from smawire.campaign.conditions import Conditions
from smawire.campaign.intake import PASSED_OVER, Intake, Logs, Source
from smawire.campaign.is_log import has_several_channels, is_named_like_a_log
from smawire.campaign.joining import join, labelled
from smawire.campaign.path_conditions import conditions_of, named_diameters
from smawire.campaign.steady_table import is_table
from smawire.campaign.written_cells import require_air
from smawire.readers.read import Log
from smawire.settings.params import Params

_MOST_INSTRUMENTS = 6

_Files = list[tuple[Source, Log]]


def side_by_side(sources: list[Source]) -> list[Source]:
    """Return the sources in their order, but with those that may be parts of one run together."""
    groups: dict[tuple[str, Conditions], list[Source]] = {}
    for source in sources:
        groups.setdefault(_folder_and_conditions(source), []).append(source)
    return [source for group in groups.values() for source in group]


def join_instruments(logs: Logs, intake: Intake) -> Logs:
    """Yield the logs, with the parts of each run joined into one.

    The logs must be in the order that `side_by_side` gives. A part that has no partner is yielded
    as it is, to be refused later. A file with none of the rig's channels is passed over with a
    warning.
    """
    params = intake.params
    run_names: set[str] = set()
    unrelated: _Files = []
    for _, neighbours in groupby(logs, lambda file: _folder_and_conditions(file[0])):
        parts = []
        for source, log in neighbours:
            if is_table(source.name, log) or not lacks_a_channel(log, source.conditions, params):
                run_names.add(source.name)
                yield source, log
            else:
                parts.append((source, log))
        parts.sort(key=lambda part: part[0].name)
        if _are_one_run(parts, params):
            yield from _joined(parts, run_names, intake)
            continue
        for source, log in parts:
            if _is_unrelated(source, log, params):
                unrelated.append((source, log))
            else:
                yield source, log
    if run_names:
        intake.notes += [(source.name, PASSED_OVER) for source, _ in unrelated]
    else:  # No file has the channels, so it is more likely that those in params.yaml are wrong.
        yield from unrelated


def _folder_and_conditions(source: Source) -> tuple[str, Conditions]:
    return source.name.rpartition("/")[0], source.conditions


def _labelled_logs(parts: _Files) -> dict[str, Log]:
    """Return the parts' logs by path, with each file's name in its channels' headers."""
    return labelled({source.name: log for source, log in parts})


def _are_one_run(parts: _Files, params: Params) -> bool:
    """Return whether a few files together have every channel that follows the wire."""
    if not 1 < len(parts) <= _MOST_INSTRUMENTS:
        return False
    channels = [channel for log in _labelled_logs(parts).values() for channel in log.channels]
    needed = params.channels.in_use().keys() - ROOM_ROLES
    return needed <= roles_among(channels, params).keys()


def _joined(parts: _Files, run_names: set[str], intake: Intake) -> Logs:
    """Yield the parts as one source and one log, and add its name to `run_names`.

    If they cannot be joined, nothing is yielded, and the fault is recorded in `intake`.
    """
    for source, log in parts:
        with intake.checking(source.name):
            require_air(source, log)
    sources = [source for source, _ in parts]
    name = _run_name(sources, run_names)
    run_names.add(name)
    checksums = "".join(source.sha256 for source in sources)
    whole = replace(sources[0], name=name, sha256=hashlib.sha256(checksums.encode()).hexdigest())
    with intake.checking(name):
        yield whole, join(_labelled_logs(parts), intake.params)


def _run_name(parts: list[Source], taken: set[str]) -> str:
    """Return the parts' folder if it is free and gives their conditions; else "a.csv + b.csv"."""
    first = parts[0]
    folder = first.name.rpartition("/")[0]
    names_the_wire = named_diameters(folder) == named_diameters(first.name)
    gives_conditions = names_the_wire and conditions_of(folder, first.given) == first.conditions
    if folder and gives_conditions and folder not in taken:
        return folder
    return " + ".join([first.name, *(part.path.name for part in parts[1:])])


def _is_unrelated(source: Source, log: Log, params: Params) -> bool:
    """Return whether a file only records something else in time, such as the opening of a door."""
    is_meant_as_log = source.listed or is_named_like_a_log(source.name)
    return not (is_meant_as_log or has_several_channels(log) or roles_among(log.channels, params))
