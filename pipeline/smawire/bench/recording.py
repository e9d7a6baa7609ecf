"""The meter's scans into a log: a whole line each, on the disk before the next is asked for."""

import os
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from smawire import __version__
from smawire.phrases import SIMULATED_LOG


def record(
    path: Path,
    identity: str,
    scan: Callable[[], str],
    interval_s: float,
    now: Callable[[], datetime],
) -> Iterator[None]:
    """Yields after each scan, for as long as the caller asks for more."""
    path.parent.mkdir(parents=True, exist_ok=True)
    header = [SIMULATED_LOG] * ("SIMULATED" in identity.upper())
    header += [f"Recorded by smawire {__version__} from {identity}"]
    due, first = time.monotonic(), _line(scan, now)  # a meter that fails at once leaves no file
    with path.open("xb", buffering=0) as log:
        _append(log, [*header, first])
        while True:
            yield
            due = max(due + interval_s, time.monotonic())
            time.sleep(max(due - time.monotonic(), 0))
            _append(log, [_line(scan, now)])


def _line(scan: Callable[[], str], now: Callable[[], datetime]) -> str:
    readings = scan()  # timed when it arrives, as it may have taken several tries
    return f"{now().isoformat(' ', 'milliseconds')},{readings}"


def _append(log: BinaryIO, lines: list[str]) -> None:
    """In one write, which Ctrl-C cannot split."""
    log.write("".join(f"{line}\n" for line in lines).encode())
    os.fsync(log.fileno())
