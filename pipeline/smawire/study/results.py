"""A study's results, for a notebook and for the console."""

import json
import os
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from smawire.errors import InputError
from smawire.model import paths
from smawire.model.results import Analysis
from smawire.settings.params import Figures, from_arguments
from smawire.study.runner import run_all, summary_of
from smawire.study.store import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Results:
    """A study's results, as its files hold them."""

    points: pd.DataFrame  # data/processed/points.parquet
    fits: dict[str, Any]  # reports/fits.json
    comparison: dict[str, Any]  # reports/comparison.json
    warnings: list[str]
    _summary: str
    _root: Path
    _figures: Figures
    _found: Analysis

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(self._summary)}</pre>'

    def figure(
        self, name: str, *, width_mm: float | None = None, title: bool | None = None
    ) -> "Figure":
        """A figure such as "fig2", to restyle and save. What is not given is as in params.yaml."""
        from smawire.output.figures.catalogue import figures_of
        from smawire.output.figures.charts import charts_of, shown_points
        from smawire.output.figures.drawing import figure_of

        fits, comparison = self._found.fits, self._found.comparison
        entries = {entry.name: entry for entry in figures_of(fits)}
        if name not in entries:
            raise InputError(f"there is no figure {name!r}; this study has {', '.join(entries)}")
        given = {
            key: value
            for key, value in (("width_mm", width_mm), ("title", title))
            if value is not None
        }
        settings = from_arguments(Figures, dict(self._figures) | given)
        charts = charts_of(
            entries[name], fits, shown_points(self.points, settings.left_out), comparison
        )
        return figure_of(entries[name], charts, fits, settings, self._root, to_restyle=True)


def run(study: str | os.PathLike[str] = ".") -> Results:
    """Run every stage on a study, write its results there, and return them.

    Parameters
    ----------
    study : the folder that holds params.yaml and data/raw.

    Returns
    -------
    Results
        `points` is a frame with a row for each steady step, in the units that its columns name.
        `fits` and `comparison` are the contents of fits.json and comparison.json, and `warnings`
        is a list of sentences. `figure("fig2")` gives a matplotlib figure.

    Raises
    ------
    InputError
        If a setting or a log cannot be used. The earlier results then stay as they were.

    Examples
    --------
    One steady reading of the paper's wire, which gives a point but no law:

    >>> import pathlib, tempfile
    >>> import smawire
    >>> with tempfile.TemporaryDirectory() as name:
    ...     study = pathlib.Path(name)
    ...     (study / "data/raw").mkdir(parents=True)
    ...     _ = (study / "params.yaml").write_text("radiation: {emissivity: 0}")
    ...     _ = (study / "data/raw/steady_0MPa_760torr_0deg.csv").write_text(
    ...         "voltage (V),current (A),wire (C),ambient (C)\\n3,1,100,22\\n"
    ...     )
    ...     results = smawire.run(study)
    >>> print(results.points.nu.round(2).tolist())
    [0.94]
    """
    root = Path(study)
    run_all(root)
    fits, comparison, diagnostics = (
        json.loads((root / name).read_bytes())
        for name in (paths.FITS, paths.COMPARISON, paths.DIAGNOSTICS)
    )
    with (root / paths.POINTS).open("rb") as file:
        points = pd.read_parquet(file)
    stored, summary = Study.stored(root), "\n".join(summary_of(root))
    for_figures = root.absolute(), stored.params.figures, stored.analysis()
    return Results(points, fits, comparison, diagnostics["warnings"], summary, *for_figures)
