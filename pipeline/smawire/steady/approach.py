"""Where a temperature is heading: T = final − remaining·exp(−t/τ), fitted to its latest readings.

For each τ the fit is linear. Every τ is tried and weighted by how well it explains the readings,
so that a few readings give a wide answer, not a wrong one.
"""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array

SETTLED_K = 0.1

_TAUS_S = np.geomspace(0.05, 1500, 70)
_NEARBY = np.exp(np.linspace(-0.4, 0.4, 81))
_MOST_POINTS = 100
_LEAST_CHANGE_K = 0.3


@dataclass(frozen=True)
class Expectation:
    """What earlier steps say of this one. The doubts are standard uncertainties."""

    final_c: float = 0.0
    final_doubt_k: float = np.inf
    tau_s: float = 1.0
    tau_doubt: float = np.inf  # of its logarithm
    shape_doubt: float = 0.01  # of the distance from the latest reading: no wire is first order


@dataclass(frozen=True)
class Approach:
    final_c: float
    u_final_k: float
    remaining_k: float
    tau_s: float
    tau_doubt: float
    chance_settled: float

    @property
    def wait_s(self) -> float:
        return self.tau_s * float(np.log(max(abs(self.remaining_k) / SETTLED_K, 1)))


def approach(
    time_s: Array,
    celsius: Array,
    before: tuple[float, float],
    noise_k: float,
    expected: Expectation,
) -> Approach:
    """`before` is the time and temperature just before these readings, from which they set out."""
    found = _over(_TAUS_S, time_s, celsius, before, noise_k, expected)
    if found.tau_doubt < np.log(_TAUS_S[1] / _TAUS_S[0]):  # known better than that grid can tell
        found = _over(found.tau_s * _NEARBY, time_s, celsius, before, noise_k, expected)
    return found


def _over(
    taus_s: Array,
    time_s: Array,
    celsius: Array,
    before: tuple[float, float],
    noise_k: float,
    expected: Expectation,
) -> Approach:
    lasted = (time_s[-1] - before[0]) / taus_s
    # So much may remain of a change that has come this far in this time.
    reach_k = (
        2 * (abs(celsius[-1] - before[1]) + _LEAST_CHANGE_K) / np.expm1(lasted.clip(1e-6, 300))
    )
    ago_s, level_c = time_s[-1] - time_s, celsius[-1]
    ago_s, above_k, counts = _binned(ago_s, celsius - level_c)
    sigma = np.hypot(noise_k / np.sqrt(counts), expected.shape_doubt * above_k)
    # The unknowns are the final temperature and what remains, the latter as a share of its reach.
    shape = -reach_k[:, None] * np.exp(
        np.minimum(ago_s / taus_s[:, None], np.minimum(lasted, 300)[:, None])
    )
    prior = (expected.final_c - level_c, expected.final_doubt_k)
    values, covariance, misfit, evidence = _fit(shape, above_k, sigma, prior)
    if (scatter := misfit.min() / max(len(sigma) - 3, 3)) > 1:  # a draught, or a poor model
        values, covariance, misfit, evidence = _fit(shape, above_k, sigma * np.sqrt(scatter), prior)
    evidence -= (np.log(taus_s / expected.tau_s) / expected.tau_doubt) ** 2 / 2
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()
    final_k, remaining_k = weights @ values[:, 0], values[:, 1] * reach_k
    u_remaining_k = np.sqrt(covariance[:, 1, 1]) * reach_k
    log_tau = weights @ np.log(taus_s)
    return Approach(
        final_c=float(level_c + final_k),
        u_final_k=float(np.sqrt(weights @ (covariance[:, 0, 0] + (values[:, 0] - final_k) ** 2))),
        remaining_k=float(weights @ remaining_k),
        tau_s=float(np.exp(log_tau)),
        tau_doubt=float(np.sqrt(weights @ (np.log(taus_s) - log_tau) ** 2)),
        chance_settled=float(weights @ (np.abs(remaining_k) + 2 * u_remaining_k < SETTLED_K)),
    )


def _binned(ago_s: Array, kelvin: Array) -> tuple[Array, Array, Array]:
    """Means of neighbouring readings, so that a long step costs no more than a short one."""
    starts = np.unique(np.linspace(0, len(kelvin), _MOST_POINTS, endpoint=False).astype(int))
    counts = np.diff(starts, append=len(kelvin))
    return np.add.reduceat(ago_s, starts) / counts, np.add.reduceat(kelvin, starts) / counts, counts


def _fit(
    shape: Array, y: Array, sigma: Array, prior: tuple[float, float]
) -> tuple[Array, Array, Array, Array]:
    """For each τ: the two unknowns, their covariance, χ², and the logarithm of the evidence."""
    basis = np.stack([np.ones_like(shape), shape], axis=-1) / sigma[:, None]
    precision, mean = np.array([prior[1] ** -2, 1.0]), np.array([prior[0], 0.0])
    normal = basis.transpose(0, 2, 1) @ basis + np.diag(precision)
    covariance = np.linalg.inv(normal)
    values = np.einsum("tij,tj->ti", covariance, (y / sigma) @ basis + precision * mean)
    misfit = ((y / sigma - np.einsum("tni,ti->tn", basis, values)) ** 2).sum(axis=1)
    evidence = -(misfit + (values - mean) ** 2 @ precision + np.linalg.slogdet(normal)[1]) / 2
    return values, covariance, misfit, evidence
