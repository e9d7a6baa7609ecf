"""`smawire read`: one log as it is understood."""

import csv
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smawire.cli.console import say

if TYPE_CHECKING:
    from smawire.logs.read import Log
    from smawire.params import Params
    from smawire.physics import Array


def read(
    log: Annotated[Path, typer.Argument(help="A log: reading strings, a table or a workbook.")],
    plot: Annotated[
        bool, typer.Option("--plot", help="Draw its steps and steady windows, in place of the CSV.")
    ] = False,
    to: Annotated[
        Path | None, typer.Option(help="The plot's file. Default: the log's name with .png, here.")
    ] = None,
) -> None:
    """Print a log as CSV, and say what was detected and skipped.

    The settings come from the study that the log lies in, or else from the current folder.
    """
    from smawire.logs.read import columns_of, open_log
    from smawire.params import Params
    from smawire.params_file import load_params
    from smawire.study import PARAMS

    folders = [*log.absolute().parents, Path.cwd()]
    root = next((folder for folder in folders if (folder / PARAMS).is_file()), None)
    params = load_params(root / PARAMS) if root else Params()
    understood = open_log(log, params.logs)
    say(f"{len(understood.lines)} scans of {len(understood.channels)} channel(s)")
    say(*(f"detected: {detail}" for detail in understood.notes.detected))
    say(*(f"warning: {detail}" for _, detail in understood.notes.warnings))
    if plot or to:
        _plot(understood, log, root, params, to)
        return
    _print_csv(columns_of(understood))


def _print_csv(columns: dict[str, "Array"]) -> None:
    import pyarrow as pa
    import pyarrow.csv as arrow_csv

    from smawire.output.text import spreadsheet_safe

    csv.writer(sys.stdout, lineterminator="\n").writerow(map(spreadsheet_safe, columns))
    table = pa.table({name: pa.array(v, mask=v != v) for name, v in columns.items()})
    for batch in table.to_batches(100_000):
        rows = pa.BufferOutputStream()
        arrow_csv.write_csv(batch, rows, arrow_csv.WriteOptions(include_header=False))
        sys.stdout.write(str(rows.getvalue(), "ascii"))


def _plot(log: "Log", path: Path, root: Path | None, params: "Params", to: Path | None) -> None:
    from smawire.analysis.steady import examine
    from smawire.errors import InputError
    from smawire.logs.channels import rig_readings
    from smawire.logs.ingest import sheet_conditions
    from smawire.output.plots import plot_history
    from smawire.physics.air import ZERO_C
    from smawire.study import RAW

    try:
        readings = rig_readings(log, params, optional={"ambient_temperature", "pressure"})
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    target = to or Path(f"{path.stem}.png")
    if root and target.resolve().is_relative_to((root / RAW).resolve()):
        if to:
            raise InputError(f"{to}: smawire never writes into {RAW}")
        target = root / target.name
    given = sheet_conditions(root / RAW, path) if root else None
    ambient_c = given.ambient_c if given and given.ambient_c is not None else float("nan")
    run = {"timed": log.timed, "ambient_c": ambient_c, "pressure_pa": 0.0}
    steps, trace = examine(readings, run, params)
    for number, step in enumerate(steps, start=1):
        where = ""
        if "wire_k" in step:
            where = f"{step['current_a']:.3f} A, {step['wire_k'] - ZERO_C:.1f} C, "
            where += f"lines {step['first_line']:.0f}-{step['last_line']:.0f}: "
        say(f"step {number}: {where}{step['reason'] or 'steady'}")
    left_out = "excluded in the run sheet" if given and given.exclude else trace["left_out"]
    remarks = [
        left_out and f"left out: {left_out}",
        trace.get("spikes"),
        trace.get("ambient_doubt"),
    ]
    say(*(f"warning: {remark}" for remark in remarks if remark))
    remark = "; ".join(filter(None, ["simulated log" * log.simulated, remarks[0]]))
    time_s, wire_c, current_a = (readings[name] for name in ("time_s", "wire_c", "current_a"))
    plot_history(target, path.name, remark, time_s, wire_c, current_a, steps)
    say(f"The plot is in {target}.")
