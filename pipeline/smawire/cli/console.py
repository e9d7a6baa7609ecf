"""Messages, which all go to standard error."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
