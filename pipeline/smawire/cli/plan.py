"""`smawire plan`: a campaign, before it is run."""

from typing import Annotated

from typer import Option

from smawire.cli import wire
from smawire.cli.console import say

_FORMATS = {"current_a": ".4g", "ra": ".2g", "kn": ".2g"}
_FORMATS |= dict.fromkeys(("settle_s", "cool_s", "run_s"), ".0f")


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
    diameter_mm: wire.Diameter = 0.5,
    ohm_per_m: wire.Resistance = None,
    ambient_c: wire.Ambient = 22.0,
    emissivity: wire.Emissivity = None,
    fits: wire.Fits = None,
    to_csv: wire.ToCsv = None,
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
        wire.write_csv(to_csv, columns)
    print(" ".join(f"{name:>8}" for name in columns))
    formats = [f">{max(len(name), 8)}{_FORMATS.get(name, 'g')}" for name in columns]
    for row in zip(*columns.values(), strict=True):
        print(" ".join(map(format, row, formats)))
    runs, hours = len(columns["run_s"]), columns["run_s"].sum() / 3600
    direct_hours = (columns["settle_s"] + columns["cool_s"]).sum() / 3600
    print(
        f"\nsettle_s: from ambient to within 0.1 K of {temperature_c:g} C in one step.",
        "cool_s: back again.",
        "run_s: the paper's ladder of currents, each settled, and the cooling.",
        f"Total bench time: {hours:.1f} h for {runs} runs, without pumping"
        f" ({direct_hours:.1f} h if each goes up in one step).",
        sep="\n",
    )
    say(*(f"warning: {caution}" for caution in cautions))
