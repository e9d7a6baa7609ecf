"""The figure of `smawire diff`: for each load the two laws, and beside them their difference."""

from pathlib import Path
from string import ascii_lowercase

import pandas as pd

from smawire.fitting.campaign_contrast import LoadResult
from smawire.fitting.diff import known_faults
from smawire.model.diff import Diff, LoadDiff, Result
from smawire.model.fits import Fits
from smawire.model.levels import SAME_ANGLE_DEG
from smawire.output import text
from smawire.output.figures import style
from smawire.output.figures.captions import about_the_marks
from smawire.output.figures.chart import CURVE, OTHER_LAW, RA, Chart
from smawire.output.figures.differences import differences
from smawire.output.figures.drawing import drawn
from smawire.output.figures.series import law_at, measured_series
from smawire.phrases import capital, listed, load_name
from smawire.settings.params import Figures

_TITLE = "Nu against Ra, and the difference between the two laws"


def plot_diff(
    path: Path, diff: Diff, old: Result, new: Result, settings: Figures, root: Path
) -> str:
    """Write the figure to `path`, and return its caption.

    `settings` is the section `figures`, and `root` is the folder in which its style is looked for.
    """
    with_paper = old.is_paper or new.is_paper
    old_name = "This study" if with_paper else "Old"
    new_name = "This study" if with_paper else "New"
    named_results = [(old_name, old), (new_name, new)]

    charts: list[Chart] = []
    for load in reversed(diff.loads):
        old_load = LoadResult.of(old, load.load_mpa, old_name)
        new_load = LoadResult.of(new, load.load_mpa, new_name)
        charts += _panels(load, old_load, new_load, panels_before=len(charts))

    simulated_labels = [
        f"{name}: {text.DATA_LABELS[result.fits.data]}"
        for name, result in named_results
        if "simulated" in result.fits.data
    ]
    title = _TITLE if settings.title else ""
    with style.house_style(settings.style, root):
        figure = drawn(charts, settings.width_mm, title, ". ".join(simulated_labels), abreast=2)
    style.save(figure, path, settings.dpi)

    caption = [f"{_TITLE}.", *(f"{label}." for label in simulated_labels)]
    caption += _about_the_panels(charts, diff, with_paper=with_paper)
    for name, result in named_results:
        facts = [] if result.is_paper else _facts_of(result.fits)
        if facts:
            caption.append(f"{name}: {'; '.join(facts)}.")
    return " ".join(caption)


def _panels(load: LoadDiff, old: LoadResult, new: LoadResult, panels_before: int) -> list[Chart]:
    """Return the two panels of one load: the laws, and their difference.

    `panels_before` is the number of panels that come earlier, from which these get their letters.
    """
    # The solid lines and the markers are those of the new result, unless that is the paper.
    solid, dashed = (old, new) if new.result.is_paper else (new, old)
    assert solid.curve
    assert dashed.curve
    angles_deg = _shown_angles(load.grid.angle_deg.tolist(), solid.curve.angles_deg)
    points = pd.DataFrame([vars(run) for run in solid.runs if run.used])

    series = []
    for angle_deg in angles_deg:
        label = f"{angle_deg:g}°"
        series.append(law_at(label, solid.curve, angle_deg))
        series.append(law_at(label, dashed.curve, angle_deg, OTHER_LAW))
        if not points.empty:
            at_angle = (points.angle_deg - angle_deg).abs() <= SAME_ANGLE_DEG
            series += measured_series(label, points[at_angle], RA, has_law=True)
    laws = Chart(
        series=series,
        keys={CURVE: solid.name, OTHER_LAW: dashed.name},
        legend_title="",
        heading=_heading(panels_before, load.load_mpa),
    )

    baseline_name = old.name if old.result.is_paper else old.name.lower()
    difference = Chart(
        series=differences(load.grid, angles_deg),
        legend_title="",
        y_label=f"{new.name} relative to {baseline_name} (%)",
        margin_percent=0,
        heading=_heading(panels_before + 1, load.load_mpa),
    )
    return [laws, difference]


def _heading(panels_before: int, load_mpa: float) -> str:
    """Return a panel's heading, such as "(a) 100 MPa"."""
    letter = ascii_lowercase[panels_before % len(ascii_lowercase)]
    return f"({letter}) {capital(load_name(load_mpa))}"


def _shown_angles(compared_deg: list[float], measured_deg: tuple[float, ...]) -> list[float]:
    """Return the lowest and the highest compared angle, and one between; measured ones if possible.

    The one between is steep, because near the horizontal the laws lie on each other.
    """
    angles = [angle for angle in compared_deg if angle in measured_deg] or compared_deg
    steep = angles[2 * len(angles) // 3]
    return sorted({angles[0], steep, angles[-1]})


def _about_the_panels(charts: list[Chart], diff: Diff, *, with_paper: bool) -> list[str]:
    """Return the sentences of the caption that explain the lines, the markers and the bands."""
    solid = "the new law"
    dashed = "the old one"
    if with_paper:
        equations = {chart.keys[OTHER_LAW] for chart in charts if OTHER_LAW in chart.keys}
        solid = "the fitted law"
        dashed = f"{listed(sorted(equations))} of Eisakhani et al. (2011)"
    sentences = [
        "Angles are from horizontal.",
        f"In the panels of Nu, solid lines are {solid}, and dashed lines are {dashed}.",
    ]
    if charts[0].diameters_mm:
        sentences.append("Markers are the hottest steps of the runs behind the solid lines.")
    sentences += about_the_marks(charts[0])
    if with_paper:
        sentences.append("The published equations have no stated uncertainty.")
    if any(load.significant is not None for load in diff.loads):
        sentences.append("The band of a difference leaves out the errors that both results share.")
    return sentences


def _facts_of(fits: Fits) -> list[str]:
    """Return clauses on a study's wire, on its method and on its known faults."""
    diameters = dict.fromkeys(f"{wire.diameter_mm:g}" for load in fits.loads for wire in load.wires)
    tied_loads = [load_name(load.load_mpa) for load in fits.loads if load.tied]
    method = text.method_note(fits)
    facts = []
    if diameters:
        facts.append(f"a wire of {listed(diameters)} mm in air")
    if tied_loads:
        facts.append(f"A = n is imposed for {listed(tied_loads)}")
    if method:
        facts.append(method)
    return facts + known_faults(fits)
