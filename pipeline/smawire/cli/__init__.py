"""Arguments in, messages out. Each command imports its code only when it runs."""

import gc
import io
import os
import sys
import warnings
from typing import Annotated

import typer

from smawire import __version__
from smawire.cli import bench, plan, predict, read, study, transient
from smawire.cli.console import say
from smawire.cli.help import Command, Group
from smawire.errors import InputError, RangeWarning
from smawire.study.stages import TASKS

app = typer.Typer(
    cls=Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)
for command in (study.run, study.init, read.read, study.paper, study.simulate):
    app.command(cls=Command, rich_help_panel="Study")(command)
for at_the_bench in (bench.watch, bench.record):
    app.command(cls=Command, rich_help_panel="At the bench")(at_the_bench)
for use in (predict.predict, transient.transient, plan.plan):
    app.command(cls=Command, rich_help_panel="Prediction")(use)
for name, task in TASKS.items():  # for the dvc.yaml of an earlier release
    app.command(name, cls=Command, help=task.__doc__, hidden=True)(study.task)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"smawire {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """From the logs of a heated-wire experiment to natural-convection correlations."""


def main() -> None:
    # The matrices are small, so more threads would only compete with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # imports make many objects and no garbage, and looking is slow
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a character
    warnings.simplefilter("ignore", RangeWarning)  # the results carry them, and they are said
    try:
        app(prog_name="smawire")
    except InputError as error:
        many = len(error.problems) > 1
        say(f"error: {len(error.problems)} problems" if many else f"error: {error}")
        for problem in error.problems if many else ():
            say(f"  - {problem}")
        sys.exit(1)
    except OSError as error:
        say(f"error: {error.filename or 'a file'}: {error.strerror}")
        sys.exit(1)
    finally:
        gc.freeze()  # spares the exit a last sweep through every library's objects
