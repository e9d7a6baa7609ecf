"""The cosine angle law, whose shape in the angle follows from the flow.

    Nu = A + C·Ra_e^n,   Ra_e⁴ = (Ra·cos φ)⁴ + (B·(Ra·sin φ·D/L)^m)⁴

Only g·cos φ drives the flow across the wire. Only g·sin φ drives the flow along it, over the length
L between the clamps. The effective Rayleigh number Ra_e is close to the larger of the two terms. So
Nu falls slowly with the angle, and then steeply in the last degrees before the vertical.

`power_law.py` has the paper's angle law, with the same methods.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from smawire.physics import Array, Values
from smawire.physics.notation import NOTATIONS
from smawire.physics.power_law import PowerLaw, RaRange

COEFFICIENTS = ("A", "C", "n", "B", "m")
COMPUTED_B = 3.0  # from solutions of the flow equations along wires of finite length
COMPUTED_M = 0.75  # from the scaling of that flow

_BLEND = 4  # the power with which the two flows are joined
_TINY = 1e-300  # keeps a logarithm finite where sin φ is zero
_MATCHED_RA_POINTS = 25
_MATCHING_STEPS = 8


@dataclass(frozen=True)
class CosineLaw:
    """The five coefficients, and the wire that the law is evaluated for.

    In every method φ is the angle from the horizontal, in radians.
    """

    A: float
    C: float
    n: float
    B: float
    m: float
    slenderness: Any  # D/L: a number, or an array with one value for each point
    held: tuple[str, ...] = ()  # the coefficients that keep their computed values: m, or B and m

    name: ClassVar[str] = "cosine"  # as fit.angle_law has it
    title: ClassVar[str] = "the cosine angle law"
    # The shape between two angles comes from the flow, so it needs no third angle.
    least_angles_to_interpolate: ClassVar[int] = 2
    least_angles_to_test: ClassVar[int] = 2
    depends_on_length: ClassVar[bool] = True

    @property
    def fitted(self) -> tuple[str, ...]:
        """The names of the coefficients that are not held, in the order of `gradient`."""
        return tuple(name for name in COEFFICIENTS if name not in self.held)

    def for_wire(self, slenderness: Values) -> "CosineLaw":
        """Return the same law for a wire of this D/L."""
        return replace(self, slenderness=slenderness)

    def effective_rayleigh(self, ra: Values, phi: Values) -> tuple[Array, Array]:
        """Return Ra_e, and the share of Ra_e⁴ that comes from the flow along the wire."""
        across = np.abs(ra * np.cos(phi))
        along = self.B * self._axial_rayleigh(ra, phi) ** self.m
        # Dividing by the larger term keeps the fourth powers from underflowing.
        larger = np.maximum(np.maximum(across, along), _TINY)
        across_part = (across / larger) ** _BLEND
        along_part = (along / larger) ** _BLEND
        total = np.maximum(across_part + along_part, _TINY)
        return larger * total ** (1 / _BLEND), along_part / total

    def nusselt(self, ra: Values, phi: Values) -> Values:
        """Return Nu = A + C·Ra_e^n, for Ra > 0 and φ from 0 to π/2. No range is checked."""
        ra_effective, _ = self.effective_rayleigh(ra, phi)
        return self.A + self.C * ra_effective**self.n

    def log_slope(self, ra: Values, phi: Values) -> Values:
        """Return d ln Nu / d ln Ra."""
        return self._local_exponent(ra, phi) * (1 - self.A / self.nusselt(ra, phi))

    def gradient(self, ra: Values, phi: Values) -> Array:
        """Return the derivative of Nu by each fitted coefficient, along a new last axis."""
        ra_effective, along_share = self.effective_rayleigh(ra, phi)
        power = ra_effective**self.n
        by_log_along = self.C * power * self.n * along_share
        derivatives = {
            "A": np.ones(np.shape(power)),
            "C": power,
            "n": self.C * power * np.log(ra_effective),
            "B": by_log_along / self.B,
            "m": by_log_along * np.log(self._axial_rayleigh(ra, phi) + _TINY),
        }
        return np.stack([derivatives[name] for name in self.fitted], axis=-1)

    def constants(self, phi: float, ra_range: RaRange) -> tuple[float, float, float]:
        """Return the A, C and n of the plain power law that is closest to this law at φ.

        Short of the vertical they are A, C·cos^n φ and n. At 90° they are A, C·(B·(D/L)^m)^n and
        m·n, and so belong to this wire's length. Where both flows matter, no power law is exact,
        and the one with the least relative misfit over `ra_range` is taken.
        """
        ra = np.geomspace(*ra_range, _MATCHED_RA_POINTS)
        nu = np.asarray(self.nusselt(ra, phi))

        # Start from the tangent at the highest Ra, and improve it by Gauss–Newton steps.
        exponent = self._local_exponent(ra[-1], phi)
        constants = np.array([self.A, (nu[-1] - self.A) / ra[-1] ** exponent, exponent])
        for _ in range(_MATCHING_STEPS):
            power_law = _plain_power_law(constants)
            relative_misfit = 1 - power_law.nusselt(ra, 0.0) / nu
            slopes = power_law.gradient(ra, 0.0) / nu[:, None]
            constants = constants + np.linalg.lstsq(slopes, relative_misfit)[0]
        a, c, n = constants.tolist()
        return a, c, n

    def constants_gradient(self, phi: float, ra_range: RaRange) -> Array:
        """Return the derivatives of `constants` (three rows) by each fitted coefficient."""
        ra = np.geomspace(*ra_range, _MATCHED_RA_POINTS)
        nu = np.asarray(self.nusselt(ra, phi))
        power_law = _plain_power_law(np.array(self.constants(phi, ra_range)))
        by_constant = power_law.gradient(ra, 0.0) / nu[:, None]
        by_coefficient = self.gradient(ra, phi) / nu[:, None]
        return np.linalg.lstsq(by_constant, by_coefficient)[0]

    def by_name(self, values: Array) -> dict[str, float]:
        """Return values that are in the order of `gradient`, under their coefficients' names."""
        return dict(zip(self.fitted, values.tolist(), strict=True))

    def equation(self, notation: str) -> str:
        """Return the law with its numbers, in "plain", "unicode", "html" or "latex" notation."""
        style = NOTATIONS[notation]
        times = style.times
        ra = style.upright.format("Ra")
        ra_effective = ra + style.subscript.format("e")
        a, c, n = (f"{value:.4f}".replace("-", style.minus) for value in (self.A, self.C, self.n))

        power = ra_effective + style.exponent.format(n)
        nusselt = f"{style.upright.format('Nu')} = {a} + {c}{times}{power}"
        across = f"{ra}{times}{style.function.format('cos')}"
        axial = f"{ra}{times}{style.function.format('sin')}{times}D/L"
        along = f"{self.B:.4g}{times}({axial}){style.exponent.format(f'{self.m:.4g}')}"
        fourth = style.fourth
        blend = f"{ra_effective}{fourth} = ({across}){fourth} + ({along}){fourth}"
        return nusselt + style.comma + blend

    def _axial_rayleigh(self, ra: Values, phi: Values) -> Array:
        """Return Ra·sin φ·D/L, which drives the flow along the wire."""
        return np.abs(ra * np.sin(phi) * self.slenderness)

    def _local_exponent(self, ra: Values, phi: Values) -> Values:
        """Return d ln(Nu − A) / d ln Ra. It is n for the flow across, and m·n for that along."""
        _, along_share = self.effective_rayleigh(ra, phi)
        return self.n * (1 - along_share + self.m * along_share)


def _plain_power_law(constants: Array) -> PowerLaw:
    """Return Nu = A + C·Ra^n for these three numbers, with no dependence on the angle."""
    a, c, n = constants.tolist()
    return PowerLaw(A=(a,), C=(c,), n=(n,))
