"""reports/report.html: everything in one file that opens offline."""

import base64
import io
import platform
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from smawire import __version__
from smawire.output import palette, svg, text
from smawire.output.catalogue import figures_of
from smawire.output.tables import tables_of
from smawire.params import Params
from smawire.phrases import load_name, ra_text, torr_text
from smawire.physics.air import ZERO_C

Record = dict[str, Any]
_MOST_FIGURE_BYTES = 2_500_000
_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "lmfit", "matplotlib")


@dataclass(frozen=True)
class Contents:
    params: Params
    fits: Record
    comparison: Record
    diagnostics: Record
    runs: pd.DataFrame
    steps: pd.DataFrame
    traces: pd.DataFrame
    points: pd.DataFrame
    predicted: pd.DataFrame
    cooling: pd.DataFrame
    figure_png: Callable[[str], bytes]


def render(contents: Contents) -> str:
    pages = Environment(
        loader=PackageLoader("smawire"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"load": load_name, "ra": ra_text, "torr": torr_text, "law": text.law_sentence}
    fits = contents.fits
    libraries = {name: version(name) for name in _LIBRARIES}
    return pages.get_template("report.html").render(
        fits=fits,
        comparison=contents.comparison,
        diagnostics=contents.diagnostics,
        data_label=text.DATA_LABELS[fits["data"]],
        method_note=text.method_note(fits),
        tables=tables_of(fits),
        figures=_embedded({e.title: contents.figure_png(e.name) for e in figures_of(fits)}),
        charts=_charts(contents),
        budget_sources=_leading_sources(contents.diagnostics["budget"]),
        cooling=_cooling_rows(contents.cooling),
        prediction=_prediction_errors(contents.predicted),
        runs=_runs(contents),
        settings=yaml.safe_dump(
            contents.params.model_dump(mode="json"),
            sort_keys=False,
            default_flow_style=None,
            allow_unicode=True,
        ),
        versions={"smawire": __version__, "Python": platform.python_version(), **libraries},
    )


def _embedded(pngs: dict[str, bytes]) -> list[tuple[str, str]]:
    """The figures as they are, unless a high dpi or many loads would swell the page."""
    if sum(map(len, pngs.values())) > _MOST_FIGURE_BYTES:
        pngs = {title: _screen_sized(png) for title, png in pngs.items()}
    return [(title, base64.b64encode(png).decode()) for title, png in pngs.items()]


def _screen_sized(png: bytes) -> bytes:
    from PIL import Image

    image, smaller = Image.open(io.BytesIO(png)), io.BytesIO()
    image.thumbnail((1400, 14000))
    image.quantize(256).save(smaller, "png")
    return smaller.getvalue()


def _by_load(frame: pd.DataFrame, x: pd.Series, y: pd.Series) -> list[svg.Series]:
    return [
        svg.Series(
            load_name(load), x[rows].to_numpy(), y[rows].to_numpy(), palette.DISTINCT[index % 6]
        )
        for index, (load, rows) in enumerate(frame.groupby("load_mpa").groups.items())
    ]


def _charts(contents: Contents) -> Record:
    used, steps, cooling = (
        contents.points[contents.points.used],
        contents.predicted,
        contents.cooling,
    )
    residuals = _by_load(used, used.ra, used.residual_percent)
    by_angle = _by_load(used, used.angle_deg, used.residual_percent)
    error = _by_load(steps, steps.wire_k - ZERO_C, steps.predicted_k - steps.wire_k)
    cooled = _by_load(cooling, cooling.h_law, cooling.h_cooling)
    if cooling.h_law.notna().any():
        diagonal = np.array([0, cooling.h_law.max()])
        cooled.append(svg.Series("equal", diagonal, diagonal, "#666666", joined=True))
    published = [
        (
            gap,
            svg.chart(
                _angle_curves(gap), "Ra", f"Nu relative to Eq. {gap['equation']} (%)", log_x=True
            ),
        )
        for gap in contents.diagnostics["against_published"]
    ]
    return {
        "residuals": svg.chart(residuals, "Ra", "Measured Nu less the fit (%)", log_x=True),
        "by_angle": svg.chart(
            by_angle, "Angle from horizontal (°)", "Measured Nu less the fit (%)"
        ),
        "predicted": svg.chart(error, "Measured temperature (°C)", "Predicted less measured (K)"),
        "cooling": svg.chart(
            [s for s in cooled if np.isfinite(s.x).all()],
            "h from the steady law (W/m²K)",
            "h from cooling (W/m²K)",
        ),
        "published": published,
    }


def _angle_curves(gap: Record) -> list[svg.Series]:
    angles = gap["angle_deg"]
    return [
        svg.Series(
            f"{angle:g}°",
            np.array(gap["ra"]),
            np.array(percent),
            palette.ordered(index, len(angles)),
            joined=True,
        )
        for index, (angle, percent) in enumerate(zip(angles, gap["percent"], strict=True))
    ]


def _leading_sources(budget: list[Record]) -> list[str]:
    """The sources that reach 0.05 % somewhere, largest first."""
    largest = {
        name: max(row["nu_percent"][name] for row in budget)
        for row in budget[:1]
        for name in row["nu_percent"]
    }
    return sorted(
        (name for name in largest if largest[name] >= 0.05), key=lambda name: -largest[name]
    )


def _cooling_rows(cooling: pd.DataFrame) -> list[Record]:
    cooling = cooling.assign(gap=100 * (cooling.h_cooling / cooling.h_law - 1))
    groups = cooling.groupby("pressure_level_pa")
    table = (
        groups[["cooling_tau_s", "h_steady", "h_law", "h_cooling", "gap"]]
        .median()
        .assign(runs=groups.size())
    )
    return list(table.sort_index(ascending=False).reset_index().to_dict("records"))


def _prediction_errors(steps: pd.DataFrame) -> Record:
    squares = (steps.predicted_k - steps.wire_k) ** 2
    return {
        "steps": len(steps),
        "all": squares.mean() ** 0.5,
        "hottest": squares[steps.hottest].mean() ** 0.5,
    }


def _runs(contents: Contents) -> list[Record]:
    points = {
        (point["run"], point["step"]): point
        for point in contents.points[["run", "step", "nu", "used", "flags"]].to_dict("records")
    }
    steps: dict[str, list[Record]] = {}
    columns = [
        "run",
        "step",
        "current_a",
        "wire_k",
        "first_line",
        "last_line",
        "window_start_s",
        "window_end_s",
        "reason",
        "hottest",
    ]
    for step in contents.steps[columns].to_dict("records"):
        step = (
            {"nu": np.nan, "used": step["hottest"], "flags": ""}
            | step
            | points.get((step["run"], step["step"]), {})
        )
        steps.setdefault(step["run"], []).append(step)
    traces = {trace["run"]: trace for trace in contents.traces.to_dict("records")}
    runs = []
    for run in contents.runs.to_dict("records"):
        own, trace = steps.get(run["run"], []), traces.get(run["run"])
        run |= {
            "steps": own,
            "svg": "",
            "left_out": contents.diagnostics["left_out"].get(run["run"], ""),
        }
        run["rows"] = [_step_cells(step) for step in own]
        run["hottest"] = next((step for step in own if step["hottest"]), None)
        if trace and len(trace["time_s"]) > 1:
            windows = [
                (s["window_start_s"], s["window_end_s"], s["used"]) for s in own if not s["reason"]
            ]
            run["svg"] = svg.trace(trace["time_s"], trace["wire_c"], trace["current_a"], windows)
            run["extent"] = (
                trace["time_s"][-1],
                *(np.fmax.reduce(trace[name]) for name in ("wire_c", "current_a")),
            )
        runs.append(run)
    return runs


def _step_cells(step: Record) -> list[str]:
    numbers = (
        f"{step['current_a']:.3f}",
        f"{step['wire_k'] - ZERO_C:.1f}",
        f"{step['first_line']:.0f}–{step['last_line']:.0f}",
        f"{step['nu']:.3f}",
    )
    outcome = step["reason"] or ("used" if step["used"] else "steady")
    remarks = filter(None, [outcome, *step["flags"].split(",")])
    return [*("–" if "nan" in number else number for number in numbers), ", ".join(remarks)]
