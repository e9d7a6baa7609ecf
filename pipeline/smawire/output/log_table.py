"""One log as a table: a frame for a notebook, or CSV for `smawire read`."""

import csv
import os
import warnings
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from smawire.decoding import to_utf8
from smawire.errors import InputError
from smawire.model.paths import PARAMS
from smawire.output.text import spreadsheet_safe
from smawire.physics import Array
from smawire.readers.read import Log, open_log
from smawire.settings.logs import Layout, Logs
from smawire.settings.params import Params, from_arguments
from smawire.settings.params_file import check_params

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
    layout: dict[str, Any] | None = None,
) -> "pd.DataFrame":
    """Read one log, as `smawire read` does.

    The layout is guessed from the content. What `logs.layouts` states for the file goes before the
    guess, in the params.yaml of the study that it lies in, or else of the current folder. The
    arguments go before both.

    Parameters
    ----------
    path : str or path-like
        A table, as text or as an Excel workbook, or a file of Keithley reading strings.
    decimal_mark : {"point", "comma"}, optional
        For a column whose numbers all look like 1,234.
    sheet : str, optional
        For a workbook that holds more than one log.
    scan_interval_s : float, optional
        The time between the scans of a log without a clock [s].
    layout : dict, optional
        Any parts of a layout, as `smawire read LOG --layout` prints them under the file's name.

    Returns
    -------
    pandas.DataFrame
        One row for each scan. `time_s` runs from 0 [s]. A channel with a known unit is converted
        to V, A, °C or Pa, and named with that unit. A missing or overflowed reading is NaN.

    Raises
    ------
    InputError
        If the file is no log, or the layout does not fit it.

    Warns
    -----
    UserWarning
        For whatever was skipped or mended, and for each guess that is in doubt.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import smawire
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     log = pathlib.Path(folder, "meter.csv")
    ...     _ = log.write_text("Dauer;U (mV);Draht\\n0;1500;21,5\\n2;1600;30,25\\n")
    ...     stated = {"clock": "Dauer", "clock_unit": "min", "units": {"Draht": "C"}}
    ...     smawire.read_log(log, layout=stated)
       time_s  U (V)  Draht (C)
    0     0.0    1.5      21.50
    1   120.0    1.6      30.25
    """
    import pandas as pd

    given = {"decimal_mark": decimal_mark, "sheet": sheet, "scan_interval_s": scan_interval_s}
    own = from_arguments(Logs, given | {"layouts": {"layout": layout or {}}})
    arguments = own.layouts["layout"].filled(**{name: getattr(own, name) for name in given})
    log = open_log(Path(path), Logs(layouts={"*": _in_study(Path(path)), "**": arguments}))
    for finding in log.notes.warnings:
        warnings.warn(f"{path}: {finding}", stacklevel=2)
    columns = {name: np.require(v, requirements="W") for name, v in columns_of(log).items()}
    return pd.DataFrame(columns, copy=False)


def _in_study(log: Path) -> Layout:
    files = (folder / PARAMS for folder in [*log.absolute().parents, Path.cwd()])
    file = next(filter(Path.is_file, files), None)
    return _settings(file, file.read_bytes()).layout_of(log) if file else Layout()


@lru_cache(1)  # by the content, for a loop over a study's logs
def _settings(file: Path, content: bytes) -> Logs:
    """Faults in other settings do not keep a log from being read."""
    params, problems = (
        check_params(file) if b"layouts" in to_utf8(content)[0].lower() else (Params(), [])
    )
    if own := [problem for problem in problems if "layouts" in problem]:
        raise InputError(*own)
    if problems and not params.logs.layouts:
        warnings.warn(f"no layout is taken from the study: {problems[0]}", stacklevel=4)
    return params.logs


def write_csv(log: Log, out: TextIO) -> None:
    columns = columns_of(log)
    csv.writer(out, lineterminator="\n").writerow(map(spreadsheet_safe, columns))
    table = pa.table({name: pa.array(v, mask=v != v) for name, v in columns.items()})
    for batch in table.to_batches(100_000):
        rows = pa.BufferOutputStream()
        arrow_csv.write_csv(batch, rows, arrow_csv.WriteOptions(include_header=False))
        out.write(str(rows.getvalue(), "ascii"))
