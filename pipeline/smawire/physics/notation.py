"""How an equation is written in plain text, Unicode, HTML and LaTeX."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Notation:
    """The symbols of one way of writing. The last four are templates for `str.format`."""

    phi: str
    minus: str
    times: str  # between two symbols, as in C·Ra
    times_phi: str  # between a number and φ, as in 0.03φ
    comma: str  # between two equations
    squared: str
    fourth: str
    function: str  # cos or sin, with its argument φ
    upright: str  # a name of several letters, such as Nu
    exponent: str
    subscript: str


NOTATIONS = {
    "plain": Notation(
        phi="phi",
        minus="-",
        times="*",
        times_phi="*",
        comma=", ",
        squared="^2",
        fourth="^4",
        function="{}(phi)",
        upright="{}",
        exponent="^{}",
        subscript="_{}",
    ),
    "unicode": Notation(
        phi="φ",
        minus="−",
        times="·",
        times_phi="",
        comma=", ",
        squared="²",
        fourth="⁴",
        function="{} φ",
        upright="{}",
        exponent="^{}",
        subscript="_{}",
    ),
    "html": Notation(
        phi="φ",
        minus="−",
        times="·",
        times_phi="",
        comma=", ",
        squared="²",
        fourth="⁴",
        function="{} φ",
        upright="{}",
        exponent="<sup>{}</sup>",
        subscript="<sub>{}</sub>",
    ),
    "latex": Notation(
        phi=r"\varphi",
        minus="-",
        times=r"\,",
        times_phi="",
        comma=r",\quad ",
        squared="^2",
        fourth="^4",
        function=r"\{}\varphi",
        upright=r"\mathrm{{{}}}",
        exponent="^{{{}}}",
        subscript="_{}",
    ),
}
