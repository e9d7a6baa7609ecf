"""A Status as a panel in the terminal, or as one line where there is no terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from rich.console import Console, Group
from rich.live import Live
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from smawire.bench import status as states
from smawire.bench.status import Status
from smawire.physics import Array
from smawire.physics.correlation import NORMAL_95

_VERDICTS = {
    states.WAITING: ("Waiting for readings.", "white"),
    states.OFF_AT_REST: ("The current is off, and the wire is at rest.", "green"),
    states.COOLING: ("The current is off. Go on logging until the wire is at rest.", "yellow"),
    states.MOVING: ("Wait: this step has not settled.", "yellow"),
    states.TRANSFORMING: (
        "Wait: the wire is transforming, which stalls its temperature.",
        "yellow",
    ),
    states.SETTLED: ("Settled: it is safe to move on.", "green"),
    states.FAULT: ("This step cannot be judged.", "red"),
}
_BLOCKS, _ASCII = " ▁▂▃▄▅▆▇█", " _.-=*#"
_TRACE_ROWS = 4
_LEAST_SPAN_K = 1.0


@contextmanager
def display() -> Iterator[Callable[[Status], None]]:
    """A function that shows each status. A file or a pipe gets a line when something changes."""
    console, said = Console(), None

    def as_line(status: Status) -> None:
        nonlocal said
        news = status.file, status.state, [warning.kind for warning in status.warnings]
        if news != said:
            print(line(status), flush=True)
        said = news

    if not console.is_terminal:
        yield as_line
        return
    with Live(console=console, auto_refresh=False) as live:
        yield lambda status: live.update(panel(status, console.options.ascii_only), refresh=True)


def line(status: Status) -> str:
    numbers = ", ".join(f"{label} {value}" for label, value in _numbers(status).items())
    warnings = [f"warning: {warning}" for warning in status.warnings]
    return " ".join([f"{_title(status)}: {numbers}.", _verdict(status)[0], *warnings])


def panel(status: Status, ascii_only: bool = False) -> Panel:
    verdict, colour = _verdict(status)
    numbers = Table.grid(padding=(0, 2))
    for label, value in _numbers(status).items():
        numbers.add_row(Text(label, "dim"), Text(value))
    body = Group(
        Text(verdict, f"bold {colour}"),
        *(Text(warning.text, "bold red") for warning in status.warnings),
        numbers,
        Text(_trace(status.trace_c, _ASCII if ascii_only else _BLOCKS), "cyan", no_wrap=True),
    )
    return Panel(
        body,
        title=Text(_title(status)),
        border_style="red" if status.warnings else colour,
        width=76,
    )


def _verdict(status: Status) -> tuple[str, str]:
    if status.state == states.SETTLED and status.warnings:
        return "Settled, but see the warning before you move on.", "red"
    return _VERDICTS[status.state]


def _title(status: Status) -> str:
    return status.file + " (simulated)" * status.simulated


def _numbers(status: Status) -> dict[str, str]:
    half_k = max(NORMAL_95 * status.u_final_k, 0.1)
    numbers = {
        "current": f"{status.current_a:.4f} A",
        "temperature": f"{status.temperature_c:.2f} C",
        "final temperature": f"{status.final_c:.1f} +/- {half_k:.1f} C (95 %)",
        "wait until within 0.1 K": f"{'about ' if status.wait_s > 0 else ''}{status.wait_s:.0f} s",
    }
    return {label: "not known yet" if "nan" in value else value for label, value in numbers.items()}


def _trace(celsius: Array, marks: str) -> str:
    """This step from its start, with the scale beside it."""
    if not np.isfinite(celsius).any():
        return ""
    low, top = np.nanmin(celsius), len(marks) - 1
    high = max(np.nanmax(celsius), low + _LEAST_SPAN_K)
    heights = (
        np.nan_to_num(1 + (celsius - low) / (high - low) * (_TRACE_ROWS * top - 1))
        .round()
        .astype(int)
    )
    labels = [f"{high:7.1f} ", *[" " * 8] * (_TRACE_ROWS - 2), f"{low:7.1f} "]
    rows = ((heights - row * top).clip(0, top) for row in reversed(range(_TRACE_ROWS)))
    return "\n".join(
        label + "".join(marks[at] for at in row) for label, row in zip(labels, rows, strict=True)
    )
