"""Arguments in, messages out. Each command imports its code only when it runs."""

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
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # its own holds on to memory
    gc.set_threshold(200_000)  # imports make many objects and no garbage, and looking is slow
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a character
    warnings.simplefilter("ignore", RangeWarning)  # the results carry them, and they are said
    try:
        app(prog_name="smawire")
    except InputError as error:
        several = [f"{len(error.problems)} problems", *error.problems]
        _fail(*(several if len(error.problems) > 1 else [str(error)]))
    except OSError as error:
        _fail(f"{error.filename or 'a file'}: {error.strerror}")
    finally:
        gc.freeze()  # spares the exit a last sweep through every library's objects


def _fail(cause: str, *problems: str) -> None:
    say(f"error: {cause}", *(f"  - {problem}" for problem in problems))
    sys.exit(1)
