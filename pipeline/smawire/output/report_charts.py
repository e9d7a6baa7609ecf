"""The report's own charts: residuals, cross-checks, and this study beside the paper."""

import numpy as np
import pandas as pd

from smawire.output import palette, svg
from smawire.phrases import load_name
from smawire.physics.air import ZERO_C
from smawire.store import Record


def _by_load(frame: pd.DataFrame, x: pd.Series, y: pd.Series) -> list[svg.Series]:
    return [
        svg.Series(
            load_name(load), x[rows].to_numpy(), y[rows].to_numpy(), palette.DISTINCT[index % 6]
        )
        for index, (load, rows) in enumerate(frame.groupby("load_mpa").groups.items())
    ]


def charts(
    used: pd.DataFrame, steps: pd.DataFrame, cooling: pd.DataFrame, gaps: list[Record]
) -> Record:
    """From the fitted points, the predicted steps, the cooling curves and the gaps to Eqs. 8–9."""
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
        for gap in gaps
    ]
    return {
        "residuals": svg.chart(residuals, "Ra", "Measured Nu less the fit (%)", log_x=True),
        "by_angle": svg.chart(
            by_angle, "Angle from horizontal (°)", "Measured Nu less the fit (%)"
        ),
        "predicted": svg.chart(error, "Measured temperature (°C)", "Predicted less measured (K)"),
        "cooling": svg.chart(cooled, "h from the steady law (W/m²K)", "h from cooling (W/m²K)"),
        "published": published,
    }


def _angle_curves(gap: Record) -> list[svg.Series]:
    angles = gap["angle_deg"]
    return [
        svg.Series(
            f"{angle:g}°",
            np.array(gap["ra"]),
            np.array(percent, dtype=float),
            palette.ordered(index, len(angles)),
            joined=True,
        )
        for index, (angle, percent) in enumerate(zip(angles, gap["percent"], strict=True))
    ]
