"""`smawire watch` and `smawire record`."""

import json
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from datetime import datetime
from itertools import islice, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from smawire.cli import wire
from smawire.cli.console import say
from smawire.errors import InputError

if TYPE_CHECKING:
    from smawire.bench.status import Status
    from smawire.settings.params import Params

Limit = Annotated[float | None, Option(help="Warn if the wire is heading past this temperature.")]

_OF_THE_MATERIAL = ("old_leads_correction", "other_load")  # among the cautions of a law
_REFRESH_S = 1.0
_SHORTEST_REFRESH_S = 0.2


def watch(
    log: Annotated[Path, Argument(help="A growing log; or a folder, to follow its newest.")],
    limit_c: Limit = None,
    once: Annotated[bool, Option("--once", help="Give one answer, and stop.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print each answer as a line of JSON.")] = False,
    fits: Annotated[
        Path | None, Option(metavar="FILE", help="The wire as measured: reports/fits.json.")
    ] = None,
    load_mpa: Annotated[float, Option(help="Which load of --fits to take.")] = 100.0,
) -> None:
    """Follow a log, and say when the step in progress has really settled. Ctrl-C stops it."""
    from smawire.bench.panel import display
    from smawire.bench.status import look, look_patiently

    params = _settings(log / "log" if log.is_dir() else log, fits, load_mpa)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        show = _print_json if as_json else stack.enter_context(display())
        show((look if once else look_patiently)(log, params, limit_c))
        while not once:
            time.sleep(_REFRESH_S)
            show(look_patiently(log, params, limit_c))


def _settings(log: Path, fits: Path | None = None, load_mpa: float = 100.0) -> "Params":
    """Those of the log's study, with the wire that the prediction commands would take."""
    from smawire.settings.params import Material
    from smawire.settings.params_file import nearest_study

    root, params = nearest_study(log)
    in_open_air = {"angle_deg": 0, "pressure_torr": 760, "ambient_c": 22}  # not used from here
    options = in_open_air | {"law": "paper", "fits": fits, "load_mpa": load_mpa}
    names = ("diameter_mm", "specific_heat_j_kgk", "heating_c")
    taken = wire.wire_from_options(
        options, params if root else None, names, "none; the log alone is used"
    )
    say(*(f"warning: {c}" for c in taken.law.warnings if c.kind in _OF_THE_MATERIAL))
    material = {name: getattr(taken.alloy, name) for name in Material.model_fields}
    params = params.changed("material", **material)
    return params.changed("wire", diameter_mm=taken.diameter_mm) if fits else params


def _print_json(status: "Status") -> None:
    from smawire.model.documents import plain

    print(json.dumps({k: v for k, v in plain(status).items() if k != "trace_c"}), flush=True)


def record(
    log: Annotated[Path, Argument(help="The new log, like data/raw/100MPa/700torr_0deg.csv.")],
    resource: Annotated[
        str | None, Option(metavar="ADDRESS", help="The meter's VISA address.")
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Use a simulated meter and rig instead.")
    ] = False,
    interval_s: Annotated[float, Option(min=0.01, max=3600, help="Between scans.")] = 2.0,
    scans: Annotated[
        int | None, Option(min=1, help="Stop after so many. Default: at Ctrl-C.")
    ] = None,
    limit_c: Limit = None,
    timeout_s: Annotated[float, Option(min=0.1, max=600, help="To wait for the meter.")] = 10.0,
    baud_rate: Annotated[int, Option(help="On RS-232; as set on the meter.")] = 9600,
    speed: Annotated[float, Option(min=1, help="How much faster than life a dry run goes.")] = 50.0,
) -> None:
    """Scan the study's channels from a Keithley 2700 or 2701 into a log, and watch it.

    It resets the meter and clears its buffer. It never drives the supply.
    """
    from smawire.bench import keithley, recording

    if dry_run == bool(resource):
        raise InputError("give either the meter's address with --resource, or --dry-run")
    if log.exists() or log.is_symlink():
        raise InputError(f"{log} already exists, and is never overwritten. Choose another name")
    params = _settings(log)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        rig = None
        if dry_run:
            from smawire.simulation.dry_run import DryRun
            from smawire.simulation.meter import Meter, serving

            rig = DryRun(log.as_posix(), params, interval_s)
            fake = Meter(rig.measure, speed, params.thermocouple.cold_junction_c)
            resource = stack.enter_context(serving(fake))
        meter = keithley.scanning(str(resource), params, timeout_s, baud_rate, say)
        identity, scan = stack.enter_context(meter)
        stack.callback(lambda: say(*[f"The scans are in {log}."] * log.exists()))
        pace = (interval_s / speed, rig.now) if rig else (interval_s, datetime.now)
        taken = islice(recording.record(log, identity, scan, *pace), scans)
        _show_each(takewhile(lambda _: not (rig and rig.finished), taken), log, params, limit_c)


def _show_each(scans: Iterable[None], log: Path, params: "Params", limit_c: float | None) -> None:
    from smawire.bench.panel import display
    from smawire.bench.status import look_patiently

    with display() as show:
        due = 0.0
        for _ in scans:
            if time.monotonic() > due:
                show(look_patiently(log, params, limit_c))
                due = time.monotonic() + _SHORTEST_REFRESH_S
