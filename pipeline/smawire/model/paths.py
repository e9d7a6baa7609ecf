"""Where a study's files are."""

import re

PARAMS = "params.yaml"
RAW = "data/raw"
SAMPLE = "simulated"

SETTINGS = "data/processed/settings.json"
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
FITS = "reports/fits.json"
COMPARISON = "reports/comparison.json"
DIAGNOSTICS = "data/processed/diagnostics.json"
METRICS = "reports/metrics.json"
REPORT = "reports/report.html"
WORKBOOK = "reports/results.xlsx"
METHODS = "reports/methods.txt"
PLOT_DATA = "reports/dvc_plot.csv"
PLOT_TEMPLATE = "reports/dvc_plot.json"

# Files that exist only for a further load or on request, and so must go when that goes.
FURTHER_TABLE = re.compile(r"table1_load[\d.e+-]+MPa\.(csv|md|tex)")
FURTHER_FIGURE = re.compile(
    r"fig[2467]_load[\d.e+-]+MPa(\.(png|pdf|svg|csv)|_caption\.txt)|(fig[2-7]|comparison)\.svg"
)
