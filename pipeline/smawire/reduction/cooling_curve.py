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

LEAST_POINTS = 8
LEAST_RISE_K = 3.0  # lower, the sensors' offsets take over

_EXPONENT_DOUBT = 0.05
_STEP_DOUBT = 0.003
_READING_DOUBT_K = 0.1
_DRIFT_DOUBT = 0.2


@dataclass(frozen=True)
class OwnLoss(HeatBalance):
    """A textbook wire's loss, scaled to pass through a run's steady steps."""

    scale: float = 1.0
    exponent: float = 0.0

    def loss_w_m(self, wire_k: Values) -> Values:
        rise_k = np.abs(wire_k - self.ambient_k) + 1e-9
        return super().loss_w_m(wire_k) * self.scale * rise_k**self.exponent


def own_loss(textbook: HeatBalance, steps: np.recarray, capacity_j_mk: float) -> OwnLoss:
    """`steps` have the wire's `rise_k`, its `power_w_m` and its `warming_k_s`."""
    rise, power = steps.rise_k, steps.power_w_m
    stored = np.clip(capacity_j_mk * steps.warming_k_s / power, -0.9, 0.9)
    ratio = power * (1 - stored) / textbook.loss_w_m(textbook.ambient_k + rise)
    sigma = np.hypot(_STEP_DOUBT + _READING_DOUBT_K / rise, _DRIFT_DOUBT * stored)
    basis = np.column_stack([np.ones(len(rise)), np.log(rise)])
    (scale, exponent), *_ = regression(
        basis, np.log(ratio), sigma, np.array([np.inf, _EXPONENT_DOUBT])
    )[0]
    return OwnLoss(**vars(textbook), scale=np.exp(scale), exponent=exponent)


def heat_content(wire: OwnLoss, time_s: Array, wire_k: Array) -> Array:
    """J/m, from zero at the first reading. Between readings the loss decays exponentially."""
    loss = np.asarray(wire.loss_w_m(wire_k))
    decay = np.log(loss[:-1] / loss[1:]) + 1e-12
    return -np.append(0, np.cumsum(np.diff(time_s) * loss[1:] * np.expm1(decay) / decay))


def fit_heat_content(wire_k: Array, content_j_kg: Array, least_step_k: float) -> Ramp:
    """With no step if the ramp holds less heat than this many kelvin do."""
    ramp = fit_ramp(wire_k, content_j_kg, np.ones(len(wire_k)))
    if ramp.step > least_step_k * ramp.slope > 0:
        return ramp
    return Ramp(np.polyfit(wire_k, content_j_kg, 1)[0], 0.0, np.nan, np.nan)


def modelled_cooling(wire: OwnLoss, alloy: Alloy, time_s: Array, start_k: float) -> Array:
    """What `smawire transient` gives from the same start, at these times."""
    state = transformation.at_rest(alloy, start_k, 1.0)
    path = transformation.advance(wire, alloy, state, 0.0, time_s[-1] - time_s[0], step_k=2.0)
    elapsed, kelvin = np.transpose([(0.0, start_k), *((at, now.wire_k) for at, now in path)])
    return np.interp(time_s - time_s[0], elapsed, kelvin)
