"""What a person sees: the messages, which all go to standard error, and --help."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperCommand, TyperGroup

_INDENT = "    "
_PROGRESS_WIDTH = 40


def say(*messages: str) -> None:
    """Print each message to standard error. At a terminal, long lines are wrapped.

    A line that starts with four spaces is there to be copied, so it is never wrapped.
    """
    for message in messages:
        for line in message.split("\n"):
            if sys.stderr.isatty() and not line.startswith(_INDENT):
                width = shutil.get_terminal_size().columns - 1
                line = textwrap.fill(line, width, subsequent_indent=_INDENT, break_on_hyphens=False)
            print(line, file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a message of progress, such as "reading logs 3/156".

    A terminal gets one line, which is rewritten. A file gets a line for each new activity.
    """
    is_terminal = sys.stderr.isatty()
    last_activity = ""

    def show(message: str) -> None:
        nonlocal last_activity
        activity = message.rstrip("0123456789/ ")
        if is_terminal:
            print(f"\r{message:<{_PROGRESS_WIDTH}}", end="", file=sys.stderr, flush=True)
        elif activity != last_activity:
            say(f"{activity} ...")
        last_activity = activity

    try:
        yield show
    finally:
        if is_terminal:
            print(f"\r{' ' * _PROGRESS_WIDTH}\r", end="", file=sys.stderr)


class _PlainValues:
    """Makes --help call an option's value NUMBER, where typer would print its Python type.

    An option that takes anything but a number names its value itself, with `metavar`.
    """

    def get_params(self, ctx: Any) -> list[Any]:
        """Return the command's arguments and options, with a name for each option's value."""
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for option in parameters:
            if option.param_type_name == "option" and option.metavar is None:
                option.metavar = "" if option.is_flag else "NUMBER"
        return parameters


class Command(_PlainValues, TyperCommand):
    """One command."""


class Group(_PlainValues, TyperGroup):
    """smawire itself."""
