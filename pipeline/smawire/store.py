"""Parquet and JSON, written the same way every time so that a rerun gives the same bytes."""

import json
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from smawire.physics import Array

Record = dict[str, Any]  # a JSON object, or a row of a frame

# pyarrow gets open files, not paths, which it cannot always encode outside a UTF-8 locale.


def write_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(_plain(content), indent=2) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with path.open("wb") as file:
        pq.write_table(pa.Table.from_pandas(frame, preserve_index=False, nthreads=1), file)


def read_frame(path: Path) -> "pd.DataFrame":
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        return pq.ParquetFile(file).read(use_threads=False).to_pandas(use_threads=False)


@contextmanager
def writing_runs(
    path: Path, columns: tuple[str, ...]
) -> Iterator[Callable[[str, dict[str, "Array"]], None]]:
    """A function that appends one run as one row group, so that only one is ever in memory."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema([("run", pa.string()), *((name, pa.float64()) for name in columns)])
    with (
        path.open("wb") as file,
        pq.ParquetWriter(file, schema, use_dictionary=["run"], write_statistics=False) as writer,
    ):

        def append(run: str, readings: dict[str, "Array"]) -> None:
            rows = len(readings[columns[0]])
            table = pa.table({"run": pa.repeat(run, rows), **readings}, schema=schema)
            writer.write_table(table, row_group_size=rows)

        yield append


def read_runs(path: Path) -> Iterator[tuple[str, dict[str, "Array"]]]:
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        parquet = pq.ParquetFile(file, read_dictionary=["run"])
        for group in range(parquet.num_row_groups):
            table = parquet.read_row_group(group, use_threads=False)
            readings = {name: table[name].to_numpy() for name in table.column_names[1:]}
            yield table["run"][0].as_py(), readings
