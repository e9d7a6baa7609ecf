"""The units that logs use, and how a header states one."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from math import nan, pi

from smawire.physics import Values
from smawire.physics.air import TORR, ZERO_C


@dataclass(frozen=True)
class Unit:
    """A unit, defined by: value in the `base` unit = value * `scale` + `offset`."""

    base: str
    scale: float = 1.0
    offset: float = 0.0

    @property
    def is_base(self) -> bool:
        """Whether values in this unit need no conversion."""
        return self.scale == 1 and self.offset == 0

    def to_base(self, values: Values) -> Values:
        """Return values that are in this unit, converted to its base unit."""
        return values if self.is_base else values * self.scale + self.offset

    def from_unit(self, values: Values, unit: "Unit") -> Values:
        """Return values that are in `unit`, converted to this one; NaN for another quantity."""
        if unit.base != self.base:
            return values * nan
        if unit == self:
            return values
        return (unit.to_base(values) - self.offset) / self.scale


_SPELLINGS = {
    "v vdc vac volt volts voltdc voltac dcv": Unit("V"),
    "mv mvdc mvolt mvolts millivolt millivolts": Unit("V", 1e-3),
    "uv microvolt microvolts": Unit("V", 1e-6),
    "a adc aac amp amps ampere amperes ampdc ampac dci": Unit("A"),
    "ma madc mamp mamps milliamp milliamps": Unit("A", 1e-3),
    "ua microamp microamps": Unit("A", 1e-6),
    "c degc degreec degreesc gradc oc celsius degreescelsius": Unit("C"),
    "k degk kelvin": Unit("C", 1.0, -ZERO_C),
    "f degf degreef degreesf fahr fahrenheit degreesfahrenheit": Unit("C", 5 / 9, -160 / 9),
    "ohm ohms ohm4w ω": Unit("ohm"),
    "hz": Unit("Hz"),
    "w watt watts": Unit("W"),
    "pa": Unit("Pa"),
    "hpa mbar": Unit("Pa", 100.0),
    "kpa": Unit("Pa", 1e3),
    "mpa": Unit("mPa or MPa"),  # only _BY_CASE can tell
    "millipascal": Unit("Pa", 1e-3),
    "bar": Unit("Pa", 1e5),
    "atm": Unit("Pa", 101325.0),
    "psi psia": Unit("Pa", 6894.757),
    "torr mmhg": Unit("Pa", TORR),
    "mtorr millitorr": Unit("Pa", TORR / 1000),
    "s sec secs second seconds sek sekunden secondes segundos": Unit("s"),
    "ms msec msecs millis millisec millisecond milliseconds millisekunden": Unit("s", 1e-3),
    "us usec usecs micros microsec microsecond microseconds mikrosekunden": Unit("s", 1e-6),
    "ns nsec nsecs nanos nanosec nanosecond nanoseconds nanosekunden": Unit("s", 1e-9),
    "min mins minute minutes minuten minutos": Unit("s", 60.0),
    "h hr hrs hour hours stunden": Unit("s", 3600.0),
    "days day": Unit("s", 86400.0),
    "deg degree degrees °": Unit("deg"),
    "rad radians": Unit("deg", 180 / pi),
}
UNITS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}

MEGAPASCAL = Unit("Pa", 1e6)
MILLIMETRE = Unit("mm")
_BY_CASE = {"mPa": UNITS["millipascal"], "MPa": MEGAPASCAL}

# A unit is shown by its first spelling, or by its symbol where that has capitals.
_SYMBOLS = ("V", "mV", "uV", "A", "mA", "uA", "C", "K", "F", "Hz", "W", "Pa", "hPa", "kPa")
_NAMES = {unit: spellings.split()[0] for spellings, unit in _SPELLINGS.items()}
_NAMES |= {UNITS[symbol.lower()]: symbol for symbol in _SYMBOLS}
_NAMES |= {unit: symbol for symbol, unit in _BY_CASE.items()}

_LOOK_ALIKES = str.maketrans({"º": "°", "˚": "°", "ﾟ": "°", "−": "-", "–": "-"})
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# A name and then its last word: "U in mV", "T / K", "I_mA" or "T deg C".
_NAME_AND_LAST_WORD = re.compile(r"(.*?\S)(?:\s+in\s+|\s*[/,]\s*|[\s_]+)((?:deg[ _]?)?[^\s_/,]+)")
# Endings that look like a unit, and are not.
_NOT_A_UNIT = re.compile(
    r"""
    [\s_(\[] ([mck]?[mlgv]|°?[ck1]|deg|rad) / (s|sec|min|h) \W?$  # a rate, such as m/s, is no time
    | type? [\s_]+ \w$                                            # "TC type K"
    | ^(?!.*(time|elapsed|^t[ /]|(?-i:^t_min)))                   # unless it names a time:
      .* [\s_] (h|min|w|day)$                                     # "T_h" or "Temp min"
    """,
    re.I | re.VERBOSE,
)
# These count wherever they stand, as in "mV_shunt" or "Tw (°F, type E)", since they change numbers.
_UNIT_ANYWHERE = re.compile(r"(?:[muμ]V|mA|(?<![A-Za-z])mv|(?:°|deg) ?[FK])(?![a-z])")


def tidy(text: str) -> str:
    """Return the text stripped, with wide letters, odd spaces and look-alike signs made plain."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES))
    return text.strip()


@lru_cache(4096)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that the whole text spells, such as "mV" or "(deg C)"; else None."""
    text = tidy(text).strip("()[]{} ")
    if text in _BY_CASE:
        return _BY_CASE[text]
    text = text.lower().replace("μ", "u")
    # The last three signs are what is left of a degree sign after a wrong encoding.
    letters = re.sub(r"[-\s°*_.\x13â?\ufffd]", "", text)
    without_ac_or_dc = re.sub(r"(?<=volt|.amp)[ad]c$", "", letters)
    return UNITS.get(text) or UNITS.get(letters) or UNITS.get(without_ac_or_dc)


def diameter_unit(header: str) -> Unit | None:
    """Return the unit if the header names a wire's diameter, and None for any other header.

    The base unit is mm, which is also taken if the header gives no unit.
    """
    pattern = r"(?:wire[ _])?diam(?:eter)?[\W_]*(?:in )?(mm|[uμ]m)?\W*"
    match = re.fullmatch(pattern, tidy(header).lower())
    if not match:
        return None
    return Unit("mm", 1e-3) if match[1] in ("um", "μm") else MILLIMETRE


def as_stress(unit: Unit | None) -> Unit | None:
    """Return the unit as it is meant for a stress.

    Nobody loads a wire with millipascals. So `mpa` becomes MPa, and `mPa` becomes the ambiguous
    UNITS["mpa"], which the caller refuses.
    """
    if unit == UNITS["mpa"]:
        return MEGAPASCAL
    if unit == UNITS["millipascal"]:
        return UNITS["mpa"]
    return unit


@lru_cache(4096)
def split_header(header: str) -> tuple[str, Unit | None]:
    """Return the name and the unit in a header: "Chn 101 (mV)" gives "Chn 101" and millivolts."""
    header = tidy(header)
    for bracket in reversed(list(_BRACKETED.finditer(header))):
        if unit := parse_unit(bracket[1]):
            before = header[: bracket.start()].strip()
            after = header[bracket.end() :].strip()
            return f"{before} {after}".strip() or header, unit
    words = _NAME_AND_LAST_WORD.fullmatch(header)
    if words and not _NOT_A_UNIT.search(header) and parse_unit(words[2]):
        return words[1], parse_unit(words[2])
    if match := _UNIT_ANYWHERE.search(header):
        return header, parse_unit(match[0])
    # The whole header may be a unit, such as "Volts". A single letter is only a name.
    unit = parse_unit(header) if len(header) > 1 else None
    return header, unit


def unit_name(unit: Unit | None) -> str:
    """Return the name by which a layout states the unit, or "none"."""
    return _NAMES[unit] if unit else "none"
