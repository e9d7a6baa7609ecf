"""Show a Status as a panel in the terminal, or as one line where there is no terminal."""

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

# The sentence and the colour for each state.
_ADVICE = {
    states.WAITING: ("Waiting for readings.", "white"),
    states.OFF_AT_REST: ("The current is off, and the wire is at rest.", "green"),
    states.COOLING: ("The current is off. Go on logging until the wire is at rest.", "yellow"),
    states.SETTLING: ("Wait: this step has not settled.", "yellow"),
    states.TRANSFORMING: (
        "Wait: the wire is transforming, which stalls its temperature.",
        "yellow",
    ),
    states.SETTLED: ("Settled: it is safe to move on.", "green"),
    states.FAULT: ("This step cannot be judged.", "red"),
}
# The characters that fill a cell of the plot, from empty to full.
_BLOCKS = " ▁▂▃▄▅▆▇█"
_ASCII_BLOCKS = " _.-=*#"
_PLOT_ROWS = 4
_LEAST_PLOT_SPAN_K = 1.0  # so that noise does not fill the plot
_LEAST_HALF_WIDTH_K = 0.1
_PANEL_WIDTH = 76
_UNKNOWN = "not known yet"


@contextmanager
def display() -> Iterator[Callable[[Status], None]]:
    """Yield a function that shows a status.

    A terminal gets a panel that is redrawn. A file or a pipe gets a line when the log, the state
    or the kinds of warning change.
    """
    console = Console()
    last_shown = None

    def print_line_if_new(status: Status) -> None:
        nonlocal last_shown
        essentials = (status.file, status.state, [warning.kind for warning in status.warnings])
        if essentials != last_shown:
            print(line(status), flush=True)
        last_shown = essentials

    if not console.is_terminal:
        yield print_line_if_new
        return
    with Live(console=console, auto_refresh=False) as live:
        yield lambda status: live.update(panel(status, console.options.ascii_only), refresh=True)


def line(status: Status) -> str:
    """Return the status as one line of text."""
    numbers = ", ".join(f"{label} {value}" for label, value in _numbers(status).items())
    advice, _ = _advice(status)
    warnings = [f"warning: {warning}" for warning in status.warnings]
    return " ".join([f"{_title(status)}: {numbers}.", advice, *warnings])


def panel(status: Status, ascii_only: bool = False) -> Panel:
    """Return the status as a panel: the advice, the warnings, the numbers and a small plot."""
    advice, colour = _advice(status)
    numbers = Table.grid(padding=(0, 2))
    for label, value in _numbers(status).items():
        numbers.add_row(Text(label, "dim"), Text(value))
    plot = _text_plot(status.trace_c, _ASCII_BLOCKS if ascii_only else _BLOCKS)
    body = Group(
        Text(advice, f"bold {colour}"),
        *(Text(warning.text, "bold red") for warning in status.warnings),
        numbers,
        Text(plot, "cyan", no_wrap=True),
    )
    return Panel(
        body,
        title=Text(_title(status)),
        border_style="red" if status.warnings else colour,
        width=_PANEL_WIDTH,
    )


def _advice(status: Status) -> tuple[str, str]:
    """Return the sentence that says what to do, and its colour."""
    if status.state == states.SETTLED and status.warnings:
        return "Settled, but see the warning before you move on.", "red"
    return _ADVICE[status.state]


def _title(status: Status) -> str:
    return f"{status.file} (simulated)" if status.simulated else status.file


def _numbers(status: Status) -> dict[str, str]:
    """Return the text of each number, with its unit, by its label."""
    half_width_k = max(NORMAL_95 * status.u_final_k, _LEAST_HALF_WIDTH_K)
    final = f"{status.final_c:.1f} +/- {half_width_k:.1f} C (95 %)"
    wait = f"{status.wait_s:.0f} s"
    if status.wait_s > 0:
        wait = f"about {wait}"
    return {
        "current": _if_known(status.current_a, f"{status.current_a:.4f} A"),
        "temperature": _if_known(status.temperature_c, f"{status.temperature_c:.2f} C"),
        "final temperature": _if_known(status.final_c + status.u_final_k, final),
        "wait until within 0.1 K": _if_known(status.wait_s, wait),
    }


def _if_known(value: float, text: str) -> str:
    """Return the text, or "not known yet" if the value is NaN."""
    return _UNKNOWN if np.isnan(value) else text


def _text_plot(celsius: Array, blocks: str) -> str:
    """Return a bar chart of the temperatures as lines of text, with the scale on its left.

    `blocks` holds the characters that fill one cell of the chart, from empty to full.
    """
    if not np.isfinite(celsius).any():
        return ""
    lowest_c = np.nanmin(celsius)
    highest_c = max(np.nanmax(celsius), lowest_c + _LEAST_PLOT_SPAN_K)
    fractions = (celsius - lowest_c) / (highest_c - lowest_c)

    # The lowest temperature gets a bar of one level, so that only a lost reading leaves a gap.
    levels_per_row = len(blocks) - 1
    heights = 1 + fractions * (_PLOT_ROWS * levels_per_row - 1)
    heights = np.nan_to_num(heights).round().astype(int)

    labels = {0: f"{lowest_c:.1f}", _PLOT_ROWS - 1: f"{highest_c:.1f}"}
    lines = []
    for row in reversed(range(_PLOT_ROWS)):
        levels = (heights - row * levels_per_row).clip(0, levels_per_row)
        bars = "".join(blocks[level] for level in levels)
        lines.append(f"{labels.get(row, ''):>7} {bars}")
    return "\n".join(lines)
