"""The numbers behind Figs 4–5: Nu against the angle, at each pressure."""

import numpy as np
import pandas as pd

from smawire.output.figures.chart import ANGLE, CURVE, Chart, Series
from smawire.output.figures.series import CURVE_POINTS, measured_series
from smawire.phrases import listed, power_of_ten, torr_text
from smawire.physics import Array
from smawire.physics.correlation import NORMAL_95, Correlation

# Nu falls steeply in the last degrees, and the longer the wire, the later. So a line has further
# points there, which come ever closer to the vertical.
_NEAR_VERTICAL_DEG = 90 - np.geomspace(10, 0.02, 28)
_VISIBLE_PEAK = 0.001  # as a share of Nu


def against_angle(points: pd.DataFrame, curve: Correlation | None, length_mm: float) -> Chart:
    """Return the chart with markers and a line for each pressure and wire, the highest Ra first.

    `points` are the hottest steps of one load, with the columns of `charts.shown_points`.
    `length_mm` is the wire's length between the clamps.
    """
    groups = [group for _, group in points.groupby(["pressure_level_pa", "diameter_mm"])]
    groups.sort(key=lambda group: -np.median(group.ra))

    series = []
    false_peaks_torr = []
    for group in groups:
        ra = float(np.median(group.ra))
        torr = torr_text(group.pressure_level_pa.iloc[0])
        label = f"{torr} torr, Ra = {power_of_ten(ra)}"
        series += measured_series(label, group, ANGLE, has_law=curve is not None)
        if curve and curve.interpolates and group.used.any():
            curve_of_wire = curve.for_wire(group.diameter_mm.iloc[0] / length_mm)
            line = _law_against_angle(label, curve_of_wire, ra)
            series.append(line)
            if torr not in false_peaks_torr and _has_false_peak(line, group, curve_of_wire, ra):
                false_peaks_torr.append(torr)

    remarks = []
    if curve and false_peaks_torr:
        remark = (
            f"At {listed(false_peaks_torr)} torr the line has a peak, which comes from the form of "
            f"{curve.coefficients.title}"
        )
        if points.nu.notna().any():
            remark += ": the points show none beyond their scatter"
        remarks.append(f"{remark}.")
    if curve and curve.is_untested_between_angles:
        remarks.append(
            f"A line would meet the points at these {len(curve.angles_deg)} angles whatever the "
            "true shape, so it is untested between them."
        )
    return Chart(series=series, x_name=ANGLE, legend_title="", remarks=remarks)


def _law_against_angle(label: str, curve: Correlation, ra: float) -> Series:
    """Return the law's Nu at this Ra, from the first measured angle to the last.

    Nu is NaN at the angles where the measurements do not reach this Ra.
    """
    angle_deg = _angles_of_a_line(curve.angles_deg[0], curve.angles_deg[-1])
    phi = np.radians(angle_deg)
    # The paper's own pressures reach a little past its stated range of Ra, and still get lines.
    ra_in_range = np.clip(ra, *curve.ra_range)
    is_supported = np.isfinite(curve.supported_nusselt(ra_in_range, angle_deg))
    nu = np.where(is_supported, curve.nusselt(ra, phi), np.nan)
    return Series(label, CURVE, angle_deg, nu, curve.half_width(ra, phi))


def _angles_of_a_line(first_deg: float, last_deg: float) -> Array:
    """Return rising angles from the first to the last, which lie closer near the vertical."""
    evenly_spaced = np.linspace(first_deg, last_deg, CURVE_POINTS)
    is_between = (first_deg < _NEAR_VERTICAL_DEG) & (last_deg > _NEAR_VERTICAL_DEG)
    return np.union1d(evenly_spaced, _NEAR_VERTICAL_DEG[is_between])


def _has_false_peak(line: Series, points: pd.DataFrame, curve: Correlation, ra: float) -> bool:
    """Return whether the line rises above both its ends, though the points do not beyond scatter.

    The line is the law at `ra`. `points` needs the columns ra, nu and angle_deg.
    """
    is_drawn = np.isfinite(line.y)
    line_deg = line.x[is_drawn]
    line_nu = line.y[is_drawn]
    if not is_drawn.any() or line_nu.max() < (1 + _VISIBLE_PEAK) * max(line_nu[0], line_nu[-1]):
        return False

    # The runs differ a little in Ra. Move each along the law to the line's Ra, to compare them.
    points_deg = points.angle_deg.to_numpy()
    phi = np.radians(points_deg)
    log_residuals = np.log(points.nu.to_numpy() / curve.nusselt(points.ra.to_numpy(), phi))
    log_nu = log_residuals + np.log(curve.nusselt(ra, phi))

    def log_nu_nearest_to(angle_deg: float) -> float:
        return float(log_nu[np.abs(points_deg - angle_deg).argmin()])

    at_peak = log_nu_nearest_to(line_deg[line_nu.argmax()])
    at_higher_end = max(log_nu_nearest_to(line_deg[0]), log_nu_nearest_to(line_deg[-1]))
    scatter_of_a_difference = np.sqrt(2) * np.std(log_residuals)
    points_show_peak = at_peak - at_higher_end > NORMAL_95 * scatter_of_a_difference
    return not points_show_peak
