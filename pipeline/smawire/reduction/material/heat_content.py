"""One run's cooling curve as the wire's heat content against its temperature.

The run's own steady steps say what the wire loses at each temperature, so no fitted law is needed.
Summed over the curve, that loss is the heat given up: a line whose slope is the specific heat,
with a ramp of latent heat across the transformation.
"""

from dataclasses import dataclass

import numpy as np

from smawire.numerics import Ramp, fit_ramp, regression
from smawire.physics import Array, Values, transformation
from smawire.physics.alloy import Alloy
from smawire.physics.heat_balance import HeatBalance

# The standard uncertainties that weight the steady steps.
_U_STEP = 0.003  # relative, of a step's loss
_U_READING_K = 0.1
_U_STORED = 0.2  # relative, of the heat that a step was still storing
_U_EXPONENT = 0.05  # how far the loss's power of the rise may be from the textbook's
_MOST_STORED = 0.9  # as a share of the power


@dataclass(frozen=True)
class ScaledLoss(HeatBalance):
    """A textbook wire's loss, times scale·(rise in kelvin)^exponent."""

    scale: float = 1.0
    exponent: float = 0.0

    def loss_w_m(self, wire_k: Values) -> Values:
        """Return the heat that each metre loses at this temperature, in W/m."""
        rise_k = np.abs(wire_k - self.ambient_k) + 1e-9
        return super().loss_w_m(wire_k) * self.scale * rise_k**self.exponent


def loss_through_steps(
    textbook: HeatBalance, steps: np.recarray, capacity_j_mk: float
) -> ScaledLoss:
    """Return the textbook wire's loss, scaled to pass through a run's steady steps.

    `steps` need the fields rise_k, power_w_m and warming_k_s. `capacity_j_mk` is the wire's heat
    capacity for each metre, which gives the heat that a step was still storing.
    """
    stored_share = capacity_j_mk * steps.warming_k_s / steps.power_w_m
    stored_share = np.clip(stored_share, -_MOST_STORED, _MOST_STORED)
    lost_w_m = steps.power_w_m * (1 - stored_share)
    ratio = lost_w_m / textbook.loss_w_m(textbook.ambient_k + steps.rise_k)
    relative_u = np.hypot(_U_STEP + _U_READING_K / steps.rise_k, _U_STORED * stored_share)
    # ln(ratio) = ln(scale) + exponent·ln(rise), with the exponent held near 0.
    basis = np.column_stack([np.ones(len(steps)), np.log(steps.rise_k)])
    priors = np.array([np.inf, _U_EXPONENT])
    coefficients, _ = regression(basis, np.log(ratio), relative_u, priors)
    log_scale, exponent = coefficients
    return ScaledLoss(**vars(textbook), scale=np.exp(log_scale), exponent=exponent)


def heat_content_j_m(wire: ScaledLoss, time_s: Array, wire_k: Array) -> Array:
    """Return the heat in each metre of a cooling wire at each reading, from 0 at the first.

    Between two readings, the loss is taken to decay exponentially.
    """
    loss_w_m = np.asarray(wire.loss_w_m(wire_k))
    decay = np.log(loss_w_m[:-1] / loss_w_m[1:]) + 1e-12
    mean_loss_w_m = loss_w_m[1:] * np.expm1(decay) / decay
    return -np.append(0, np.cumsum(np.diff(time_s) * mean_loss_w_m))


def fit_heat_content(wire_k: Array, content_j_kg: Array, least_step_k: float) -> Ramp:
    """Return a ramp whose slope is the specific heat, and whose step is the latent heat.

    If the step holds less heat than `least_step_k` kelvin of warming do, it is a straight line.
    """
    ramp = fit_ramp(wire_k, content_j_kg, weights=np.ones(len(wire_k)))
    if ramp.slope > 0 and ramp.step > least_step_k * ramp.slope:
        return ramp
    slope, _ = np.polyfit(wire_k, content_j_kg, 1)
    return Ramp(slope, step=0.0, low=np.nan, high=np.nan)


def modelled_cooling(wire: ScaledLoss, alloy: Alloy, elapsed_s: Array, start_k: float) -> Array:
    """Return the kelvin that `smawire transient` gives at these times, cooling from `start_k`."""
    start = transformation.at_rest(alloy, start_k, austenite=1.0)
    times_s = [0.0]
    wire_k: list[Values] = [start_k]
    cooling = transformation.advance(
        wire, alloy, start, cold_power_w_m=0.0, duration_s=elapsed_s[-1], step_k=2.0
    )
    for time_s, state in cooling:
        times_s.append(time_s)
        wire_k.append(state.wire_k)
    return np.interp(elapsed_s, times_s, np.array(wire_k))
