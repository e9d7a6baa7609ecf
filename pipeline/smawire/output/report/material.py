"""The report's section on the wire's own material."""

from itertools import cycle

import numpy as np
from markupsafe import Markup

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.fits import Fits
from smawire.output import palette
from smawire.output.material_properties import PROPERTIES, Property
from smawire.output.report import svg
from smawire.phrases import load_name

_MODEL_COLOUR = "#222222"


def material_rows(fits: Fits) -> list[list[str]]:
    """Return the rows of the table: a label, and then a cell for each load, highest first."""
    materials = [load.material for load in reversed(fits.loads)]
    rows = []
    for measured in PROPERTIES:
        cells = [_cell(material, measured) for material in materials]
        rows.append([measured.label, *cells])
    slopes = [_resistance_slope(material) for material in materials]
    if any(slopes):
        rows.append(["resistance, rise for each kelvin", *slopes])
    return rows


def _resistance_slope(material: MeasuredMaterial) -> str:
    """Return the rise of the resistance per kelvin as text, or "" if it follows no line."""
    if material.resistance_per_k is None:
        return ""
    return f"{100 * material.resistance_per_k:.3f} % of that at {material.resistance_at_c:.1f} °C"


def _cell(material: MeasuredMaterial, measured: Property) -> str:
    """Return one property with its standard uncertainty, or why it was not measured."""
    value = getattr(material, measured.name)
    uncertainty = getattr(material, f"u_{measured.name}")
    if value is None:
        reason = material.reasons.get(measured.name, "run every stage again")
        return f"Not measured: {reason}."
    if uncertainty is None:
        return f"{value:g}, as set"
    ends = []  # a range of temperature has two, and any other property one
    for end, u_end in zip(np.ravel(value), np.ravel(uncertainty), strict=True):
        u_text = f"{u_end:.2g}" if u_end < 10 else f"{u_end:.0f}"
        ends.append(f"{end:{measured.number_format}} ± {u_text}")
    return " to ".join(ends)


def resistance_chart(curves: tuple[Curve, ...]) -> Markup:
    """Return the chart of resistance against temperature, as the wire heats up."""
    return _readings_and_model(curves, "Wire temperature (°C)", "Resistance (Ω/m)")


def cooling_curve_chart(curves: tuple[Curve, ...]) -> Markup:
    """Return the chart of temperature against time, after the current is switched off."""
    return _readings_and_model(curves, "Time after switch-off (s)", "Wire temperature (°C)")


def _readings_and_model(curves: tuple[Curve, ...], x_label: str, y_label: str) -> Markup:
    """Return a chart with the readings of each curve as markers, and its model as a line."""
    series = []
    for curve, colour in zip(curves, cycle(palette.DISTINCT)):
        order = np.argsort(curve.x)
        readings = svg.Series(load_name(curve.load_mpa), curve.x, curve.measured, colour)
        model = svg.Series("", curve.x[order], curve.modelled[order], _MODEL_COLOUR, joined=True)
        series += [readings, model]
    return svg.chart(series, x_label, y_label, from_zero=False)
