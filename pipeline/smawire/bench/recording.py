"""Write the meter's scans into a log. Each is on the disk before the next is asked for."""

import os
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from io import FileIO
from pathlib import Path

from smawire import __version__
from smawire.phrases import SIMULATED_LOG


class GrowingLog:
    """A new log that keeps all its lines, even if another program replaces or deletes its file.

    `dvc exp run`, for one, puts an earlier copy in the place of a log that is being written.
    """

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path = path  # it changes if another file has taken the log's name
        self._warn = warn
        self._content = bytearray()
        self._file: FileIO | None = None

    def append(self, lines: list[str]) -> None:
        """Add these lines to the log. The first call makes the file, which must not exist yet."""
        data = "".join(f"{line}\n" for line in lines).encode()
        if self._file is None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("xb", buffering=0)
        elif _size_of(self.path) != len(self._content):
            self._file.close()
            self._restore()
            self._file = self.path.open("ab", buffering=0)
        self._content += data
        _write_to_disk(self._file, data)

    def close(self) -> None:
        """Close the file, and write it again if it does not hold every line."""
        if self._file is None:
            return
        self._file.close()
        if _content_of(self.path) != self._content:
            self._restore()

    def _restore(self) -> None:
        """Write the whole log again, under a new name if its own now belongs to other content."""
        first_path = self.path
        number = 1
        while not self._content.startswith(_content_of(self.path)):
            number += 1
            self.path = first_path.with_stem(f"{first_path.stem} ({number})")

        # The file in its place may be a link into DVC's cache, so it is replaced, not written to.
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_name(f".staging-{self.path.name}")
        with draft.open("wb", buffering=0) as file:
            _write_to_disk(file, bytes(self._content))
        draft.replace(self.path)
        self._warn(
            f"warning: {first_path} was changed or removed during the recording. No scan is lost: "
            f"the whole log has been written again, to {self.path}."
        )


def _size_of(path: Path) -> int:
    """Return a file's size in bytes, or 0 if there is no such file."""
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def _content_of(path: Path) -> bytes:
    """Return a file's bytes, or none if there is no such file."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""


def _write_to_disk(file: FileIO, data: bytes) -> None:
    """Write the data in one call, which Ctrl-C cannot split, and wait until it is on the disk."""
    while data:  # a nearly full disk may take only a part, and then raises an error for the rest
        written = file.write(data)
        data = data[written:]
    os.fsync(file.fileno())


def record(
    log: GrowingLog,
    identity: str,
    scan: Callable[[], str],
    interval_s: float,
    now: Callable[[], datetime],
) -> Iterator[None]:
    """Add a scan to the log every `interval_s` seconds, and yield after each, without end.

    `identity` is what the meter calls itself. `scan` returns the meter's readings as text, and
    `now` returns the time to write before them.
    """
    lines = [f"Recorded by smawire {__version__} from {identity}"]
    if "SIMULATED" in identity.upper():
        lines.insert(0, SIMULATED_LOG)
    due_s = time.monotonic()
    while True:
        readings = scan()
        # The time is taken afterwards, because a scan may need several tries.
        lines.append(f"{now().isoformat(' ', 'milliseconds')},{readings}")
        # The header is written with the first scan, so a meter that fails at once leaves no file.
        log.append(lines)
        lines = []
        yield
        due_s = max(due_s + interval_s, time.monotonic())
        time.sleep(max(due_s - time.monotonic(), 0))
