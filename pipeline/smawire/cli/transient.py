"""`smawire transient`: a wire heating and cooling."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from smawire.cli import wire
from smawire.errors import InputError

if TYPE_CHECKING:
    from smawire.prediction.transient import Transient

_MATERIAL = "Material: as given here, or else from --fits, or params.yaml, or NiTi's"
_HISTORY = ("time_s", "current_a", "temperature_c", "austenite")


def _material(words: str, metavar: str | None = None) -> Any:
    return Option(help=words, metavar=metavar, rich_help_panel=_MATERIAL)


@wire.with_wire_options
def transient(
    current_a: Annotated[float | None, Option(help="Switch this current on at time 0.")] = None,
    pulse_s: Annotated[float | None, Option(help="Switch it off after this long.")] = None,
    current_csv: Annotated[
        Path | None,
        Option(metavar="FILE", help="Or rows of time_s,current_a; each holds until the next."),
    ] = None,
    duration_s: Annotated[float | None, Option(help="Default: until the wire has settled.")] = None,
    initial_c: Annotated[float | None, Option(help="Default: the ambient.")] = None,
    reach_c: Annotated[
        float | None, Option(help="Time the heating to this. Default: the end of --heating-c.")
    ] = None,
    cool_to_c: Annotated[
        float | None, Option(help="Time the cooling to this. Default: the end of --cooling-c.")
    ] = None,
    specific_heat_j_kgk: Annotated[float | None, _material("NiTi: 837.")] = None,
    density_kg_m3: Annotated[float | None, _material("NiTi: 6450.")] = None,
    latent_heat_j_kg: Annotated[float | None, _material("0 for none. NiTi: 24200.")] = None,
    heating_c: Annotated[
        tuple[float, float] | None, _material("Austenite. NiTi: 75 95.", "START END")
    ] = None,
    cooling_c: Annotated[
        tuple[float, float] | None, _material("Martensite. NiTi: 65 45.", "START END")
    ] = None,
    initial_austenite: Annotated[
        float | None, _material("0 if it came to --initial-c from cold, 1 from hot.")
    ] = None,
    resistance_ratio: Annotated[
        float | None, _material("Hot over cold, which is --ohm-per-m. NiTi: 1.")
    ] = None,
    to_csv: wire.ToCsv = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw it in this .png or .pdf file.")
    ] = None,
    as_json: wire.AsJson = False,
    **conditions: Any,
) -> None:
    """Heating and cooling for a current step, a pulse, or a table of current against time."""
    options = locals() | conditions
    from smawire.prediction.transient import follow

    if current_csv and to_csv and to_csv.resolve() == current_csv.resolve():
        raise InputError(f"{to_csv}: --csv would overwrite --current-csv; choose another name")
    options["current_a"], options["time_s"] = _drive(current_a, pulse_s, current_csv)
    taken = wire.taken(options, wire.study_here(), wire.IN_TIME)
    r = follow(taken, duration_s)
    if plot:
        _plot(plot, r, taken.values["diameter_mm"], whole=duration_s is not None)
    if to_csv:
        wire.write_csv(to_csv, {name: getattr(r, name) for name in _HISTORY})
    reach_c = r.material.heating_c[1] if reach_c is None else reach_c
    _show(r, reach_c, r.material.cooling_c[1] if cool_to_c is None else cool_to_c, as_json)


def _show(r: "Transient", reach_c: float, cool_to_c: float, as_json: bool) -> None:
    reach_s, cool_s = r.time_to_reach(reach_c), r.time_to_cool(cool_to_c)
    from_switch_s = _from_last_switch(r, cool_s)
    record = {
        "reach_c": reach_c,
        "time_to_reach_s": reach_s,
        "cool_to_c": cool_to_c,
        "time_to_cool_s": cool_s,
        "time_to_cool_from_switch_s": from_switch_s,
        "final_c": r.temperature_c[-1],
        **{key: value for key, value in vars(r).items() if key not in _HISTORY},
    }
    reached = "not reached" if reach_s is None else f"{reach_s:.3g} s"
    cooled = "not crossed" if cool_s is None else f"{cool_s:.3g} s from the peak"
    if from_switch_s not in (None, cool_s):
        cooled += f", {from_switch_s:.3g} s from the last change of current"
    lines = {
        "peak": f"{r.peak_c:.1f} C at {r.peak_time_s:.4g} s",
        f"time to reach {reach_c:.4g} C": reached,
        f"time to cool to {cool_to_c:.4g} C": cooled,
        "at the end": f"{r.temperature_c[-1]:.1f} C at {r.time_s[-1]:.4g} s",
        "Biot number": wire.biot_line(r.biot),
        "centre lags surface": f"{r.centre_lag_s:.2g} s",
        "clamps' cooling": f"reaches {r.clamp_reach_mm:.2g} mm by the peak",
        "material": f"{r.material.specific_heat_j_kgk:.0f} J/(kg K), latent heat "
        f"{r.material.latent_heat_j_kg:.0f} J/kg, {r.ohm_per_m:.4g} ohm/m",
        "law": r.law,
    }
    wire.show(record, wire.labelled(lines), as_json)


def _from_last_switch(r: "Transient", cool_s: float | None) -> float | None:
    """After a boost and a hold, the wire resets from the switch, which is long after its peak."""
    switches = r.time_s[1:][r.current_a[1:] != r.current_a[:-1]]
    if cool_s is None or not len(switches):
        return None
    delay = max(switches[-1] - r.peak_time_s, 0.0)
    return cool_s - delay if delay <= cool_s else None


def _plot(path: Path, r: "Transient", diameter_mm: float, whole: bool) -> None:
    from smawire.output.figures.plots import plot_history

    celsius = r.temperature_c
    moving = abs(celsius - celsius[-1]) >= 0.005 * (r.peak_c - celsius.min())
    shown = slice(None if whole else moving.nonzero()[0].max() + 2)  # not the flat tail
    title = f"Predicted temperature of a {diameter_mm:g} mm wire"
    remark = "; ".join([f"From {r.law}", *r.warnings])
    plot_history(path, title, remark, r.time_s[shown], celsius[shown], r.current_a[shown], [])


def _drive(current_a: float | None, pulse_s: float | None, table: Path | None) -> tuple[Any, Any]:
    if (current_a is None) == (table is None) or (table and pulse_s is not None):
        raise InputError(
            "give either --current-a, with --pulse-s if it is a pulse, or --current-csv"
        )
    if table:
        from smawire.prediction.drive_table import read_drive_table

        return read_drive_table(table)[::-1]
    if pulse_s is not None and not pulse_s > 0:
        raise InputError(f"--pulse-s is {pulse_s:g}, but must be above 0")
    return (current_a, 0.0) if pulse_s is None else ([current_a, 0.0], [0.0, pulse_s])
