"""The commands that use a correlation."""

import json
import math
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from smawire.cli.console import say
from smawire.errors import InputError, RangeWarning

_WIRE, _LAW, _ALLOY = "Wire and surroundings", "Law", "Transformation"
Diameter = Annotated[float, Option(help="The wire's diameter.", rich_help_panel=_WIRE)]
Resistance = Annotated[
    float | None,
    Option(help="Default: NiTi, 4.3 at 0.5 mm, scaled by area.", rich_help_panel=_WIRE),
]
Angle = Annotated[float, Option(help="From horizontal, 0 to 90.", rich_help_panel=_WIRE)]
Load = Annotated[float, Option(help="The law of the nearest load is used.", rich_help_panel=_WIRE)]
Pressure = Annotated[float, Option(help="0 leaves only radiation.", rich_help_panel=_WIRE)]
Ambient = Annotated[float, Option(help="The air and the walls.", rich_help_panel=_WIRE)]
Emissivity = Annotated[float | None, Option(help="Default: the law's own.", rich_help_panel=_WIRE)]
Length = Annotated[float, Option(help="Between the clamps.", rich_help_panel=_WIRE)]
Law = Annotated[
    str,
    Option(
        help="paper; churchill-chu, morgan or fujii-1982 (horizontal); "
        "mueller, fujii-1986 or nagendra (vertical).",
        rich_help_panel=_LAW,
    ),
]
Fits = Annotated[Path | None, Option(help="Your own law: reports/fits.json.", rich_help_panel=_LAW)]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
ToCsv = Annotated[Path | None, Option("--csv", help="Also write the numbers to this file.")]

_CONDITIONS = (
    *("diameter_mm", "ohm_per_m", "angle_deg", "load_mpa", "pressure_torr", "ambient_c"),
    *("emissivity", "length_mm", "law", "fits"),
)


def _conditions(context: typer.Context) -> dict[str, Any]:
    warnings.simplefilter("ignore", RangeWarning)  # the results carry them, and they are said
    return {name: context.params[name] for name in _CONDITIONS}


def _show(record: dict[str, Any], lines: dict[str, str], as_json: bool) -> None:
    say(*(f"warning: {warning}" for warning in record["warnings"]))
    if as_json:
        print(json.dumps({k: None if v == math.inf else v for k, v in record.items()}, indent=2))
    else:
        print("\n".join(f"{label:<22}{value}" for label, value in lines.items()))


def _write_csv(path: Path, columns: dict[str, Iterable[float]]) -> None:
    rows = (
        ",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True)
    )
    path.write_text("\n".join([",".join(columns), *rows, ""]), encoding="utf-8")


def predict(
    context: typer.Context,
    current_a: Annotated[
        float | None, Option(help="Find the temperature for this current.")
    ] = None,
    temperature_c: Annotated[
        float | None, Option(help="Or the current for this temperature.")
    ] = None,
    diameter_mm: Diameter = 0.5,
    ohm_per_m: Resistance = None,
    angle_deg: Angle = 0.0,
    load_mpa: Load = 100.0,
    pressure_torr: Pressure = 760.0,
    ambient_c: Ambient = 22.0,
    emissivity: Emissivity = None,
    length_mm: Length = 500.0,
    law: Law = "paper",
    fits: Fits = None,
    as_json: AsJson = False,
) -> None:
    """The steady temperature for a current, or the current for a temperature."""
    from smawire.prediction import steady

    if (current_a is None) == (temperature_c is None):
        raise InputError("give either --current-a or --temperature-c")
    r = steady.predict(current_a, temperature_c=temperature_c, **_conditions(context))
    power = r.convection_w_m + r.radiation_w_m or math.inf
    interval = r.temperature_interval_c
    lines = {
        "temperature": f"{r.temperature_c:.1f} C"
        + (" (95 %: {:.1f} to {:.1f})".format(*interval) if interval else ""),
        "current": f"{r.current_a:.4g} A through {r.ohm_per_m:.4g} ohm/m",
        "h": f"{r.h_w_m2k:.4g} W/(m2 K)",
        "Nu": f"{r.nu:.4g}",
        "Ra": f"{r.ra:.3g}",
        "convection": f"{r.convection_w_m:.4g} W/m ({r.convection_w_m / power:.0%})",
        "radiation": (
            f"{r.radiation_w_m:.4g} W/m ({r.radiation_w_m / power:.0%}), emissivity "
            f"{r.emissivity:.3g}"
        ),
        "Biot number": f"{r.biot:.2g}" + ", so one temperature is enough" * bool(r.biot < 0.1),
        "law": r.law,
    }
    _show(vars(r), lines, as_json)


