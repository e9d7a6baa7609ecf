"""The report's own charts: the benchmark, the residuals, the cross-checks, and the paper's laws.

Each function returns the HTML of one chart, or "" if there is nothing to draw.
"""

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

_RESIDUAL_LABEL = "Measured Nu less the fit (%)"


def residuals_against_ra(fitted_points: pd.DataFrame) -> Markup:
    """Return the residuals against Ra. It needs the columns load_mpa, ra and residual_percent."""
    series = _by_load(fitted_points.load_mpa, fitted_points.ra, fitted_points.residual_percent)
    return svg.chart(series, "Ra", _RESIDUAL_LABEL, log_x=True)


def residuals_against_angle(fitted_points: pd.DataFrame) -> Markup:
    """Return the residuals against the angle. It needs load_mpa, angle_deg and residual_percent."""
    residuals = fitted_points.residual_percent
    series = _by_load(fitted_points.load_mpa, fitted_points.angle_deg, residuals)
    return svg.chart(series, "Angle from horizontal (°)", _RESIDUAL_LABEL)


def prediction_errors(predicted: pd.DataFrame) -> Markup:
    """Return the error of each predicted temperature. It needs load_mpa, wire_k and predicted_k."""
    error_k = predicted.predicted_k - predicted.wire_k
    series = _by_load(predicted.load_mpa, predicted.wire_k - ZERO_C, error_k)
    return svg.chart(series, "Measured temperature (°C)", "Predicted less measured (K)")


def h_from_cooling(cooling: pd.DataFrame) -> Markup:
    """Return h from the cooling curves against the law's. It needs load_mpa, h_law, h_cooling."""
    series = _by_load(cooling.load_mpa, cooling.h_law, cooling.h_cooling)
    if cooling.h_law.notna().any():
        diagonal = np.array([0, cooling.h_law.max()])
        series.append(svg.Series("equal", diagonal, diagonal, palette.GREY, joined=True))
    return svg.chart(series, "h from the steady law (W/m²K)", "h from cooling (W/m²K)")


def gap_to_the_paper(gap: PublishedGap) -> Markup:
    """Return the gap between one load's law and the paper's against Ra, with a line per angle."""
    series = []
    for index, (angle_deg, percent) in enumerate(zip(gap.angle_deg, gap.percent, strict=True)):
        colour = palette.ordered(index, len(gap.angle_deg))
        series.append(svg.Series(f"{angle_deg:g}°", gap.ra, percent, colour, joined=True))
    return svg.chart(series, "Ra", f"Nu relative to Eq. {gap.equation} (%)", log_x=True)


def benchmark_gaps(points: pd.DataFrame, fits: Fits) -> Markup:
    """Return each point's gap to the known Nu, over the band that a sound rig's mean stays in.

    `points` are those that the benchmark compares. They need benchmark_angle_deg, ra_film and gap.
    """
    angles_deg = np.unique(points.benchmark_angle_deg)
    series = []
    for index, angle_deg in enumerate(angles_deg):
        at_angle = points[points.benchmark_angle_deg == angle_deg]
        gap_percent = 100 * at_angle.gap.to_numpy()
        colour = palette.ordered(index, len(angles_deg))
        series.append(
            svg.Series(f"{angle_deg:g}°", at_angle.ra_film.to_numpy(), gap_percent, colour)
        )
    half_widths = [load.benchmark.half_width_percent for load in fits.loads if load.benchmark]
    band = min(half_widths, default=0)
    return svg.chart(series, "Ra", "Gap (%)", log_x=True, band=band, height=150)


def _by_load(load_mpa: pd.Series, x: pd.Series, y: pd.Series) -> list[svg.Series]:
    """Return the points (x, y) as one series for each load, in that load's colour."""
    series = []
    for load, colour in zip(np.unique(load_mpa), cycle(palette.DISTINCT)):
        is_at_load = load_mpa == load
        series.append(
            svg.Series(load_name(load), x[is_at_load].to_numpy(), y[is_at_load].to_numpy(), colour)
        )
    return series
