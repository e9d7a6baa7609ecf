"""What DVC holds of a study's logs. Nothing is changed here.

DVC keeps each file under its checksum, in its cache and in the backup. The names of the files are
in a list, which it keeps in the same way. data/raw.dvc holds only the checksum of that list.
"""

import json
import re
import subprocess
import unicodedata
from pathlib import Path
from typing import Any

from smawire.campaign.discover import files_under
from smawire.model.paths import BACKUP_LIST, RAW
from smawire.study.log_lists import LogFile, absent, is_well_formed

_USUAL_CACHE = ".dvc/cache"


def is_backed_up(root: Path) -> bool:
    """Return whether `dvc add data/raw` has been run in this study."""
    return (root / BACKUP_LIST).exists()


def current_list(root: Path) -> list[LogFile] | None:
    """Return the files that data/raw.dvc lists, or None if that list cannot be read from here."""
    return _list_with_checksum(root, _list_checksum(_pointer_text(root)))


def lists_never_fetched(root: Path) -> list[list[LogFile] | None]:
    """Return the lists that DVC's cache lacks, as after a `git pull` without `dvc pull`.

    `dvc repro` overwrites data/raw.dvc before any stage runs, so the last commit's is looked at
    too. A list that cannot be read from the backup is given as None.
    """
    pointers = [_pointer_text(root), _committed_pointer_text(root)]
    unmatched = [text for text in pointers if not _has_the_totals_of_the_folder(root, text)]
    checksums = {_list_checksum(text) for text in unmatched} - {""}
    unfetched = sorted(checksum for checksum in checksums if not cached_copy(root, checksum))
    return [_list_with_checksum(root, checksum) for checksum in unfetched]


def lacks_listed_files(root: Path) -> bool:
    """Return whether data/raw.dvc lists files that are not in data/raw."""
    listed = current_list(root)
    if listed is not None:
        return bool(absent(root, listed))
    pointer = _pointer_text(root)
    return bool(_list_checksum(pointer)) and not _has_the_totals_of_the_folder(root, pointer)


def checksum_in_cached_lists(root: Path, name: str) -> str:
    """Return the checksum that the newest list in DVC's cache gives this log, or ""."""
    lists = (root / _USUAL_CACHE).glob("files/md5/*/*.dir")
    for path in sorted(lists, key=lambda path: path.stat().st_mtime_ns, reverse=True):
        for file in _read_list(path) or []:
            if file.name == name:
                return file.md5
    return ""


def cached_copy(root: Path, checksum: str) -> Path | None:
    """Return the path of the file with this checksum in DVC's cache, or None if it is not there."""
    usual = root / _USUAL_CACHE / _stored_name(checksum)
    if usual.is_file():
        return usual
    other_cache = _dvc_config(root).get("cache", {}).get("dir")
    if other_cache and Path(other_cache, _stored_name(checksum)).is_file():
        return Path(other_cache, _stored_name(checksum))
    return None


def address_in_backup(root: Path, checksum: str) -> str | None:
    """Return where the backup keeps the file with this checksum, or None if none is set up.

    The file may not have been pushed there.
    """
    config = _dvc_config(root)
    default_remote = config.get("core", {}).get("remote")
    url = config.get("remote", {}).get(default_remote, {}).get("url")
    if not url:
        return None
    folder = url.replace("\\", "/").rstrip("/")
    return f"{folder}/{_stored_name(checksum)}"


def _stored_name(checksum: str) -> str:
    """Return the path, inside DVC's cache or the backup, of the file with this checksum."""
    return f"files/md5/{checksum[:2]}/{checksum[2:]}"


def _dvc_config(root: Path) -> dict[str, Any]:
    """Return DVC's settings for the study. DVC is slow to import, so this is asked only at need."""
    from dvc.config import Config
    from dvc.exceptions import DvcException

    try:
        return Config(str(root / ".dvc"))
    except DvcException:
        return {}


def _pointer_text(root: Path) -> str:
    """Return the text of data/raw.dvc, or "" if there is no such file."""
    if not is_backed_up(root):
        return ""
    return (root / BACKUP_LIST).read_text(encoding="utf-8", errors="replace")


def _committed_pointer_text(root: Path) -> str:
    """Return the text of data/raw.dvc in the last commit, or "" if git has none."""
    command = ["git", "cat-file", "blob", f"HEAD:./{BACKUP_LIST}"]
    try:
        answer = subprocess.run(command, cwd=root, capture_output=True, check=False)
    except OSError:  # git is not installed
        return ""
    return answer.stdout.decode(errors="replace")


def _list_checksum(pointer: str) -> str:
    """Return the checksum of the list that the text of a data/raw.dvc points to, or ""."""
    match = re.search(r"md5: ([0-9a-f]{32}\.dir)", pointer)
    return match[1] if match else ""


def _has_the_totals_of_the_folder(root: Path, pointer: str) -> bool:
    """Return whether the text of a data/raw.dvc gives the count and size of the files here."""
    sizes = [path.stat().st_size for _, path in files_under(root / RAW) if path.is_file()]
    totals = dict(re.findall(r"\b(nfiles|size): (\d+)", pointer))
    return totals == {"nfiles": str(len(sizes)), "size": str(sum(sizes))}


def _list_with_checksum(root: Path, checksum: str) -> list[LogFile] | None:
    """Return a list from the cache, or from a backup that is a folder; or else None."""
    if not checksum:
        return None
    place = cached_copy(root, checksum) or address_in_backup(root, checksum)
    return _read_list(Path(place)) if place else None


def _read_list(path: Path) -> list[LogFile] | None:
    """Return the files in one of DVC's lists, or None if it is absent or damaged."""
    try:
        files = [
            LogFile(unicodedata.normalize("NFC", entry["relpath"]), entry["md5"])
            for entry in json.loads(path.read_bytes())
        ]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return [file for file in files if is_well_formed(file)]
