"""What the earlier steps of a run let one expect of its next step."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.physics import Array
from smawire.steady.approach import SETTLED_K, Approach, Expectation

# A transformation lowers the resistance, and takes about this share off the power and the rise.
POWER_LOST_IN_TRANSFORMATION = 0.05

_U_AMBIENT_K = 0.5
_LEAST_RISE_K = 3.0  # an earlier step is used if it is this warm,
_LARGEST_U_FINAL_K = 1.0  # and its final temperature is known this well
_LARGEST_U_LOG_TAU = 0.2  # its time constant is used if it is known this well
_U_EXTRAPOLATION = 0.1  # as a share of the change from one earlier step
_MOST_STEPS_THAT_HELP = 3
_TAU_EXPONENT = 1.5  # τ is taken to follow the rise for each watt, to this power
_U_LOG_TAU = 0.15
_STALL = 3.0  # the transformation makes τ about this many times longer
_U_LOG_TAU_TRANSFORMING = 0.7

# The power goes as the rise to an exponent, which grows with the rise.
_USUAL_EXPONENT = 1.15
_EXPONENT_RANGE = (1.0, 1.6)
_LEAST_GROWTH_PER_K = 0.0013  # because warm air conducts better
_DISTINCT_LOG_RISE = 0.1


@dataclass(frozen=True)
class Forecast:
    """Where the temperature of one step is heading."""

    approach: Approach
    power_w: float
    transforming: bool  # at the step's latest reading
    met_latent_heat: bool  # at any time in the step
    settled: bool = False


def expectation_from(
    earlier: list[Forecast], power_w: float, ambient_c: float, transforming: bool
) -> Expectation:
    """Return the final temperature and the time constant that the earlier steps predict.

    `power_w` is the power of the new step, and `transforming` says whether its wire is changing
    phase. `ambient_c` may be NaN. With no earlier step that is well known, nothing is expected.
    """
    if power_w == 0:
        return Expectation() if np.isnan(ambient_c) else Expectation(ambient_c, _U_AMBIENT_K)
    steps = _well_known(earlier, ambient_c)
    if not steps:
        return Expectation()

    powers_w = np.array([step.power_w for step in steps])
    rises_k = np.array([step.approach.final_c - ambient_c for step in steps])
    rise_k = _rise_at(power_w, powers_w, rises_k)
    helping_steps = min(len(steps), _MOST_STEPS_THAT_HELP)
    u_final_k = _U_EXTRAPOLATION * abs(rise_k - rises_k[-1]) / helping_steps
    u_final_k += 2 * steps[-1].approach.u_final_k
    if transforming:
        u_final_k += POWER_LOST_IN_TRANSFORMATION * rise_k
    expected = Expectation(ambient_c + rise_k, u_final_k + SETTLED_K)

    tau_s = _time_constant_s(steps, ambient_c, rise_k / power_w)
    if tau_s is None:
        return expected
    if transforming:
        return replace(expected, tau_s=_STALL * tau_s, u_log_tau=_U_LOG_TAU_TRANSFORMING)
    return replace(expected, tau_s=tau_s, u_log_tau=_U_LOG_TAU)


def _well_known(earlier: list[Forecast], ambient_c: float) -> list[Forecast]:
    """Return the warm steps whose final temperature is known, to extrapolate from.

    Those that ended in the middle of the transformation are returned only if there are no others.
    """
    steps = []
    for step in earlier:
        is_warm = step.power_w > 0 and step.approach.final_c > ambient_c + _LEAST_RISE_K
        if is_warm and step.approach.u_final_k < _LARGEST_U_FINAL_K:
            steps.append(step)
    not_transforming = [step for step in steps if not step.transforming]
    return not_transforming or steps


def _time_constant_s(steps: list[Forecast], ambient_c: float, k_per_w: float) -> float | None:
    """Return τ for a step that rises by `k_per_w` for each watt, or None if no step can tell.

    It is scaled from the latest step whose τ is well known, and was not lengthened by latent heat.
    """
    for step in reversed(steps):
        if not step.met_latent_heat and step.approach.u_log_tau < _LARGEST_U_LOG_TAU:
            step_k_per_w = (step.approach.final_c - ambient_c) / step.power_w
            return step.approach.tau_s * (k_per_w / step_k_per_w) ** _TAU_EXPONENT
    return None


def _rise_at(power_w: float, powers_w: Array, rises_k: Array) -> float:
    """Return the rise in K at this power, extrapolated from the last of some earlier steps.

    The power goes as the rise to an exponent. Each pair of neighbouring steps gives that exponent,
    which radiation makes grow with the rise. `powers_w` and `rises_k` are those of the earlier
    steps, in order of time. A rise is the final temperature less the ambient.
    """
    is_distinct = np.diff(np.log(rises_k)) > _DISTINCT_LOG_RISE
    exponents = np.diff(np.log(powers_w))[is_distinct] / np.diff(np.log(rises_k))[is_distinct]
    exponents = exponents.clip(*_EXPONENT_RANGE)
    midway_rises_k = (rises_k[1:] + rises_k[:-1])[is_distinct] / 2

    known_exponent = _USUAL_EXPONENT
    known_at_k = rises_k[-1]
    if len(exponents) > 0:
        known_exponent = exponents[-1]
        known_at_k = midway_rises_k[-1]
    growth_per_k = _LEAST_GROWTH_PER_K
    if len(exponents) > 1:
        fitted_growth_per_k, _ = np.polyfit(midway_rises_k, exponents, 1)
        growth_per_k = max(fitted_growth_per_k, growth_per_k)

    # The exponent is needed midway to the new rise, which depends on it. Three rounds settle both.
    rise_k = rises_k[-1]
    for _ in range(3):
        midway_k = (rises_k[-1] + rise_k) / 2
        exponent = np.clip(
            known_exponent + growth_per_k * (midway_k - known_at_k), *_EXPONENT_RANGE
        )
        rise_k = rises_k[-1] * (power_w / powers_w[-1]) ** (1 / exponent)
    return float(rise_k)
