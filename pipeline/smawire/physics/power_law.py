"""The power law Nu = A + C·Ra^n (Eq. 7), with constants that are polynomials in the angle.

Eq. 13 is this Nu passed to dimensionless.h_from_nusselt.
"""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array, Values

Matrix = list[list[float]]
NORMAL_95 = 1.959964
CONSTANTS = ("A", "C", "n")
SAME_RA = 1.5  # runs at one pressure differ in Ra by less than this factor


def _polynomial(coefficients: tuple[float, ...], phi: Values) -> Values:
    value = coefficients[-1] + 0 * phi  # a constant, too, takes the shape of φ
    for coefficient in coefficients[-2::-1]:
        value = value * phi + coefficient
    return value


@dataclass(frozen=True)
class PowerLaw:
    """Coefficients in φ, the angle from horizontal in radians, lowest power first."""

    A: tuple[float, ...]
    C: tuple[float, ...]
    n: tuple[float, ...]

    def constants(self, phi: Values) -> tuple[Values, Values, Values]:
        """A, C and n at one angle, as in Tables 1–2 and Eq. 14."""
        return _polynomial(self.A, phi), _polynomial(self.C, phi), _polynomial(self.n, phi)

    def nusselt(self, ra: Values, phi: Values) -> Values:
        """Nu = A + C·Ra^n (Eq. 7), for Ra > 0 and φ from 0 to π/2. No range is checked here."""
        a, c, n = self.constants(phi)
        return a + c * ra**n

    def log_slope(self, ra: Values, phi: Values) -> Values:
        """d ln Nu / d ln Ra."""
        a, _, n = self.constants(phi)
        return n * (1 - a / self.nusselt(ra, phi))

    def gradient(self, ra: Values, phi: Values) -> Array:
        """dNu by each coefficient, those of A, then C, then n, along a new last axis."""
        ra, phi = np.broadcast_arrays(ra, phi)
        _, c, n = self.constants(phi)
        power = ra**n
        by_constant = (np.ones(ra.shape), power, c * power * np.log(ra))
        return np.stack(
            [
                slope * phi**degree
                for slope, terms in zip(by_constant, (self.A, self.C, self.n), strict=True)
                for degree in range(len(terms))
            ],
            axis=-1,
        )


def _spread(gradient: Array, covariance: Array | Matrix) -> Array:
    return np.sqrt(np.maximum(((gradient @ covariance) * gradient).sum(axis=-1), 0))


def half_width_95(
    gradient: Array, scatter: Array | Matrix, shared: Array, student_t: float
) -> Array:
    """Half the 95 % interval of a result, from its gradient and two covariances (JCGM 100, 5.2).

    Only the scatter is estimated from the points, so only it takes Student's t.
    """
    return np.hypot(student_t * _spread(gradient, scatter), NORMAL_95 * _spread(gradient, shared))


@dataclass(frozen=True)
class Correlation:
    """A power law, where it holds, and (if it was fitted here) how well it is known."""

    coefficients: PowerLaw
    ra_range: tuple[float, float]
    angles_deg: tuple[float, ...]
    ra_by_angle: Matrix | None = None  # the lowest and highest Ra measured at each angle
    covariance: Matrix | None = None  # of the coefficients, in the order of PowerLaw.gradient
    scatter_covariance: Matrix | None = None  # the part of it that more runs would shrink
    student_t: float = NORMAL_95

    def nusselt(self, ra: Values, phi: Values) -> Values:
        return self.coefficients.nusselt(ra, phi)

    def holds_at(self, angle_deg: Values) -> Array:
        """Between the measured angles if three or more shaped the law; else only at them."""
        angle = np.asarray(angle_deg)
        if len(self.angles_deg) >= 3:
            return (angle >= self.angles_deg[0] - 1) & (angle <= self.angles_deg[-1] + 1)
        return np.abs(angle[..., None] - self.angles_deg).min(axis=-1) <= 1

    def ra_range_at(self, angle_deg: Values) -> tuple[Values, Values]:
        """The Ra that were measured at this angle, or at angles on both sides of it."""
        if self.ra_by_angle is None:
            return self.ra_range
        angles = np.array(self.angles_deg)
        angle = np.clip(angle_deg, angles[0], angles[-1])[..., None]
        sides = np.stack([angles <= angle + 1, angles >= angle - 1])
        lows, highs = np.transpose(self.ra_by_angle)
        low = np.where(sides, lows, np.inf).min(axis=-1).max(axis=0)
        high = np.where(sides, highs, 0.0).max(axis=-1).min(axis=0)
        lowest, highest = self.ra_range
        return np.maximum(low / SAME_RA, lowest), np.minimum(high * SAME_RA, highest)

    def supported_nusselt(self, ra: Values, angle_deg: Values) -> Array:
        """Nu where the measurements support it, and NaN elsewhere."""
        low, high = self.ra_range_at(angle_deg)
        inside = self.holds_at(angle_deg) & (ra >= 0.99 * low) & (ra <= 1.01 * high)
        return np.where(inside, self.nusselt(ra, np.radians(angle_deg)), np.nan)

    def narrower_angles(self) -> list[float]:
        """The angles at which the law holds over only part of `ra_range`."""
        return [angle for angle in self.angles_deg if self.ra_range_at(angle) != self.ra_range]

    def half_width(self, ra: Values, phi: Values) -> Array:
        """Half the 95 % band of Nu; zero for a law that came without uncertainty."""
        gradient = self.coefficients.gradient(ra, phi)
        if self.covariance is None or self.scatter_covariance is None:
            return np.zeros(gradient.shape[:-1])
        shared = np.subtract(self.covariance, self.scatter_covariance)
        return half_width_95(gradient, self.scatter_covariance, shared, self.student_t)

    def constant_errors(self, phi: float) -> Array:
        """Standard uncertainties of A, C and n at one angle."""
        if self.covariance is None:
            return np.full(3, np.nan)
        sizes = [len(terms) for terms in vars(self.coefficients).values()]
        powers = np.concatenate([phi ** np.arange(size) for size in sizes])
        return _spread(np.repeat(np.eye(3), sizes, axis=1) * powers, self.covariance)
