"""What the prediction commands share: the options that describe a wire, and ways to answer."""

import json
from collections.abc import Callable, Iterable, Mapping
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from smawire.cli.console import say

Command = Callable[..., None]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
ToCsv = Annotated[
    Path | None, Option("--csv", metavar="FILE", help="Also write the numbers to this file.")
]
_WIRE, _LAW = "Wire and surroundings", "Law"
_LAWS = (
    "paper; horizontal: churchill-chu, morgan, fujii-1982; vertical: mueller, fujii-1986, nagendra."
)
_METAVARS: dict[object, str] = {str: "NAME", Path | None: "FILE"}
# Each option's type, default, help and panel.
_OPTIONS: dict[str, tuple[object, object, str, str]] = {
    "diameter_mm": (float, 0.5, "The wire's diameter.", _WIRE),
    "ohm_per_m": (float | None, None, "Default: NiTi, 4.3 at 0.5 mm, scaled by area.", _WIRE),
    "angle_deg": (float, 0.0, "From horizontal, 0 to 90.", _WIRE),
    "load_mpa": (float, 100.0, "The law of the nearest load is used.", _WIRE),
    "pressure_torr": (float, 760.0, "0 leaves only radiation.", _WIRE),
    "ambient_c": (float, 22.0, "The air and the walls.", _WIRE),
    "emissivity": (float | None, None, "Default: the law's own.", _WIRE),
    "length_mm": (float, 500.0, "Between the clamps.", _WIRE),
    "jar_diameter_mm": (
        float | None,
        None,
        "Of a tube or jar around the wire. Default: open air.",
        _WIRE,
    ),
    "accommodation": (float | None, None, "Adds the temperature jump of thin air; try 0.9.", _WIRE),
    "law": (str, "paper", _LAWS, _LAW),
    "fits": (Path | None, None, "Your own law: reports/fits.json.", _LAW),
}


def with_wire_options(command: Command) -> Command:
    """Give a command the options above, in its `**` argument, except those it has itself."""
    *own, _ = signature(command).parameters.values()
    shared = [
        Parameter(
            name,
            Parameter.KEYWORD_ONLY,
            default=default,
            annotation=Annotated[
                kind, Option(help=words, metavar=_METAVARS.get(kind), rich_help_panel=panel)
            ],
        )
        for name, (kind, default, words, panel) in _OPTIONS.items()
        if name not in signature(command).parameters
    ]
    command.__signature__ = Signature([*own, *shared])  # type: ignore[attr-defined]
    return command


def show(record: dict[str, Any], lines: dict[str, str], as_json: bool) -> None:
    """The JSON record, or the lines for a person."""
    say(*(f"warning: {warning}" for warning in record["warnings"]))
    if as_json:
        print_json(record)
    else:
        print("\n".join(f"{label:<22}{value}" for label, value in lines.items()))


def print_json(record: Mapping[str, Any]) -> None:
    """JSON has no infinity, so that is null."""
    plain = json.loads(json.dumps(record, default=vars), parse_constant=lambda _: None)
    print(json.dumps(plain, indent=2))


def write_csv(path: Path, columns: Mapping[str, Iterable[float]]) -> None:
    rows = (
        ",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True)
    )
    path.write_text("\n".join([",".join(columns), *rows, ""]), encoding="utf-8")


def biot_line(biot: Any) -> str:
    return f"{biot:.2g}" + (", so one temperature is enough" if biot < 0.1 else "")
