"""The lists of logs that a study keeps, so that a log which has gone is noticed.

There are two. reports/logs.csv travels to colleagues with the results. data/processed/logs.json
stays on this computer, so it still knows a log after a colleague's commit has dropped it.
"""

import csv
import hashlib
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from smawire.campaign.discover import discover, files_under, has_log_suffix, is_sample
from smawire.errors import InputError
from smawire.model.documents import read_json
from smawire.model.paths import LOG_LIST, RAW

_MD5 = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True, order=True)
class LogFile:
    """A log or the run sheet. DVC stores its copy of the file under the same MD5 checksum."""

    name: str  # its path under data/raw
    md5: str  # empty if it is not known


@dataclass(frozen=True)
class LogRecord:
    """The content of data/processed/logs.json."""

    version: str  # of the smawire that read the logs
    folder_checksum: str  # of data/raw, just before the logs were read
    read: tuple[LogFile, ...]  # by the latest ingest
    expected: tuple[LogFile, ...]  # by the last complete results


def possible_logs(root: Path) -> dict[str, Path]:
    """Return the path of the run sheet and of each file that may be a log, by its name."""
    contents = discover(root / RAW)
    files = dict(contents.candidates)
    if contents.run_sheet:
        files[contents.run_sheet.name] = contents.run_sheet
    # A broken link is left for the ingest to name.
    return {name: path for name, path in files.items() if path.is_file()}


def absent(root: Path, logs: Iterable[LogFile]) -> list[LogFile]:
    """Return those of these files whose names are not in data/raw."""
    # Neither test is enough alone. files_under passes over hidden files, and a system may store an
    # accent in another way than the list does.
    names_here = {name for name, _ in files_under(root / RAW)}
    unmatched = [log for log in logs if log.name not in names_here]
    return [log for log in unmatched if not (root / RAW / log.name).exists()]


def own_logs(root: Path) -> list[str]:
    """Return the names of the files that may be logs, without the sample and the run sheet."""
    return list(discover(root / RAW).files(sample=False))


def ignores_the_sample(root: Path) -> bool:
    """Return whether the study has a file of its own with the suffix of a log."""
    return any(has_log_suffix(name) for name in own_logs(root))


def checksum_of(path: Path, algorithm: str = "md5") -> str:
    """Return a file's checksum in hexadecimal, or "" if the file cannot be read."""
    digest = hashlib.new(algorithm, usedforsecurity=False)
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, lambda: digest).hexdigest()
    except OSError:
        return ""


def logs_on_disk(root: Path) -> list[LogFile]:
    """Return the run sheet and each file that may be a log, with its checksum."""
    return sorted(LogFile(name, checksum_of(path)) for name, path in possible_logs(root).items())


def without_sample(logs: Iterable[LogFile]) -> list[LogFile]:
    """Return the logs that are not in the sample's folder."""
    return [log for log in logs if not is_sample(log.name)]


def stored_record(path: Path) -> LogRecord | None:
    """Return the record in this logs.json, or None if the file is missing or damaged."""
    try:
        return read_json(path, LogRecord)
    except (OSError, InputError):
        return None


def list_as_csv(logs: Iterable[LogFile]) -> str:
    """Return the text of reports/logs.csv."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["file", "md5"])
    writer.writerows([f"{RAW}/{log.name}", log.md5] for log in logs)
    return text.getvalue()


def shared_list(root: Path) -> list[LogFile]:
    """Return the logs in reports/logs.csv, which may be a colleague's list.

    Other lines are passed over, such as the header and the marks of a conflict in git.
    """
    try:
        text = (root / LOG_LIST).read_text(encoding="utf-8-sig", errors="replace")
        rows = list(csv.reader(io.StringIO(text)))
    except (OSError, csv.Error):
        return []
    logs = [LogFile(row[0].removeprefix(f"{RAW}/"), row[1]) for row in rows if len(row) == 2]
    return [log for log in logs if is_well_formed(log)]


def is_well_formed(log: LogFile) -> bool:
    """Return whether an entry of a list has a checksum, and a name that stays inside data/raw."""
    stays_inside = ".." not in re.split(r"[/\\]", log.name)
    return stays_inside and bool(_MD5.fullmatch(log.md5))
