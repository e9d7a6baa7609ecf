"""One Nu(Ra, φ) surface through a set of points, with as many terms as the angles support."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from smawire.fitting.least_squares import Solution, least_squares
from smawire.model.levels import pressure_for_one_mm
from smawire.physics import Array
from smawire.physics.power_law import NORMAL_95, Correlation, PowerLaw
from smawire.reduction.points import shared_shifts

LEAST_PRESSURES = 3
POOR_RMS_PERCENT = 2.0
_WEIGHTLESS = 10.0  # times the uncertainty of the best point
_USUAL_N = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)
_ANY_N = (-0.2, -0.1, -0.05, -0.02, 0.005, *_USUAL_N, 0.8)
_FURTHER_STARTS = 4
_FULL_TERMS = (2, 3, 2)  # A and n linear in φ, C quadratic


@dataclass(frozen=True)
class Sample:
    """The points of a fit as arrays, with the relative shifts that each shared error gives them."""

    run: Array
    ra: Array
    nu: Array
    phi: Array
    angle_level: Array
    pressure_level: Array  # as it would be for a 1 mm wire at the same Ra
    sigma: Array
    nu_shifts: Array
    ra_shifts: Array

    @classmethod
    def of(cls, points: pd.DataFrame, budget: pd.DataFrame, weighted: bool) -> "Sample":
        nu = points.nu.to_numpy()
        doubt = np.hypot(points.u_nu / nu, points.drift_percent.fillna(0) / 100)
        return cls(
            pd.factorize(points.run)[0],
            points.ra.to_numpy(),
            nu,
            np.radians(points.angle_deg.to_numpy()),
            points.angle_level_deg.to_numpy(),
            pressure_for_one_mm(points),
            nu * (np.asarray(doubt) + 1e-6) if weighted else nu,
            shared_shifts(budget, "nu"),
            shared_shifts(budget, "ra"),
        )

    def where(self, mask: Array) -> "Sample":
        return Sample(**{name: values[mask] for name, values in vars(self).items()})

    def spanned_angles(self) -> list[float]:
        """The angles with enough pressures to shape a curve."""
        return [
            float(angle)
            for angle in np.unique(self.angle_level)
            if len(set(self.pressure_level[self.angle_level == angle])) >= LEAST_PRESSURES
        ]

    def ra_span(self) -> tuple[float, float]:
        """Of the points that carry weight: a barely warm step does not extend a law."""
        doubt = self.sigma / self.nu
        ra = self.ra[doubt <= _WEIGHTLESS * doubt.min()]
        return ra.min(), ra.max()

    def supported(self) -> Array:
        """Until three angles fix the polynomials, a stray point at another would bend the fit."""
        angles = self.spanned_angles()
        return np.isin(self.angle_level, angles) | (len(angles) >= max(_FULL_TERMS))

    def terms(self, tied: bool) -> list[int] | None:
        """How many terms A, C and n can have; None if there are too few points to fit."""
        angles = len(self.spanned_angles())
        terms = [min(most, angles) for most in _FULL_TERMS]
        free = sum(terms[1:] if tied else terms)
        return terms if angles and len(set(self.run)) > free else None

    def rms_percent(self, solution: Solution) -> float:
        """Of the relative residuals, weighted as in the fit."""
        return float(
            100 * np.linalg.norm(solution.residuals) / np.linalg.norm(self.nu / self.sigma)
        )

    def shifts_off(self, law: PowerLaw) -> Array:
        """How far each shared error moves each point off the curve, which Ra's error does too."""
        slope = np.asarray(law.log_slope(self.ra, self.phi))
        return self.nu[:, None] * (self.nu_shifts - slope[:, None] * self.ra_shifts)


