"""`smawire read`: one log as it is understood."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from smawire.cli.console import say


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
) -> None:
    """Print a log as CSV, and say what was detected and skipped.

    The settings come from the study that the log lies in, or else from the current folder.
    """
    from smawire.campaign.by_path import open_run
    from smawire.output import sentences
    from smawire.output.log_table import write_csv
    from smawire.readers.units import unit_words
    from smawire.settings.params_file import nearest_study

    root, params = nearest_study(log)
    understood = open_run(log, params)
    notes = understood.notes
    say(f"{len(understood.lines)} scans of {len(understood.channels)} channel(s)")
    say(*(f"detected: {detail}" for detail in notes.detected))
    for channel in understood.channels:
        say(f"detected: channel {channel.name}: {unit_words(channel.unit)}")
    if notes.not_channels:
        say(f"detected: not channels: {', '.join(notes.not_channels)}")
    say(*(f"warning: {sentences.say(finding)}" for finding in notes.warnings))
    if plot or to:
        from smawire.study.one_log import plot_log

        say(*plot_log(understood, log, root, params, to))
    else:
        write_csv(understood, sys.stdout)
