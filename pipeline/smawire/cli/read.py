"""`smawire read`: show how one log is understood."""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smawire.cli.console import say
from smawire.errors import InputError
from smawire.model.paths import RAW
from smawire.phrases import counted

if TYPE_CHECKING:
    from smawire.readers.read import Log

_UNDER_LAYOUTS = " " * 4  # the indent of a pattern in params.yaml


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
    from smawire.settings.logs import as_yaml, pattern_of
    from smawire.settings.params_file import nearest_study

    root, params = nearest_study(log)
    if layout and log.is_dir():
        raise InputError(f"{log}: a layout is that of one file; name a log in this folder")
    if root and params.logs.layouts:
        files = [log, *log.glob("*"), *(root / RAW).rglob("*")]
        say(*(f"warning: {finding}" for finding in unused_layouts(params.logs, files)))
    understood = open_run(log, params)
    say(*_description(understood))
    if plot or to:
        from smawire.study.one_log import plot_log

        say(*plot_log(understood, log, root, params, to))
    if layout:
        lines = as_yaml(pattern_of(log), understood.layout.parts())
        print(textwrap.indent(lines, _UNDER_LAYOUTS))
    elif not (plot or to):
        write_csv(understood, sys.stdout)


def _description(log: "Log") -> list[str]:
    """Return the lines that give the log's size, what was detected in it, and its warnings."""
    from smawire.readers.units import unit_name

    details = list(log.notes.detected)
    for channel in log.channels:
        if channel.unit is None:
            unit_text = "no unit is stated, so it is shown as written"
        elif channel.unit.is_base:
            unit_text = f"in {unit_name(channel.unit)}"
        else:
            unit_text = f"in {unit_name(channel.unit)}, shown in {channel.unit.base}"
        details.append(f"channel {channel.name}: {unit_text}")
    if log.notes.not_channels:
        details.append(f"not channels: {', '.join(log.notes.not_channels)}")
    return [
        f"{counted(len(log.lines), 'scan')} of {counted(len(log.channels), 'channel')}",
        *(f"detected: {detail}" for detail in details),
        *(f"warning: {finding}" for finding in log.notes.warnings),
    ]
