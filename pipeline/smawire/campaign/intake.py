"""The types that pass down the chain in ingest.py, and the record that each link adds to."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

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
    listed: bool = False  # the run sheet has a row for the file itself
    sha256: str = ""  # of its bytes, once it has been read

    def diameters_mm(self) -> list[float]:
        """Return the run sheet's diameter, or else every one in the path. There may be none.

        They need not be among those of the study, under wire.diameter_mm.
        """
        if self.conditions.diameter_mm:
            return [self.conditions.diameter_mm]
        return named_diameters(self.name)

    def run(self) -> Run:
        """Return a Run with the source's name and conditions. Those not known are NaN."""
        known = self.conditions.stated()
        known.pop("exclude", None)
        simulated = is_sample(self.name)
        return Run(run=self.name, file=self.name, sha256=self.sha256, simulated=simulated, **known)


Logs = Iterator[tuple[Source, Log]]
Runs = Iterator[tuple[Run, Readings]]


class Problem(NamedTuple):
    """A fault that stops the analysis."""

    file: str  # its path under data/raw, or "" for the study as a whole
    line: int | None
    cause: str


@dataclass
class Intake:
    """The runs, notes and problems that have been found so far under data/raw."""

    params: Params
    run_sheet: str = RUN_SHEET  # the name of the study's run sheet
    runs: list[Run] = field(default_factory=list)
    notes: list[tuple[str, Finding]] = field(default_factory=list)  # each with its file
    problems: list[Problem] = field(default_factory=list)

    def note(self, file: str, *findings: Finding) -> None:
        """Record what the user must be told about a file."""
        self.notes += [(file, finding) for finding in findings]

    def sorted_notes(self) -> list[Note]:
        """Return each distinct note once, sorted by file, topic and text."""
        notes = {}
        for file, finding in self.notes:
            topic = finding.topic or Topic(finding.kind)
            notes[file, topic.name, finding.text] = Note(file, topic.name, finding, topic.advice)
        return [notes[key] for key in sorted(notes)]

    def leave_out(self, source: Source, reason: Finding) -> None:
        """Record a source as a run that does not count."""
        run = replace(source.run(), left_out=reason)
        with suppress(InputError):  # A run that does not count need not name its wire.
            diameter_mm = which_wire(source.diameters_mm(), self.params.wire.diameters_mm)
            run = replace(run, diameter_mm=diameter_mm)
        self.runs.append(run)

    def refuse(self, file: str, *faults: InputError | Unreadable) -> None:
        """Record a file's faults, so that they can be raised together with all the others."""
        for fault in faults:
            if isinstance(fault, Unreadable):
                self.problems.append(Problem(file, fault.line, str(fault)))
            else:
                self.problems += [Problem(file, None, cause) for cause in fault.problems]

    @contextmanager
    def checking(self, file: str) -> Iterator[None]:
        """Record a fault that the `with` block raises as this file's, and go on after the block."""
        try:
            yield
        except (InputError, Unreadable) as fault:
            self.refuse(file, fault)
