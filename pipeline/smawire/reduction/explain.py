"""One run's calculation: to Nu and Ra for a run in air, and to the emissivity for one in vacuum."""

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.model.diagnostics import Calculation
from smawire.model.fits import FROM_VACUUM, Fits, WireEmissivity
from smawire.model.results import Analysis
from smawire.phrases import listed, some_of, torr_text, wire_name
from smawire.reduction import formulas
from smawire.reduction.corrections import AppliedCorrection, apply_corrections, really_made
from smawire.reduction.emissivity import measured_emissivity, vacuum_steps
from smawire.reduction.inputs import calibrated, is_of_wire, measurement_of
from smawire.reduction.measurement import as_read, convection
from smawire.reduction.points import kind_of_source, kinds_of_source
from smawire.reduction.worksheet import Worksheet
from smawire.settings.params import Params


def calculation(
    run: str, analysis: Analysis, budget: pd.DataFrame, calibration: Calibration, params: Params
) -> Calculation:
    """Return the calculation of Nu and Ra for the hottest steady step of a run in air.

    `budget` has the columns of `BudgetEntry`.
    """
    points = analysis.points
    point = points[points.hottest & (points.run == run)].iloc[0]
    step_row = _hottest_step(run, analysis, calibration, params)
    step = step_row.iloc[0]
    corrections = _corrections_made(step_row, points, calibration, params)
    wire = _wire_of(step, analysis.fits)

    sheet = _sheet_up_to_the_heat_balance(step_row, corrections, params)
    sheet.given("emissivity", "eps", wire.emissivity, "", "the emissivity", wire.source)
    results = convection(measurement_of(step_row, params), wire.emissivity, params)
    formulas.write_convection(sheet, results, corrections, params)

    of_point = budget[budget.point == point.name]  # the name of a row is its index in the frame
    variances = (of_point.nu**2).groupby(kinds_of_source(of_point)).sum()
    percent = 100 * variances**0.5
    about = [
        f"{wire_name(step.load_mpa, step.diameter_mm)}, {torr_text(step.pressure_pa)} torr, "
        f"{step.angle_deg:g}° from horizontal.",
        *_about_the_step(step, analysis, corrections),
        f"The point is {'in' if point.used else 'not in'} the fit. {_flags_in_words(point)}",
    ]
    return Calculation(run, about, sheet.lines, _largest_first(percent))


def vacuum_calculation(
    run: str, analysis: Analysis, calibration: Calibration, params: Params
) -> Calculation:
    """Return the calculation of the emissivity from the hottest steady step of a run in vacuum."""
    step_row = _hottest_step(run, analysis, calibration, params)
    step = step_row.iloc[0]
    corrections = [
        applied
        for applied in _corrections_made(step_row, step_row, calibration, params)
        if applied.correction.explanation.changes != "nu"
    ]
    # A step's flags depend on the other steps of its wire.
    of_wire = analysis.steps[is_of_wire(analysis.steps, step.load_mpa, step.diameter_mm)]
    vacuum = vacuum_steps(calibrated(of_wire, calibration, params), params)
    vacuum_runs = vacuum[vacuum.hottest]
    this_run = vacuum_runs[vacuum_runs.run == run]
    measured = measured_emissivity(this_run, params)

    sheet = _sheet_up_to_the_heat_balance(step_row, corrections, params)
    formulas.write_emissivity(sheet, measured.emissivity)

    shifts = pd.Series(measured.shifts | {"this run alone": measured.u_separate})
    variances = (shifts**2).groupby(kind_of_source).sum()
    percent = 100 * variances**0.5 / abs(measured.emissivity)
    about = [
        f"{wire_name(step.load_mpa, step.diameter_mm)}, in vacuum.",
        *_about_the_step(step, analysis, corrections),
        _flags_in_words(this_run.iloc[0]),
        _how_it_is_used(_wire_of(step, analysis.fits), list(vacuum_runs.run)),
    ]
    return Calculation(run, about, sheet.lines, _largest_first(percent))


