"""The reduction of one step as lines of a worksheet.

Only the words and the formulas are here. Every value is the one that the reduction computes.
"""

import numpy as np
import pandas as pd

from smawire.physics import Values, air
from smawire.physics.heat_balance import STEFAN_BOLTZMANN
from smawire.reduction.corrections import AppliedCorrection
from smawire.reduction.inputs import Measurement
from smawire.reduction.measurement import Convection, heat, mass_between_taps_kg
from smawire.reduction.worksheet import Worksheet
from smawire.settings.params import Params

_AREA = "pi * {diameter_m} * {gauge_m}"
_RISE = "({wire_k} - {ambient_k})"
_BLACK_BODY = "{sigma} * " + _AREA + " * ({wire_k}^4 - {ambient_k}^4)"
_AMBIENT_SOURCES = {"run sheet": "the run sheet", "wire": "the wire before it was heated"}


def name_constants(sheet: Worksheet, measurement: Measurement, params: Params) -> None:
    """Name the settings and the constants that the formulas may need."""
    mass_kg = mass_between_taps_kg(measurement, params)
    at_k = params.resistance.at_c + air.ZERO_C
    settings = [
        ("diameter_m", "D", measurement.diameter_m, "m", "the wire's diameter"),
        ("gauge_m", "G", measurement.gauge_m, "m", "the length between the voltage taps"),
        ("mass_kg", "m", mass_kg, "kg", "the mass between the taps"),
        ("accommodation", "a", measurement.accommodation, "", "the accommodation coefficient"),
        ("per_k", "alpha", params.resistance.per_k or 0.0, "1/K", "the resistance's coefficient"),
        ("at_k", "T_0", at_k, "K", "where that coefficient holds"),
    ]
    for setting in settings:
        sheet.given(*setting, source="params.yaml")
    constants = [
        ("sigma", "sigma", STEFAN_BOLTZMANN, "W/(m^2 K^4)", "the Stefan-Boltzmann constant"),
        ("gravity", "g", air.GRAVITY, "m/s^2", "gravity"),
        ("gas_constant", "R_air", air.GAS_CONSTANT, "J/(kg K)", "the gas constant of air"),
        ("prandtl", "Pr", air.PRANDTL, "", "the Prandtl number of air"),
    ]
    for constant in constants:
        sheet.given(*constant, source="the paper")
    specific_heat = measurement.specific_heat_j_kgk
    sheet.given("pressure_pa", "p", measurement.pressure_pa, "Pa", "the pressure", "the study")
    sheet.given(
        "specific_heat_j_kgk", "c", specific_heat, "J/(kg K)", "the specific heat", "the study"
    )
    # This rate is that of the wire itself, with what the leads hide of it.
    warming_k_s = heat(measurement, params).stored_w / (mass_kg * specific_heat)
    sheet.given(
        "warming_k_s", "dT_dt", warming_k_s, "K/s", "how fast the wire still warmed", "the log"
    )


def name_readings(sheet: Worksheet, measurement: Measurement, step: pd.Series, source: str) -> None:
    """Name the step's voltage, current and temperatures. `source` names their lines in the log.

    `step` needs ambient_from and cold_ohm. A temperature that comes from the resistance is worked
    out.
    """
    voltage_v = measurement.voltage_v
    sheet.given("voltage_v", "V", voltage_v, "V", "the voltage between the taps", source)
    sheet.given("current_a", "I", measurement.current_a, "A", "the current", source)
    ambient_source = _AMBIENT_SOURCES.get(step.ambient_from, source)
    ambient_k = measurement.ambient_k
    sheet.given("ambient_k", "T_air", ambient_k, "K", "the ambient temperature", ambient_source)
    meaning = "the wire's temperature, as read"
    if not np.isfinite(step.cold_ohm):
        sheet.given("wire_k", "T", measurement.read_k, "K", meaning, source)
        return
    cold_source = "the run's resistance, taken to zero power"
    sheet.given("cold_ohm", "R_0", step.cold_ohm, "ohm", "the resistance at T_0", cold_source)
    formula = "{at_k} + ({voltage_v} / {current_a} / {cold_ohm} - 1) / {per_k}"
    sheet.work_out("wire_k", "T", measurement.read_k, "K", meaning, formula)


def write_heat_balance(
    sheet: Worksheet, measurement: Measurement, corrections: list[AppliedCorrection]
) -> None:
    """Write the power, then the corrections of the temperature, and then those of the power."""
    formula = "{voltage_v} * {current_a}"
    sheet.work_out("leaving_w", "P", measurement.power_w, "W", "the power", formula)
    for applied in _corrections_to("wire_k", corrections):
        _write_correction(sheet, applied, applied.after.wire_k)
    for applied in _corrections_to("leaving_w", corrections):
        _write_correction(sheet, applied, applied.after.leaving_w_m * measurement.gauge_m)


