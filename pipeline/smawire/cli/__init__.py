"""The command line. Each command imports its code only when it runs, so that it starts fast."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Annotated

import typer

from smawire import __version__
from smawire.cli import bench, diff, explain, plan, predict, read, study, transient
from smawire.cli.console import Command, Group, say
from smawire.errors import InputError, RangeWarning
from smawire.study.stages import TASKS

app = typer.Typer(
    cls=Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)
_PANELS: dict[str, list[Callable[..., None]]] = {
    "Study": [
        study.run,
        diff.diff,
        explain.explain,
        study.init,
        read.read,
        study.paper,
        study.simulate,
    ],
    "At the bench": [bench.watch, bench.record],
    "Prediction": [predict.predict, transient.transient, plan.plan],
}
for panel, commands in _PANELS.items():
    for command in commands:
        app.command(cls=Command, rich_help_panel=panel)(command)
# The dvc.yaml of an early release runs each task as a command of its own.
for name, task in TASKS.items():
    app.command(name, cls=Command, help=task.__doc__, hidden=True)(study.task)


def _show_version(is_asked: bool) -> None:
    if is_asked:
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
    """Run the command line. Bad input ends it with a message and exit status 1."""
    _tune_for_speed()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a character
    warnings.simplefilter("ignore", RangeWarning)  # each command prints these in its own words
    try:
        app(prog_name="smawire")
    except InputError as error:
        _print_input_error(error)
        sys.exit(1)
    except OSError as error:
        say(f"error: {error.filename or 'a file'}: {error.strerror}")
        sys.exit(1)
    finally:
        gc.freeze()  # skips a slow last search for garbage in every library's objects


def _tune_for_speed() -> None:
    """Set up the libraries for many small calculations. This must be done before they load."""
    # The matrices are small, so more threads would only compete with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Arrow's own pool does not give memory back.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Imports make many objects and no garbage, so frequent searches for garbage waste time.
    gc.set_threshold(200_000)


def _print_input_error(error: InputError) -> None:
    """Print the warnings that the error carries as notes, and then each of its problems."""
    for note in getattr(error, "__notes__", []):
        say(f"warning: {note}")
    if len(error.problems) > 1:
        say(f"error: {len(error.problems)} problems")
        say(*(f"  - {problem}" for problem in error.problems))
    else:
        say(f"error: {error}")
