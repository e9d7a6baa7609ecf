"""List the files under data/raw, and tell by their names which may be logs.

A file's "name" is its path under data/raw, with forward slashes.
"""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from smawire.errors import InputError
from smawire.model.paths import RAW, SAMPLE

_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".log", ".lvm", ".xls", ".xlsx", ".xlsm")
# Documents, pictures, programs and archives. A note says that they were passed over.
_NEVER_LOGS = re.compile(
    r"^readme|^licen[cs]e|\.(jpe?g|png|gif|bmp|tiff?|heic|svg|mp4|mov|pdf|docx?|pptx?|md|html?"
    r"|py|ipynb|m|json|ya?ml|ini|lnk|zip|7z|gz|bak|tmp)$",
    re.I,
)
# What the system, Excel and DVC leave in a folder. A name like .1torr.csv is not hidden.
_HIDDEN = re.compile(r"\.(?!\d)|~\$|thumbs\.db$|desktop\.ini$|__macosx$|.*\.dvc$", re.I)
_RUN_SHEET = re.compile(r"runs\.(csv|tsv|txt|xlsx?)", re.I)


@dataclass(frozen=True)
class RawFiles:
    """The files under data/raw, sorted into kinds by their names."""

    candidates: dict[str, Path]  # the files that may be logs, by name
    passed_over: list[str]  # the names of documents and pictures
    run_sheet: Path | None

    def files(self, sample: bool) -> dict[str, Path]:
        """Return the candidates of the simulated sample if `sample` is True, else the user's."""
        return {name: path for name, path in self.candidates.items() if is_sample(name) == sample}


def discover(raw: Path) -> RawFiles:
    """Return the files under the folder `raw`, sorted into kinds by their names alone.

    Two run sheets raise an InputError.
    """
    candidates = {}
    passed_over = []
    sheets = []
    for name, path in files_under(raw):
        if _RUN_SHEET.fullmatch(name):
            sheets.append(path)
        elif _NEVER_LOGS.search(path.name):
            passed_over.append(name)
        else:
            candidates[name] = path
    if len(sheets) > 1:
        names = " and ".join(sorted(sheet.name for sheet in sheets))
        raise InputError(f"{RAW}: {names} are both run sheets; keep one")
    return RawFiles(dict(sorted(candidates.items())), passed_over, sheets[0] if sheets else None)


def files_under(raw: Path) -> Iterator[tuple[str, Path]]:
    """Yield the name and the path of each file under `raw` that is not hidden.

    Links to folders are followed, but never into a folder that has been visited.
    """
    visited = set()
    for folder, subfolders, files in os.walk(raw, followlinks=True):
        visited.add(os.path.realpath(folder))
        subfolders[:] = sorted(  # os.walk enters only those that stay in this list.
            subfolder
            for subfolder in subfolders
            if not _HIDDEN.match(subfolder)
            and os.path.realpath(Path(folder, subfolder)) not in visited
        )
        for file in files:
            if not _HIDDEN.match(file):
                path = Path(folder, file)
                yield _portable_name(path.relative_to(raw)), path


def has_log_suffix(name: str) -> bool:
    """Return whether a name ends like a text file or a workbook that smawire can read."""
    return name.lower().endswith(_LOG_SUFFIXES)


def is_sample(name: str) -> bool:
    """Return whether a name lies in the folder of the simulated sample."""
    return name.lower().startswith(f"{SAMPLE}/")


def is_steady_table(name: str) -> bool:
    """Return whether a file is named like a table of steady readings: steady*.csv, for example."""
    return name.rpartition("/")[2].lower().startswith("steady")


def _portable_name(path: Path) -> str:
    """Return a path as the same text on every system, whatever its locale and its accents."""
    text = os.fsencode(path.as_posix()).decode(errors="replace")
    return unicodedata.normalize("NFC", text)
