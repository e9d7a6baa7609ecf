"""The ingest's record of which files it has read."""

from dataclasses import replace
from pathlib import Path

from smawire import __version__
from smawire.campaign.discover import is_sample
from smawire.campaign.intake import PASSED_OVER, Intake
from smawire.study.dvc_blind_spots import folder_checksum
from smawire.study.log_lists import LogRecord, logs_on_disk, without_sample
from smawire.study.lost_logs import expected_here


def record_before_reading(root: Path) -> LogRecord:
    """Return a record of every file in data/raw that may be a log, as it is at this moment."""
    return LogRecord(
        version=__version__,
        folder_checksum=folder_checksum(root),
        read=tuple(logs_on_disk(root)),
        expected=tuple(expected_here(root)),
    )


def with_only_logs(record: LogRecord, intake: Intake) -> LogRecord:
    """Return the record without the files that the ingest did not take for logs.

    Those are notes, and the sample in a study that has logs of its own.
    """
    notes = {name for name, finding in intake.notes if finding.kind == PASSED_OVER.kind}
    logs = [log for log in record.read if log.name not in notes]
    # A run from several instruments may be named after its folder alone, hence the slash.
    uses_the_sample = any(is_sample(f"{run.file}/") for run in intake.runs)
    if not uses_the_sample:
        logs = without_sample(logs)
    return replace(record, read=tuple(logs))
