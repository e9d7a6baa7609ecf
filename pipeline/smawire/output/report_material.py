"""The report's section on the wire's own material."""

from itertools import cycle

import numpy as np
from markupsafe import Markup

from smawire.model.calibration import Calibration, Curve, MeasuredMaterial
from smawire.model.fits import Fits
from smawire.output import palette, svg
from smawire.output.sentences import say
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
    return [
        [label, *(_cell(load.material, name, spec) for load in loads)]
        for name, (label, spec) in LABELS.items()
    ]


def _cell(material: MeasuredMaterial, name: str, spec: str) -> str:
    value, u = getattr(material, name), getattr(material, f"u_{name}")
    if value is None:
        return f"Not measured: {say(material.reasons.get(name)) or 'run every stage again'}."
    if u is None:
        return f"{value:g}, as set"
    ends = zip(np.ravel(value), np.ravel(u), strict=True)
    return " to ".join(
        f"{end:{spec}} ± {doubt:{'.2g' if doubt < 10 else '.0f'}}" for end, doubt in ends
    )


def material_charts(calibration: Calibration) -> dict[str, Markup]:
    resistance, cooling = (
        _series(calibration.resistance_curves),
        _series(calibration.cooling_curves),
    )
    return {
        "resistance": svg.chart(
            resistance, "Wire temperature (°C)", "Resistance (Ω/m)", from_zero=False
        ),
        "cooling_curve": svg.chart(
            cooling, "Time after switch-off (s)", "Wire temperature (°C)", from_zero=False
        ),
    }


def _series(curves: tuple[Curve, ...]) -> list[svg.Series]:
    return [
        series
        for curve, colour in zip(curves, cycle(palette.DISTINCT))
        for order in [np.argsort(curve.x)]
        for series in (
            svg.Series(load_name(curve.load_mpa), curve.x, curve.measured, colour),
            svg.Series("", curve.x[order], curve.modelled[order], "#222222", joined=True),
        )
    ]
