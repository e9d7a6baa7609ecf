"""Where a temperature is heading: T = final − remaining·exp(−t/τ), fitted to its latest readings.

Time t is counted from the latest reading. For one τ the fit is linear. So many values of τ are
tried, and their results are averaged, each weighted by how well it explains the readings. With few
readings, many values of τ fit, and the answer is wide instead of wrong.
"""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array

SETTLED_K = 0.1  # a wire has settled when it is this near to its final temperature

_COARSE_TAUS_S = np.geomspace(0.05, 1500, 70)
_FINE_TAU_FACTORS = np.exp(np.linspace(-0.4, 0.4, 81))
_MOST_POINTS = 100
_LEAST_CHANGE_K = 0.3
_LARGEST_EXPONENT = 300  # keeps exp() from overflowing
_UNKNOWNS = 3  # the final temperature, what remains, and τ


@dataclass(frozen=True)
class Expectation:
    """What is expected of a step before its readings are seen. By default, nothing is.

    Each `u_` is a standard uncertainty.
    """

    final_c: float = 0.0
    u_final_k: float = np.inf
    tau_s: float = 1.0
    u_log_tau: float = np.inf
    # No wire follows an exponential exactly. A reading may miss it by this share of its distance
    # from the latest reading.
    u_shape: float = 0.01


@dataclass(frozen=True)
class Approach:
    """The fitted approach to a final temperature. Each `u_` is a standard uncertainty."""

    final_c: float
    u_final_k: float
    remaining_k: float  # from the latest reading to the final temperature
    tau_s: float
    u_log_tau: float
    chance_settled: float  # the probability that less than SETTLED_K remains

    @property
    def wait_s(self) -> float:
        """The seconds until the wire is within SETTLED_K of its final temperature."""
        return self.tau_s * float(np.log(max(abs(self.remaining_k) / SETTLED_K, 1)))


@dataclass(frozen=True)
class Curve:
    """A wire's latest readings, and the point just before them, from which it set out."""

    time_s: Array
    wire_c: Array
    start_s: float
    start_c: float
    noise_k: float  # the standard deviation of one reading


@dataclass(frozen=True)
class _LinearFits:
    """The fit of y = offset + share·shape for each τ. Every array has one element for each τ."""

    offset_k: Array
    variance_of_offset: Array
    share: Array
    variance_of_share: Array
    chi_square: Array
    log_evidence: Array  # the logarithm of how probable this τ makes the readings


def approach(curve: Curve, expected: Expectation) -> Approach:
    """Return where the temperature is heading, from its readings and from what was expected."""
    coarse = _average_over(_COARSE_TAUS_S, curve, expected)
    grid_spacing = np.log(_COARSE_TAUS_S[1] / _COARSE_TAUS_S[0])
    if coarse.u_log_tau < grid_spacing:  # τ is known better than the coarse grid can tell
        return _average_over(coarse.tau_s * _FINE_TAU_FACTORS, curve, expected)
    return coarse


