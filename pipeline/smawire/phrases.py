"""Small pieces of wording that results, messages and figures share."""

from collections.abc import Iterable, Mapping

SIMULATED_LOG = "Simulated log: not a measurement"  # the first line of every such log


def load_name(load_mpa: float) -> str:
    return f"{load_mpa:g} MPa" if load_mpa else "stress-free"


def wire_name(load_mpa: float, diameter_mm: float | None) -> str:
    """The diameter is given only where a study has several."""
    return load_name(load_mpa) + (f", {diameter_mm:g} mm" if diameter_mm else "")


def ra_text(ra: float) -> str:
    """0.53 or 1.1e-8."""
    if 0.01 <= ra < 99.5:
        return f"{ra:.2g}"
    mantissa, exponent = f"{ra:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def torr_text(pressure_pa: float, digits: int = 3) -> str:
    torr = float(f"{pressure_pa * 760 / 101325:.{digits}g}")
    return f"{torr:g}".replace("e-0", "e-")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def some_of(items: Iterable[str], most: int = 3) -> str:
    every = list(items)
    return "; ".join(every[:most]) + (f"; and {len(every) - most} more" if every[most:] else "")


def that_apply(sentences: Mapping[str, object]) -> list[str]:
    """Of sentences that each come with whether they apply."""
    return [words for words, applies in sentences.items() if words and applies]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: Iterable[str], joint: str = "and") -> str:
    """a, b and c."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {joint} {last}" if first else last


def span(ends: Iterable[str]) -> str:
    """5 to 700, or just 5 if both ends read the same."""
    return " to ".join(dict.fromkeys(ends))


def signed_percent(percent: float) -> str:
    return f"{round(percent, 1) + 0:+.1f} %"


def lines_text(lines: Iterable[float], most: int = 5) -> str:
    """line 7, or lines 7, 9, 12."""
    distinct = sorted(set(map(int, lines)))
    shown = ", ".join(map(str, distinct[:most])) + (", ..." if distinct[most:] else "")
    return f"line{'s' * (len(distinct) > 1)} {shown}"


def superscript(number: int) -> str:
    return str(number).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def power_of_ten(value: float) -> str:
    """0.53 or 1.1×10⁻⁸, in plain characters, which draw far faster than TeX-like markup."""
    mantissa, _, exponent = ra_text(value).partition("e")
    return f"{mantissa}×10{superscript(int(exponent))}" if exponent else mantissa
