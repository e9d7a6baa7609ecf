"""The unit of each channel. A layout has the last word, then the file, and then a mere name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np

from smawire.model.findings import Topic
from smawire.readers.log import Channel, Notes, wrong_layout
from smawire.readers.units import UNITS, Unit, parse_unit, split_header, tidy, unit_name
from smawire.settings.logs import NONE, Layout

DOUBTFUL_UNIT = Topic("a doubtful unit", "A wrong unit spoils every result of the run.")
_OTHER_UNIT = Topic("a layout's unit in the place of the log's")
# "Temp_K" or "Probe K", where the letter may be a unit or a label; but not "T / K" or "T in K".
LETTERED = re.compile(r"(?!.*\b(?:in|deg)[\s_]+\w$)(.*[^\s_/,°])[\s_]+([a-z])", re.I)
_TAKES_A_LABEL = re.compile(
    r"probe|sond[ae]|sensore?|capteur|f(ü|ue)hler|ch(an(nel)?|n)?|[kc]anale?|voie|tc|input|port"
    r"|thermo(couple|element)|phase|zone|spot|point|messstelle",
    re.I,
)
_QUANTITIES = {
    "C": re.compile(r"(?-i:T)|(.*[\s_])?temp(\.|eratur[ae]?)?", re.I),
    "V": re.compile(r"[uv]|volt(s|age)?|spannung", re.I),
    "A": re.compile(r"i|current|strom", re.I),
}
_SYMBOLS = "IPRTUW"  # of quantities, as in "Wire I", so they show no family
_COLDEST_K = 150


class _Headed(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def header(self) -> str: ...


Headed = TypeVar("Headed", bound=_Headed)


def called(wanted: str, among: Sequence[Headed]) -> list[Headed]:
    """By the whole header, or else without its unit; in another case only if need be."""
    for plain in (tidy, lambda text: "".join(tidy(text).casefold().split())):
        if found := [one for one in among if plain(wanted) in map(plain, (one.header, one.name))]:
            return [one for one in found if plain(one.header) == plain(wanted)] or found
    return []


def names_and_units(headers: list[str]) -> list[tuple[str, Unit | None]]:
    """One label makes a label of every letter after the same word: Probe J, Probe K."""
    lettered = [LETTERED.fullmatch(tidy(header)) for header in headers]
    # T_s is a surface's temperature, unless it comes first.
    families = {
        one[1].casefold()
        for at, one in enumerate(lettered)
        if one and _is_label(one) and (at or one[0].upper() != "T_S")
    }
    return [
        (one[0], None)
        if one and one[1].casefold() in families and one[2].upper() != "V"
        else split_header(header)
        for one, header in zip(lettered, headers, strict=True)
    ]


def _is_label(lettered: re.Match[str]) -> bool:
    header, word, letter = lettered[0], lettered[1], lettered[2].upper()
    unit = split_header(header)[1]
    quantity = next((base for base, name in _QUANTITIES.items() if name.fullmatch(word)), None)
    if quantity:  # any of them may be logged in volts
        return not unit or unit.base not in (quantity, "V")
    if _TAKES_A_LABEL.fullmatch(word):
        return letter not in "CFKV"
    return not unit and letter not in _SYMBOLS


def with_units(channels: list[Channel], layout: Layout, notes: Notes) -> list[Channel]:
    stated: dict[str, Unit | None] = {}
    for key, given in layout.units.items():
        found = called(key, channels) or channels * _same(key, layout.value_column)
        headers = [channel.header for channel in channels]
        if not (found or _same(key, layout.clock)):
            raise wrong_layout("units", key, "there is no such channel", headers)
        if given != NONE and not parse_unit(given):
            why = "that unit is not known. Write V, mV, A, mA, C, K, F, Pa or the like, or none"
            raise wrong_layout("units", f"{{{key}: {given}}}", why, headers)
        stated |= dict.fromkeys((channel.header for channel in found), parse_unit(given))
    return [
        _as_stated(c, stated[c.header], notes) if c.header in stated else _checked(c, notes)
        for c in channels
    ]


def _same(key: str, column: str | None) -> bool:
    return split_header(key)[0].casefold() == split_header(column or "")[0].casefold()


def _as_stated(channel: Channel, unit: Unit | None, notes: Notes) -> Channel:
    if unit != channel.unit and LETTERED.fullmatch(channel.header):
        return replace(channel, name=channel.header, unit=unit)
    if channel.unit not in (unit, None):
        text = f"{channel.name} is taken in {unit_name(unit)}, not in {unit_name(channel.unit)}"
        notes.warn("other_unit", text, _OTHER_UNIT)
    return replace(channel, unit=unit)


def _checked(channel: Channel, notes: Notes) -> Channel:
    """K and F change the numbers, so they are not taken in silence where they may be labels."""
    if channel.unit not in (UNITS["k"], UNITS["f"]) or channel.name == channel.header:
        return channel
    lettered = LETTERED.fullmatch(channel.header)
    is_cold = channel.unit == UNITS["k"] and np.fmin.reduce(channel.values) < _COLDEST_K
    if is_cold and lettered and not _QUANTITIES["C"].fullmatch(lettered[1]):
        channel = replace(channel, name=channel.header, unit=None)
        text = "is too cold for kelvin, so its K is taken for a label"
    elif is_cold:
        text = f"is taken in kelvin, though it goes below {_COLDEST_K} K"
    elif lettered and channel.unit == UNITS["f"] and _TAKES_A_LABEL.fullmatch(lettered[1]):
        text = "is taken in Fahrenheit, though its F may be a label"
    else:
        return channel
    guess = {channel.header: unit_name(channel.unit or UNITS["c"])}
    notes.doubt("unit_or_label", f"{channel.header} {text}", DOUBTFUL_UNIT, units=guess)
    return channel


def units_of(channels: list[Channel]) -> dict[str, str]:
    """As a layout states them. It cannot tell two columns of one name apart."""
    counts = Counter(channel.header for channel in channels)
    return {c.header: unit_name(c.unit) for c in channels if counts[c.header] == 1}
