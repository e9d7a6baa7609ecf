"""The checks on a study's files that are made before and after its tasks."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from smawire import __version__
from smawire.errors import InputError
from smawire.model.paths import BACKUP_LIST, LOG_LIST, LOG_RECORD, RAW
from smawire.study import backup
from smawire.study.dvc_blind_spots import folder_checksum
from smawire.study.log_lists import (
    absent,
    list_as_csv,
    logs_on_disk,
    own_logs,
    shared_list,
    stored_record,
    without_sample,
)
from smawire.study.log_warnings import backup_warnings, loss_warnings
from smawire.study.lost_logs import expected_here, find_losses
from smawire.study.staleness import other_version_warning, version_of_fits
from smawire.study.store import Study


def refuse_study_that_awaits_its_logs(root: Path) -> None:
    """Raise InputError if the study's logs are in a backup, and none of them is here.

    The sample would otherwise take their place, in the results and in data/raw.dvc.
    """
    if not backup.is_backed_up(root) or own_logs(root):
        return
    refuse_if_listed_logs_are_missing(root)
    expected = without_sample([*expected_here(root), *shared_list(root)])
    if absent(root, expected):
        raise InputError(
            f"{RAW} has none of the study's logs, and {BACKUP_LIST} does not list them any more. "
            f"Put back the earlier file (with git: `git checkout HEAD -- {BACKUP_LIST}`), and then "
            f"run `dvc pull`. To start again without those logs, delete {BACKUP_LIST}"
        )


def refuse_if_listed_logs_are_missing(root: Path) -> None:
    """Raise InputError if data/raw.dvc lists files that are not in data/raw."""
    if backup.is_backed_up(root) and backup.lacks_listed_files(root):
        raise InputError(
            f"{RAW} lacks logs that {BACKUP_LIST} lists. Run `dvc pull` to get them from the "
            "backup. If that fails, docs/sharing.md in smawire's manual has other ways back"
        )


@contextmanager
def naming_missing_logs(root: Path) -> Iterator[None]:
    """Add the warnings about missing logs, as notes, to an InputError from the block."""
    try:
        yield
    except InputError as error:
        with suppress(InputError, OSError):  # the first error matters more
            present = logs_on_disk(root)
            # In a new clone, the error itself says how to get every log.
            has_had_logs = own_logs(root) or without_sample(expected_here(root))
            if has_had_logs or not backup.is_backed_up(root):
                for warning in loss_warnings(root, find_losses(root, present), present):
                    error.add_note(warning)
        raise


def account_for_logs(study: Study) -> list[str]:
    """Write the lists of the logs that the new results used, and return the warnings about logs.

    The warnings name the logs that have gone, and those that the backup would leave out.
    """
    root = study.root
    record = stored_record(study.update.newest(LOG_RECORD))
    if record is None:  # an earlier release read the logs
        return []
    losses = find_losses(root, record.read)
    warnings = [*backup_warnings(root, record.read), *loss_warnings(root, losses, record.read)]

    # A log that has gone stays expected while data/raw.dvc lists it. So it is named once more, by
    # the `dvc repro` that takes it off that list.
    listed = backup.current_list(root) or []
    still_listed = [log for log in losses.gone if log in listed]
    study.save(LOG_RECORD, replace(record, expected=(*record.read, *still_listed)))
    study.update.write_text(LOG_LIST, list_as_csv(record.read))
    return warnings


def outdated_warnings(root: Path) -> list[str]:
    """Return a warning if the finished results rest on another version's work, or on older logs."""
    record = stored_record(root / LOG_RECORD)
    versions = [version_of_fits(root), record.version if record else None]
    for version in versions:
        if version != __version__:
            return [other_version_warning(root, version)]
    if record and record.folder_checksum != folder_checksum(root):
        return [
            f"{RAW} has changed since the logs were read, so these results may lack a log, or the "
            "end of one. Run `dvc repro` or `smawire run` again."
        ]
    return []
