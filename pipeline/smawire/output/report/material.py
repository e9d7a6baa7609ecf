"""The report's section on the wire's own material."""

from itertools import cycle

import numpy as np
from markupsafe import Markup

from smawire.model.calibration import Calibration, Curve, MeasuredMaterial
from smawire.model.fits import Fits
from smawire.output import palette
from smawire.output.report import svg
from smawire.phrases import load_name

# Each measured value's label and format.
LABELS = {
    "specific_heat_j_kgk": ("specific heat (J/(kg·K))", ".0f"),
    "latent_heat_j_kg": ("latent heat (J/kg)", ".0f"),
    "heating_c": ("transformation on heating (°C)", ".1f"),
    "cooling_c": ("transformation on cooling (°C)", ".1f"),
    "ohm_per_m": ("resistance when cold (Ω/m)", "#.4g"),
    "resistance_ratio": ("resistance, hot over cold", ".3f"),
}


def material_rows(fits: Fits) -> list[list[str]]:
    """A row for each property, with a cell for each load."""
    loads = fits.loads[::-1]
    rows = [
        [label, *(_cell(load.material, name, spec) for load in loads)]
        for name, (label, spec) in LABELS.items()
    ]
    slopes = [_slope(load.material) for load in loads]
    return rows + [["resistance, rise for each kelvin", *slopes]] * any(slopes)


def _slope(material: MeasuredMaterial) -> str:
    per_k, at_c = material.resistance_per_k, material.resistance_at_c
    return "" if per_k is None else f"{100 * per_k:.3f} % of that at {at_c:.1f} °C"


def _cell(material: MeasuredMaterial, name: str, spec: str) -> str:
    value, u = getattr(material, name), getattr(material, f"u_{name}")
    if value is None:
        return f"Not measured: {material.reasons.get(name, 'run every stage again')}."
    if u is None:
        return f"{value:g}, as set"
    ends = zip(np.ravel(value), np.ravel(u), strict=True)
    return " to ".join(
        f"{end:{spec}} ± {doubt:{'.2g' if doubt < 10 else '.0f'}}" for end, doubt in ends
    )


def material_charts(calibration: Calibration) -> dict[str, Markup]:
    return {
        "resistance": _chart(
            calibration.resistance_curves, "Wire temperature (°C)", "Resistance (Ω/m)"
        ),
        "cooling_curve": _chart(
            calibration.cooling_curves, "Time after switch-off (s)", "Wire temperature (°C)"
        ),
    }


def _chart(curves: tuple[Curve, ...], x_label: str, y_label: str) -> Markup:
    drawn = [
        series
        for curve, colour in zip(curves, cycle(palette.DISTINCT))
        for order in [np.argsort(curve.x)]
        for series in (
            svg.Series(load_name(curve.load_mpa), curve.x, curve.measured, colour),
            svg.Series("", curve.x[order], curve.modelled[order], "#222222", joined=True),
        )
    ]
    return svg.chart(drawn, x_label, y_label, from_zero=False)