@dataclass(frozen=True)
class Surface:
    correlation: Correlation
    solution: Solution
    residuals: Array  # relative to Nu

    @property
    def law(self) -> PowerLaw:
        return self.correlation.coefficients

    def relative_errors(self) -> Array:
        """The worst 95 % scatter interval of A, C and n over the angles, as a share of each.

        A may well be near zero, so it is set against the smallest Nu.
        """
        c, shares = replace(self.correlation, covariance=self.correlation.scatter_covariance), []
        for phi in np.radians(c.angles_deg):
            _, coefficient, exponent = self.law.constants(phi)
            sizes = np.abs(np.array([c.nusselt(c.ra_range[0], phi), coefficient, exponent]))
            sizes += 1e-300
            shares.append(max(c.student_t, NORMAL_95) * c.constant_errors(phi) / sizes)
        return np.max(shares, axis=0)

    def is_determined(self) -> bool:
        """False if C or n could as well be zero, which leaves A unknown too."""
        return self.solution.full_rank and bool(self.relative_errors()[1:].max() < 1)


def fit_surface(sample: Sample, tied: bool) -> Surface | None:
    """Nu = A + C·Ra^n on relative residuals; None if there are too few points."""
    terms = sample.terms(tied)
    if terms is None:
        return None
    # `expand` turns the free parameters into all coefficients; a tie copies those of n into A.
    expand = np.eye(sum(terms))
    if tied:
        expand[: terms[0], sum(terms[:2]) :] = np.eye(terms[0])
        expand = expand[:, terms[0] :]

    def law_of(free: Array) -> PowerLaw:
        a, c, n = np.split(expand @ free, np.cumsum(terms[:2]))
        return PowerLaw(tuple(a.tolist()), tuple(c.tolist()), tuple(n.tolist()))

    def solved(start: Array) -> Solution:
        return least_squares(
            lambda free: np.asarray(law_of(free).nusselt(sample.ra, sample.phi)),
            lambda free: law_of(free).gradient(sample.ra, sample.phi) @ expand,
            start,
            sample.nu,
            sample.sigma,
            sample.run,
        )

    solution = solved(_guesses(sample, terms, tied, [(n, n) for n in _USUAL_N])[0])
    if sample.rms_percent(solution) > POOR_RMS_PERCENT:  # a law that misfits has several minima
        ends = [(a, b) for a in _ANY_N for b in _ANY_N if a == b or terms[2] > 1]
        others = map(solved, _guesses(sample, terms, tied, ends)[:_FURTHER_STARTS])
        solution = min([solution, *others], key=lambda one: round(sample.rms_percent(one), 6))
    law = law_of(solution.values)
    responses = expand @ solution.gain @ sample.shifts_off(law)  # to each shared error
    scatter = expand @ solution.covariance @ expand.T
    angles = np.unique(sample.angle_level)
    measured = np.array([sample.where(sample.angle_level == angle).ra_span() for angle in angles])
    correlation = Correlation(
        law,
        (float(measured.min()), float(measured.max())),
        tuple(angles.tolist()),
        measured.tolist(),
        (scatter + responses @ responses.T).tolist(),
        scatter.tolist(),
        float(stdtrit(solution.freedom, 0.975)),
    )
    return Surface(correlation, solution, solution.residuals * sample.sigma / sample.nu)


def _guesses(
    sample: Sample, terms: list[int], tied: bool, ends: list[tuple[float, float]]
) -> list[Array]:
    """For a given n at the first and at the last angle the problem is linear. The best is first."""
    powers, trials = np.vander(sample.phi, max(terms), increasing=True), []
    for first, last in ends:
        slope = (last - first) / (np.ptp(sample.phi) or 1)
        of_n = [first - slope * sample.phi.min(), slope][: terms[2]]
        n = powers[:, : terms[2]] @ of_n
        basis = powers[:, : terms[1]] * (sample.ra**n)[:, None]
        if not tied:
            basis = np.hstack([powers[:, : terms[0]], basis])
        basis /= sample.sigma[:, None]
        target = (sample.nu - n * tied) / sample.sigma
        linear = np.linalg.lstsq(basis, target)[0]
        trials.append((np.sum((basis @ linear - target) ** 2), [*linear, *of_n]))
    return [np.array(start) for _, start in sorted(trials)]
