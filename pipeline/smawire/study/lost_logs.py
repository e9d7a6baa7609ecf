"""Notice the logs that a study had and no longer has."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq

from smawire.campaign.discover import has_log_suffix, is_sample
from smawire.model.paths import LOG_RECORD, RAW, RUNS, SAMPLE
from smawire.study import backup
from smawire.study.log_lists import (
    LogFile,
    absent,
    checksum_of,
    ignores_the_sample,
    possible_logs,
    shared_list,
    stored_record,
    without_sample,
)


@dataclass(frozen=True)
class Losses:
    """What is missing from data/raw."""

    gone: list[LogFile]  # no file has their name or their content
    other_versions: list[LogFile]  # data/raw has these, but shorter, or before a colleague's change
    has_unread_list: bool  # data/raw.dvc stands for a list that cannot be read from here


def expected_here(root: Path) -> list[LogFile]:
    """Return the logs that the last results on this computer used."""
    record = stored_record(root / LOG_RECORD)
    if record:
        return list(record.expected)
    return _gone_since_an_earlier_release(root)


def find_losses(root: Path, present: Collection[LogFile]) -> Losses:
    """Return what is missing, given the logs that are `present` in data/raw.

    The logs that should be there are those of the last results, ours or a colleague's, and those
    that the backup lists. A log that was only renamed or moved is not missing.
    """
    ours = expected_here(root)
    shared = shared_list(root)
    listed: list[LogFile] = []
    unfetched_lists = []
    if backup.is_backed_up(root):
        unfetched_lists = backup.lists_never_fetched(root)
        for files in [backup.current_list(root), *unfetched_lists]:
            listed += [file for file in files or [] if has_log_suffix(file.name)]

    gone = _gone(root, [*ours, *listed, *shared], present)
    uses_the_sample = not ignores_the_sample(root) and (root / RAW / SAMPLE).is_dir()
    if not uses_the_sample:
        gone = without_sample(gone)

    other_versions = []
    if backup.is_backed_up(root):
        from_colleague = set(shared) - set(ours)
        other_versions += _shortened(root, ours, present)
        other_versions += _changed_by_a_colleague(root, from_colleague, ours, present)
    has_unread_list = None in unfetched_lists
    return Losses(gone, sorted(without_sample(other_versions)), has_unread_list)


def _gone(root: Path, expected: list[LogFile], present: Collection[LogFile]) -> list[LogFile]:
    """Return the expected logs of which data/raw has neither the name nor the content.

    `expected` may hold several versions of a log. The first that DVC's cache has is returned, or
    else the last.
    """
    versions_by_name: dict[str, list[LogFile]] = {}
    for log in absent(root, expected):
        versions_by_name.setdefault(log.name, []).append(log)
    contents_here = {log.md5 for log in present}
    gone = []
    for _, versions in sorted(versions_by_name.items()):
        if any(log.md5 in contents_here for log in versions):
            continue
        cached = []
        if len(set(versions)) > 1:  # the cache is slow to ask
            cached = [log for log in versions if backup.cached_copy(root, log.md5)]
        gone.append(cached[0] if cached else versions[-1])
    return gone


def _shortened(root: Path, ours: Iterable[LogFile], present: Collection[LogFile]) -> list[LogFile]:
    """Return the logs of which data/raw has only the beginning.

    That is what a checkout leaves of a log that has grown since it was listed. `ours` are the logs
    that the last results on this computer used, and `present` those in data/raw now.
    """
    paths = possible_logs(root)
    shortened = []
    for log in set(ours) - set(present):
        if not log.md5 or log.name not in paths:
            continue
        copy = backup.cached_copy(root, log.md5)
        if copy and copy.stat().st_size > paths[log.name].stat().st_size:
            is_its_beginning = copy.read_bytes().startswith(paths[log.name].read_bytes())
            if is_its_beginning:
                shortened.append(log)
    return shortened


def _changed_by_a_colleague(
    root: Path, theirs: set[LogFile], ours: Iterable[LogFile], present: Collection[LogFile]
) -> list[LogFile]:
    """Return those of a colleague's files that are here with older content or an older name.

    `theirs` are the logs that only the colleague's results used, `ours` those that the last results
    on this computer used, and `present` those in data/raw now.
    """
    names_here = {log.name for log in present}
    untouched_contents = {log.md5 for log in set(ours) & set(present)}
    changed = []
    for log in theirs - set(present):
        if log.name in names_here:
            # A version that is in the cache was pulled, and has then been edited here.
            if not backup.cached_copy(root, log.md5):
                changed.append(log)
        elif log.md5 in untouched_contents:
            changed.append(log)
    return changed


def _gone_since_an_earlier_release(root: Path) -> list[LogFile]:
    """Return the logs that runs.parquet names and data/raw lacks.

    Releases before 0.4.0 kept no other list. It has each file's SHA-256, and not its MD5.
    """
    try:
        with (root / RUNS).open("rb") as file:
            runs = pq.ParquetFile(file).read(["file", "sha256"], use_threads=False).to_pylist()
    except (OSError, ValueError):
        return []
    paths = possible_logs(root)
    sha256_by_name = {
        name: run["sha256"] for run in runs for name in _logs_behind(run["file"], paths)
    }
    absent_names = [name for name in sha256_by_name if name not in paths]
    if not absent_names:
        return []
    contents_here = {checksum_of(path, "sha256") for path in paths.values()}
    return [
        LogFile(name, "" if is_sample(name) else backup.checksum_in_cached_lists(root, name))
        for name in absent_names
        if sha256_by_name[name] not in contents_here
    ]


def _logs_behind(file: str, names_here: Collection[str]) -> list[str]:
    """Return the names of the logs behind one entry of the column `file` in runs.parquet.

    A run that several instruments logged is entered as its folder, or as "folder/a.csv + b.csv".
    """
    if file in names_here:
        return [file]
    in_folder = [name for name in names_here if name.startswith(f"{file}/")]
    if in_folder:
        return in_folder
    first, *others = file.split(" + ")
    folder = first[: first.rfind("/") + 1]
    return [first, *(folder + other for other in others)]
