"""What each run shows of the voltage pickup, in kelvin per ampere.

A wire takes time to warm, but its pickup follows the current at once. So across each change of
current the reading jumps by pickup·ΔI, plus the warming within one scan, which goes with Δ(V·I).
And a step that is repeated with the supply reversed reads twice the pickup lower.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.columns import frame_of, rows_of
from smawire.model.levels import same_pressure_groups, with_levels
from smawire.model.tables import Step
from smawire.physics import Array
from smawire.physics.heat_balance import convection_w_m
from smawire.reduction.inputs import measurement_of, textbook_wire
from smawire.settings.params import Params
from smawire.steady.reversal import mean_of, pairs_among

_COLUMNS = ["run", "load_mpa", "diameter_mm", "k_a", "u_k_a", "u_model_k_a"]
_LEAST_JUMPS = 2  # in a run, as its fit has two unknowns
_COOL_RISE_K = 35.0  # a hotter wire may be taking up latent heat
_LEAST_NOISE_K = 1e-3
_U_FIRST_STEP_H = 0.15  # relative: how far the first step's h may be from the textbook's
_U_WARMING_TREND = 0.05  # relative: how much the heat capacity may change while the wire is cool
_TINY = 1e-200  # keeps a sum of zeros from being divided by

# The supply may switch at any moment between two scans, so the warming within a jump scatters.
# That scatter is a share of the textbook wire's warming. It is 1/√12 for a wire that is as set, and
# more for one with less heat capacity. It is 0 if the supply switches in step with the scans.
_EXPECTED_TIMING_SCATTER = 0.4
_EXPECTATION_WEIGHT = 2.0  # it counts as much as this many spare jumps
_TIMING_SCATTER_RANGE = (0.02, 2.0)
_BISECTIONS = 6  # they find it to 7 %, which is about as well as a large campaign shows it

# How well a step repeats when the supply is reversed.
_U_REPEAT_K = 0.05
_U_REPEAT_SHARE = 0.005  # of the rise


@dataclass(frozen=True)
class _Jumps:
    """The jumps of all the runs. Each run is fitted alone, by weighted least squares, to

    jump = pickup·ΔI + (a factor of its own)·(the warming of a textbook wire over one scan).
    """

    run_number: Array  # from 0
    jump_k: Array
    change_a: Array  # ΔI, signed by the direction of the current
    warming_k: Array  # of a textbook wire, across the jump
    noise_k: Array  # the standard error of jump_k

    def sigma_k(self, timing_scatter: float) -> Array:
        """Return the standard uncertainty of each jump, from noise and the moment of switching."""
        return np.hypot(self.noise_k, timing_scatter * self.warming_k)

    def sum_by_run(self, values: Array) -> Array:
        """Return the sum of the values, one for each jump, over each run."""
        return np.bincount(self.run_number, values)

    def gains(self, sigma_k: Array) -> Array:
        """Return a factor for each jump, in 1/A. A run's pickup is its sum of factor × jump."""
        change_a = self._unexplained_by_warming(self.change_a, sigma_k)
        sum_of_squares = self.sum_by_run((change_a / sigma_k) ** 2) + _TINY
        return change_a / sigma_k**2 / sum_of_squares[self.run_number]

    def chi_squared(self, sigma_k: Array) -> float:
        """Return the χ² of all the runs' fits together."""
        pickup_k_a = self.sum_by_run(self.gains(sigma_k) * self.jump_k)
        without_pickup_k = self.jump_k - pickup_k_a[self.run_number] * self.change_a
        residuals_k = self._unexplained_by_warming(without_pickup_k, sigma_k)
        return float(np.sum((residuals_k / sigma_k) ** 2))

    def _unexplained_by_warming(self, values: Array, sigma_k: Array) -> Array:
        """Return the values less the multiple of the warming that fits them best in each run."""
        weighted = self.warming_k / sigma_k**2
        sum_of_squares = self.sum_by_run(weighted * self.warming_k) + _TINY
        factor = self.sum_by_run(weighted * values) / sum_of_squares
        return values - factor[self.run_number] * self.warming_k


