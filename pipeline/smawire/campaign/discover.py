"""Which files under data/raw are logs."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from smawire.errors import InputError
from smawire.model.paths import RAW, SAMPLE

_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".log", ".lvm", ".xls", ".xlsx", ".xlsm")
_NEVER_LOGS = re.compile(
    r"^readme|^licen[cs]e|\.(jpe?g|png|gif|bmp|tiff?|heic|svg|mp4|mov|pdf|docx?|pptx?|md|html?"
    r"|py|ipynb|m|json|ya?ml|ini|lnk|zip|7z|gz|bak|tmp)$",
    re.I,
)
_LITTER = re.compile(r"\.(?!\d)|~\$|thumbs\.db$|desktop\.ini$|__macosx$|.*\.dvc$", re.I)
_RUN_SHEET = re.compile(r"runs\.(csv|tsv|txt|xlsx?)", re.I)


@dataclass(frozen=True)
class Found:
    candidates: dict[str, Path]  # by path under data/raw
    passed_over: list[str]
    run_sheet: Path | None

    def files(self, sample: bool) -> dict[str, Path]:
        return {name: path for name, path in self.candidates.items() if is_sample(name) == sample}


def has_log_suffix(name: str) -> bool:
    return name.lower().endswith(_LOG_SUFFIXES)


def is_sample(name: str) -> bool:
    return name.lower().startswith(f"{SAMPLE}/")


def is_steady_table(name: str) -> bool:
    return name.rpartition("/")[2].lower().startswith("steady")


def files_under(raw: Path) -> Iterator[tuple[str, Path]]:
    """Each with the same name on every system, whatever its locale and its way with accents."""
    visited = set()
    for folder, folders, files in os.walk(raw, followlinks=True):
        visited.add(os.path.realpath(folder))
        folders[:] = sorted(
            name
            for name in folders
            if not _LITTER.match(name) and os.path.realpath(Path(folder, name)) not in visited
        )
        for path in (Path(folder, file) for file in files if not _LITTER.match(file)):
            name = os.fsencode(path.relative_to(raw).as_posix()).decode(errors="replace")
            yield unicodedata.normalize("NFC", name), path


def discover(raw: Path) -> Found:
    candidates, passed_over, sheets = {}, [], []
    for name, path in files_under(raw):
        if _RUN_SHEET.fullmatch(name):
            sheets.append(path)
        elif _NEVER_LOGS.search(path.name):
            passed_over.append(name)
        else:
            candidates[name] = path
    if len(sheets) > 1:
        listed = " and ".join(sorted(sheet.name for sheet in sheets))
        raise InputError(f"{RAW}: {listed} are both run sheets; keep one")
    return Found(dict(sorted(candidates.items())), passed_over, next(iter(sheets), None))
