"""What the prediction commands share: the options that describe a wire, and ways to answer."""

import json
import math
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from smawire.cli.console import say
from smawire.errors import RangeWarning

_WIRE, _LAW = "Wire and surroundings", "Law"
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


def conditions(context: typer.Context) -> dict[str, Any]:
    warnings.simplefilter("ignore", RangeWarning)  # the results carry them, and they are said
    return {name: context.params[name] for name in _CONDITIONS}


def show(record: dict[str, Any], lines: dict[str, str], as_json: bool) -> None:
    say(*(f"warning: {warning}" for warning in record["warnings"]))
    if as_json:
        print(json.dumps({k: None if v == math.inf else v for k, v in record.items()}, indent=2))
    else:
        print("\n".join(f"{label:<22}{value}" for label, value in lines.items()))


def write_csv(path: Path, columns: Mapping[str, Iterable[float]]) -> None:
    rows = (
        ",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True)
    )
    path.write_text("\n".join([",".join(columns), *rows, ""]), encoding="utf-8")


def biot_line(biot: Any) -> str:
    return f"{biot:.2g}" + (", so one temperature is enough" if biot < 0.1 else "")
