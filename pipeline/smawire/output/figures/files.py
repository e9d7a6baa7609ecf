"""One figure as its files."""

from pathlib import Path

import pandas as pd

from smawire.model.comparison import Comparison
from smawire.model.fits import Fits
from smawire.output.figures import style
from smawire.output.figures.captions import as_csv, caption
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.charts import charts_of
from smawire.output.figures.drawing import figure_of
from smawire.settings.params import Figures


def write_figure(
    entry: Entry,
    fits: Fits,
    points: pd.DataFrame,
    comparison: Comparison | None,
    settings: Figures,
    root: Path,
    folder: Path,
) -> None:
    """Write one figure into `folder`: its pictures, its numbers as CSV, and its caption.

    `points` comes from `charts.shown_points`. `root` is the study's folder, where the path of a
    style file starts.
    """
    charts = charts_of(entry, fits, points, comparison)
    figure = figure_of(entry, charts, fits, settings, root)
    suffixes = ["png", "pdf"]
    if settings.svg:
        suffixes.append("svg")
    for suffix in suffixes:
        style.save(figure, folder / f"{entry.name}.{suffix}", settings.dpi)
    _write_text(folder / f"{entry.name}.csv", as_csv(charts, fits.data))
    _write_text(folder / f"{entry.name}_caption.txt", caption(entry, charts, fits) + "\n")


def _write_text(path: Path, text: str) -> None:
    """Write the text with the same bytes on every system."""
    path.write_text(text, encoding="utf-8", newline="\n")
