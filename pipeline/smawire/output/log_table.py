"""One log as a table: a frame for a notebook, or CSV for `smawire read`."""

import csv
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from smawire.output.sentences import say
from smawire.output.text import spreadsheet_safe
from smawire.physics import Array
from smawire.readers.read import Log, open_log
from smawire.settings.logs import Logs
from smawire.settings.params import from_arguments

if TYPE_CHECKING:
    import pandas as pd


def columns_of(log: Log) -> dict[str, Array]:
    columns = {"time_s": log.time_s}
    for channel in log.channels:
        name = f"{channel.name} ({channel.unit.base})" if channel.unit else channel.name
        while name in columns:
            name += "'"
        columns[name] = channel.in_base_unit()
    return columns


def read_log(
    path: str | os.PathLike[str],
    *,
    decimal_mark: str | None = None,
    sheet: str | None = None,
    scan_interval_s: float | None = None,
) -> "pd.DataFrame":
    """One log as a frame: `time_s` from 0, then each channel in V, A or °C, NaN where missing.

    The other arguments are the settings of those names under `logs` in params.yaml.
    Whatever was skipped or mended is given as a warning. Raises InputError if it is no log.
    """
    import pandas as pd

    given = {"decimal_mark": decimal_mark, "sheet": sheet, "scan_interval_s": scan_interval_s}
    settings = from_arguments(Logs, given)
    log = open_log(Path(path), settings)
    for finding in log.notes.warnings:
        warnings.warn(f"{path}: {say(finding)}", stacklevel=2)
    columns = {name: np.require(v, requirements="W") for name, v in columns_of(log).items()}
    return pd.DataFrame(columns, copy=False)


def write_csv(log: Log, out: TextIO) -> None:
    columns = columns_of(log)
    csv.writer(out, lineterminator="\n").writerow(map(spreadsheet_safe, columns))
    table = pa.table({name: pa.array(v, mask=v != v) for name, v in columns.items()})
    for batch in table.to_batches(100_000):
        rows = pa.BufferOutputStream()
        arrow_csv.write_csv(batch, rows, arrow_csv.WriteOptions(include_header=False))
        out.write(str(rows.getvalue(), "ascii"))
