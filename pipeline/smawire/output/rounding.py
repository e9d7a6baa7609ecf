"""Rounding a result to its uncertainty. Every form of the tables does it in this way."""

from decimal import Decimal

_SIGNIFICANT_DIGITS = 2  # of the uncertainty, as JCGM 100, 7.2.6 advises
_MOST_DECIMALS = 6


def rounded_to_uncertainty(value: float, uncertainty: float) -> tuple[Decimal, Decimal]:
    """Return the value and its uncertainty, both rounded at the uncertainty's second digit.

    They are Decimals, which keep their trailing zeros. There are never more than six decimals, and
    whole numbers are not rounded further.

    >>> print(*rounded_to_uncertainty(0.25043, 0.01254))
    0.250 0.013
    """
    decimals = _MOST_DECIMALS
    if uncertainty > 0:
        # The exponent is read after rounding, so that 0.0999 counts as 0.10.
        exponent = Decimal(f"{uncertainty:.{_SIGNIFICANT_DIGITS - 1}e}").adjusted()
        decimals = min(max(_SIGNIFICANT_DIGITS - 1 - exponent, 0), _MOST_DECIMALS)
    # The z turns a negative zero into a zero.
    return Decimal(f"{value:z.{decimals}f}"), Decimal(f"{uncertainty:.{decimals}f}")
