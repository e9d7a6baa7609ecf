"""`smawire plan`: a campaign, before it is run."""

from typing import Annotated, Any

from typer import Option

from smawire.cli import wire

_FORMATS = {"current_a": ".4g", "ra": ".2g", "kn": ".2g"}
_FORMATS |= dict.fromkeys(("settle_s", "cool_s", "run_s"), ".0f")


@wire.with_wire_options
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
    to_csv: wire.ToCsv = None,
    as_json: wire.AsJson = False,
    **conditions: Any,
) -> None:
    """Before a campaign: each run's current, its waits, its Ra and Kn, and the bench time."""
    from smawire.physics.paper_laws import PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR, PUBLISHED
    from smawire.prediction import plan as planning

    runs = planning.campaign_runs(
        pressure_torr or PAPER_PRESSURES_TORR, angle_deg or PAPER_ANGLES_DEG
    )
    conditions["pressure_torr"], conditions["angle_deg"] = zip(*runs, strict=True)
    conditions["temperature_c"], study = temperature_c, wire.study_here()
    wires = [
        wire.taken(conditions | {"load_mpa": load}, study, wire.IN_TIME).held_at_given_resistance()
        for load in load_mpa or PUBLISHED
    ]
    made, cautions = planning.plan(wires, temperature_c)
    columns = vars(made)
    if to_csv:
        wire.write_csv(to_csv, columns)
    hours, direct_hours = made.run_s.sum() / 3600, (made.settle_s + made.cool_s).sum() / 3600
    rows = list(zip(*columns.values(), strict=True))
    formats = [f">{max(len(name), 8)}{_FORMATS.get(name, 'g')}" for name in columns]
    lines = [
        " ".join(f"{name:>8}" for name in columns),
        *(" ".join(map(format, row, formats)) for row in rows),
        f"\nsettle_s: from ambient to within 0.1 K of {temperature_c:g} C in one step.",
        "cool_s: back again.",
        "run_s: the paper's ladder of currents, each settled, and the cooling.",
        f"Total bench time: {hours:.1f} h for {len(made.run_s)} runs, without pumping"
        f" ({direct_hours:.1f} h if each goes up in one step).",
    ]
    records = [dict(zip(columns, row, strict=True)) for row in rows]
    wire.show({"runs": records, "bench_time_h": hours, "warnings": cautions}, lines, as_json)
