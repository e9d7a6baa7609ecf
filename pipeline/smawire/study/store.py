"""Read and write a study's files, as the types that model/ declares."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, get_args

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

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

# The type of a row of each Parquet table.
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
_TABLES_WITH_A_DIAMETER = (
    paths.RUNS,
    paths.STEPS,
    paths.VACUUM,
    paths.EMISSIVITY,
    paths.REDUCED,
    paths.POINTS,
)


@dataclass(frozen=True)
class Study:
    """A study's settings, and the means to read and write its files.

    A file's `name` is its path in the study, from model/paths.py. A file that is written goes into
    `update`, and is read back from there until the update ends. pyarrow is always given an open
    file, because it cannot encode every path outside a UTF-8 locale.
    """

    update: Update
    params: Params
    show_progress: ShowProgress = show_nothing

    @classmethod
    def stored(cls, root: Path) -> "Study":
        """Return the study's last results, with the settings that made them, for reading only."""
        no_update = Update(root, root / ".staging-unused")
        settings_file = root / paths.SETTINGS
        if not settings_file.exists():  # the tasks were run one by one, without `settings`
            return cls(no_update, load_params(root / paths.PARAMS))
        settings = _without_marks(json.loads(settings_file.read_bytes()))
        return cls(no_update, Params.model_validate(settings))

    @property
    def root(self) -> Path:
        """The study's folder."""
        return self.update.root

    def save(self, name: str, document: object) -> None:
        """Write a document as JSON.

        A file in reports/ keeps its old text if only the last digits differ. Those depend on the
        computer, and git would show them as a change.
        """
        text = as_json(document)
        if name.startswith(paths.REPORTS):
            with suppress(OSError, ValueError):  # there is no old file, or it is damaged
                old_text = (self.root / name).read_text(encoding="utf-8")
                if differs_only_by_rounding(json.loads(text), json.loads(old_text)):
                    text = old_text
        self.update.write_text(name, text)

    def fits(self) -> Fits:
        """Return the content of fits.json, in which every load lists its wires."""
        fits = read_json(self.update.source(paths.FITS), Fits)
        loads = [_with_wire_listed(load, fits.wire.diameter_mm) for load in fits.loads]
        return replace(fits, loads=loads)

    def calibration(self) -> Calibration:
        """Return the content of calibration.json, or an empty one if there is no such file."""
        file = self.update.newest(paths.CALIBRATION)
        if not file.exists():  # the first release wrote none
            return Calibration()
        return read_json(file, Calibration)

    def comparison(self) -> Comparison:
        """Return the content of comparison.json."""
        return read_json(self.update.source(paths.COMPARISON), Comparison)

    def diagnostics(self) -> Diagnostics:
        """Return the content of diagnostics.json."""
        return read_json(self.update.source(paths.DIAGNOSTICS), Diagnostics)

    def analysis(self) -> Analysis:
        """Return the results of the tasks up to the comparison."""
        return Analysis(
            runs=self.frame(paths.RUNS),
            steps=self.frame(paths.STEPS),
            traces=self.frame(paths.TRACES),
            points=self.frame(paths.POINTS),
            fits=self.fits(),
            comparison=self.comparison(),
        )

    def write_rows(self, name: str, rows: Iterable[object]) -> None:
        """Write a Parquet table from records of the type that TABLES gives for it."""
        self.write_frame(name, frame_of(rows, TABLES[name]))

    def write_frame(self, name: str, frame: pd.DataFrame) -> None:
        """Write a frame as a Parquet table. It needs the columns that TABLES declares for it.

        A column of Findings is stored as two columns of text: the sentences, and the kinds.
        """
        if name in TABLES:
            frame = as_declared(frame, TABLES[name])
        for column in _columns_of_findings(name):
            kinds = [finding.kind if finding else "" for finding in frame[column]]
            texts = [finding.text if finding else "" for finding in frame[column]]
            frame[f"{column}_kind"] = pd.array(kinds, "str")
            frame[column] = pd.array(texts, "str")
        with self.update.target(name).open("wb") as file:
            pq.write_table(pa.Table.from_pandas(frame, preserve_index=False, nthreads=1), file)

    def frame(self, name: str) -> pd.DataFrame:
        """Return a Parquet table of any release, with the columns that TABLES declares for it."""
        with self.update.source(name).open("rb") as file:
            frame = pq.ParquetFile(file).read(use_threads=False).to_pandas(use_threads=False)
        for column in _columns_of_findings(name):
            texts = frame[column]
            kinds = frame.get(f"{column}_kind", texts)  # the first release stored no kinds
            pairs = zip(kinds.tolist(), texts.tolist(), strict=True)
            findings = [Finding(kind, text) if text else None for kind, text in pairs]
            frame[column] = pd.Series(findings, dtype=object)

        # The first release knew only one diameter, and corrected no temperature.
        if name in _TABLES_WITH_A_DIAMETER and "diameter_mm" not in frame:
            frame["diameter_mm"] = self.params.wire.diameters_mm[0]
        if "wire_k" in frame and "wire_read_k" not in frame:
            frame["wire_read_k"] = frame.wire_k

        if name in TABLES:
            return as_declared(frame, TABLES[name])
        return frame

    @contextmanager
    def writing_readings(self) -> Iterator[Callable[[tables.Run, tables.Readings], None]]:
        """Yield a function that adds the readings of one run to readings.parquet.

        Each run becomes one row group of the file, so only one run is ever in memory.
        """
        columns = [(field.name, pa.float64()) for field in fields(tables.Readings)]
        schema = pa.schema([("run", pa.string()), *columns])
        with (
            self.update.target(paths.READINGS).open("wb") as file,
            pq.ParquetWriter(
                file, schema, use_dictionary=["run"], write_statistics=False
            ) as writer,
        ):

            def append(run: tables.Run, readings: tables.Readings) -> None:
                row_count = len(readings.line)
                arrays = {"run": pa.repeat(run.run, row_count), **vars(readings)}
                writer.write_table(pa.table(arrays, schema=schema), row_group_size=row_count)

            yield append

    def readings(self) -> Iterator[tuple[str, tables.Readings]]:
        """Yield the name and the readings of each run in readings.parquet, one run at a time."""
        # Arrow still holds the memory that it took to parse the longest log.
        pa.default_memory_pool().release_unused()
        with self.update.source(paths.READINGS).open("rb") as file:
            parquet = pq.ParquetFile(file, read_dictionary=["run"])
            for row_group in range(parquet.num_row_groups):
                table = parquet.read_row_group(row_group, use_threads=False)
                columns = [name for name in table.column_names if name != "run"]
                arrays = {name: table[name].to_numpy() for name in columns}
                yield table["run"][0].as_py(), tables.Readings(**arrays)


def _columns_of_findings(name: str) -> list[str]:
    """Return the columns of this table that are declared to hold a Finding."""
    if name not in TABLES:
        return []
    return [
        column
        for column, column_type in types_of(TABLES[name]).items()
        if column_type is Finding or Finding in get_args(column_type)
    ]


def _without_marks(settings: dict[str, Any]) -> dict[str, Any]:
    """Return the content of settings.json without the marks for DVC, whose names have spaces."""
    cleaned = dict(settings)
    for section_name, section in settings.items():
        if isinstance(section, dict):
            cleaned[section_name] = {key: section[key] for key in section if " " not in key}
    return cleaned


def _with_wire_listed(load: LoadFit, diameter_mm: float) -> LoadFit:
    """Return the load's fit with its one wire listed, which the first release did not do."""
    if load.wires:
        return load
    wire = WireEmissivity(
        diameter_mm=diameter_mm,
        emissivity=load.emissivity,
        u_emissivity=load.u_emissivity,
        source=load.emissivity_source,
    )
    return replace(load, wires=(wire,))
