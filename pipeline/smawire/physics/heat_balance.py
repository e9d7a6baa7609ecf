"""The wire's heat balance per metre: Eq. 12, which is Eq. 16 once h comes from a law for Nu.

Reduction runs it backwards, from power to h. Prediction and simulation run it forwards.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from smawire.physics import Array, Values, air, dimensionless, gas_limits
from smawire.physics.alloy import Alloy

STEFAN_BOLTZMANN = 5.67e-8

NusseltLaw = Callable[[Values, Values], Values]  # of Ra and φ


def radiative_h(emissivity: Values, wire_k: Values, ambient_k: Values) -> Values:
    """Radiation as a coefficient in W/(m²·K), for a grey wire in a large enclosure.

    It is εσ(T⁴ − T∞⁴)/(T − T∞), with temperatures in K, in a form that holds at T = T∞ too.
    """
    return emissivity * STEFAN_BOLTZMANN * (wire_k**2 + ambient_k**2) * (wire_k + ambient_k)


def radiation_w_m(
    emissivity: Values, diameter_m: Values, wire_k: Values, ambient_k: Values
) -> Values:
    """The heat that a metre of wire radiates, εσπD(T⁴ − T∞⁴), in W/m: Eq. 12's second term."""
    return convection_w_m(radiative_h(emissivity, wire_k, ambient_k), diameter_m, wire_k, ambient_k)


def convection_w_m(h: Values, diameter_m: Values, wire_k: Values, ambient_k: Values) -> Values:
    """The heat that a metre of wire gives the air, hπD(T − T∞), in W/m: Eq. 12's first term."""
    return h * (np.pi * diameter_m) * (wire_k - ambient_k)


def h_from_convection(
    heat_w_m: Values, diameter_m: Values, wire_k: Values, ambient_k: Values
) -> Values:
    """The coefficient in W/(m²·K) that carries this heat: `convection_w_m`, solved for h."""
    return heat_w_m / convection_w_m(1.0, diameter_m, wire_k, ambient_k)


@dataclass(frozen=True)
class HeatBalance:
    """What a wire loses to its surroundings; or many wires, where the fields are arrays.

    The wire is long, and at one temperature. `phi` is its angle from horizontal in radians. Each
    method takes that temperature in K, and holds wherever `law` does.
    """

    law: NusseltLaw
    diameter_m: Values
    emissivity: Values
    phi: Values
    pressure_pa: Values
    ambient_k: Values
    expansion: str = "ambient"
    accommodation: Values | None = None  # given: `law` is a continuum law, so add the jump
    h_factor: Values = 1.0  # moves the law within its uncertainty or scatter
    jar_diameter_m: Values | None = None  # given: Nu is at least what still air conducts to it

    def part(self, index: Array) -> "HeatBalance":
        """The wires that `index` picks."""
        arrays = {name: value for name, value in vars(self).items() if np.ndim(value)}
        return replace(self, **{name: value[index] for name, value in arrays.items()})

    def rayleigh(self, wire_k: Values) -> Values:
        """Ra on the diameter, with β at the temperature that `expansion` names."""
        return dimensionless.rayleigh(
            wire_k, self.ambient_k, self.pressure_pa, self.diameter_m, self.expansion
        )

    def knudsen(self, wire_k: Values) -> Values:
        """The mean free path at the film temperature over the diameter, up to vacuum's edge."""
        pressure = np.maximum(self.pressure_pa, air.VACUUM_PA)
        return gas_limits.knudsen(air.film(wire_k, self.ambient_k), pressure, self.diameter_m)

    def nusselt(self, wire_k: Values) -> Values:
        """Nu by the law, with the jar's floor and the temperature jump if given; 0 in vacuum."""
        # The floor keeps logarithmic laws finite when the wire is at ambient.
        nu = self.law(np.abs(self.rayleigh(wire_k)) + 1e-30, self.phi)
        # A fitted law with A < 0 turns negative far below its range; heat never runs uphill.
        nu = np.maximum(nu, 1e-6)
        if self.jar_diameter_m is not None:
            nu = np.maximum(nu, gas_limits.jar_nusselt(self.diameter_m, self.jar_diameter_m))
        if self.accommodation is not None:
            jump = gas_limits.temperature_jump(self.knudsen(wire_k), self.accommodation)
            nu = 1 / (1 / nu + jump)
        has_air = self.pressure_pa >= air.VACUUM_PA
        return nu * np.where(has_air, self.h_factor, 0.0)

    def h(self, wire_k: Values) -> Values:
        """The convection coefficient Nu·k/D in W/(m²·K), with k at the film temperature: Eq. 15."""
        conductivity = air.conductivity(air.film(wire_k, self.ambient_k))
        return dimensionless.h_from_nusselt(self.nusselt(wire_k), self.diameter_m, conductivity)

    def radiation_w_m(self, wire_k: Values) -> Values:
        """The radiated heat, in W/m."""
        return radiation_w_m(self.emissivity, self.diameter_m, wire_k, self.ambient_k)

    def total_h(self, wire_k: Values) -> Values:
        """Convection and radiation as one coefficient, in W/(m²·K)."""
        return self.h(wire_k) + radiative_h(self.emissivity, wire_k, self.ambient_k)

    def loss_w_m(self, wire_k: Values) -> Values:
        """All the heat that leaves, in W/m: the right side of Eq. 12."""
        return convection_w_m(self.total_h(wire_k), self.diameter_m, wire_k, self.ambient_k)

    def loss_exponent(self, wire_k: Values) -> Values:
        """d ln loss / d ln rise: 1 if h were constant."""
        warmer_k = wire_k + 0.01 * (wire_k - self.ambient_k)
        return 1 + np.log(self.total_h(warmer_k) / self.total_h(wire_k)) / np.log(1.01)


