"""`smawire read`: one log as it is understood."""

import sys
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from smawire.cli.console import say
from smawire.errors import InputError
from smawire.model.paths import RAW
from smawire.phrases import counted


def read(
    log: Annotated[
        Path,
        typer.Argument(help="A log, or a folder with one run's files from several instruments."),
    ],
    plot: Annotated[
        bool, typer.Option("--plot", help="Draw its steps and steady windows, in place of the CSV.")
    ] = False,
    to: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The plot's file. Default: the log's name with .png, here."
        ),
    ] = None,
    layout: Annotated[
        bool,
        typer.Option(
            "--layout", help="Print its layout, to paste under logs.layouts in params.yaml."
        ),
    ] = False,
) -> None:
    """Print a log as CSV, and say what was detected and skipped.

    The settings come from the study that the log lies in, or else from the current folder.
    """
    from smawire.campaign.by_path import open_run
    from smawire.output.log_table import write_csv
    from smawire.readers.read import unused_layouts
    from smawire.readers.units import Unit, unit_name
    from smawire.settings.logs import as_yaml, pattern_of
    from smawire.settings.params_file import nearest_study

    root, params = nearest_study(log)
    if layout and log.is_dir():
        raise InputError(f"{log}: a layout is that of one file; name a log in this folder")
    files = [log, *log.glob("*"), *(root / RAW).rglob("*")] if root and params.logs.layouts else []
    say(*(f"warning: {finding}" for finding in unused_layouts(params.logs, files)))
    understood = open_run(log, params)
    notes = understood.notes
    scans, channels = len(understood.lines), len(understood.channels)
    say(f"{counted(scans, 'scan')} of {counted(channels, 'channel')}")
    say(*(f"detected: {detail}" for detail in notes.detected))
    for channel in understood.channels:
        unit = channel.unit
        words = f"in {unit_name(unit)}" if unit else "no unit is stated, so it is shown as written"
        shown = f", shown in {unit.base}" if unit and unit != Unit(unit.base) else ""
        say(f"detected: channel {channel.name}: {words}{shown}")
    if notes.not_channels:
        say(f"detected: not channels: {', '.join(notes.not_channels)}")
    say(*(f"warning: {finding}" for finding in notes.warnings))
    if plot or to:
        from smawire.study.one_log import plot_log

        say(*plot_log(understood, log, root, params, to))
    if layout:
        print(textwrap.indent(as_yaml(pattern_of(log), understood.layout.parts()), " " * 4))
    elif not (plot or to):
        write_csv(understood, sys.stdout)
