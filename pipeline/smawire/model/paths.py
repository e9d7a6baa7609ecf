"""Where a study's files are, and how a study is found."""

import os
import re
from pathlib import Path

PARAMS = "params.yaml"
RAW = "data/raw"
SAMPLE = "simulated"  # the folder under data/raw that holds the sample
BACKUP_LIST = "data/raw.dvc"  # `dvc add data/raw` writes it

SETTINGS = "data/processed/settings.json"
LOG_RECORD = "data/processed/logs.json"
RUNS = "data/processed/runs.parquet"
READINGS = "data/processed/readings.parquet"
NOTES = "data/processed/notes.parquet"
STEPS = "data/processed/steps.parquet"
TRACES = "data/processed/traces.parquet"
VACUUM = "data/processed/vacuum.parquet"
EMISSIVITY = "data/processed/emissivity.parquet"
CALIBRATION = "data/processed/calibration.json"
REDUCED = "data/processed/reduced.parquet"
BUDGET = "data/processed/budget.parquet"
POINTS = "data/processed/points.parquet"
PREDICTED = "data/processed/predicted.parquet"
COOLING = "data/processed/cooling.parquet"
REPORTS = "reports"
POINTS_CSV = "reports/points.csv"
LOG_LIST = "reports/logs.csv"
FITS = "reports/fits.json"
COMPARISON = "reports/comparison.json"
DIAGNOSTICS = "data/processed/diagnostics.json"
METRICS = "reports/metrics.json"
REPORT = "reports/report.html"
WORKBOOK = "reports/results.xlsx"
METHODS = "reports/methods.txt"
PLOT_DATA = "reports/dvc_plot.csv"
PLOT_TEMPLATE = "reports/dvc_plot.json"

# These files exist only for a third load or on request. They are removed when that no longer holds.
FURTHER_TABLE = re.compile(r"table1_load[\d.e+-]+MPa\.(csv|md|tex)")
FURTHER_FIGURE = re.compile(
    r"fig[2467]_load[\d.e+-]+MPa(\.(png|pdf|svg|csv)|_caption\.txt)|(fig[2-7]|comparison)\.svg"
)


def study_around(folder: Path) -> Path | None:
    """Return the nearest folder with a params.yaml, at or above `folder`, or None.

    Every command finds its study in this way, so that it also works from inside data/raw.
    """
    start = Path(os.path.normpath(folder.absolute()))  # without any ".."
    for candidate in (start, *start.parents):
        if (candidate / PARAMS).is_file():
            return candidate
        if (candidate / RAW).is_dir():
            return None  # these logs lack their settings; a study further up is another study
    return None


def study_meant_by(argument: Path) -> Path:
    """Return the study's folder for a command's argument.

    The current folder stands for the study around it. Any other path is returned as it is.
    """
    if argument != Path():
        return argument
    root = study_around(Path.cwd())
    if root is None:
        return argument
    return Path(os.path.relpath(root))
