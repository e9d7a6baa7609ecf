"""`smawire watch` and `smawire record`."""

import json
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from smawire.cli import wire
from smawire.cli.console import say
from smawire.errors import InputError

if TYPE_CHECKING:
    from smawire.bench.recording import GrowingLog
    from smawire.bench.status import Status
    from smawire.settings.params import Params

Limit = Annotated[float | None, Option(help="Warn if the wire is heading past this temperature.")]

_WARNINGS_ABOUT_THE_MATERIAL = ("old_leads_correction", "other_load")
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
    from smawire.bench.look import look, look_patiently
    from smawire.bench.panel import display

    # For a folder, the study is looked for from a file inside it.
    params = _bench_settings(log / "log" if log.is_dir() else log, fits, load_mpa)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        show = _print_json if as_json else stack.enter_context(display())
        if once:
            show(look(log, params, limit_c))
            return
        while True:
            show(look_patiently(log, params, limit_c))
            time.sleep(_REFRESH_S)


def _bench_settings(log: Path, fits: Path | None = None, load_mpa: float = 100.0) -> "Params":
    """Return the settings of the log's study, with the wire that `smawire predict` would take.

    With `fits`, the wire's diameter and material are the measured ones, at the nearest load.
    """
    from smawire.settings.params import Material
    from smawire.settings.params_file import nearest_study

    root, params = nearest_study(log)
    options = {"law": "paper", "fits": fits, "load_mpa": load_mpa}
    # A wire cannot be built without surroundings, but these play no part at the bench.
    options |= {"angle_deg": 0, "pressure_torr": 760, "ambient_c": 22}
    properties_to_print = ("diameter_mm", "specific_heat_j_kgk", "heating_c")
    study_params = params if root else None
    bench_wire = wire.wire_from_options(
        options, study_params, properties_to_print, law_text="none; the log alone is used"
    )
    for warning in bench_wire.law.warnings:
        if warning.kind in _WARNINGS_ABOUT_THE_MATERIAL:
            say(f"warning: {warning}")

    material = {name: getattr(bench_wire.alloy, name) for name in Material.model_fields}
    params = params.changed("material", **material)
    if fits:
        params = params.changed("wire", diameter_mm=bench_wire.diameter_mm)
    return params


def _print_json(status: "Status") -> None:
    """Print the status as one line of JSON, without the temperatures that only the panel draws."""
    from smawire.model.documents import plain

    fields = plain(status)
    del fields["trace_c"]
    print(json.dumps(fields), flush=True)


def record(
    log: Annotated[Path, Argument(help="The new log, like data/raw/100MPa/700torr_0deg.csv.")],
    resource: Annotated[
        str | None, Option(metavar="ADDRESS", help="The meter's VISA address.")
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Use a simulated meter and rig instead.")
    ] = False,
    interval_s: Annotated[float, Option(min=0.01, max=3600, help="The time between scans.")] = 2.0,
    scans: Annotated[
        int | None, Option(min=1, help="Stop after this many scans. Default: at Ctrl-C.")
    ] = None,
    limit_c: Limit = None,
    timeout_s: Annotated[
        float, Option(min=0.1, max=600, help="Wait this long for a reply.")
    ] = 10.0,
    baud_rate: Annotated[int, Option(help="For RS-232, as set on the meter.")] = 9600,
    speed: Annotated[float, Option(min=1, help="Run a dry run this many times faster.")] = 50.0,
) -> None:
    """Scan the study's channels from a Keithley 2700 or 2701 into a log, and watch it.

    It resets the meter and clears its buffer. It never drives the supply.
    """
    from smawire.bench import keithley, recording
    from smawire.bench.look import look_patiently
    from smawire.bench.panel import display

    if dry_run == bool(resource):
        raise InputError("give either the meter's address with --resource, or --dry-run")
    if log.exists() or log.is_symlink():
        raise InputError(f"{log} already exists, and is never overwritten. Choose another name")
    params = _bench_settings(log)
    growing_log = recording.GrowingLog(log, say)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        rig = None
        now: Callable[[], datetime] = datetime.now
        if dry_run:
            from smawire.simulation.dry_run import DryRun
            from smawire.simulation.meter import Meter, serving

            rig = DryRun(log.as_posix(), params, interval_s)
            simulated_meter = Meter(
                rig.measure, speed, junction_c=params.thermocouple.cold_junction_c
            )
            resource = stack.enter_context(serving(simulated_meter))
            interval_s /= speed
            now = rig.now
        meter = keithley.scanning(str(resource), params, timeout_s, baud_rate, say)
        identity, scan = stack.enter_context(meter)
        stack.callback(_finish, growing_log)
        show = stack.enter_context(display())

        next_refresh_s = 0.0
        for _ in islice(recording.record(growing_log, identity, scan, interval_s, now), scans):
            if rig and rig.finished:
                break
            if time.monotonic() > next_refresh_s:
                show(look_patiently(growing_log.path, params, limit_c))
                next_refresh_s = time.monotonic() + _SHORTEST_REFRESH_S


def _finish(log: "GrowingLog") -> None:
    """Close the log, and say where it is."""
    log.close()
    if log.path.exists():
        say(f"The scans are in {log.path}.")
