"""Give one log as a table: a frame for a notebook, or CSV for `smawire read`."""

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
from smawire.settings.params import from_arguments
from smawire.settings.params_file import check_params

if TYPE_CHECKING:
    import pandas as pd

_ROWS_PER_BATCH = 100_000


def columns_of(log: Log) -> dict[str, Array]:
    """Return `time_s` and each channel in its base unit, under a name such as "Wire (C)".

    A name that comes twice gets a prime, as in "Wire (C)'".
    """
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
    """Return the readings of one log as a frame, as `smawire read` prints them.

    The layout is guessed from the content. What `logs.layouts` states for the file goes before the
    guess, and the arguments go before both. That setting is taken from the params.yaml of the study
    that the file lies in, or else from the one in the current folder.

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
        For whatever was skipped or mended, and for each guess that may be wrong.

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

    defaults = {"decimal_mark": decimal_mark, "sheet": sheet, "scan_interval_s": scan_interval_s}
    arguments = from_arguments(Logs, defaults | {"layouts": {"layout": layout or {}}})
    replaced = [name for name, value in defaults.items() if value is not None]
    # An argument that was given goes before the study, so that part of its layout is set to None.
    in_study = _layout_in_study(Path(path)).but(**dict.fromkeys(replaced))
    # Both patterns fit every file, and the later one wins.
    layouts = {"*": in_study, "**": arguments.layouts["layout"]}
    log = open_log(Path(path), arguments.model_copy(update={"layouts": layouts}))
    for finding in log.notes.warnings:
        warnings.warn(f"{path}: {finding}", stacklevel=2)
    writable = {
        name: np.require(values, requirements="W") for name, values in columns_of(log).items()
    }
    return pd.DataFrame(writable, copy=False)


def _layout_in_study(log: Path) -> Layout:
    """Return what the nearest params.yaml states for this log. It is empty if there is none."""
    for folder in [*log.absolute().parents, Path.cwd()]:
        params_file = folder / PARAMS
        if params_file.is_file():
            return _log_settings(params_file, params_file.read_bytes()).layout_of(log)
    return Layout()


@lru_cache(1)  # by the content too, so that a loop over a study's logs parses it only once
def _log_settings(params_file: Path, content: bytes) -> Logs:
    """Return the `logs` section of a params.yaml. Only a fault in its layouts is an error."""
    text, _ = to_utf8(content)
    if b"layouts" not in text.lower():
        return Logs()
    params, problems = check_params(params_file)
    if layout_problems := [problem for problem in problems if "layouts" in problem]:
        raise InputError(*layout_problems)
    if problems and not params.logs.layouts:
        warnings.warn(f"no layout is taken from the study: {problems[0]}", stacklevel=4)
    return params.logs


def write_csv(log: Log, out: TextIO) -> None:
    """Write the columns of `columns_of` as CSV, with an empty cell for each missing reading."""
    columns = columns_of(log)
    csv.writer(out, lineterminator="\n").writerow(map(spreadsheet_safe, columns))
    table = pa.table(
        {name: pa.array(values, mask=np.isnan(values)) for name, values in columns.items()}
    )
    for batch in table.to_batches(_ROWS_PER_BATCH):
        rows = pa.BufferOutputStream()
        arrow_csv.write_csv(batch, rows, arrow_csv.WriteOptions(include_header=False))
        out.write(str(rows.getvalue(), "ascii"))
