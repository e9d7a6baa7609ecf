"""The fit of the paper's angle law, with as many terms as the measured angles support."""

from typing import NamedTuple

import numpy as np

from smawire.fitting.least_squares import Solution, least_squares
from smawire.fitting.sample import Sample
from smawire.physics import Array
from smawire.physics.power_law import PowerLaw

POOR_RMS_PERCENT = 2.0  # points that lie farther off a law than this are fitted poorly
USUAL_N = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)  # the exponents that a fit is started from
_ANY_N = (-0.2, -0.1, -0.05, -0.02, 0.005, *USUAL_N, 0.8)
_FURTHER_STARTS = 4


class Terms(NamedTuple):
    """The number of coefficients in each polynomial."""

    a: int
    c: int
    n: int


_PAPER_TERMS = Terms(a=2, c=3, n=2)  # A and n are linear in φ, and C is quadratic


def supported_terms(sample: Sample, tied: bool) -> Terms | None:
    """Return the terms that the sample can fix, or None if it has too few runs for any fit.

    No polynomial gets more coefficients than there are angles. If `tied`, A equals n.
    """
    angles = len(sample.spanned_angles())
    terms = Terms(*(min(most, angles) for most in _PAPER_TERMS))
    unknowns = terms.c + terms.n if tied else sum(terms)
    if angles == 0 or sample.run_count() <= unknowns:
        return None
    return terms


def fit_polynomials(sample: Sample, tied: bool) -> tuple[PowerLaw, Solution, Array] | None:
    """Return the law, its solution, and the derivatives of its coefficients by the unknowns.

    If `tied`, A equals n, and has no unknowns of its own. Returns None if there are too few runs.
    """
    terms = supported_terms(sample, tied)
    if terms is None:
        return None
    to_coefficients = _unknowns_to_coefficients(terms, tied)

    def law_of(unknowns: Array) -> PowerLaw:
        a, c, n = np.split(to_coefficients @ unknowns, [terms.a, terms.a + terms.c])
        return PowerLaw(tuple(a.tolist()), tuple(c.tolist()), tuple(n.tolist()))

    def solve(start: Array) -> Solution:
        return least_squares(
            model=lambda unknowns: sample.nusselt(law_of(unknowns)),
            jacobian=lambda unknowns: sample.gradient(law_of(unknowns)) @ to_coefficients,
            start=start,
            y=sample.nu,
            sigma=sample.sigma,
            groups=sample.run,
        )

    def rms_percent(solution: Solution) -> float:
        # Rounded, so that the first of several equal minima wins on every computer.
        return round(sample.rms_percent(solution.residuals), 6)

    constant_exponents = [(n, n) for n in USUAL_N]
    solution = solve(_starts(sample, terms, tied, constant_exponents)[0])

    # A law that misfits has several minima, so look for a better one from other exponents.
    if sample.rms_percent(solution.residuals) > POOR_RMS_PERCENT:
        exponents = [(first, last) for first in _ANY_N for last in _ANY_N]
        if terms.n == 1:
            exponents = [(n, n) for n in _ANY_N]
        starts = _starts(sample, terms, tied, exponents)[:_FURTHER_STARTS]
        solution = min([solution, *map(solve, starts)], key=rms_percent)
    return law_of(solution.values), solution, to_coefficients


def _unknowns_to_coefficients(terms: Terms, tied: bool) -> Array:
    """Return the matrix that turns the unknowns of the fit into the coefficients of A, C and n.

    Without a tie they are the same. A tie copies the unknowns of n into A.
    """
    matrix = np.eye(sum(terms))
    if not tied:
        return matrix
    first_of_n = terms.a + terms.c
    matrix[: terms.a, first_of_n:] = np.eye(terms.a)
    return matrix[:, terms.a :]


def _starts(
    sample: Sample, terms: Terms, tied: bool, exponents: list[tuple[float, float]]
) -> list[Array]:
    """Return starting values for the unknowns, one set for each pair of exponents, best first.

    A pair gives n at the lowest angle and at the highest. With n given, Nu is linear in the
    coefficients of A and C, so those come from a linear fit.
    """
    powers_of_phi = np.vander(sample.phi, max(terms), increasing=True)
    angle_span = np.ptp(sample.phi) or 1
    trials = []
    for first, last in exponents:
        slope = (last - first) / angle_span
        n_coefficients = [first - slope * sample.phi.min(), slope][: terms.n]
        n = powers_of_phi[:, : terms.n] @ n_coefficients

        basis = powers_of_phi[:, : terms.c] * (sample.ra**n)[:, None]
        if tied:
            target = sample.nu - n
        else:
            target = sample.nu
            basis = np.hstack([powers_of_phi[:, : terms.a], basis])
        basis = basis / sample.sigma[:, None]
        target = target / sample.sigma

        linear_coefficients = np.linalg.lstsq(basis, target)[0]
        squares = np.sum((basis @ linear_coefficients - target) ** 2)
        trials.append((squares, [*linear_coefficients, *n_coefficients]))
    return [np.array(start) for _, start in sorted(trials)]