def transient(
    context: typer.Context,
    current_a: Annotated[float | None, Option(help="Switch this current on at time 0.")] = None,
    pulse_s: Annotated[float | None, Option(help="Switch it off after this long.")] = None,
    current_csv: Annotated[
        Path | None, Option(help="Or rows of time_s,current_a; each holds until the next.")
    ] = None,
    duration_s: Annotated[float | None, Option(help="Default: until the wire has settled.")] = None,
    initial_c: Annotated[float | None, Option(help="Default: the ambient.")] = None,
    reach_c: Annotated[
        float | None, Option(help="Time the heating to this. Default: the end of --heating-c.")
    ] = None,
    cool_to_c: Annotated[
        float | None, Option(help="Time the cooling to this. Default: the end of --cooling-c.")
    ] = None,
    diameter_mm: Diameter = 0.5,
    ohm_per_m: Resistance = None,
    angle_deg: Angle = 0.0,
    load_mpa: Load = 100.0,
    pressure_torr: Pressure = 760.0,
    ambient_c: Ambient = 22.0,
    emissivity: Emissivity = None,
    length_mm: Length = 500.0,
    law: Law = "paper",
    fits: Fits = None,
    latent_heat_j_kg: Annotated[
        float, Option(help="0 for none.", rich_help_panel=_ALLOY)
    ] = 24200.0,
    heating_c: Annotated[
        tuple[float, float], Option(help="Austenite start and finish.", rich_help_panel=_ALLOY)
    ] = (75.0, 95.0),
    cooling_c: Annotated[
        tuple[float, float], Option(help="Martensite start and finish.", rich_help_panel=_ALLOY)
    ] = (65.0, 45.0),
    resistance_ratio: Annotated[
        float, Option(help="Austenite's resistance over martensite's.", rich_help_panel=_ALLOY)
    ] = 1.0,
    to_csv: ToCsv = None,
    plot: Annotated[Path | None, Option(help="Draw it in this .png or .pdf file.")] = None,
    as_json: AsJson = False,
) -> None:
    """Heating and cooling for a current step, a pulse, or a table of current against time."""
    from smawire.prediction.transient import transient as solve

    r = solve(
        *_drive(current_a, pulse_s, current_csv),
        duration_s=duration_s,
        initial_c=initial_c,
        latent_heat_j_kg=latent_heat_j_kg,
        heating_c=heating_c,
        cooling_c=cooling_c,
        resistance_ratio=resistance_ratio,
        **_conditions(context),
    )
    reach_c = heating_c[1] if reach_c is None else reach_c
    cool_to_c = cooling_c[1] if cool_to_c is None else cool_to_c
    reach_s, cool_s, final_c = (
        r.time_to_reach(reach_c),
        r.time_to_cool(cool_to_c),
        r.temperature_c[-1],
    )
    history = {
        name: getattr(r, name) for name in ("time_s", "current_a", "temperature_c", "austenite")
    }
    if plot:
        from smawire.output.plots import plot_history

        title = f"Predicted temperature of a {diameter_mm:g} mm wire"
        moving = abs(r.temperature_c - final_c) >= 0.005 * (r.peak_c - r.temperature_c.min())
        shown = slice(None if duration_s else moving.nonzero()[0].max() + 2)  # not the flat tail
        time_s, current, celsius = r.time_s[shown], r.current_a[shown], r.temperature_c[shown]
        plot_history(plot, title, f"From {r.law}", time_s, celsius, current, [])
    if to_csv:
        _write_csv(to_csv, history)
    record = {
        "reach_c": reach_c,
        "time_to_reach_s": reach_s,
        "cool_to_c": cool_to_c,
        "time_to_cool_s": cool_s,
        "final_c": final_c,
    }
    lines = {
        "peak": f"{r.peak_c:.1f} C at {r.peak_time_s:.4g} s",
        f"time to reach {reach_c:g} C": "not reached" if reach_s is None else f"{reach_s:.3g} s",
        f"time to cool to {cool_to_c:g} C": "not crossed"
        if cool_s is None
        else f"{cool_s:.3g} s from the peak",
        "at the end": f"{final_c:.1f} C at {r.time_s[-1]:.4g} s",
        "Biot number": f"{r.biot:.2g}" + ", so one temperature is enough" * (r.biot < 0.1),
        "centre lags surface": f"{r.centre_lag_s:.2g} s",
        "clamps' cooling": f"reaches {r.clamp_reach_mm:.2g} mm by the peak",
        "law": r.law,
    }
    _show(
        record | {key: value for key, value in vars(r).items() if key not in history},
        lines,
        as_json,
    )


