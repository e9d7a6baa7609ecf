"""Which files are parts of one run: each lacks a channel, and together they lack none."""

import hashlib
from dataclasses import replace
from itertools import chain, groupby

from smawire.campaign.channels import ROOM_ROLES, lacks_a_channel, roles_among
from smawire.campaign.conditions import Conditions
from smawire.campaign.intake import PASSED_OVER, Intake, Logs, Source
from smawire.campaign.is_log import is_named_like_a_log, reads_like_a_log
from smawire.campaign.joining import join, labelled
from smawire.campaign.path_conditions import conditions_of, named_diameters
from smawire.campaign.steady_table import is_table
from smawire.campaign.written_cells import require_air
from smawire.readers.read import Log
from smawire.settings.params import Params

_MOST_INSTRUMENTS = 6


def _place(source: Source) -> tuple[str, Conditions]:
    """What the parts of a run share: their folder and their conditions."""
    return source.name.rpartition("/")[0], source.conditions


def side_by_side(sources: list[Source]) -> list[Source]:
    """In their order, but with those that may be parts of one run together."""
    places: dict[tuple[str, Conditions], list[Source]] = {}
    for source in sources:
        places.setdefault(_place(source), []).append(source)
    return list(chain(*places.values()))


def join_instruments(logs: Logs, intake: Intake) -> Logs:
    """A whole log passes as it is. So does a part that has no partner, to be refused later."""
    params, strays, names = intake.params, [], set()
    for _, neighbours in groupby(logs, lambda pair: _place(pair[0])):
        parts = []
        for source, log in neighbours:
            if is_table(source.name, log) or not lacks_a_channel(log, source.conditions, params):
                names.add(source.name)
                yield source, log
            else:
                parts.append((source, log))
        parts.sort(key=lambda part: part[0].name)
        own = labelled({source.name: log for source, log in parts})
        if 1 < len(own) <= _MOST_INSTRUMENTS and _lack_no_channel(own, params):
            for source, log in parts:
                with intake.checking(source.name):
                    require_air(source, log)
            whole = _as_one([source for source, _ in parts], taken=names)
            names.add(whole.name)
            with intake.checking(whole.name):
                yield whole, join(own, params)
        else:
            strays += [part for part in parts if _is_another_record(*part, params)]
            yield from (part for part in parts if not _is_another_record(*part, params))
    if names:
        intake.notes += [(source.name, PASSED_OVER) for source, _ in strays]
    else:  # more likely, it is the channels in params.yaml that are wrong
        yield from strays


def _lack_no_channel(logs: dict[str, Log], params: Params) -> bool:
    found = roles_among([channel for log in logs.values() for channel in log.channels], params)
    return params.channels.in_use().keys() - ROOM_ROLES <= found.keys()


def _is_another_record(source: Source, log: Log, params: Params) -> bool:
    """A stamped text file with none of the rig's channels, such as the log of a door."""
    is_meant = source.listed or is_named_like_a_log(source.name)
    return not (is_meant or reads_like_a_log(log, False) or roles_among(log.channels, params))


def _as_one(parts: list[Source], taken: set[str]) -> Source:
    """Named after its folder, unless the conditions are in the files' own names."""
    first, name = parts[0], _place(parts[0])[0]
    same_wire = named_diameters(name) == named_diameters(first.name)
    says_all = same_wire and conditions_of(name, first.given) == first.conditions
    if not (name and says_all) or name in taken:
        name = " + ".join([first.name, *(part.path.name for part in parts[1:])])
    checksum = hashlib.sha256("".join(part.sha256 for part in parts).encode()).hexdigest()
    return replace(first, name=name, sha256=checksum)
