"""The `logs` section: what a log leaves open."""

from typing import Annotated, Literal

from smawire.settings.section import ANY_CASE, Positive, Section


class Units(Section):
    wire_voltage: Annotated[Literal["v", "mv"] | None, ANY_CASE] = None
    shunt_voltage: Annotated[Literal["v", "mv"] | None, ANY_CASE] = None
    current: Annotated[Literal["a", "ma"] | None, ANY_CASE] = None
    wire_temperature: Annotated[Literal["c", "k", "f", "v", "mv"] | None, ANY_CASE] = None
    ambient_temperature: Annotated[Literal["c", "k", "f", "v", "mv"] | None, ANY_CASE] = None
    pressure: Annotated[
        Literal["torr", "mtorr", "pa", "kpa", "mbar", "bar", "atm"] | None, ANY_CASE
    ] = None


class Logs(Section):
    scan_interval_s: Positive | None = None
    sheet: str | None = None
    decimal_mark: Annotated[Literal["point", "comma"] | None, ANY_CASE] = None
    units: Units = Units()
    layouts: dict[str, dict[str, object]] = {}
    clock_offset_s: dict[str, float] = {}  # by the end of a file's path
