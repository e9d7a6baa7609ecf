"""An angle law together with the range where it holds and the uncertainty of its coefficients."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.physics import Array, Values
from smawire.physics.cosine_law import CosineLaw
from smawire.physics.power_law import PowerLaw, RaRange

AngleLaw = PowerLaw | CosineLaw
POLYNOMIAL = PowerLaw.name
COSINE = CosineLaw.name
ANGLE_LAWS: dict[str, type[AngleLaw]] = {POLYNOMIAL: PowerLaw, COSINE: CosineLaw}

Matrix = list[list[float]]
NORMAL_95 = 1.959964
SAME_RA = 1.5  # runs at one pressure differ in Ra by less than this factor

_SAME_ANGLE_DEG = 1.0
_RA_ROUNDING = 0.01  # a Ra this share beyond an end of the range still counts as inside
_CHECKED_RA_POINTS = 25


def other_angle_law(name: str) -> str:
    """Return the name of the angle law that is not this one."""
    return COSINE if name == POLYNOMIAL else POLYNOMIAL


def standard_uncertainty(gradient: Array, covariance: Array | Matrix) -> Array:
    """Return the standard uncertainty of results, from their gradients along the last axis."""
    variance = ((gradient @ covariance) * gradient).sum(axis=-1)
    return np.sqrt(np.maximum(variance, 0))


def half_width_95(
    gradient: Array, scatter: Array | Matrix, shared: Array, student_t: float
) -> Array:
    """Return half the 95 % interval of a result, from its gradient and two covariances.

    `scatter` is estimated from the points, so it takes Student's t. `shared` comes from the stated
    uncertainties of the rig, and takes the normal factor. See JCGM 100, 5.2.
    """
    from_scatter = student_t * standard_uncertainty(gradient, scatter)
    from_shared = NORMAL_95 * standard_uncertainty(gradient, shared)
    return np.hypot(from_scatter, from_shared)


@dataclass(frozen=True)
class Correlation:
    """An angle law, where it holds, and (if it was fitted here) how well it is known.

    An argument `phi` is the angle from the horizontal in radians, and `angle_deg` is in degrees.
    """

    coefficients: AngleLaw
    ra_range: RaRange
    angles_deg: tuple[float, ...]  # the angles that were measured, in rising order
    ra_by_angle: Matrix | None = None  # the lowest and highest Ra measured at each angle
    covariance: Matrix | None = None  # of the coefficients, in the order of the law's gradient
    scatter_covariance: Matrix | None = None  # the part of it that more runs would shrink
    student_t: float = NORMAL_95

    @property
    def interpolates(self) -> bool:
        """Whether enough angles were measured for the law to hold between them."""
        return len(self.angles_deg) >= self.coefficients.least_angles_to_interpolate

    @property
    def is_untested_between_angles(self) -> bool:
        """Whether the law would meet its angles whatever the true shape between them."""
        return self.interpolates and len(self.angles_deg) < self.coefficients.least_angles_to_test

    def for_wire(self, slenderness: Values) -> "Correlation":
        """Return the same correlation for a wire of this D/L."""
        return replace(self, coefficients=self.coefficients.for_wire(slenderness))

    def nusselt(self, ra: Values, phi: Values) -> Values:
        """Return Nu. No range is checked."""
        return self.coefficients.nusselt(ra, phi)

    def was_measured_at(self, angle_deg: Values) -> Array:
        """Return whether each angle is one of the measured angles."""
        distance = np.abs(np.asarray(angle_deg)[..., None] - self.angles_deg)
        return distance.min(axis=-1) <= _SAME_ANGLE_DEG

    def holds_at(self, angle_deg: Values) -> Array:
        """Return whether the law holds at each angle. It never holds beyond the measured ones."""
        if not self.interpolates:
            return self.was_measured_at(angle_deg)
        angle = np.asarray(angle_deg)
        lowest = self.angles_deg[0] - _SAME_ANGLE_DEG
        highest = self.angles_deg[-1] + _SAME_ANGLE_DEG
        return (angle >= lowest) & (angle <= highest)

    def ra_range_at(self, angle_deg: Values) -> tuple[Values, Values]:
        """Return the lowest and highest Ra that were measured at an angle, or on both its sides."""
        if self.ra_by_angle is None:
            return self.ra_range
        measured = np.array(self.angles_deg)
        angle = np.clip(angle_deg, measured[0], measured[-1])[..., None]
        is_flatter = measured <= angle + _SAME_ANGLE_DEG
        is_steeper = measured >= angle - _SAME_ANGLE_DEG
        is_on_side = np.stack([is_flatter, is_steeper])

        # Take the widest range on each side of the angle, and then what both sides have in common.
        lows, highs = np.transpose(self.ra_by_angle)
        low = np.where(is_on_side, lows, np.inf).min(axis=-1).max(axis=0)
        high = np.where(is_on_side, highs, 0.0).max(axis=-1).min(axis=0)
        lowest, highest = self.ra_range
        return np.maximum(low / SAME_RA, lowest), np.minimum(high * SAME_RA, highest)

    def supported_nusselt(self, ra: Values, angle_deg: Values) -> Array:
        """Return Nu where the measurements support it, and NaN elsewhere."""
        low, high = self.ra_range_at(angle_deg)
        is_in_range = (ra >= (1 - _RA_ROUNDING) * low) & (ra <= (1 + _RA_ROUNDING) * high)
        nu = self.nusselt(ra, np.radians(angle_deg))
        return np.where(self.holds_at(angle_deg) & is_in_range, nu, np.nan)

    def narrower_angles(self) -> list[float]:
        """Return the angles, in degrees, at which the law holds over only part of `ra_range`."""
        return [angle for angle in self.angles_deg if self.ra_range_at(angle) != self.ra_range]

    def half_width(self, ra: Values, phi: Values) -> Array:
        """Return half the 95 % band of Nu. It is zero for a law that came without uncertainty."""
        gradient = self.coefficients.gradient(ra, phi)
        if self.covariance is None or self.scatter_covariance is None:
            return np.zeros(gradient.shape[:-1])
        shared = np.subtract(self.covariance, self.scatter_covariance)
        return half_width_95(gradient, self.scatter_covariance, shared, self.student_t)

    def constants(self, phi: float) -> tuple[float, float, float]:
        """Return the A, C and n of Nu = A + C·Ra^n at one angle, as Tables 1–2 give them."""
        a, c, n = self.coefficients.constants(phi, self.ra_range)
        return float(a), float(c), float(n)

    def constant_errors(self, phi: float) -> Array:
        """Return the standard uncertainties of A, C and n at one angle, or NaN if none is known."""
        if self.covariance is None:
            return np.full(3, np.nan)
        gradient = self.coefficients.constants_gradient(phi, self.ra_range)
        return standard_uncertainty(gradient, self.covariance)

    def constants_misfit_percent(self, phi: float) -> float:
        """Return how far A + C·Ra^n, with the constants of this angle, strays from the law.

        It is the largest difference over `ra_range`, in per cent of Nu.
        """
        a, c, n = self.constants(phi)
        ra = np.geomspace(*self.ra_range, _CHECKED_RA_POINTS)
        ratio = (a + c * ra**n) / self.nusselt(ra, phi)
        return float(100 * np.abs(ratio - 1).max())