def _hottest_step(
    run: str, analysis: Analysis, calibration: Calibration, params: Params
) -> pd.DataFrame:
    """Return a frame whose one row is the run's hottest steady step.

    It has the columns of `Step`, and those that `calibrated` adds for the pickup and specific heat.
    """
    steps = analysis.steps
    return calibrated(steps[steps.hottest & (steps.run == run)], calibration, params)


def _corrections_made(
    step_row: pd.DataFrame, points: pd.DataFrame, calibration: Calibration, params: Params
) -> list[AppliedCorrection]:
    """Return the corrections of this step, without those that have nothing to work on.

    `step_row` comes from `_hottest_step`. `points` decides whether there is anything to work on,
    and needs the column warming_k_s.
    """
    measurement = measurement_of(step_row, params)
    made = really_made(points, calibration, params)
    all_corrections = apply_corrections(measurement, as_read(measurement, params), params)
    return [applied for applied in all_corrections if applied.correction in made]


def _wire_of(step: pd.Series, fits: Fits) -> WireEmissivity:
    """Return the emissivity that the study uses for this step's wire and load."""
    load = next(load for load in fits.loads if load.load_mpa == step.load_mpa)
    return next(wire for wire in load.wires if wire.diameter_mm == step.diameter_mm)


def _sheet_up_to_the_heat_balance(
    step_row: pd.DataFrame, corrections: list[AppliedCorrection], params: Params
) -> Worksheet:
    """Return a worksheet with the step's readings, and its corrected temperature and power."""
    step = step_row.iloc[0]
    measurement = measurement_of(step_row, params)
    source = _lines_in_words(step)
    if step.first_line != step.last_line:
        source = f"the mean over {source}"
    sheet = Worksheet()
    formulas.name_constants(sheet, measurement, params)
    formulas.name_readings(sheet, measurement, step, source)
    formulas.write_heat_balance(sheet, measurement, corrections)
    return sheet


def _about_the_step(
    step: pd.Series, analysis: Analysis, corrections: list[AppliedCorrection]
) -> list[str]:
    """Return sentences that say where a step lies in its log, and what was done to it."""
    file = analysis.runs.set_index("run").file[step.run]
    sentences = []
    if step.simulated:
        sentences.append("The log is simulated.")
    sentences.append(
        f"Its hottest steady step is step {step.step}, from {_lines_in_words(step)} of {file}."
    )
    if step.polarity == 0:
        sentences.append(
            "That step was repeated with the supply reversed. The two are averaged, with the "
            "voltage and the current taken as positive."
        )
    if corrections:
        causes = listed(applied.correction.cause for applied in corrections)
        sentences.append(f"It is corrected for {causes}.")
    else:
        sentences.append("No correction is applied.")
    return sentences


def _lines_in_words(step: pd.Series) -> str:
    """Return the lines of the log that were averaged, such as "lines 12 to 21 and 40 to 49"."""
    if step.first_line == step.last_line:
        return f"line {step.first_line:.0f}"
    if not step.averaged_lines:  # a step that an earlier release stored
        return f"lines {step.first_line:.0f} to {step.last_line:.0f}"
    return f"lines {listed(step.averaged_lines.replace('-', ' to ').split(', '))}"


def _flags_in_words(step: pd.Series) -> str:
    return f"Flags: {step['flags'].replace(',', ', ') or 'none'}."


def _how_it_is_used(wire: WireEmissivity, vacuum_runs: list[str]) -> str:
    """Return a sentence on the emissivity that the points of this wire and load use."""
    if wire.source != FROM_VACUUM:
        return f"This run is not used, as params.yaml sets the emissivity to {wire.emissivity:g}."
    if len(vacuum_runs) == 1:
        return "The points of this wire and load use the emissivity of this run."
    return (
        f"The points of this wire and load use {wire.emissivity:.4f}. That is the mean of "
        f"{len(vacuum_runs)} vacuum runs, each weighted by the square of its rise in temperature: "
        f"{some_of(vacuum_runs)}."
    )


def _largest_first(percent: pd.Series) -> dict[str, float]:
    """Return the sources of uncertainty that are not zero, with the largest first."""
    return dict(percent[percent > 0].sort_values()[::-1])
