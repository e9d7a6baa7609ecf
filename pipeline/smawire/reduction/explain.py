"""One point's calculation, line by line. The words are here; the values are the reduction's."""

from dataclasses import dataclass, field, replace
from string import Formatter

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.model.diagnostics import Calculation, Line
from smawire.model.results import Analysis
from smawire.phrases import listed, torr_text, wire_name
from smawire.physics import Values, air
from smawire.physics.heat_balance import STEFAN_BOLTZMANN
from smawire.reduction import measurement
from smawire.reduction.corrections import Made, corrections_in_turn, really_made
from smawire.reduction.inputs import Measurement, calibrated, measurement_of
from smawire.reduction.points import kinds_of_source
from smawire.settings.params import Params

_DIGITS = 7  # enough for a small difference of two temperatures to come out again


@dataclass
class _Sheet:
    """A given value is written down just before the first formula that needs it."""

    known: dict[str, Line] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)

    def given(self, name: str, symbol: str, value: Values, unit: str, *words: str) -> None:
        meaning, source = words
        self.known[name] = Line(name, meaning, symbol, source, "", np.ravel(value)[0].item(), unit)

    def work_out(self, name: str, symbol: str, value: Values, unit: str, *words: str) -> None:
        meaning, formula = words
        needed = {key: self.known[key] for _, key, *_ in Formatter().parse(formula) if key}
        self.lines += [line for line in needed.values() if line not in self.lines]
        symbols = formula.format(**{key: line.symbol for key, line in needed.items()})
        numbers = formula.format(**{key: _number(line.value) for key, line in needed.items()})
        line = Line(name, meaning, symbol, symbols, numbers, np.ravel(value)[0].item(), unit)
        self.known[name] = line
        self.lines.append(line)


def _number(value: float) -> str:
    return f"({value:.{_DIGITS}g})" if value < 0 else f"{value:.{_DIGITS}g}"


def calculation(
    run: str, found: Analysis, budget: pd.DataFrame, calibration: Calibration, params: Params
) -> Calculation:
    """For the hottest steady step of a run in air."""
    points, steps = found.points, found.steps
    index = points.index[points.hottest & (points.run == run)][0]
    rows = calibrated(steps[steps.hottest & (steps.run == run)], calibration, params)
    x, step, sheet = measurement_of(rows, params), rows.iloc[0], _Sheet()
    load = next(load for load in found.fits.loads if load.load_mpa == step.load_mpa)
    wire = next(wire for wire in load.wires if wire.diameter_mm == step.diameter_mm)
    sheet.given("emissivity", "eps", wire.emissivity, "", "the emissivity", wire.source)
    _constants(sheet, x, params)
    _readings(sheet, x, step, params)
    really = really_made(points, calibration, params)
    in_turn = corrections_in_turn(x, measurement.as_read(x, params), params)
    _reduction(sheet, x, [made for made in in_turn if made.correction in really], params)

    own = budget[budget.point == index]
    shares = (100 * (own.nu**2).groupby(kinds_of_source(own)).sum() ** 0.5).sort_values()[::-1]
    point, file = points.loc[index], found.runs.set_index("run").file[run]
    about = [
        f"{wire_name(step.load_mpa, step.diameter_mm)}, {torr_text(step.pressure_pa)} torr, "
        f"{step.angle_deg:g}° from horizontal.",
        *(["The log is simulated."] if step.simulated else []),
        f"Its hottest steady step is step {step.step}, from {_lines(step)} of {file}.",
        f"Corrected for {listed(one.cause for one in really)}." if really else "Not corrected.",
        f"The point is {'in' if point.used else 'not in'} the fit. "
        f"Flags: {point['flags'].replace(',', ', ') or 'none'}.",
    ]
    return Calculation(run, about, sheet.lines, dict(shares[shares > 0]))


def _lines(step: pd.Series) -> str:
    first, last = step.first_line, step.last_line
    return f"lines {first:.0f} to {last:.0f}" if first != last else f"line {first:.0f}"


def _constants(sheet: _Sheet, x: Measurement, params: Params) -> None:
    mass_kg = params.material.alloy().mass_kg_m(x.diameter_m) * x.gauge_m
    settings = {
        "diameter_m": ("D", x.diameter_m, "m", "the wire's diameter"),
        "gauge_m": ("L", x.gauge_m, "m", "the length between the voltage taps"),
        "mass_kg": ("m", mass_kg, "kg", "the mass between the taps"),
        "accommodation": ("a", x.accommodation, "", "the accommodation coefficient"),
        "per_k": ("alpha", params.resistance.per_k or 0.0, "1/K", "the resistance's coefficient"),
        "at_k": ("T_0", params.resistance.at_c + air.ZERO_C, "K", "where that coefficient holds"),
    }
    constants = {
        "sigma": ("sigma", STEFAN_BOLTZMANN, "W/(m^2 K^4)", "the Stefan-Boltzmann constant"),
        "gravity": ("g", air.GRAVITY, "m/s^2", "gravity"),
        "gas_constant": ("R_air", air.GAS_CONSTANT, "J/(kg K)", "the gas constant of air"),
        "prandtl": ("Pr", air.PRANDTL, "", "the Prandtl number of air"),
    }
    own = {
        "pressure_pa": ("p", x.pressure_pa, "Pa", "the pressure"),
        "specific_heat_j_kgk": ("c", x.specific_heat_j_kgk, "J/(kg K)", "the specific heat"),
    }
    sources: dict[str, dict] = {
        "params.yaml": settings,
        "the paper": constants,
        "the study": own,
    }
    for source, values in sources.items():
        for name, (symbol, value, unit, meaning) in values.items():
            sheet.given(name, symbol, value, unit, meaning, source)
    rate = measurement.heat(x, params).stored_w / (mass_kg * x.specific_heat_j_kgk)
    sheet.given("warming_k_s", "dT_dt", rate, "K/s", "how fast the wire still warmed", "the log")