_SMALLEST_RISE_K = 1e-4  # a smaller rise is scaled from this one, as rounding would swamp it
_LARGEST_RISE_K = 1e5
_FIRST_RISE_K = 60.0
_FIRST_SLOPE = 1.2  # of ln loss against ln rise
_SLOPE_LIMITS = (0.2, 100.0)
_MOST_STEPS = 60
_CONVERGED = 1e-7  # the last step changed the rise by less than this share
_NITI = Alloy()


def steady_temperature(wire: HeatBalance, power_w_m: Values, alloy: Alloy = _NITI) -> Values:
    """The temperature in K at which each wire loses its power in W/m: Eq. 16, solved for T.

    The power is that at the cold resistance, and follows the alloy's resistance from cold.
    The printed Eq. 16 has radiation inside the bracket that h multiplies; this follows Eq. 12.
    Secant steps are taken on ln loss against ln rise, which is nearly straight.
    """
    power = np.maximum(power_w_m, 1e-300)

    def imbalance_at(rise_k: Values) -> Values:
        """ln(loss/power), which is zero at the answer."""
        wire_k = wire.ambient_k + rise_k
        return np.log(wire.loss_w_m(wire_k) / (power * alloy.resistance_factor(wire_k)))

    rise: Values = _FIRST_RISE_K
    if alloy.resistance_ratio > 1:  # there may be two answers, and heating stops at the lower
        rise = np.maximum(alloy.heating_c[0] + air.ZERO_C - wire.ambient_k, 1.0)
    slope: Values = _FIRST_SLOPE
    imbalance = imbalance_at(rise)
    too_cool = np.array(0.0)
    too_hot = np.array(_LARGEST_RISE_K)
    for _ in range(_MOST_STEPS):
        new_rise = np.clip(rise * np.exp(-imbalance / slope), _SMALLEST_RISE_K, _LARGEST_RISE_K)
        if alloy.resistance_ratio != 1:  # a step can overshoot the bends of a transformation
            too_cool = np.where(imbalance < 0, rise, too_cool)
            too_hot = np.where(imbalance > 0, rise, too_hot)
            overshoots = (new_rise < too_cool) | (new_rise > too_hot)
            new_rise = np.where(overshoots, (too_cool + too_hot) / 2, new_rise)

        log_step = np.log(new_rise / rise)
        rise = new_rise
        if np.all(np.abs(log_step) < _CONVERGED):
            break
        new_imbalance = imbalance_at(rise)
        slope = np.clip((new_imbalance - imbalance) / (log_step + 1e-300), *_SLOPE_LIMITS)
        imbalance = new_imbalance

    is_tiny = rise <= _SMALLEST_RISE_K
    if np.any(is_tiny):
        rise = np.where(is_tiny, rise * power / wire.loss_w_m(wire.ambient_k + rise), rise)
    return wire.ambient_k + rise
