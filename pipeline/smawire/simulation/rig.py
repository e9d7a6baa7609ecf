"""A seeded fake rig: the transient model of `smawire transient`, its flaws, and a noisy meter."""

from dataclasses import dataclass, field, replace

import numpy as np

from smawire.physics import Array, Values, air, clamps, leads, transformation
from smawire.physics.alloy import usual_ohm_per_m
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.literature import fujii_1982
from smawire.physics.paper_laws import (
    EQ_8,
    EQ_9,
    PAPER_ANGLES_DEG,
    PAPER_EMISSIVITY,
    PAPER_PRESSURES_TORR,
)
from smawire.physics.power_law import PowerLaw
from smawire.settings.params import Params

_NOISE = np.array([2e-5, 2e-5, 0.03, 0.02])  # volts, amperes, wire and ambient kelvin
_RESISTANCE_RATIO = 0.9
_PLATINUM_OHM_M = 1.06e-7


@dataclass(frozen=True)
class Rig:
    """The truth behind a simulated campaign. The sizes of its parts are those of `params`."""

    params: Params = field(default_factory=Params)
    laws: dict[float, PowerLaw] = field(default_factory=lambda: {100.0: EQ_8, 0.0: EQ_9})
    emissivity: float = PAPER_EMISSIVITY
    pressures_torr: tuple[float, ...] = PAPER_PRESSURES_TORR
    angles_deg: tuple[float, ...] = PAPER_ANGLES_DEG
    scan_s: float = 5.0
    scatter: float = 0.004  # of h, from run to run
    seed: int = 2011
    hurried: bool = False  # the operator moves on as soon as the steady rule passes
    rarefied: bool = False  # the laws are continuum laws, and the gas has a temperature jump
    jar: bool = False  # its wall puts a floor under Nu
    leads: bool = False  # they cool the spot that the thermocouple reads
    clamps: bool = False  # they cool the wire
    pickup_k_a: float = 0.0


class Bench:
    """Wires of one size side by side, each in its own conditions, starting at rest."""

    def __init__(
        self,
        rig: Rig,
        law: PowerLaw,
        load_mpa: float,
        diameter_mm: float,
        conditions: Array,
        random: np.random.Generator,
    ) -> None:
        """`conditions` has a row of torr and degrees for each wire."""
        params, count = rig.params, len(conditions)
        self.rig, self.random = rig, random
        self.gauge_m = params.wire.gauge_mm_at(load_mpa) / 1000
        self.alloy, self.cold_ohm_per_m = params.material.alloy(), usual_ohm_per_m(diameter_mm)
        if params.by_resistance:
            self.cold_ohm_per_m = _PLATINUM_OHM_M / (np.pi / 4 * (diameter_mm / 1000) ** 2)
        else:
            self.alloy = replace(self.alloy, resistance_ratio=_RESISTANCE_RATIO)
        self.ambient_c = random.uniform(21, 23, count)
        self.wire = HeatBalance(
            law.nusselt,
            diameter_mm / 1000,
            rig.emissivity,
            np.radians(conditions[:, 1]),
            conditions[:, 0] * air.TORR,
            self.ambient_c + air.ZERO_C,
            accommodation=params.corrections.accommodation if rig.rarefied else None,
            h_factor=1 + rig.scatter * random.standard_normal(count),
            jar_diameter_m=params.jar_diameter_mm / 1000 if rig.jar else None,
        )
        self.wire_k, self.austenite = self.ambient_c + air.ZERO_C, np.zeros(count)

    def current_for(self, wire_k: Array) -> Array:
        ohm_per_m = self._ohm_per_m(transformation.at_rest(self.alloy, wire_k))
        return np.sqrt(self.wire.loss_w_m(wire_k) / ohm_per_m / self._kept(wire_k))

    def scan(self, current_a: Array, active: Array) -> Array:
        """Hold the currents for one interval; then read volts, amperes, wire and ambient °C."""
        before = transformation.State(self.wire_k[active], self.austenite[active])
        power = (current_a**2 * self._untransformed(self.wire_k) * self._kept(self.wire_k))[active]
        *_, (_, after) = transformation.advance(
            self.wire.part(active), self.alloy, before, power, self.rig.scan_s, 2.0
        )
        self.wire_k[active], self.austenite[active] = after.wire_k, after.austenite
        ohm_per_m = self._ohm_per_m(transformation.State(self.wire_k, self.austenite))
        read_c = self._spot_k() - air.ZERO_C + self.rig.pickup_k_a * current_a
        true = [
            current_a * ohm_per_m * self.gauge_m,
            current_a,
            read_c,
            self.ambient_c,
        ]
        return np.transpose(true) + _NOISE * self.random.standard_normal((len(current_a), 4))

    def _ohm_per_m(self, state: transformation.State) -> Values:
        return self._untransformed(state.wire_k) * transformation.resistance_factor(
            self.alloy, state
        )

    def _untransformed(self, wire_k: Values) -> Values:
        params = self.rig.params
        per_k = (params.resistance.per_k or 0.0) * params.by_resistance
        return self.cold_ohm_per_m * (1 + per_k * (wire_k - air.ZERO_C - params.resistance.at_c))

    def _kept(self, wire_k: Array) -> Values:
        """The share of the power that the clamps leave to where the wire is read."""
        if not self.rig.clamps:
            return 1.0
        size, conductivity = self.rig.params.wire, self.alloy.conductivity_w_mk
        fin_m = clamps.fin_length(self.wire.total_h(wire_k), self.wire.diameter_m, conductivity)
        return 1 - clamps.share_at_sensor(
            fin_m, size.length_mm / 1000, self.gauge_m, self.rig.params.by_resistance
        )

    def _spot_k(self) -> Values:
        if not self.rig.leads:
            return self.wire_k
        params, wire = self.rig.params, self.wire
        textbook = replace(wire, law=fujii_1982, accommodation=params.corrections.accommodation)
        slope = (wire.loss_w_m(self.wire_k + 0.01) - wire.loss_w_m(self.wire_k)) / 0.01
        ratio = leads.lead_conductance(params.thermocouple.lead, textbook, self.wire_k)
        ratio /= leads.fin_conductance(slope, wire.diameter_m, self.alloy.conductivity_w_mk)
        return wire.ambient_k + (self.wire_k - wire.ambient_k) / (1 + ratio)
