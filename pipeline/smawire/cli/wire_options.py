"""The options that `predict`, `transient` and `plan` share: the wire, its air and its law."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

Command = Callable[..., None]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
ToCsv = Annotated[
    Path | None, Option("--csv", metavar="FILE", help="Also write the numbers to this file.")
]


def _wire_option(help_text: str) -> Any:
    """Return an option that --help lists under Wire and surroundings."""
    return Option(help=help_text, rich_help_panel="Wire and surroundings")


def _law_option(help_text: str, metavar: str) -> Any:
    """Return an option that --help lists under Law."""
    return Option(help=help_text, metavar=metavar, rich_help_panel="Law")


def _shared_options(
    *,
    diameter_mm: Annotated[float | None, _wire_option("Default: the study's, or else 0.5.")] = None,
    length_mm: Annotated[
        float | None,
        _wire_option(
            "Between the clamps. It matters near the vertical. Default: the study's, or else 500."
        ),
    ] = None,
    ohm_per_m: Annotated[
        float | None, _wire_option("Default: as measured, or else NiTi's.")
    ] = None,
    emissivity: Annotated[float | None, _wire_option("Default: the study's, or else 0.63.")] = None,
    angle_deg: Annotated[float, _wire_option("From 0 (horizontal) to 90 (vertical).")] = 0.0,
    load_mpa: Annotated[float, _wire_option("The law of the nearest load is used.")] = 100.0,
    pressure_torr: Annotated[float, _wire_option("At 0, only radiation cools the wire.")] = 760.0,
    ambient_c: Annotated[float, _wire_option("The temperature of the air and the walls.")] = 22.0,
    jar_diameter_mm: Annotated[
        float | None, _wire_option("Of a tube or jar around the wire. Default: open air.")
    ] = None,
    accommodation: Annotated[
        float | None, _wire_option("Adds the temperature jump of thin air. A usual value is 0.9.")
    ] = None,
    law: Annotated[
        str,
        _law_option(
            "A published law. For any angle: paper. For a horizontal wire: churchill-chu, morgan "
            "or fujii-1982. For a vertical wire: mueller, fujii-1986 or nagendra.",
            "NAME",
        ),
    ] = "paper",
    fits: Annotated[
        Path | None, _law_option("Use your own study's law and wire: reports/fits.json.", "FILE")
    ] = None,
) -> None:
    """Declare the shared options. This function is never called; only its signature is used."""


def with_wire_options(command: Command) -> Command:
    """Return the command with the shared options added, which it receives in its `**` argument.

    Typer builds a command's options from its signature, so the signature is what is changed. If
    the command declares an option of the same name itself, it keeps its own.
    """
    parameters = {
        name: parameter
        for name, parameter in signature(command).parameters.items()
        if parameter.kind != Parameter.VAR_KEYWORD
    }
    for name, parameter in signature(_shared_options).parameters.items():
        parameters.setdefault(name, parameter)
    command.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return command
