"""The fit of the cosine angle law. B and m are fitted only where the points can fix them."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from smawire.fitting.least_squares import Solution, least_squares
from smawire.fitting.polynomial_fit import USUAL_N
from smawire.fitting.sample import Sample
from smawire.physics import Array
from smawire.physics.cosine_law import COMPUTED_B, COMPUTED_M, CosineLaw

# The flow along the wire must give at least this share of Ra_e⁴ at some point, or B is not seen.
_LEAST_ALONG_SHARE = 0.5
# The points fix a coefficient if half its 95 % interval, from their scatter, is under these.
_WIDEST_M = 0.15
_WIDEST_LOG_B = np.log(2)
_LEAST_UNKNOWNS = 3  # A, C and n


def can_fit_cosine_law(sample: Sample) -> bool:
    """Return whether one angle has enough pressures, and there are more runs than A, C and n."""
    return bool(sample.spanned_angles()) and sample.run_count() > _LEAST_UNKNOWNS


def fit_cosine_law(sample: Sample) -> tuple[CosineLaw, Solution, Array] | None:
    """Return the law, its solution, and the derivatives of its coefficients by the unknowns.

    B and m describe the flow along the wire, which shows only near the vertical. If the points
    cannot fix m, it is held at its computed value. If they cannot fix B either, both are held.
    The law is that of the first point's wire. Returns None if there are too few runs.
    """
    if not can_fit_cosine_law(sample):
        return None
    both_held, solution = _solve(sample, _start(sample))
    law = both_held
    if _sees_both_flows(sample, both_held):
        for held in ((), ("m",)):  # first fit both B and m, and then B alone
            start = replace(both_held, held=held)
            if sample.run_count() <= len(start.fitted):
                continue
            trial_law, trial_solution = _solve(sample, start)
            if _fixes_vertical_part(trial_law, trial_solution):
                law = trial_law
                solution = trial_solution
                break
    return law, solution, np.diag(_derivatives_by_unknowns(law))


def _start(sample: Sample) -> CosineLaw:
    """Return a law to start from, with B and m held. For a given n, A and C are a linear fit."""
    law = CosineLaw(
        A=0.0,
        C=1.0,
        n=USUAL_N[0],
        B=COMPUTED_B,
        m=COMPUTED_M,
        slenderness=float(sample.slenderness[0]),
        held=("B", "m"),
    )
    target = sample.nu / sample.sigma
    trials = []
    for n in USUAL_N:
        # The first two columns of the gradient are those of A and C.
        basis = sample.gradient(replace(law, n=n))[:, :2] / sample.sigma[:, None]
        a, c = np.linalg.lstsq(basis, target)[0]
        squares = np.sum((basis @ [a, c] - target) ** 2)
        trials.append((squares, a, c, n))
    _, a, c, n = min(trials)
    return replace(law, A=a, C=c, n=n)


def _solve(sample: Sample, start: CosineLaw) -> tuple[CosineLaw, Solution]:
    """Return the best law and its solution, fitting the coefficients that `start` does not hold.

    The unknown that stands for B is ln B, which keeps B positive.
    """

    def law_of(unknowns: Array) -> CosineLaw:
        values = start.by_name(unknowns)
        if "B" in values:
            values["B"] = float(np.exp(values["B"]))
        return replace(start, **values)  # type: ignore[arg-type]

    def jacobian(unknowns: Array) -> Array:
        law = law_of(unknowns)
        return sample.gradient(law) * _derivatives_by_unknowns(law)

    all_unknowns = np.array([start.A, start.C, start.n, np.log(start.B), start.m])
    solution = least_squares(
        model=lambda unknowns: sample.nusselt(law_of(unknowns)),
        jacobian=jacobian,
        start=all_unknowns[: len(start.fitted)],
        y=sample.nu,
        sigma=sample.sigma,
        groups=sample.run,
    )
    return law_of(solution.values), solution


def _derivatives_by_unknowns(law: CosineLaw) -> Array:
    """Return the derivative of each fitted coefficient by its unknown: B for ln B, and else 1."""
    return np.array([law.B if name == "B" else 1.0 for name in law.fitted])


def _sees_both_flows(sample: Sample, law: CosineLaw) -> bool:
    """Return whether the flow along the wire leads at some points, and that across it at others.

    B compares the two flows. With one of them alone, it could not be told from C.
    """
    _, along_share = law.for_wire(sample.slenderness).effective_rayleigh(sample.ra, sample.phi)
    is_along = along_share > _LEAST_ALONG_SHARE
    has_several_angles = len(set(sample.angle_level)) > 1
    return bool(has_several_angles and is_along.any() and not is_along.all())


def _fixes_vertical_part(law: CosineLaw, solution: Solution) -> bool:
    """Return whether the last fitted coefficient, which is m or else B, is known closely enough."""
    if not solution.full_rank:
        return False
    half_width = stdtrit(solution.freedom, 0.975) * np.sqrt(solution.covariance[-1, -1])
    if "m" in law.fitted:
        return bool(half_width < _WIDEST_M and law.m > 0)
    return bool(half_width < _WIDEST_LOG_B)