def _readings(sheet: _Sheet, x: Measurement, step: pd.Series, params: Params) -> None:
    mean = f"the mean over {_lines(step)}" if step.first_line != step.last_line else _lines(step)
    ambient = {"run sheet": "the run sheet", "wire": "the wire before it was heated"}
    sheet.given("voltage_v", "V", x.voltage_v, "V", "the voltage between the taps", mean)
    sheet.given("current_a", "I", x.current_a, "A", "the current", mean)
    source = ambient.get(step.ambient_from, mean)
    sheet.given("ambient_k", "T_air", x.ambient_k, "K", "the ambient temperature", source)
    sheet.given("wire_k", "T", x.read_k, "K", "the wire's temperature, as read", mean)
    if np.isfinite(step.cold_ohm):
        source = "the run's resistance, taken to zero power"
        sheet.given("cold_ohm", "R_0", step.cold_ohm, "ohm", "the resistance at T_0", source)
        formula = "{at_k} + ({voltage_v} / {current_a} / {cold_ohm} - 1) / {per_k}"
        sheet.work_out("wire_k", "T", x.read_k, "K", "the wire's temperature, as read", formula)


def _correct(sheet: _Sheet, name: str, made: list[Made], values: list[Values]) -> None:
    """The line keeps its name to the end, so each earlier value is named for what came next."""
    for one, value in zip(made, values, strict=True):
        correction, old = one.correction, sheet.known[name]
        if correction.changes == name:
            (meaning, unit), size = correction.size_is, correction.name
            before = replace(old, name=f"{name}_before_{size}")
            sheet.lines = [before if line is old else line for line in sheet.lines]
            sheet.known["old"] = before
            add = sheet.work_out if correction.size_formula else sheet.given
            add(
                size, size, one.size, unit, meaning, correction.size_formula or correction.size_from
            )
            sheet.known["size"] = sheet.known[size]
            meaning = f"the same, corrected for {correction.cause}"
            sheet.work_out(name, old.symbol + "'", value, old.unit, meaning, correction.formula)


def _reduction(sheet: _Sheet, x: Measurement, made: list[Made], params: Params) -> None:
    found = measurement.convection(x, sheet.known["emissivity"].value, params)
    film_k, line = air.film(found.wire_k, x.ambient_k), sheet.work_out
    line("leaving_w", "P", x.power_w, "W", "the power", "{voltage_v} * {current_a}")
    _correct(sheet, "wire_k", made, [one.after.wire_k for one in made])
    _correct(sheet, "leaving_w", made, [one.after.leaving_w_m * x.gauge_m for one in made])
    area, rise = "pi * {diameter_m} * {gauge_m}", "({wire_k} - {ambient_k})"
    radiated = f"{{emissivity}} * {{sigma}} * {area} * ({{wire_k}}^4 - {{ambient_k}}^4)"
    line("q_rad_w", "Q_rad", found.q_rad_w, "W", "the heat radiated", radiated)
    meaning = "the heat convected (Eq. 6)"
    line("q_conv_w", "Q_conv", found.q_conv_w, "W", meaning, "{leaving_w} - {q_rad_w}")
    meaning = "the convection coefficient"
    line("h_w_m2k", "h", found.h_w_m2k, "W/(m^2 K)", meaning, f"{{q_conv_w}} / ({area} * {rise})")
    line("film_k", "T_f", film_k, "K", "the film temperature", "({wire_k} + {ambient_k}) / 2")
    of_air = "{0} * {{film_k}}^1.5 * (1 + {2} * {{film_k}}) / ({{film_k}} + {1})"
    formula = of_air.format(*air.CONDUCTIVITY_FIT)
    line("k_w_mk", "k", air.conductivity(film_k), "W/(m K)", "the air's conductivity", formula)
    formula = of_air.format(*air.VISCOSITY_FIT)
    line("mu_pa_s", "mu", air.viscosity(film_k), "Pa s", "the air's viscosity", formula)
    formula = (
        "{mu_pa_s} / ({pressure_pa} * {diameter_m}) * (pi * {gas_constant} * {film_k} / 2)^0.5"
    )
    line("kn", "Kn", found.kn, "", "the Knudsen number", formula)
    formula = "{h_w_m2k} * {diameter_m} / {k_w_mk}"
    line("nu", "Nu", found.nu_measured, "", "the Nusselt number", formula)
    _correct(sheet, "nu", made, [found.nu] * len(made))
    formula = (
        f"{{gravity}} * {rise} / {{{params.air.expansion}_k}} * {{diameter_m}}^3 * {{prandtl}} * "
        "({pressure_pa} / ({gas_constant} * {film_k} * {mu_pa_s}))^2"
    )
    line("ra", "Ra", found.ra, "", "the Rayleigh number (Eq. 15)", formula)