def pickup_estimates(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return an estimate of the pickup from each run's jumps, and from each reversed pair.

    The columns are run, load_mpa, diameter_mm, k_a, and two standard uncertainties in K/A: u_k_a
    is random, and u_model_k_a is common to the runs. `steps` need the columns of `Step`, those
    that `calibrated` adds, and a rough `emissivity`.
    """
    jumps = _usable_jumps(steps, params)
    # A step with polarity 0 is already the mean of a reversed pair.
    may_pair = steps[steps.steady & ((steps.polarity == 0) | ~steps.run.isin(jumps.run))]

    estimates = []
    if len(jumps):
        estimates.append(_from_jumps(jumps))
    has_reversed_step = (may_pair.polarity < 1).any()
    if has_reversed_step and not params.by_resistance:
        estimates.append(_from_reversed_pairs(may_pair))
    estimates = [frame[_COLUMNS] for frame in estimates if len(frame)]
    if not estimates:
        return pd.DataFrame(columns=_COLUMNS)
    return pd.concat(estimates, ignore_index=True)


def _usable_jumps(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return the steps that began with a jump on a cool wire, in runs that have enough of them.

    They gain the columns warming_k and settled_share, from `_textbook_warming`.
    """
    jumps = steps.dropna(subset=["jump_k", "ambient_k"])
    warming_k, settled_share = _textbook_warming(jumps, params)
    jumps = jumps.assign(warming_k=warming_k, settled_share=settled_share)
    # The expected warming decides, as to choose by the measured jump would favour small ones.
    jumps = jumps[jumps.jump_from_k + jumps.warming_k - jumps.ambient_k < _COOL_RISE_K]
    return jumps[jumps.groupby("run").step.transform("size") >= _LEAST_JUMPS]


def _from_jumps(steps: pd.DataFrame) -> pd.DataFrame:
    """Return one estimate for each run. `steps` come from `_usable_jumps`."""
    runs = steps.groupby("run", sort=False)
    warming_k = steps.warming_k.to_numpy()
    jumps = _Jumps(
        run_number=runs.ngroup().to_numpy(),
        jump_k=steps.jump_k.to_numpy(),
        change_a=(steps.polarity * steps.jump_a).to_numpy(),
        warming_k=warming_k,
        noise_k=steps.se_jump_k.to_numpy() + _LEAST_NOISE_K,
    )
    spare_jumps = len(steps) - _LEAST_JUMPS * runs.ngroups  # beyond those that the fits need
    timing_scatter = _timing_scatter(jumps, spare_jumps)
    sigma_k = jumps.sigma_k(timing_scatter)

    # Two errors are the same in every run, and would pass for pickup. One is in the first jump:
    # that switch often comes a fixed time after the log starts, and a fast wire's warming rests on
    # its h. The other is that the warming for each watt changes as the wire gets hotter.
    is_first = runs.cumcount().to_numpy() == 0
    first_share = np.hypot(timing_scatter, _U_FIRST_STEP_H * steps.settled_share.to_numpy())
    first_error_k = np.where(is_first, first_share * warming_k, 0.0)
    rise_k = (steps.jump_from_k - steps.ambient_k).to_numpy()
    trend_error_k = _U_WARMING_TREND * rise_k / _COOL_RISE_K * warming_k

    # Noise averages out over the runs, and the first jump's error does not. So the more runs there
    # are, the less weight that jump gets. The weights allow for the worst case, a switch at one end
    # of the time between two scans, which is √3 standard uncertainties from the middle.
    worst_first_error_k = np.sqrt(3) * first_error_k
    gains = jumps.gains(np.sqrt(sigma_k**2 + runs.ngroups * worst_first_error_k**2))
    wires = runs[["load_mpa", "diameter_mm"]].first().reset_index()
    estimates = wires.assign(
        k_a=jumps.sum_by_run(gains * jumps.jump_k),
        u_k_a=np.sqrt(jumps.sum_by_run((gains * sigma_k) ** 2)),
        u_model_k_a=np.hypot(
            jumps.sum_by_run(gains * first_error_k), jumps.sum_by_run(gains * trend_error_k)
        ),
    )
    # If every jump of a run is alike, its pickup cannot be told from its warming.
    return estimates[estimates.u_k_a > 0]


def _timing_scatter(jumps: _Jumps, spare_jumps: int) -> float:
    """Return the scatter of the warming within a jump, as a share of the textbook wire's warming.

    It is the value at which χ² equals its degrees of freedom, the `spare_jumps`. A few logs have
    few spare jumps, so the expected value takes part, as if a few more jumps had shown it.
    """
    low, high = _TIMING_SCATTER_RANGE
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        chi_squared = jumps.chi_squared(jumps.sigma_k(middle))
        chi_squared += _EXPECTATION_WEIGHT * (_EXPECTED_TIMING_SCATTER / middle) ** 2
        if chi_squared > spare_jumps + _EXPECTATION_WEIGHT:
            low = middle
        else:
            high = middle
    return float(high)


def _textbook_warming(steps: pd.DataFrame, params: Params) -> tuple[Array, Array]:
    """Return the kelvin that a textbook wire warms across each jump, and their share of its rise.

    The share is of the whole further rise that the change of power will give in the end.
    """
    measurement = measurement_of(steps, params)
    diameter_m = measurement.diameter_m
    wire = textbook_wire(measurement, diameter_m, steps.emissivity.to_numpy(), params)
    midway_k = (steps.jump_from_k + steps.jump_k / 2).to_numpy()
    midway_k = np.maximum(midway_k, measurement.ambient_k + 0.1)
    marginal_h = wire.total_h(midway_k) * wire.loss_exponent(midway_k)
    loss_w_mk = convection_w_m(marginal_h, diameter_m, wire_k=1.0, ambient_k=0.0)  # for 1 K more
    capacity_j_mk = params.material.alloy().heat_capacity_j_mk(diameter_m)
    settled_share = -np.expm1(-steps.jump_s.to_numpy() * loss_w_mk / capacity_j_mk)
    final_rise_k = steps.jump_w.to_numpy() / measurement.gauge_m / loss_w_mk
    return final_rise_k * settled_share, settled_share


def _from_reversed_pairs(steps: pd.DataFrame) -> pd.DataFrame:
    """Return one estimate for each step that was repeated with the supply reversed.

    A pair within one run has been averaged already. A pair may also lie in two runs of the same
    wire, load, pressure and angle.
    """
    conditions = [
        steps.load_mpa,
        steps.diameter_mm,
        same_pressure_groups(steps.pressure_pa),
        with_levels(steps).angle_level_deg,
    ]
    averaged = rows_of(steps[steps.polarity == 0], Step)
    for _, alike in steps.groupby(conditions, dropna=False):
        for forward, backward in pairs_among(rows_of(alike, Step)):
            averaged.append(mean_of(forward, backward))
    pairs = frame_of(averaged, Step).dropna(subset="pair_pickup_k_a")
    u_repeat_k = np.hypot(_U_REPEAT_K, _U_REPEAT_SHARE * (pairs.wire_k - pairs.ambient_k))
    return pairs.assign(
        k_a=pairs.pair_pickup_k_a, u_k_a=u_repeat_k / pairs.current_a, u_model_k_a=0.0
    )
