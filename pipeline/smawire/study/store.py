"""A study as a stage sees it: its settings, and its files as the types that model/ declares."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, get_args

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from smawire.errors import InputError
from smawire.model import paths, tables
from smawire.model.calibration import Calibration
from smawire.model.columns import as_declared, frame_of, types_of
from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Diagnostics
from smawire.model.documents import as_json, differs_only_by_rounding, read_json
from smawire.model.findings import Finding
from smawire.model.fits import Fits, LoadFit, WireEmissivity
from smawire.model.results import Analysis
from smawire.settings.params import Params
from smawire.settings.params_file import load_params
from smawire.study.progress import ShowProgress, show_nothing
from smawire.study.update import Update

TABLES: dict[str, Any] = {
    paths.RUNS: tables.Run,
    paths.NOTES: tables.Note,
    paths.STEPS: tables.Step,
    paths.TRACES: tables.Trace,
    paths.VACUUM: tables.VacuumStep,
    paths.REDUCED: tables.Reduced,
    paths.BUDGET: tables.BudgetEntry,
    paths.POINTS: tables.Point,
    paths.PREDICTED: tables.PredictedStep,
    paths.COOLING: tables.CoolingEstimate,
}
_BY_WIRE = (paths.RUNS, paths.STEPS, paths.VACUUM, paths.EMISSIVITY, paths.REDUCED, paths.POINTS)


def _findings_in(name: str) -> list[str]:
    """A column of findings is stored as two: its sentences, and its kinds in `..._kind`."""
    declared = types_of(TABLES[name]) if name in TABLES else {}
    return [column for column, kind in declared.items() if Finding in (kind, *get_args(kind))]


def _without_marks(settings: dict[str, Any]) -> dict[str, Any]:
    """Return the content of settings.json without the marks for DVC, whose names have spaces."""
    cleaned = dict(settings)
    for section_name, section in settings.items():
        if isinstance(section, dict):
            cleaned[section_name] = {key: section[key] for key in section if " " not in key}
    return cleaned


def _with_its_wire(load: LoadFit, diameter_mm: float) -> LoadFit:
    """Format 1 knew one wire, and did not list it."""
    wire = WireEmissivity(
        diameter_mm=diameter_mm,
        emissivity=load.emissivity,
        u_emissivity=load.u_emissivity,
        source=load.emissivity_source,
    )
    return replace(load, wires=load.wires or (wire,))


@dataclass(frozen=True)
class Study:
    """pyarrow is given open files, as it cannot always encode a path outside a UTF-8 locale."""

    update: Update
    params: Params
    show_progress: ShowProgress = show_nothing

    @classmethod
    def stored(cls, root: Path) -> "Study":
        """The last results with the settings that made them, to read. It takes no lock."""
        update, file = Update(root, root / ".staging-unused"), root / paths.SETTINGS
        if not file.exists():  # as when the tasks were run one by one
            return cls(update, load_params(root / paths.PARAMS))
        settings = _without_marks(json.loads(file.read_bytes()))
        return cls(update, Params.model_validate(settings))

    @property
    def root(self) -> Path:
        return self.update.root

    def save(self, name: str, document: object) -> None:
        text = as_json(document)
        if name.startswith(paths.REPORTS):  # these are kept in git
            with suppress(OSError, ValueError):
                old = (self.root / name).read_text(encoding="utf-8")
                text = old if differs_only_by_rounding(json.loads(text), json.loads(old)) else text
        self.update.write_text(name, text)

    def fits(self) -> Fits:
        fits = read_json(self.update.source(paths.FITS), Fits)
        loads = [_with_its_wire(load, fits.wire.diameter_mm) for load in fits.loads]
        return replace(fits, loads=loads)

    def calibration(self) -> Calibration:
        try:
            file = self.update.source(paths.CALIBRATION)
        except InputError:  # format 1 has none
            return Calibration()
        return read_json(file, Calibration)

    def comparison(self) -> Comparison:
        return read_json(self.update.source(paths.COMPARISON), Comparison)

    def diagnostics(self) -> Diagnostics:
        return read_json(self.update.source(paths.DIAGNOSTICS), Diagnostics)

    def analysis(self) -> Analysis:
        runs, steps, traces, points = map(
            self.frame, (paths.RUNS, paths.STEPS, paths.TRACES, paths.POINTS)
        )
        return Analysis(runs, steps, traces, points, self.fits(), self.comparison())

    def write_rows(self, name: str, rows: Iterable[object]) -> None:
        self.write_frame(name, frame_of(rows, TABLES[name]))

    def write_frame(self, name: str, frame: pd.DataFrame) -> None:
        frame = as_declared(frame, TABLES[name]) if name in TABLES else frame
        for column in _findings_in(name):
            frame[f"{column}_kind"] = pd.array([f.kind if f else "" for f in frame[column]], "str")
            frame[column] = pd.array([f.text if f else "" for f in frame[column]], "str")
        with self.update.target(name).open("wb") as file:
            pq.write_table(pa.Table.from_pandas(frame, preserve_index=False, nthreads=1), file)

    def frame(self, name: str) -> pd.DataFrame:
        with self.update.source(name).open("rb") as file:
            frame = pq.ParquetFile(file).read(use_threads=False).to_pandas(use_threads=False)
        for column in _findings_in(name):
            kinds = frame.get(f"{column}_kind", frame[column])  # format 1 has the sentences alone
            pairs = zip(kinds.tolist(), frame[column].tolist(), strict=True)
            findings = [Finding(kind, text) if text else None for kind, text in pairs]
            frame[column] = pd.Series(findings, dtype=object)
        # Format 1 knew one diameter, and corrected no temperature.
        if name in _BY_WIRE and "diameter_mm" not in frame:
            frame["diameter_mm"] = self.params.wire.diameters_mm[0]
        if "wire_k" in frame and "wire_read_k" not in frame:
            frame["wire_read_k"] = frame.wire_k
        return as_declared(frame, TABLES[name]) if name in TABLES else frame

    @contextmanager
    def writing_readings(self) -> Iterator[Callable[[tables.Run, tables.Readings], None]]:
        """A function that appends one run as one row group, so that only one is ever in memory."""
        columns = [(field.name, pa.float64()) for field in fields(tables.Readings)]
        schema = pa.schema([("run", pa.string()), *columns])
        with (
            self.update.target(paths.READINGS).open("wb") as file,
            pq.ParquetWriter(
                file, schema, use_dictionary=["run"], write_statistics=False
            ) as writer,
        ):

            def append(run: tables.Run, readings: tables.Readings) -> None:
                rows = len(readings.line)
                table = pa.table({"run": pa.repeat(run.run, rows), **vars(readings)}, schema=schema)
                writer.write_table(table, row_group_size=rows)

            yield append

    def readings(self) -> Iterator[tuple[str, tables.Readings]]:
        pa.default_memory_pool().release_unused()  # Arrow keeps what parsing the longest log took
        with self.update.source(paths.READINGS).open("rb") as file:
            parquet = pq.ParquetFile(file, read_dictionary=["run"])
            for group in range(parquet.num_row_groups):
                table = parquet.read_row_group(group, use_threads=False)
                readings = {name: table[name].to_numpy() for name in table.column_names[1:]}
                yield table["run"][0].as_py(), tables.Readings(**readings)
