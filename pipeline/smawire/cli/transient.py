"""`smawire transient`: a wire heating and cooling."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from smawire.cli.prediction_output import biot_text, labelled_lines, print_result, write_csv
from smawire.cli.wire import TRANSIENT_PROPERTIES, params_here, wire_from_options
from smawire.cli.wire_options import AsJson, ToCsv, with_wire_options
from smawire.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from smawire.prediction.transient import Transient

_MATERIAL_PANEL = "Material: as given here, or else from --fits, or params.yaml, or NiTi's"
_HISTORY_COLUMNS = ("time_s", "current_a", "temperature_c", "austenite")
_FLAT_SHARE = 0.005  # of the whole span of temperature: a plot ends when no more change is left


def _material_option(help_text: str, metavar: str | None = None) -> Any:
    """Return an option that --help lists under Material."""
    return Option(help=help_text, metavar=metavar, rich_help_panel=_MATERIAL_PANEL)


@with_wire_options
def transient(
    current_a: Annotated[float | None, Option(help="Switch this current on at time 0.")] = None,
    pulse_s: Annotated[float | None, Option(help="Switch the current off after this long.")] = None,
    current_csv: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Or give rows of time_s,current_a. Each current holds until the next row.",
        ),
    ] = None,
    duration_s: Annotated[float | None, Option(help="Default: until the wire has settled.")] = None,
    initial_c: Annotated[float | None, Option(help="Default: the ambient.")] = None,
    reach_c: Annotated[
        float | None, Option(help="Time the heating to this. Default: the end of --heating-c.")
    ] = None,
    cool_to_c: Annotated[
        float | None, Option(help="Time the cooling to this. Default: the end of --cooling-c.")
    ] = None,
    specific_heat_j_kgk: Annotated[float | None, _material_option("NiTi: 837.")] = None,
    density_kg_m3: Annotated[float | None, _material_option("NiTi: 6450.")] = None,
    latent_heat_j_kg: Annotated[
        float | None, _material_option("0 if the wire does not transform. NiTi: 24200.")
    ] = None,
    heating_c: Annotated[
        tuple[float, float] | None,
        _material_option("Where austenite forms. NiTi: 75 95.", "START END"),
    ] = None,
    cooling_c: Annotated[
        tuple[float, float] | None,
        _material_option("Where martensite forms. NiTi: 65 45.", "START END"),
    ] = None,
    initial_austenite: Annotated[
        float | None,
        _material_option("0 if the wire came to --initial-c from cold, and 1 if from hot."),
    ] = None,
    resistance_ratio: Annotated[
        float | None,
        _material_option("The hot resistance over the cold one, --ohm-per-m. Default: 1."),
    ] = None,
    to_csv: ToCsv = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the history in this .png or .pdf file.")
    ] = None,
    as_json: AsJson = False,
    **wire_options: Any,
) -> None:
    """Follow the heating and cooling for a step, a pulse, or a table of current against time."""
    options = locals() | wire_options  # every option by its name, so this must be the first line
    from smawire.prediction.arguments import checked_numbers
    from smawire.prediction.transient import transient_of

    if current_csv and to_csv and to_csv.resolve() == current_csv.resolve():
        raise InputError(f"{to_csv}: --csv would overwrite --current-csv. Choose another name")
    options["time_s"], options["current_a"] = _times_and_currents(current_a, pulse_s, current_csv)
    wire = wire_from_options(options, params_here(), TRANSIENT_PROPERTIES)
    result = transient_of(wire, checked_numbers(options), duration_s)

    if plot:
        _plot(plot, result, float(wire.diameter_mm), to_the_end=duration_s is not None)
    if to_csv:
        write_csv(to_csv, {name: getattr(result, name) for name in _HISTORY_COLUMNS})
    if reach_c is None:
        reach_c = result.material.heating_c[1]
    if cool_to_c is None:
        cool_to_c = result.material.cooling_c[1]
    print_result(
        _record_of(result, reach_c, cool_to_c), _lines_of(result, reach_c, cool_to_c), as_json
    )


def _times_and_currents(
    current_a: float | None, pulse_s: float | None, table: Path | None
) -> tuple["ArrayLike", "ArrayLike"]:
    """Return the times in s at which the current changes, and the current in A from each on.

    The arguments are --current-a, --pulse-s and --current-csv. A wrong mix raises InputError.
    """
    if table and current_a is None and pulse_s is None:
        from smawire.prediction.drive_table import read_drive_table

        return read_drive_table(table)
    if table or current_a is None:
        raise InputError(
            "give either --current-a, with --pulse-s if it is a pulse, or --current-csv"
        )
    if pulse_s is None:
        return [0.0], [current_a]
    if not pulse_s > 0:
        raise InputError(f"--pulse-s is {pulse_s:g}, but must be above 0")
    return [0.0, pulse_s], [current_a, 0.0]


def _record_of(result: "Transient", reach_c: float, cool_to_c: float) -> dict[str, Any]:
    """Return what --json prints: the times to heat and to cool, and the result but its history."""
    record = {
        "reach_c": reach_c,
        "time_to_reach_s": result.time_to_reach(reach_c),
        "cool_to_c": cool_to_c,
        "time_to_cool_s": result.time_to_cool(cool_to_c),
        "time_to_cool_from_switch_s": _time_to_cool_from_last_switch(result, cool_to_c),
        "final_c": result.temperature_c[-1],
    }
    for name, value in vars(result).items():
        if name not in _HISTORY_COLUMNS:
            record[name] = value
    return record


def _lines_of(result: "Transient", reach_c: float, cool_to_c: float) -> list[str]:
    """Return the result as lines for a person to read."""
    reach_s = result.time_to_reach(reach_c)
    heating = "not reached" if reach_s is None else f"{reach_s:.3g} s"

    cool_s = result.time_to_cool(cool_to_c)
    cooling = "not crossed" if cool_s is None else f"{cool_s:.3g} s from the peak"
    from_switch_s = _time_to_cool_from_last_switch(result, cool_to_c)
    if from_switch_s is not None and from_switch_s != cool_s:
        cooling += f", {from_switch_s:.3g} s from the last change of current"

    material = (
        f"{result.material.specific_heat_j_kgk:.0f} J/(kg K), "
        f"latent heat {result.material.latent_heat_j_kg:.0f} J/kg, {result.ohm_per_m:.4g} ohm/m"
    )
    return labelled_lines(
        {
            "peak": f"{result.peak_c:.1f} C at {result.peak_time_s:.4g} s",
            f"time to reach {reach_c:.4g} C": heating,
            f"time to cool to {cool_to_c:.4g} C": cooling,
            "at the end": f"{result.temperature_c[-1]:.1f} C at {result.time_s[-1]:.4g} s",
            "Biot number": biot_text(result.biot),
            "centre lags surface": f"{result.centre_lag_s:.2g} s",
            "clamps' cooling": f"reaches {result.clamp_reach_mm:.2g} mm by the peak",
            "material": material,
            "law": result.law,
        }
    )


def _time_to_cool_from_last_switch(result: "Transient", cool_to_c: float) -> float | None:
    """Return the seconds to cool, from the last change of current or from the peak if it is later.

    After a boost and a hold, the wire is switched off long after its peak. The result is None if
    the current never changes, or if the wire does not cool to `cool_to_c` after the last change.
    """
    from_peak_s = result.time_to_cool(cool_to_c)
    is_switch = result.current_a[1:] != result.current_a[:-1]
    if from_peak_s is None or not is_switch.any():
        return None
    last_switch_s = result.time_s[1:][is_switch][-1]
    peak_to_switch_s = max(last_switch_s - result.peak_time_s, 0.0)
    if peak_to_switch_s > from_peak_s:
        return None
    return from_peak_s - peak_to_switch_s


def _plot(path: Path, result: "Transient", diameter_mm: float, to_the_end: bool) -> None:
    """Draw the temperature and the current. Unless `to_the_end`, the flat end is left out."""
    from smawire.output.figures.plots import plot_history

    wire_c = result.temperature_c
    rows = slice(None)
    if not to_the_end:
        is_changing = abs(wire_c - wire_c[-1]) >= _FLAT_SHARE * (result.peak_c - wire_c.min())
        first_flat_row = is_changing.nonzero()[0].max() + 1
        rows = slice(first_flat_row + 1)
    title = f"Predicted temperature of a {diameter_mm:g} mm wire"
    remark = " ".join([f"From {result.law}.", *result.warnings])
    time_s = result.time_s[rows]
    plot_history(path, title, remark, time_s, wire_c[rows], result.current_a[rows], steps=[])
