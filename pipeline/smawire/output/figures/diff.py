"""The figure of `smawire diff`: for each load the two laws, and beside them their difference."""

from pathlib import Path
from string import ascii_lowercase

import pandas as pd

from smawire.fitting.campaign_contrast import LoadResult
from smawire.fitting.diff import known_faults
from smawire.model.diff import Diff, LoadDiff, Result
from smawire.output import text
from smawire.output.figures import style
from smawire.output.figures.captions import about_the_marks
from smawire.output.figures.chart import CURVE, OTHER_LAW, RA, Chart
from smawire.output.figures.differences import differences
from smawire.output.figures.drawing import drawn
from smawire.output.figures.series import law_at, measured
from smawire.phrases import capital, listed, load_name, that_apply
from smawire.settings.params import Figures

_SAME_ANGLE_DEG = 2


def plot_diff(path: Path, diff: Diff, old: Result, new: Result, look: Figures, root: Path) -> str:
    """Write the figure, and return its caption."""
    names = ["This study"] * 2 if old.is_paper or new.is_paper else ["Old", "New"]
    sides = list(zip((old, new), names, strict=True))
    charts: list[Chart] = []
    for load in reversed(diff.loads):
        before, after = (LoadResult.of(result, load.load_mpa, name) for result, name in sides)
        charts += _panels(load, before, after, ascii_lowercase[len(charts) % 26 :])
    marks = [
        f"{name}: {text.DATA_LABELS[result.fits.data]}"
        for result, name in sides
        if "simulated" in result.fits.data
    ]
    title = "Nu against Ra, and the difference between the two laws"
    with style.house_style(look.style, root):
        figure = drawn(charts, look.width_mm, title * look.title, ". ".join(marks), abreast=2)
    style.save(figure, path, look.dpi)
    return _caption(title, marks, charts, diff, sides)


def _panels(load: LoadDiff, old: LoadResult, new: LoadResult, letters: str) -> list[Chart]:
    ours, other = (old, new) if new.result.is_paper else (new, old)
    assert ours.curve and other.curve
    points, series = pd.DataFrame(map(vars, ours.runs)), []
    angles = _shown_angles(load.grid.angle_deg.tolist(), ours.curve.angles_deg)
    for angle in angles:
        label = f"{angle:g}°"
        series += [law_at(label, ours.curve, angle), law_at(label, other.curve, angle, OTHER_LAW)]
        if len(points):
            at_angle = points.used & (abs(points.angle_deg - angle) <= _SAME_ANGLE_DEG)
            series += measured(label, points[at_angle], RA, has_law=True)
    first, second = (f"({letter}) {capital(load_name(load.load_mpa))}" for letter in letters[:2])
    base = old.name if old.result.is_paper else old.name.lower()
    keys = {CURVE: ours.name, OTHER_LAW: other.name}
    return [
        Chart(series=series, keys=keys, legend_title="", heading=first),
        Chart(
            series=differences(load.grid, angles),
            legend_title="",
            y_label=f"{new.name} relative to {base} (%)",
            margin_percent=0,
            heading=second,
        ),
    ]


def _shown_angles(compared: list[float], measured: tuple[float, ...]) -> list[float]:
    """The two ends, and a steep one between: near horizontal, the laws lie on each other."""
    angles = [angle for angle in compared if angle in measured] or compared
    return sorted({angles[0], angles[2 * len(angles) // 3], angles[-1]})


def _caption(
    title: str, marks: list[str], charts: list[Chart], diff: Diff, sides: list[tuple[Result, str]]
) -> str:
    with_paper = any(result.is_paper for result, _ in sides)
    solid, dashed = "the new law", "the old one"
    if with_paper:
        equations = listed(sorted({chart.keys[OTHER_LAW] for chart in charts[::2]}))
        solid, dashed = "the fitted law", f"{equations} of Eisakhani et al. (2011)"
    tested = any(load.significant is not None for load in diff.loads)
    sentences = {
        **{f"{mark}.": True for mark in marks},
        "Angles are from horizontal.": True,
        f"In the panels of Nu, solid lines are {solid}, and dashed lines are {dashed}.": True,
        "Markers are the hottest steps of the runs behind the solid lines.": charts[0].diameters_mm,
        **dict.fromkeys(about_the_marks(charts[0]), True),
        "The published equations have no stated uncertainty.": with_paper,
        "The band of a difference leaves out the errors that both sides share.": tested,
    }
    for result, name in (side for side in sides if not side[0].is_paper):
        loads = result.fits.loads
        diameters = listed(dict.fromkeys(f"{w.diameter_mm:g}" for one in loads for w in one.wires))
        tied = listed(load_name(load.load_mpa) for load in loads if load.tied)
        facts = {
            f"a wire of {diameters} mm in air": diameters,
            f"A = n is imposed for {tied}": tied,
            text.method_note(result.fits): True,
        }
        said = "; ".join([*that_apply(facts), *known_faults(result.fits)])
        sentences[f"{name}: {said}."] = said
    return " ".join([f"{title}.", *that_apply(sentences)])
