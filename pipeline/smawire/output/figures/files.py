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
    charts = charts_of(entry, fits, points, comparison)
    figure = figure_of(entry, charts, fits, settings, root)
    for suffix in ("png", "pdf", *["svg"] * settings.svg):
        style.save(figure, folder / f"{entry.name}.{suffix}", settings.dpi)
    texts = {".csv": as_csv(charts, fits.data), "_caption.txt": caption(entry, charts, fits) + "\n"}
    for ending, words in texts.items():
        (folder / f"{entry.name}{ending}").write_text(words, encoding="utf-8", newline="\n")
