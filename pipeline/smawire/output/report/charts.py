"""The report's own charts: residuals, cross-checks, and this study beside the paper."""

from itertools import cycle

import numpy as np
import pandas as pd
from markupsafe import Markup

from smawire.model.diagnostics import PublishedGap
from smawire.model.fits import Fits
from smawire.output import palette
from smawire.output.report import svg
from smawire.phrases import load_name
from smawire.physics.air import ZERO_C


def _by_load(frame: pd.DataFrame, x: pd.Series, y: pd.Series) -> list[svg.Series]:
    return [
        svg.Series(load_name(load), x[rows].to_numpy(), y[rows].to_numpy(), colour)
        for load, colour in zip(np.unique(frame.load_mpa), cycle(palette.DISTINCT))
        for rows in [frame.load_mpa == load]
    ]


def charts(used: pd.DataFrame, steps: pd.DataFrame, cooling: pd.DataFrame) -> dict[str, Markup]:
    """From the fitted points, the predicted steps and the cooling curves."""
    residuals = _by_load(used, used.ra, used.residual_percent)
    by_angle = _by_load(used, used.angle_deg, used.residual_percent)
    error = _by_load(steps, steps.wire_k - ZERO_C, steps.predicted_k - steps.wire_k)
    cooled = _by_load(cooling, cooling.h_law, cooling.h_cooling)
    if cooling.h_law.notna().any():
        diagonal = np.array([0, cooling.h_law.max()])
        cooled.append(svg.Series("equal", diagonal, diagonal, "#666666", joined=True))
    return {
        "residuals": svg.chart(residuals, "Ra", "Measured Nu less the fit (%)", log_x=True),
        "by_angle": svg.chart(
            by_angle, "Angle from horizontal (°)", "Measured Nu less the fit (%)"
        ),
        "predicted": svg.chart(error, "Measured temperature (°C)", "Predicted less measured (K)"),
        "cooling": svg.chart(cooled, "h from the steady law (W/m²K)", "h from cooling (W/m²K)"),
    }


def gap_chart(gap: PublishedGap) -> Markup:
    curves = [
        svg.Series(f"{angle:g}°", gap.ra, percent, palette.ordered(at, len(gap.percent)), True)
        for at, (angle, percent) in enumerate(zip(gap.angle_deg, gap.percent, strict=True))
    ]
    return svg.chart(curves, "Ra", f"Nu relative to Eq. {gap.equation} (%)", log_x=True)


def benchmark_chart(points: pd.DataFrame, fits: Fits) -> Markup:
    """The gap of each point that has one, over the interval that a sound rig's mean stays in."""
    tilts = np.unique(points.tilt_deg)
    series = [
        svg.Series(f"{tilt:g}°", own.ra_across.to_numpy(), 100 * own.gap.to_numpy(), colour)
        for at, tilt in enumerate(tilts)
        for own, colour in [(points[points.tilt_deg == tilt], palette.ordered(at, len(tilts)))]
    ]
    band = min((x.benchmark.half_width_percent for x in fits.loads if x.benchmark), default=0)
    return svg.chart(series, "Ra·cos φ", "Gap (%)", log_x=True, band=band, height=150)
