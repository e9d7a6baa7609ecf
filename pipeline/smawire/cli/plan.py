"""`smawire plan`: a campaign, before it is run."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from smawire.cli.prediction_output import print_result, write_csv
from smawire.cli.wire import TRANSIENT_PROPERTIES, params_here, wire_from_options
from smawire.cli.wire_options import AsJson, ToCsv, with_wire_options

if TYPE_CHECKING:
    from smawire.prediction.plan import Plan
    from smawire.prediction.wire import Wire
    from smawire.settings.params import Params

_NARROWEST_COLUMN = 8
_FORMAT_OF_COLUMN = {
    "load_mpa": "g",
    "pressure_torr": "g",
    "angle_deg": "g",
    "current_a": ".4g",
    "settle_s": ".0f",
    "cool_s": ".0f",
    "run_s": ".0f",
    "ra": ".2g",
    "kn": ".2g",
}


@with_wire_options
def plan(
    load_mpa: Annotated[
        list[float] | None, Option(help="Give it once for each load. Default: 100 and 0.")
    ] = None,
    pressure_torr: Annotated[
        list[float] | None, Option(help="Give it once for each pressure. Default: the paper's.")
    ] = None,
    angle_deg: Annotated[
        list[float] | None,
        Option(help="Give it once for each angle. Default: 0 to 90 in steps of 15."),
    ] = None,
    temperature_c: Annotated[float, Option(help="The temperature that each run reaches.")] = 100.0,
    to_csv: ToCsv = None,
    as_json: AsJson = False,
    **options: Any,
) -> None:
    """Plan a campaign: each run's current, waits, Ra and Kn, and the time at the bench."""
    from smawire.physics.paper_laws import PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR, PUBLISHED
    from smawire.prediction import plan as planning
    from smawire.prediction.angle_advice import advice_on_angles

    angles_deg = angle_deg or PAPER_ANGLES_DEG
    runs = planning.campaign_runs(pressure_torr or PAPER_PRESSURES_TORR, angles_deg)
    options["pressure_torr"] = [torr for torr, _ in runs]
    options["angle_deg"] = [angle for _, angle in runs]
    options["temperature_c"] = temperature_c
    params = params_here()
    wires = []
    for load in load_mpa or list(PUBLISHED):
        wire = wire_from_options(options | {"load_mpa": load}, params, TRANSIENT_PROPERTIES)
        wires.append(wire.held_at_given_resistance())

    campaign, warnings = planning.plan(wires, temperature_c)
    if to_csv:
        write_csv(to_csv, vars(campaign))
    rows = _rows_of(campaign)
    advice = advice_on_angles(angles_deg, _angle_law_to_fit(params, wires[0]))
    record = {
        "runs": rows,
        "bench_time_h": campaign.run_s.sum() / 3600,
        "advice": advice,
        "warnings": warnings,
    }
    lines = [*_table_lines(rows), "", *_lines_below_table(campaign, temperature_c)]
    lines += [f"Advice: {sentences}" for sentences in advice]
    print_result(record, lines, as_json)


def _angle_law_to_fit(params: "Params | None", wire: "Wire") -> str:
    """Return the name of the angle law that the campaign will probably be fitted with.

    That is the law of the study that the user is in, or else that of --fits, or else the default.
    """
    from smawire.physics.correlation import POLYNOMIAL

    if params:
        return params.fit.angle_law
    if wire.law.fit and wire.law.fit.determined_law:
        return wire.law.fit.determined_law.name
    return POLYNOMIAL


def _rows_of(campaign: "Plan") -> list[dict[str, float]]:
    """Return the numbers of each run, by the names of the plan's columns."""
    columns = vars(campaign)
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _table_lines(rows: list[dict[str, float]]) -> list[str]:
    """Return a header and a line for each run, with the numbers aligned under their names."""
    widths = {name: max(len(name), _NARROWEST_COLUMN) for name in _FORMAT_OF_COLUMN}
    lines = [" ".join(name.rjust(width) for name, width in widths.items())]
    for row in rows:
        cells = []
        for name, number_format in _FORMAT_OF_COLUMN.items():
            cells.append(format(row[name], number_format).rjust(widths[name]))
        lines.append(" ".join(cells))
    return lines


def _lines_below_table(campaign: "Plan", temperature_c: float) -> list[str]:
    """Return the lines that explain the three times of a run, and give their total."""
    from smawire.steady.approach import SETTLED_K

    bench_h = campaign.run_s.sum() / 3600
    one_step_h = (campaign.settle_s + campaign.cool_s).sum() / 3600
    return [
        f"settle_s is the time to heat in one step, until the wire is within {SETTLED_K:g} K of "
        f"{temperature_c:g} C.",
        "cool_s is the time to cool to the ambient again.",
        "run_s is the time to settle at each of the paper's steps of current, and then to cool.",
        f"Total bench time: {bench_h:.1f} h for {len(campaign.run_s)} runs, without pumping "
        f"({one_step_h:.1f} h if each is heated in one step).",
    ]
