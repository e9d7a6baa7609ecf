"""The paper's angle law: Nu = A + C·Ra^n (Eq. 7), where A, C and n are polynomials in the angle.

`cosine_law.py` has the other angle law, with the same methods. Eq. 13 is this Nu passed to
`dimensionless.h_from_nusselt`.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from smawire.physics import Array, Values
from smawire.physics.notation import NOTATIONS, Notation

CONSTANTS = ("A", "C", "n")
RaRange = tuple[float, float]  # the lowest and the highest Ra


@dataclass(frozen=True)
class PowerLaw:
    """The coefficients of A, C and n, with the lowest power of φ first.

    φ is the angle from the horizontal, in radians. With one coefficient each, this is the plain
    power law of a single angle.
    """

    A: tuple[float, ...]
    C: tuple[float, ...]
    n: tuple[float, ...]

    name: ClassVar[str] = "polynomial"  # as fit.angle_law has it
    title: ClassVar[str] = "the polynomial angle law"
    # With fewer angles than this, the law holds only at the angles that were measured.
    least_angles_to_interpolate: ClassVar[int] = 3
    # A parabola meets any three angles, so only a fourth can show that its shape is wrong.
    least_angles_to_test: ClassVar[int] = 4
    depends_on_length: ClassVar[bool] = False
    held: ClassVar[tuple[str, ...]] = ()  # every coefficient is fitted

    def for_wire(self, slenderness: Values) -> "PowerLaw":
        """Return the law for a wire of this D/L. The polynomials are the same for every wire."""
        return self

    def constants(
        self, phi: Values, ra_range: RaRange | None = None
    ) -> tuple[Values, Values, Values]:
        """Return A, C and n at the angle φ, as in Tables 1–2. They are the same for any Ra."""
        return _polynomial(self.A, phi), _polynomial(self.C, phi), _polynomial(self.n, phi)

    def constants_gradient(self, phi: float, ra_range: RaRange | None = None) -> Array:
        """Return the derivatives of A, C and n (three rows) by each coefficient (the columns)."""
        sizes = [len(self.A), len(self.C), len(self.n)]
        powers_of_phi = np.concatenate([phi ** np.arange(size) for size in sizes])
        belongs_to_constant = np.repeat(np.eye(3), sizes, axis=1)
        return belongs_to_constant * powers_of_phi

    def nusselt(self, ra: Values, phi: Values) -> Values:
        """Return Nu = A + C·Ra^n (Eq. 7), for Ra > 0 and φ from 0 to π/2. No range is checked."""
        a, c, n = self.constants(phi)
        return a + c * ra**n

    def log_slope(self, ra: Values, phi: Values) -> Values:
        """Return d ln Nu / d ln Ra."""
        a, _, n = self.constants(phi)
        return n * (1 - a / self.nusselt(ra, phi))

    def gradient(self, ra: Values, phi: Values) -> Array:
        """Return the derivative of Nu by each coefficient, along a new last axis.

        The coefficients of A come first, then those of C, and then those of n.
        """
        ra, phi = np.broadcast_arrays(ra, phi)
        _, c, n = self.constants(phi)
        by_a = np.ones(ra.shape)
        by_c = ra**n
        by_n = c * by_c * np.log(ra)
        columns = []
        for by_constant, coefficients in ((by_a, self.A), (by_c, self.C), (by_n, self.n)):
            for degree in range(len(coefficients)):
                columns.append(by_constant * phi**degree)
        return np.stack(columns, axis=-1)

    def by_name(self, values: Array) -> dict[str, tuple[float, ...]]:
        """Return values that are in the order of `gradient`, under the names A, C and n."""
        parts = np.split(values, np.cumsum([len(self.A), len(self.C)]))
        return {name: tuple(part.tolist()) for name, part in zip(CONSTANTS, parts, strict=True)}

    def equation(self, notation: str) -> str:
        """Return the law with its numbers, in "plain", "unicode", "html" or "latex" notation."""
        style = NOTATIONS[notation]
        a = _polynomial_text(self.A, style)
        c = _polynomial_text(self.C, style)
        n = _polynomial_text(self.n, style)
        power = style.upright.format("Ra") + style.exponent.format(n)
        return f"{style.upright.format('Nu')} = {a} + {c}{style.times}{power}"


def _polynomial(coefficients: tuple[float, ...], phi: Values) -> Values:
    """Return the polynomial's value at φ, by Horner's rule. The lowest power comes first."""
    value = coefficients[-1] + 0 * phi  # so that a constant takes the shape of φ too
    for coefficient in coefficients[-2::-1]:
        value = value * phi + coefficient
    return value


def _polynomial_text(coefficients: tuple[float, ...], style: Notation) -> str:
    """Return a polynomial of degree 2 or less in brackets, such as (0.8100 − 0.1000φ)."""
    text = f"{coefficients[0]:.4f}".replace("-", style.minus)
    linear = style.times_phi + style.phi
    powers = (linear, linear + style.squared)
    for coefficient, power in zip(coefficients[1:], powers, strict=False):
        sign = style.minus if coefficient < 0 else "+"
        text += f" {sign} {abs(coefficient):.4f}{power}"
    return f"({text})"
