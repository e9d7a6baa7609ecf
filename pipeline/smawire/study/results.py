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
    _figure_settings: Figures
    _analysis: Analysis

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(self._summary)}</pre>'

    def figure(
        self, name: str, *, width_mm: float | None = None, title: bool | None = None
    ) -> "Figure":
        """Return a matplotlib figure, such as "fig2", to restyle and save.

        An argument that is not given takes its value from params.yaml.
        """
        from smawire.output.figures.catalogue import figures_of
        from smawire.output.figures.charts import charts_of, shown_points
        from smawire.output.figures.drawing import figure_of

        fits = self._analysis.fits
        entries = {entry.name: entry for entry in figures_of(fits)}
        if name not in entries:
            raise InputError(f"there is no figure {name!r}; this study has {', '.join(entries)}")
        chosen = dict(self._figure_settings)
        if width_mm is not None:
            chosen["width_mm"] = width_mm
        if title is not None:
            chosen["title"] = title
        settings = from_arguments(Figures, chosen)
        points = shown_points(self.points, settings.left_out)
        charts = charts_of(entries[name], fits, points, self._analysis.comparison)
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
    file_warnings = run_all(root)
    diagnostics = json.loads((root / paths.DIAGNOSTICS).read_bytes())
    with (root / paths.POINTS).open("rb") as file:
        points = pd.read_parquet(file)
    stored = Study.stored(root)
    return Results(
        points=points,
        fits=json.loads((root / paths.FITS).read_bytes()),
        comparison=json.loads((root / paths.COMPARISON).read_bytes()),
        warnings=[*diagnostics["warnings"], *file_warnings],
        _summary="\n".join(summary_of(root, file_warnings)),
        _root=root.absolute(),
        _figure_settings=stored.params.figures,
        _analysis=stored.analysis(),
    )