def _drive(current_a: float | None, pulse_s: float | None, table: Path | None) -> tuple[Any, Any]:
    if (current_a is None) == (table is None) or (table and pulse_s is not None):
        raise InputError(
            "give either --current-a, with --pulse-s if it is a pulse, or --current-csv"
        )
    if table:
        from smawire.logs.schedule import read_schedule

        return read_schedule(table)[::-1]
    if pulse_s is not None and not pulse_s > 0:
        raise InputError(f"--pulse-s is {pulse_s:g}, but must be above 0")
    return (current_a, 0.0) if pulse_s is None else ([current_a, 0.0], [0.0, pulse_s])


def plan(
    load_mpa: Annotated[
        list[float] | None, Option(help="Repeat for each. Default: 100 and 0.")
    ] = None,
    pressure_torr: Annotated[
        list[float] | None, Option(help="Repeat for each. Default: the paper's.")
    ] = None,
    angle_deg: Annotated[
        list[float] | None, Option(help="Repeat for each. Default: 0 to 90 by 15.")
    ] = None,
    temperature_c: Annotated[float, Option(help="What each run is to reach.")] = 100.0,
    diameter_mm: Diameter = 0.5,
    ohm_per_m: Resistance = None,
    ambient_c: Ambient = 22.0,
    emissivity: Emissivity = None,
    fits: Fits = None,
    to_csv: ToCsv = None,
) -> None:
    """Before a campaign: each run's current, its waits, its Ra and Kn, and the bench time."""
    from smawire.physics.laws import PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR, PUBLISHED
    from smawire.prediction.plan import plan as work_out

    columns, cautions = work_out(
        loads_mpa=load_mpa or list(PUBLISHED),
        pressures_torr=pressure_torr or list(PAPER_PRESSURES_TORR),
        angles_deg=angle_deg or list(PAPER_ANGLES_DEG),
        temperature_c=temperature_c,
        diameter_mm=diameter_mm,
        ohm_per_m=ohm_per_m,
        ambient_c=ambient_c,
        emissivity=emissivity,
        fits=fits,
    )
    if to_csv:
        _write_csv(to_csv, dict(columns))
    formats = {
        "current_a": ".3f",
        "settle_s": ".0f",
        "cool_s": ".0f",
        "run_s": ".0f",
        "ra": ".2g",
        "kn": ".2g",
    }
    print(" ".join(f"{name:>8}" for name in columns))
    for row in zip(*columns.values(), strict=True):
        cells = zip(columns, row, strict=True)
        print(
            " ".join(
                f"{value:>{max(len(name), 8)}{formats.get(name, 'g')}}" for name, value in cells
            )
        )
    print(
        f"\nsettle_s: from ambient to within 0.1 K of {temperature_c:g} C in one step. cool_s: "
        "back again."
        "\nrun_s: the paper's ladder of currents, each settled, and the cooling."
        f"\nTotal bench time: {columns['run_s'].sum() / 3600:.1f} h for {len(columns['run_s'])} "
        "runs, without pumping"
        f" ({(columns['settle_s'] + columns['cool_s']).sum() / 3600:.1f} h if each goes up in one "
        "step)."
    )
    say(*(f"warning: {caution}" for caution in cautions))
