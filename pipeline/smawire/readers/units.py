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
    base: str
    scale: float = 1.0
    offset: float = 0.0

    def to_base(self, values: Values) -> Values:
        return values if self == Unit(self.base) else values * self.scale + self.offset

    def from_unit(self, values: Values, unit: "Unit") -> Values:
        """Values in another unit as this one; NaN if that measures something else."""
        if unit.base != self.base:
            return values * nan
        return values if unit == self else (unit.to_base(values) - self.offset) / self.scale


_SPELLINGS = {
    "v vdc vac volt volts voltdc voltac dcv": Unit("V"),
    "mv mvdc mvolt mvolts millivolt millivolts": Unit("V", 1e-3),
    "uv microvolt microvolts": Unit("V", 1e-6),
    "a adc aac amp amps ampere amperes ampdc ampac dci": Unit("A"),
    "ma madc mamp mamps milliamp milliamps": Unit("A", 1e-3),
    "ua microamp microamps": Unit("A", 1e-6),
    "c degc degreesc gradc oc celsius": Unit("C"),
    "k degk kelvin": Unit("C", 1.0, -ZERO_C),
    "f degf degreesf fahr fahrenheit": Unit("C", 5 / 9, -160 / 9),
    "ohm ohms ohm4w ω": Unit("ohm"),
    "hz": Unit("Hz"),
    "w": Unit("W"),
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
_NAMES = {unit: names.split()[0] for names, unit in _SPELLINGS.items()} | {
    _BY_CASE.get(name) or UNITS[name.lower()]: name
    for name in (
        "V",
        "mV",
        "uV",
        "A",
        "mA",
        "uA",
        "C",
        "K",
        "F",
        "Hz",
        "W",
        "Pa",
        "hPa",
        "kPa",
        *_BY_CASE,
    )
}
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_TRAILING = re.compile(r"(.*?\S)(?:\s+in\s+|\s*[/,]\s*|[\s_]+)((?:deg[ _]?)?[^\s_/,]+)")
# After a bare name these are more often a label ("TC type K", "T_h", "Temp min") than a unit.
# Nor is a rate, such as m/s, a time.
_LABEL_NOT_UNIT = re.compile(
    r"[\s_(\[]([mck]?[mlgv]|°?[ck1]|deg|rad)/(s|sec|min|h)\W?$|"
    r"type?[\s_]+\w$|^(?!.*(time|elapsed|^t[ /]|(?-i:^t_min))).*[\s_](h|min|w|day)$",
    re.I,
)
# Wherever it stands, as in "mV_shunt" or "Tw (°F, type E)": missing it would be costly.
_ANYWHERE = re.compile(r"(?:[muμ]V|mA|(?<![A-Za-z])mv|(?:°|deg) ?[FK])(?![a-z])")


def tidy(text: str) -> str:
    """Full-width letters, odd spaces and look-alike signs as their plain forms."""
    if not text.isascii():
        text = (
            text.replace("º", "°")
            .replace("˚", "°")
            .replace("ﾟ", "°")
            .replace("−", "-")
            .replace("–", "-")
        )
        text = unicodedata.normalize("NFKC", text)
    return text.strip()


@lru_cache(4096)
def parse_unit(text: str) -> Unit | None:
    text = tidy(text).strip("()[]{} ")
    if text in _BY_CASE:
        return _BY_CASE[text]
    text = text.lower().replace("μ", "u")
    # Â and � are what is left of a degree sign that passed through the wrong encoding.
    bare = re.sub(r"[\s°*_.\x13â?\ufffd-]", "", text)
    return (
        UNITS.get(text) or UNITS.get(bare) or UNITS.get(re.sub(r"(?<=volt|.amp)[ad]c$", "", bare))
    )


def diameter_unit(header: str) -> Unit | None:
    """If this heads a wire's diameter. No log's channel is converted as a length."""
    found = re.fullmatch(
        r"(?:wire[ _])?diam(?:eter)?[\W_]*(?:in )?(mm|[uμ]m)?\W*", tidy(header).lower()
    )
    return Unit("mm", 1e-3 if found[1] in ("um", "μm") else 1.0) if found else None


def as_stress(unit: Unit | None) -> Unit | None:
    """Nobody loads a wire with millipascals: `mpa` is MPa, and `mPa` is a slip to be refused."""
    return (
        {UNITS["mpa"]: MEGAPASCAL, UNITS["millipascal"]: UNITS["mpa"]}.get(unit, unit)
        if unit
        else None
    )


@lru_cache(4096)
def split_header(header: str) -> tuple[str, Unit | None]:
    """`Chn 101 (mV)` gives the name `Chn 101` and millivolts."""
    header = tidy(header)
    for bracket in reversed(list(_BRACKETED.finditer(header))):
        if unit := parse_unit(bracket[1]):
            name = f"{header[: bracket.start()].strip()} {header[bracket.end() :].strip()}"
            return name.strip() or header, unit
    trailing = _TRAILING.fullmatch(header)
    if trailing and not _LABEL_NOT_UNIT.search(header) and (unit := parse_unit(trailing[2])):
        return trailing[1], unit
    if found := _ANYWHERE.search(header):
        return header, parse_unit(found[0])
    return header, parse_unit(header) if len(header) > 1 else None


def unit_name(unit: Unit | None) -> str:
    """As `parse_unit` reads it, and as a layout states it."""
    return _NAMES[unit] if unit else "none"
