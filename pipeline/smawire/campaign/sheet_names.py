"""Find the log or the folder that a run sheet's cell names."""

import re
from pathlib import PurePosixPath

from smawire.readers.log import Unreadable
from smawire.readers.units import tidy

# How loosely a cell names its target. If it fits several, the least loose one wins.
_EXACT = 0
_WITHOUT_SUFFIX = 2
_FOLDER = 4
_WITHOUT_ITS_FOLDERS = 1  # added to any of those


class LogNames:
    """Every way to name these logs and their folders: by any ending of a path, in any case."""

    def __init__(self, logs: list[str]) -> None:
        self._targets: dict[str, list[tuple[int, str]]] = {}
        for log in logs:
            self._add(log, log, _EXACT)
            self._add(str(PurePosixPath(log).with_suffix("")), log, _WITHOUT_SUFFIX)
        for folder in {log.rpartition("/")[0] for log in logs} - {""}:
            self._add(folder, f"{folder}/", _FOLDER)
            self._add(f"{folder}/", f"{folder}/", _FOLDER)

    def target_of(self, cell: str) -> str:
        """Return the path of the log, or of the folder with a final slash; "" if there is none.

        An empty cell, or one that fits two targets equally well, raises Unreadable.
        """
        if not cell:
            raise Unreadable("the row names no file")
        name = tidy(cell).replace("\\", "/")
        name = re.sub(r"^(.*/)?data/raw/|^\./", "", name).casefold()
        fitting = sorted(self._targets.get(name, []))
        if not fitting:
            return ""
        least_loose = [target for looseness, target in fitting if looseness == fitting[0][0]]
        if len(least_loose) > 1:
            raise Unreadable(
                f"{cell} could be {least_loose[0]} or {least_loose[1]}; give its folder too"
            )
        return least_loose[0]

    def _add(self, name: str, target: str, looseness: int) -> None:
        """Let `name` stand for `target`, both whole and without any of its first folders."""
        parts = tidy(name).casefold().split("/")
        for dropped in range(len(parts)):
            rank = looseness + _WITHOUT_ITS_FOLDERS if dropped else looseness
            self._targets.setdefault("/".join(parts[dropped:]), []).append((rank, target))