def write_emissivity(sheet: Worksheet, emissivity: Values) -> None:
    """Write the lines from the heat balance of a step in vacuum to its emissivity."""
    black_body_w = sheet.named["leaving_w"].value / emissivity
    meaning = "the heat that a black wire would radiate"
    sheet.work_out("q_black_w", "Q_black", black_body_w, "W", meaning, _BLACK_BODY)
    meaning = "the emissivity, as all the power is radiated"
    sheet.work_out("emissivity", "eps", emissivity, "", meaning, "{leaving_w} / {q_black_w}")


def write_convection(
    sheet: Worksheet, results: Convection, corrections: list[AppliedCorrection], params: Params
) -> None:
    """Write the lines from the heat balance of a step in air to its Nu and Ra.

    The sheet must already name the emissivity.
    """
    formula = "{emissivity} * " + _BLACK_BODY
    sheet.work_out("q_rad_w", "Q_rad", results.q_rad_w, "W", "the heat radiated", formula)
    formula = "{leaving_w} - {q_rad_w}"
    meaning = "the heat convected (Eq. 6)"
    sheet.work_out("q_conv_w", "Q_conv", results.q_conv_w, "W", meaning, formula)
    formula = "{q_conv_w} / (" + _AREA + " * " + _RISE + ")"
    meaning = "the convection coefficient"
    sheet.work_out("h_w_m2k", "h", results.h_w_m2k, "W/(m^2 K)", meaning, formula)

    _write_air(sheet, air.film(results.wire_k, sheet.named["ambient_k"].value), results.kn)

    formula = "{h_w_m2k} * {diameter_m} / {k_w_mk}"
    sheet.work_out("nu", "Nu", results.nu_measured, "", "the Nusselt number", formula)
    for applied in _corrections_to("nu", corrections):
        _write_correction(sheet, applied, results.nu)
    expansion_at = "{film_k}" if params.air.expansion == "film" else "{ambient_k}"
    formula = (
        "{gravity} * " + _RISE + " / " + expansion_at + " * {diameter_m}^3 * {prandtl} * "
        "({pressure_pa} / ({gas_constant} * {film_k} * {mu_pa_s}))^2"
    )
    sheet.work_out("ra", "Ra", results.ra, "", "the Rayleigh number (Eq. 15)", formula)


def _write_air(sheet: Worksheet, film_k: Values, kn: Values) -> None:
    """Write the film temperature, the air's properties there, and the Knudsen number."""
    formula = "({wire_k} + {ambient_k}) / 2"
    sheet.work_out("film_k", "T_f", film_k, "K", "the film temperature", formula)
    formula = _property_of_air(*air.CONDUCTIVITY_FIT)
    meaning = "the air's conductivity"
    sheet.work_out("k_w_mk", "k", air.conductivity(film_k), "W/(m K)", meaning, formula)
    formula = _property_of_air(*air.VISCOSITY_FIT)
    sheet.work_out("mu_pa_s", "mu", air.viscosity(film_k), "Pa s", "the air's viscosity", formula)
    formula = (
        "{mu_pa_s} / ({pressure_pa} * {diameter_m}) * (pi * {gas_constant} * {film_k} / 2)^0.5"
    )
    sheet.work_out("kn", "Kn", kn, "", "the Knudsen number", formula)


def _property_of_air(scale: float, sutherland_k: float, per_k: float) -> str:
    """Return the formula, of Sutherland's form, for the air's conductivity or viscosity."""
    return f"{scale} * {{film_k}}^1.5 * (1 + {per_k} * {{film_k}}) / ({{film_k}} + {sutherland_k})"


def _corrections_to(line: str, corrections: list[AppliedCorrection]) -> list[AppliedCorrection]:
    """Return the corrections that change the worksheet's line of this name, such as "nu"."""
    return [applied for applied in corrections if applied.correction.explanation.changes == line]


def _write_correction(sheet: Worksheet, applied: AppliedCorrection, corrected: Values) -> None:
    """Write a correction's size, and then the line that it changes again, with its new value."""
    name = applied.correction.name
    words = applied.correction.explanation
    size_line = (name, name, applied.size, words.size_unit, words.size_meaning)
    if words.size_formula:
        sheet.work_out(*size_line, formula=words.size_formula)
    else:
        sheet.given(*size_line, source=words.size_source)

    # The corrected line takes over the name, so that later formulas use the corrected value.
    old = sheet.named[words.changes]
    old_name = f"{words.changes}_before_{name}"
    sheet.rename(words.changes, old_name)
    formula = words.formula.replace("{old}", f"{{{old_name}}}").replace("{size}", f"{{{name}}}")
    meaning = f"the same, corrected for {applied.correction.cause}"
    sheet.work_out(words.changes, old.symbol + "'", corrected, old.unit, meaning, formula)
