"""Decide the unit of each channel.

A unit that a layout states goes first. Next comes a unit that the file gives, and last a single
letter at the end of a name, which may be a label and not a unit.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from smawire.model.findings import Topic
from smawire.readers.log import Channel, Notes
from smawire.readers.units import UNITS, Unit, split_header, tidy, unit_name

UNCERTAIN_UNIT = Topic(
    "a unit that may be wrong",
    "A wrong unit spoils every result of the run. Check it with `smawire read LOG`.",
)
_OTHER_UNIT = Topic("a layout's unit in the place of the log's")

# "Temp_K" or "Probe K", where the letter may be a unit or a label; but not "T / K" or "T in K".
WORD_AND_LETTER = re.compile(
    r"(?!.*\b(?:in|deg)[\s_]+\w$)(?P<word>.*[^\s_/,°])[\s_]+(?P<letter>[a-z])", re.I
)
_TAKES_A_LABEL = re.compile(
    r"probe|sond[ae]|sensore?|capteur|f(ü|ue)hler|ch(an(nel)?|n)?|[kc]anale?|voie|tc|input|port"
    r"|thermo(couple|element)|phase|zone|spot|point|messstelle",
    re.I,
)
_QUANTITY_BY_BASE_UNIT = {
    "C": re.compile(r"(?-i:T)|(.*[\s_])?temp(\.|eratur[ae]?)?", re.I),
    "V": re.compile(r"[uv]|volt(s|age)?|spannung", re.I),
    "A": re.compile(r"i|current|strom", re.I),
}
_QUANTITY_SYMBOLS = "IPRTUW"  # as in "Wire I"; such a letter is no label
_COLDEST_K = 150  # no reading of such a rig is colder


def names_and_units(headers: list[str]) -> list[tuple[str, Unit | None]]:
    """Return the name and the unit of each header of one table.

    If one letter after a word is a label, so is every letter after that word. Beside "Probe J",
    "Probe K" is therefore not in kelvin. Only V is always a unit.
    """
    matches = [WORD_AND_LETTER.fullmatch(tidy(header)) for header in headers]
    labelled_words = set()
    for index, match in enumerate(matches):
        # T_s is the temperature of a surface, but in the first column it is the time in seconds.
        if match and _letter_is_label(match) and (index > 0 or match[0].upper() != "T_S"):
            labelled_words.add(match["word"].casefold())
    result: list[tuple[str, Unit | None]] = []
    for match, header in zip(matches, headers, strict=True):
        if match and match["word"].casefold() in labelled_words and match["letter"].upper() != "V":
            result.append((match[0], None))
        else:
            result.append(split_header(header))
    return result


def _letter_is_label(match: re.Match[str]) -> bool:
    """Return whether the letter in a match of WORD_AND_LETTER cannot be the column's unit."""
    letter = match["letter"].upper()
    _, unit = split_header(match[0])
    for base_unit, quantity in _QUANTITY_BY_BASE_UNIT.items():
        if quantity.fullmatch(match["word"]):
            return not unit or unit.base not in (base_unit, "V")  # any sensor may give volts
    if _TAKES_A_LABEL.fullmatch(match["word"]):
        return letter not in "CFKV"
    return not unit and letter not in _QUANTITY_SYMBOLS


def with_stated_unit(channel: Channel, unit: Unit | None, notes: Notes) -> Channel:
    """Return the channel in the unit that a layout states, with a note if the log gives another."""
    if unit != channel.unit and WORD_AND_LETTER.fullmatch(channel.header):
        return replace(channel, name=channel.header, unit=unit)  # the letter was a label
    if channel.unit not in (unit, None):
        text = f"{channel.name} is taken in {unit_name(unit)}, not in {unit_name(channel.unit)}"
        notes.warn("other_unit", text, _OTHER_UNIT)
    return replace(channel, unit=unit)


def with_checked_unit(channel: Channel, notes: Notes) -> Channel:
    """Return the channel, with a warning if the K or F in its header may be a label.

    A lone K is dropped as a label if the readings are too cold to be in kelvin.
    """
    if channel.unit not in (UNITS["k"], UNITS["f"]) or channel.name == channel.header:
        return channel
    match = WORD_AND_LETTER.fullmatch(channel.header)
    is_too_cold = channel.unit == UNITS["k"] and np.fmin.reduce(channel.values) < _COLDEST_K
    if is_too_cold and match and not _QUANTITY_BY_BASE_UNIT["C"].fullmatch(match["word"]):
        channel = replace(channel, name=channel.header, unit=None)
        text = "is too cold for kelvin, so its K is taken for a label"
    elif is_too_cold:
        text = f"is taken in kelvin, though it goes below {_COLDEST_K} K"
    elif match and channel.unit == UNITS["f"] and _TAKES_A_LABEL.fullmatch(match["word"]):
        text = "is taken in Fahrenheit, though its F may be a label"
    else:
        return channel
    guess = {channel.header: unit_name(channel.unit or UNITS["c"])}
    notes.warn_of_guess("unit_or_label", f"{channel.header} {text}", UNCERTAIN_UNIT, units=guess)
    return channel


def units_of(channels: list[Channel]) -> dict[str, str]:
    """Return the `units` of a layout for these channels: each header, with its unit's name.

    The name is "none" for a channel without a unit. Channels that share a header are left out.
    """
    counts = Counter(channel.header for channel in channels)
    return {
        channel.header: unit_name(channel.unit)
        for channel in channels
        if counts[channel.header] == 1
    }
