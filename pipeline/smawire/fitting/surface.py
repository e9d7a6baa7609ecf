"""One surface Nu(Ra, φ) through a set of points, by either angle law, with its uncertainty."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from smawire.fitting.cosine_fit import can_fit_cosine_law, fit_cosine_law
from smawire.fitting.least_squares import Solution
from smawire.fitting.polynomial_fit import fit_polynomials, supported_terms
from smawire.fitting.sample import Sample
from smawire.physics import Array
from smawire.physics.correlation import COSINE, NORMAL_95, POLYNOMIAL, AngleLaw, Correlation


@dataclass(frozen=True)
class Surface:
    """A fitted law, with what is needed to judge the fit."""

    correlation: Correlation
    solution: Solution
    residuals: Array  # of each point, as a share of its Nu

    @property
    def law(self) -> AngleLaw:
        """The fitted angle law alone, without its range or its covariance."""
        return self.correlation.coefficients

    def relative_errors(self) -> Array:
        """Return half the 95 % intervals of A, C and n, from the scatter, as a share of each.

        Each is the worst over the measured angles. A may well be near zero, so its interval is
        set against the smallest Nu.
        """
        curve = replace(self.correlation, covariance=self.correlation.scatter_covariance)
        coverage_factor = max(curve.student_t, NORMAL_95)
        shares = []
        for phi in np.radians(curve.angles_deg):
            _, c, n = curve.constants(phi)
            smallest_nu = curve.nusselt(curve.ra_range[0], phi)
            sizes = np.abs(np.array([smallest_nu, c, n])) + 1e-300
            shares.append(coverage_factor * curve.constant_errors(phi) / sizes)
        return np.max(shares, axis=0)

    def is_determined(self) -> bool:
        """Return False if C or n could as well be zero, which leaves A unknown too."""
        if not self.solution.full_rank:
            return False
        _, c_error, n_error = self.relative_errors()
        return bool(c_error < 1 and n_error < 1)


def can_fit(sample: Sample, tied: bool, angle_law: str = POLYNOMIAL) -> bool:
    """Return whether the sample has enough runs for `fit_surface`."""
    if angle_law == COSINE:
        return can_fit_cosine_law(sample)
    return supported_terms(sample, tied) is not None


def fit_surface(sample: Sample, tied: bool, angle_law: str = POLYNOMIAL) -> Surface | None:
    """Return the surface of this angle law through the sample, or None if it has too few runs.

    `tied` sets A = n, and acts on the polynomials alone.
    """
    fitted = fit_cosine_law(sample) if angle_law == COSINE else fit_polynomials(sample, tied)
    if fitted is None:
        return None
    law, solution, by_unknown = fitted  # the derivative of each coefficient by each unknown

    scatter_covariance = by_unknown @ solution.covariance @ by_unknown.T
    # A column for each shared error: how far it moves each coefficient.
    responses = by_unknown @ solution.gain @ sample.shifts_off(law)
    covariance = scatter_covariance + responses @ responses.T

    angles = np.unique(sample.angle_level)
    ra_by_angle = np.array([sample.where(sample.angle_level == at).ra_span() for at in angles])
    correlation = Correlation(
        coefficients=law,
        ra_range=(float(ra_by_angle.min()), float(ra_by_angle.max())),
        angles_deg=tuple(angles.tolist()),
        ra_by_angle=ra_by_angle.tolist(),
        covariance=covariance.tolist(),
        scatter_covariance=scatter_covariance.tolist(),
        student_t=float(stdtrit(solution.freedom, 0.975)),
    )
    return Surface(correlation, solution, solution.residuals * sample.sigma / sample.nu)
