"""What a person sees: the messages, which all go to standard error, and --help."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperCommand, TyperGroup


def say(*lines: str) -> None:
    """Wrapped for a person at a terminal; one message a line for a program or a log file."""
    for line in lines:
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            line = textwrap.fill(line, width, subsequent_indent="    ", break_on_hyphens=False)
        print(line, file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """One line that is rewritten at a terminal; elsewhere a line for each new activity."""
    live, last = sys.stderr.isatty(), ""

    def show(message: str) -> None:
        nonlocal last
        activity = message.rstrip("0123456789/ ")
        if live:
            print(f"\r{message:<40}", end="", file=sys.stderr, flush=True)
        elif activity != last:
            say(f"{activity} ...")
        last = activity

    try:
        yield show
    finally:
        if live:
            print(f"\r{'':<40}\r", end="", file=sys.stderr)


class _PlainValues:
    """In --help, typer would name an option's value by its Python type.

    An option that takes anything but a number says so itself, with `metavar`.
    """

    def get_params(self, ctx: Any) -> list[Any]:
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for option in parameters:
            if option.param_type_name == "option" and option.metavar is None:
                option.metavar = "" if option.is_flag else "NUMBER"
        return parameters


class Command(_PlainValues, TyperCommand):
    """One command."""


class Group(_PlainValues, TyperGroup):
    """smawire itself."""