def _average_over(taus_s: Array, curve: Curve, expected: Expectation) -> Approach:
    """Fit the curve with each of these time constants, and return the weighted average.

    A τ has more weight the better it explains the readings, and the nearer it is to `expected`.
    """
    latest_c = curve.wire_c[-1]
    # An exponential that has come this far in this time has about this much left to go. The fit
    # gives what remains as a share of twice that, and expects the share to be between −1 and 1.
    elapsed_taus = np.minimum((curve.time_s[-1] - curve.start_s) / taus_s, _LARGEST_EXPONENT)
    change_so_far_k = abs(latest_c - curve.start_c) + _LEAST_CHANGE_K
    plausible_k = 2 * change_so_far_k / np.expm1(np.maximum(elapsed_taus, 1e-6))

    ago_s, above_latest_k, counts = _binned(
        curve.time_s[-1] - curve.time_s, curve.wire_c - latest_c
    )
    sigma_k = np.hypot(curve.noise_k / np.sqrt(counts), expected.u_shape * above_latest_k)
    ago_taus = np.minimum(ago_s / taus_s[:, None], elapsed_taus[:, None])
    shapes_k = -plausible_k[:, None] * np.exp(ago_taus)  # a row for each τ

    expected_offset_k = expected.final_c - latest_c
    fits = _fit_lines(shapes_k, above_latest_k, sigma_k, expected_offset_k, expected.u_final_k)
    freedom = max(len(sigma_k) - _UNKNOWNS, _UNKNOWNS)
    reduced_chi_square = fits.chi_square.min() / freedom
    if reduced_chi_square > 1:  # there is a draught, or the exponential fits poorly
        sigma_k = sigma_k * np.sqrt(reduced_chi_square)
        fits = _fit_lines(shapes_k, above_latest_k, sigma_k, expected_offset_k, expected.u_final_k)

    tau_z_scores = np.log(taus_s / expected.tau_s) / expected.u_log_tau
    log_weights = fits.log_evidence - tau_z_scores**2 / 2
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()

    offset_k = weights @ fits.offset_k
    variance_of_final = weights @ (fits.variance_of_offset + (fits.offset_k - offset_k) ** 2)
    remaining_k = fits.share * plausible_k
    u_remaining_k = np.sqrt(fits.variance_of_share) * plausible_k
    is_settled = np.abs(remaining_k) + 2 * u_remaining_k < SETTLED_K
    log_tau = weights @ np.log(taus_s)
    return Approach(
        final_c=float(latest_c + offset_k),
        u_final_k=float(np.sqrt(variance_of_final)),
        remaining_k=float(weights @ remaining_k),
        tau_s=float(np.exp(log_tau)),
        u_log_tau=float(np.sqrt(weights @ (np.log(taus_s) - log_tau) ** 2)),
        chance_settled=float(weights @ is_settled),
    )


def _binned(time_s: Array, kelvin: Array) -> tuple[Array, Array, Array]:
    """Return the mean time, the mean temperature and the count of up to 100 groups of readings.

    So a long step costs no more to fit than a short one.
    """
    first_rows = np.unique(np.linspace(0, len(kelvin), _MOST_POINTS, endpoint=False).astype(int))
    counts = np.diff(first_rows, append=len(kelvin))
    mean_time_s = np.add.reduceat(time_s, first_rows) / counts
    mean_kelvin = np.add.reduceat(kelvin, first_rows) / counts
    return mean_time_s, mean_kelvin, counts


def _fit_lines(
    shapes_k: Array, y_k: Array, sigma_k: Array, expected_offset_k: float, u_offset_k: float
) -> _LinearFits:
    """Return the least-squares fit of y = offset + share·shape, for each row of `shapes_k`.

    Each unknown has a normal prior. The offset is expected to be `expected_offset_k` ±
    `u_offset_k`, and the share to be 0 ± 1.
    """
    prior_mean = np.array([expected_offset_k, 0.0])
    prior_weight = np.array([u_offset_k**-2, 1.0])
    # The indices are t for τ, n for the reading, and i and j for the unknown.
    basis = np.stack([np.ones_like(shapes_k), shapes_k], axis=-1) / sigma_k[:, None]
    weighted_y = y_k / sigma_k

    normal_matrix = basis.transpose(0, 2, 1) @ basis + np.diag(prior_weight)
    covariance = np.linalg.inv(normal_matrix)
    right_side = weighted_y @ basis + prior_weight * prior_mean
    unknowns = np.einsum("tij,tj->ti", covariance, right_side)

    residuals = weighted_y - np.einsum("tni,ti->tn", basis, unknowns)
    chi_square = (residuals**2).sum(axis=1)
    prior_chi_square = (unknowns - prior_mean) ** 2 @ prior_weight
    _sign, log_determinant = np.linalg.slogdet(normal_matrix)
    return _LinearFits(
        offset_k=unknowns[:, 0],
        variance_of_offset=covariance[:, 0, 0],
        share=unknowns[:, 1],
        variance_of_share=covariance[:, 1, 1],
        chi_square=chi_square,
        log_evidence=-(chi_square + prior_chi_square + log_determinant) / 2,
    )
