"""What passes down the chain of ingest.py, and the record that each link adds to."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from smawire.campaign.conditions import RUN_SHEET, Conditions, which_wire
from smawire.campaign.discover import is_sample
from smawire.campaign.path_conditions import named_diameters
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.model.tables import Note, Readings, Run
from smawire.readers.log import Unreadable
from smawire.readers.read import Log
from smawire.settings.params import Params

PASSED_OVER = Finding(
    "not_a_log",
    "passed over",
    Topic("content that is no log", "If one is a log, list it in the run sheet."),
)


@dataclass
class Source:
    """One file, or the files that several instruments wrote during one run."""

    name: str  # its path under data/raw
    path: Path
    given: Conditions  # by the run sheet
    conditions: Conditions  # by the run sheet and the path
    listed: bool = False  # in a row of its own
    sha256: str = ""  # once it is read

    def diameters_mm(self) -> list[float]:
        """Those that it names, which need not be among the study's."""
        stated = self.conditions.diameter_mm
        return [stated] if stated else named_diameters(self.name)

    def run(self) -> Run:
        known = self.conditions.stated()
        known.pop("exclude", None)
        sample = is_sample(self.name)
        return Run(run=self.name, file=self.name, sha256=self.sha256, simulated=sample, **known)


Logs = Iterator[tuple[Source, Log]]
Runs = Iterator[tuple[Run, Readings]]


@dataclass
class Intake:
    params: Params
    run_sheet: str = RUN_SHEET  # the name of the one that the study has
    runs: list[Run] = field(default_factory=list)
    notes: list[tuple[str, Finding]] = field(default_factory=list)  # by file
    problems: list[tuple[str, int | None, str]] = field(default_factory=list)  # file, line, cause

    def note(self, file: str, *findings: Finding) -> None:
        self.notes += [(file, finding) for finding in findings]

    def sorted_notes(self) -> list[Note]:
        """Each once, under its topic."""
        notes = {
            (file, topic.name, finding.text): Note(file, topic.name, finding, topic.advice)
            for file, finding in self.notes
            if (topic := finding.topic or Topic(finding.kind))
        }
        return [notes[key] for key in sorted(notes)]

    def leave_out(self, source: Source, why: Finding) -> None:
        run = replace(source.run(), left_out=why)
        with suppress(InputError):  # a run that does not count need not name its wire
            diameter_mm = which_wire(source.diameters_mm(), self.params.wire.diameters_mm)
            run = replace(run, diameter_mm=diameter_mm)
        self.runs.append(run)

    def refuse(self, file: str, *faults: InputError | Unreadable) -> None:
        for fault in faults:
            if isinstance(fault, Unreadable):
                self.problems.append((file, fault.line, str(fault)))
            else:
                self.problems += [(file, None, cause) for cause in fault.problems]

    @contextmanager
    def checking(self, file: str) -> Iterator[None]:
        """A fault of one file is recorded, and the chain goes on to the next."""
        try:
            yield
        except (InputError, Unreadable) as fault:
            self.refuse(file, fault)
