"""What the prediction commands share: the options that describe a wire, and ways to answer."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from smawire.cli.console import say
from smawire.decoding import to_utf8
from smawire.model.paths import PARAMS

if TYPE_CHECKING:
    from smawire.prediction.wire import Wire
    from smawire.settings.params import Params

Command = Callable[..., None]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
ToCsv = Annotated[
    Path | None, Option("--csv", metavar="FILE", help="Also write the numbers to this file.")
]
_LABEL_WIDTH = 20
_WIRE, _LAW = "Wire and surroundings", "Law"
_LAWS = (
    "paper; horizontal: churchill-chu, morgan, fujii-1982; vertical: mueller, fujii-1986, nagendra."
)
_METAVARS: dict[object, str] = {str: "NAME", Path | None: "FILE"}
# Each option's type, default, help and panel.
_OPTIONS: dict[str, tuple[object, object, str, str]] = {
    "diameter_mm": (float | None, None, "Default: the study's, or else 0.5.", _WIRE),
    "ohm_per_m": (float | None, None, "Default: as measured, or else NiTi's.", _WIRE),
    "angle_deg": (float, 0.0, "From horizontal, 0 to 90.", _WIRE),
    "load_mpa": (float, 100.0, "The law of the nearest load is used.", _WIRE),
    "pressure_torr": (float, 760.0, "0 leaves only radiation.", _WIRE),
    "ambient_c": (float, 22.0, "The air and the walls.", _WIRE),
    "emissivity": (float | None, None, "Default: the study's, or else 0.63.", _WIRE),
    "length_mm": (float | None, None, "Default: the study's, or else 500.", _WIRE),
    "jar_diameter_mm": (
        float | None,
        None,
        "Of a tube or jar around the wire. Default: open air.",
        _WIRE,
    ),
    "accommodation": (float | None, None, "Adds the temperature jump of thin air; try 0.9.", _WIRE),
    "law": (str, "paper", _LAWS, _LAW),
    "fits": (Path | None, None, "Your own law and wire: reports/fits.json.", _LAW),
}
_WORDS = {
    "diameter_mm": "{:g} mm thick",
    "length_mm": "{:g} mm long",
    "ohm_per_m": "{:.4g} ohm/m",
    "emissivity": "emissivity {:.3g}",
    "specific_heat_j_kgk": "{:.0f} J/(kg K)",
    "heating_c": "transforms from {0[0]:.0f} to {0[1]:.0f} C",
}
STEADY = ("diameter_mm", "length_mm", "ohm_per_m", "emissivity")
IN_TIME = (*STEADY, "specific_heat_j_kgk")
_OF_A_WIRE = re.compile(rb"\b(wire|material|radiation)\W*:", re.I)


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


def study_here() -> "Params | None":
    """The settings of the study that the current folder is in, if they describe a wire.

    Any DVC project has a params.yaml, so one with no word of a wire is passed over.
    """
    nearest = (folder / PARAMS for folder in (Path.cwd(), *Path.cwd().parents))
    path = next(filter(Path.is_file, nearest), None)
    if not (path and _OF_A_WIRE.search(to_utf8(path.read_bytes())[0])):
        return None
    from smawire.settings.params_file import load_params

    return load_params(path)


def taken(
    options: Mapping[str, Any], study: "Params | None", names: Iterable[str], law: str = ""
) -> "Wire":
    """The wire of these options. It says which it took, and which law, and from where."""
    from smawire.prediction.arguments import checked
    from smawire.prediction.wire import MEASURED, build_wire, choose_laws

    wire = build_wire(checked(options), choose_laws(options["law"], options["fits"]), study)
    by_source: dict[str, list[str]] = {}
    for name in (name for name in names if name != "heating_c" or wire.alloy.latent_heat_j_kg):
        words, source = _WORDS[name].format(wire.values[name]), wire.sources[name]
        is_cold = name == "ohm_per_m" and source == MEASURED
        by_source.setdefault(source, []).append(words + " when cold" * is_cold)
    parts = "; ".join(f"{', '.join(own)} ({source})" for source, own in by_source.items())
    say(f"wire: {parts}. Law: {law or wire.law.name + ' (from --fits)' * bool(wire.law.fit)}.")
    return wire


def show(record: dict[str, Any], lines: Iterable[str], as_json: bool) -> None:
    """The JSON record, or the lines for a person."""
    say(*(f"warning: {warning}" for warning in record["warnings"]))
    print(_json(record) if as_json else "\n".join(lines))


def labelled(values: dict[str, str]) -> list[str]:
    width = max(_LABEL_WIDTH, *map(len, values))
    return [f"{label:<{width}}  {value}" for label, value in values.items()]


def _json(record: Mapping[str, Any]) -> str:
    """JSON has no infinity, so that is null."""
    text = json.dumps(record, default=lambda it: it.tolist() if hasattr(it, "tolist") else vars(it))
    return json.dumps(json.loads(text, parse_constant=lambda _: None), indent=2)


def write_csv(path: Path, columns: Mapping[str, Iterable[float]]) -> None:
    rows = (
        ",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True)
    )
    path.write_text("\n".join([",".join(columns), *rows, ""]), encoding="utf-8")


def biot_line(biot: Any) -> str:
    from smawire.prediction.cautions import LUMPED_BIOT

    return f"{biot:.2g}" + (", so one temperature is enough" if biot < LUMPED_BIOT else "")
