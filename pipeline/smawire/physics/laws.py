"""The power law Nu = A + C·Ra^n (Eq. 7), with constants that are polynomials in the angle."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from smawire.physics import Array, Values

FITS_FORMAT = 1  # of fits.json, which stores these laws
NORMAL_95 = 1.959964
CONSTANTS = ("A", "C", "n")
_SAME_RA = 1.5  # runs at one pressure differ in Ra by less than this factor


def _polynomial(coefficients: tuple[float, ...], phi: Values) -> Values:
    value = coefficients[-1] + 0 * phi  # a constant, too, takes the shape of φ
    for coefficient in coefficients[-2::-1]:
        value = value * phi + coefficient
    return value


@dataclass(frozen=True)
class PowerLaw:
    """Coefficients in φ, the angle from horizontal in radians, lowest power first."""

    a: tuple[float, ...]
    c: tuple[float, ...]
    n: tuple[float, ...]

    @classmethod
    def from_polynomials(cls, polynomials: dict[str, Any]) -> "PowerLaw":
        return cls(*(tuple(float(x) for x in polynomials[name]) for name in CONSTANTS))

    def polynomials(self) -> dict[str, list[float]]:
        return {"A": list(self.a), "C": list(self.c), "n": list(self.n)}

    def constants(self, phi: Values) -> tuple[Values, Values, Values]:
        return _polynomial(self.a, phi), _polynomial(self.c, phi), _polynomial(self.n, phi)

    def nusselt(self, ra: Values, phi: Values) -> Values:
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
                for slope, terms in zip(by_constant, (self.a, self.c, self.n), strict=True)
                for degree in range(len(terms))
            ],
            axis=-1,
        )


def _spread(gradient: Array, covariance: Array) -> Array:
    return np.sqrt(np.maximum(((gradient @ covariance) * gradient).sum(axis=-1), 0))


def half_width_95(gradient: Array, scatter: Array, shared: Array, student_t: float) -> Array:
    """Only the scatter is estimated from the points, so only it takes Student's t."""
    return np.hypot(student_t * _spread(gradient, scatter), NORMAL_95 * _spread(gradient, shared))


@dataclass(frozen=True)
class Correlation:
    """A power law, where it holds, and (if it was fitted here) how well it is known."""

    law: PowerLaw
    ra_range: tuple[float, float]
    angles_deg: tuple[float, ...]
    covariance: Array | None = None  # of the coefficients, in the order of PowerLaw.gradient
    scatter_covariance: Array | None = None  # the part of it that more runs would shrink
    student_t: float = NORMAL_95
    ra_by_angle: Array | None = None  # the lowest and highest Ra measured at each angle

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
        low = np.where(sides, self.ra_by_angle[:, 0], np.inf).min(axis=-1).max(axis=0)
        high = np.where(sides, self.ra_by_angle[:, 1], 0.0).max(axis=-1).min(axis=0)
        lowest, highest = self.ra_range
        return np.maximum(low / _SAME_RA, lowest), np.minimum(high * _SAME_RA, highest)

    def supported_nusselt(self, ra: Values, angle_deg: Values) -> Array:
        """Nu where the measurements support it, and NaN elsewhere."""
        low, high = self.ra_range_at(angle_deg)
        inside = self.holds_at(angle_deg) & (ra >= 0.99 * low) & (ra <= 1.01 * high)
        return np.where(inside, self.law.nusselt(ra, np.radians(angle_deg)), np.nan)

    def narrower_angles(self) -> list[float]:
        """The angles at which the law holds over only part of `ra_range`."""
        return [angle for angle in self.angles_deg if self.ra_range_at(angle) != self.ra_range]

    def half_width(self, ra: Values, phi: Values) -> Array:
        """Half the 95 % band of Nu; zero for a law that came without uncertainty."""
        gradient = self.law.gradient(ra, phi)
        if self.covariance is None or self.scatter_covariance is None:
            return np.zeros(gradient.shape[:-1])
        shared = self.covariance - self.scatter_covariance
        return half_width_95(gradient, self.scatter_covariance, shared, self.student_t)

    def constant_errors(self, phi: float) -> Array:
        """Standard uncertainties of A, C and n at one angle."""
        if self.covariance is None:
            return np.full(3, np.nan)
        sizes = [len(self.law.a), len(self.law.c), len(self.law.n)]
        powers = np.concatenate([phi ** np.arange(size) for size in sizes])
        return _spread(np.repeat(np.eye(3), sizes, axis=1) * powers, self.covariance)

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {
            "coefficients": self.law.polynomials(),
            "ra_range": list(self.ra_range),
            "angles_deg": list(self.angles_deg),
        }
        if self.ra_by_angle is not None:
            record["ra_by_angle"] = self.ra_by_angle.tolist()
        if self.covariance is not None and self.scatter_covariance is not None:
            record["covariance"] = self.covariance.tolist()
            record["scatter_covariance"] = self.scatter_covariance.tolist()
            record["student_t"] = self.student_t
        return record

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Correlation":
        total, scatter, by_angle = (
            np.array(record[key], dtype=float) if key in record else None
            for key in ("covariance", "scatter_covariance", "ra_by_angle")
        )
        low, high = record["ra_range"]
        return cls(
            PowerLaw.from_polynomials(record["coefficients"]),
            (float(low), float(high)),
            tuple(float(angle) for angle in record["angles_deg"]),
            total,
            scatter,
            float(record.get("student_t", NORMAL_95)),
            by_angle,
        )


def correlations_of(fits: dict[str, Any]) -> dict[float, Correlation]:
    """The fitted curve of each load in a fits.json, for the loads that have one."""
    return {
        load["load_mpa"]: Correlation.from_json(load["curve"])
        for load in fits["loads"]
        if load["curve"]
    }


def emissivities_of(fits: dict[str, Any]) -> dict[float, float]:
    return {load["load_mpa"]: load["emissivity"] for load in fits["loads"]}


EQ_8 = PowerLaw(a=(0.16, -0.03), c=(0.81, 0.03, -0.1), n=(0.16, -0.03))
EQ_9 = PowerLaw(a=(0.19, -0.04), c=(0.82, 0.003, -0.09), n=(0.17, -0.03))

PAPER_LOAD_MPA = 100.0
PAPER_EMISSIVITY = 0.63
PAPER_RA_RANGE = (2.6e-8, 0.6)
PAPER_ANGLES_DEG = (0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0)
PAPER_PRESSURES_TORR = (700.0, 600.0, 500.0, 400.0, 300.0, 200.0, 100.0, 60.0, 30.0, 5.0, 0.1)
PUBLISHED = {
    PAPER_LOAD_MPA: Correlation(EQ_8, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
    0.0: Correlation(EQ_9, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
}


def nearest_load(loads: list[float], load_mpa: float) -> float:
    return min(loads, key=lambda load: (abs(load - load_mpa), -load))


def leading_load(loads: list[float]) -> float | None:
    """The stressed load that takes the paper's Table 1: the one nearest to 100 MPa."""
    stressed = [load for load in loads if load > 0]
    return nearest_load(stressed, PAPER_LOAD_MPA) if stressed else None
