"""Small pieces of wording that results, messages and figures share."""

from collections.abc import Iterable

SIMULATED_LOG = "Simulated log: not a measurement"  # the first line of every such log
_PLAIN_RA = (0.01, 99.5)  # a number in this range is written without a power of ten


def load_name(load_mpa: float) -> str:
    """Return "100 MPa", or "stress-free" for a load of zero."""
    return f"{load_mpa:g} MPa" if load_mpa else "stress-free"


def wire_name(load_mpa: float, diameter_mm: float | None) -> str:
    """Return "100 MPa, 0.5 mm", or the load alone if no diameter is given."""
    if diameter_mm:
        return f"{load_name(load_mpa)}, {diameter_mm:g} mm"
    return load_name(load_mpa)


def ra_text(ra: float) -> str:
    """Return a Rayleigh number to two digits, such as "0.53" or "1.1e-8"."""
    if _PLAIN_RA[0] <= ra < _PLAIN_RA[1]:
        return f"{ra:.2g}"
    mantissa, exponent = f"{ra:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def torr_text(pressure_pa: float, digits: int = 3) -> str:
    """Return a pressure that is in Pa as a rounded number of torr, such as "700" or "1e-7"."""
    torr = float(f"{pressure_pa * 760 / 101325:.{digits}g}")
    return f"{torr:g}".replace("e-0", "e-")


def counted(count: int, noun: str) -> str:
    """Return "1 run" or "3 runs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def some_of(items: Iterable[str], most: int = 3) -> str:
    """Return the first few items and the number of the rest, as in "a; b; c; and 2 more"."""
    all_items = list(items)
    shown = all_items[:most]
    if len(all_items) > most:
        shown.append(f"and {len(all_items) - most} more")
    return "; ".join(shown)


def capital(text: str) -> str:
    """Return the text with its first letter as a capital, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def listed(items: Iterable[str], joint: str = "and") -> str:
    """Return the items as "a, b and c". `joint` is the word before the last one."""
    all_items = list(items)
    if len(all_items) < 2:
        return "".join(all_items)
    return f"{', '.join(all_items[:-1])} {joint} {all_items[-1]}"


def span(ends: Iterable[str]) -> str:
    """Return two ends as "5 to 700", or just "5" if both read the same."""
    return " to ".join(dict.fromkeys(ends))


def signed_percent(percent: float) -> str:
    """Return a number as "+1.2 %" or "-0.4 %"."""
    rounded = round(percent, 1) + 0  # adding zero turns -0.0 into 0.0
    return f"{rounded:+.1f} %"


def signed_interval(percent: float, half_width_percent: float) -> str:
    """Return a number and half its interval as "+1.2 ± 0.5 %"."""
    return signed_percent(percent).replace("%", f"± {half_width_percent:.1f} %")


def lines_text(lines: Iterable[float], most: int = 5) -> str:
    """Return line numbers as "line 7" or "lines 7, 9, 12", with "..." after the first few."""
    numbers = sorted({int(line) for line in lines})
    shown = [str(number) for number in numbers[:most]]
    if len(numbers) > most:
        shown.append("...")
    noun = "lines" if len(numbers) > 1 else "line"
    return f"{noun} {', '.join(shown)}"


def superscript(number: int) -> str:
    """Return a whole number in raised characters, such as "⁻⁸"."""
    return str(number).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def power_of_ten(value: float) -> str:
    """Return a number to two digits, such as "0.53" or "1.1×10⁻⁸".

    These are plain characters, which matplotlib draws far faster than TeX-like markup.
    """
    mantissa, _, exponent = ra_text(value).partition("e")
    if not exponent:
        return mantissa
    return f"{mantissa}×10{superscript(int(exponent))}"
