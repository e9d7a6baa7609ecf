"""Measured points and fitted laws, as the series of a chart."""

import numpy as np
import pandas as pd

from smawire.output.figures.chart import CURVE, NOT_FITTED, POINTS, Series
from smawire.physics.correlation import NORMAL_95, Correlation

CURVE_POINTS = 61


def measured_series(label: str, points: pd.DataFrame, x_name: str, has_law: bool) -> list[Series]:
    """Return the Nu of the points against their column `x_name`, as a series for each wire.

    If there is a law, the points that are not in its fit make series of their own. `points` needs
    the columns nu, u_nu, diameter_mm, run and used. A point with no Nu is skipped.
    """
    x = points[x_name].to_numpy()
    nu = points.nu.to_numpy()
    half_width = NORMAL_95 * points.u_nu.to_numpy()
    diameters_mm = points.diameter_mm.to_numpy()
    runs = points.run.to_numpy()
    is_fitted = points.used.to_numpy() | (not has_law)

    series = []
    for diameter_mm in np.unique(diameters_mm)[::-1]:
        is_of_wire = (diameters_mm == diameter_mm) & np.isfinite(nu)
        for kind, rows in ((POINTS, is_of_wire & is_fitted), (NOT_FITTED, is_of_wire & ~is_fitted)):
            if rows.any():
                series.append(
                    Series(
                        label, kind, x[rows], nu[rows], half_width[rows], diameter_mm, runs[rows]
                    )
                )
    return series


def law_at(label: str, curve: Correlation, angle_deg: float, kind: str = CURVE) -> Series:
    """Return the law's Nu against Ra at one angle, over the range of Ra where it holds there."""
    lowest_ra, highest_ra = curve.ra_range_at(angle_deg)
    ra = np.geomspace(lowest_ra, highest_ra, CURVE_POINTS)
    phi = np.radians(angle_deg)
    return Series(label, kind, ra, np.asarray(curve.nusselt(ra, phi)), curve.half_width(ra, phi))
