"""Simulated wires, which heat and cool as in `smawire transient` and are read by a noisy meter."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smawire.physics import Array, Values, air, clamps, leads, transformation
from smawire.physics.alloy import usual_ohm_per_m
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.literature import fujii_1982
from smawire.physics.paper_laws import nearest_load
from smawire.simulation.rig import Rig

# A scan has these columns: volts, amperes, the wire's °C and the ambient °C.
WIRE_C_COLUMN = 2
_NOISE_OF_EACH_COLUMN = np.array([2e-5, 2e-5, 0.03, 0.02])  # standard deviations

_AMBIENT_RANGE_C = (21, 23)
_NITI_RESISTANCE_RATIO = 0.9  # of austenite to martensite
_PLATINUM_OHM_M = 1.06e-7
_SOLVER_STEP_K = 2.0
_SLOPE_STEP_K = 0.01


class SimulatedWires:
    """Wires of one diameter under one load, with one wire for each run of a campaign.

    All the runs are simulated together, so each array has one element for each run. Every wire
    starts cold, at its own ambient temperature. It is made of NiTi, unless the settings take the
    temperature from the resistance; then it has the resistance of platinum.
    """

    def __init__(
        self,
        rig: Rig,
        load_mpa: float,
        diameter_mm: float,
        runs: Sequence[tuple[float, float]],
        random: np.random.Generator,
    ) -> None:
        """Each run is a pressure in torr and an angle in degrees. The nearest load's law holds."""
        params = rig.params
        self.rig = rig
        self.random = random
        self.count = len(runs)
        self.gauge_m = params.wire.gauge_mm_at(load_mpa) / 1000

        self.alloy = params.material.alloy()
        if params.by_resistance:
            self.cold_ohm_per_m = _PLATINUM_OHM_M / (np.pi / 4 * (diameter_mm / 1000) ** 2)
        else:
            self.cold_ohm_per_m = float(usual_ohm_per_m(diameter_mm))
            self.alloy = replace(self.alloy, resistance_ratio=_NITI_RESISTANCE_RATIO)

        pressure_torr, angle_deg = np.transpose(runs)
        self.ambient_c = random.uniform(*_AMBIENT_RANGE_C, self.count)
        self.balance = HeatBalance(
            law=rig.laws[nearest_load(list(rig.laws), load_mpa)].nusselt,
            diameter_m=diameter_mm / 1000,
            emissivity=rig.emissivity,
            phi=np.radians(angle_deg),
            pressure_pa=pressure_torr * air.TORR,
            ambient_k=self.ambient_c + air.ZERO_C,
            accommodation=params.corrections.accommodation if rig.rarefied else None,
            h_factor=1 + rig.scatter * random.standard_normal(self.count),
            jar_diameter_m=params.jar_diameter_mm / 1000 if rig.jar else None,
        )
        self.wire_k = self.ambient_c + air.ZERO_C
        self.austenite = np.zeros(self.count)

    def current_for(self, wire_k: Array) -> Array:
        """Return the current in A that holds each wire at this temperature, heated from cold."""
        ohm_per_m = self._ohm_per_m(transformation.at_rest(self.alloy, wire_k))
        loss_w_m = self.balance.loss_w_m(wire_k)
        return np.sqrt(loss_w_m / ohm_per_m / self._share_left_by_clamps(wire_k))

    def scan(self, current_a: Array, is_running: Array) -> Array:
        """Hold the currents until the next scan, and return that scan with its noise.

        The result has a row for each wire, and columns of volts, amperes, the wire's °C and the
        ambient °C. Only the wires for which `is_running` is true heat or cool.
        """
        self._hold(current_a, is_running)
        ohm_per_m = self._ohm_per_m(transformation.State(self.wire_k, self.austenite))
        voltage_v = current_a * ohm_per_m * self.gauge_m
        reading_c = self._thermocouple_k() - air.ZERO_C + self.rig.pickup_k_a * current_a
        exact = np.column_stack([voltage_v, current_a, reading_c, self.ambient_c])
        return exact + _NOISE_OF_EACH_COLUMN * self.random.standard_normal(exact.shape)

    def _hold(self, current_a: Array, is_running: Array) -> None:
        """Move the temperatures of the running wires on by the time between two scans."""
        power_w_m = current_a**2 * self._untransformed_ohm_per_m(self.wire_k)
        power_w_m = power_w_m * self._share_left_by_clamps(self.wire_k)
        steps = transformation.advance(
            self.balance.part(is_running),
            self.alloy,
            transformation.State(self.wire_k[is_running], self.austenite[is_running]),
            power_w_m[is_running],
            self.rig.scan_s,
            _SOLVER_STEP_K,
        )
        _elapsed_s, final_state = list(steps)[-1]
        self.wire_k[is_running] = final_state.wire_k
        self.austenite[is_running] = final_state.austenite

    def _ohm_per_m(self, state: transformation.State) -> Values:
        """Return the resistance of each wire in Ω/m, at its temperature and austenite fraction."""
        factor = transformation.resistance_factor(self.alloy, state)
        return self._untransformed_ohm_per_m(state.wire_k) * factor

    def _untransformed_ohm_per_m(self, wire_k: Values) -> Values:
        """Return the resistance in Ω/m, before the transformation changes it.

        It rises with the temperature only for a wire that serves as its own thermometer.
        """
        params = self.rig.params
        if not params.by_resistance:
            return self.cold_ohm_per_m
        above_reference_k = wire_k - air.ZERO_C - params.resistance.at_c
        return self.cold_ohm_per_m * (1 + (params.resistance.per_k or 0.0) * above_reference_k)

    def _share_left_by_clamps(self, wire_k: Array) -> Values:
        """Return the share of the power, from 0 to 1, that is not conducted away to the clamps."""
        if not self.rig.clamps:
            return 1.0
        params = self.rig.params
        fin_m = clamps.fin_length(
            self.balance.total_h(wire_k), self.balance.diameter_m, self.alloy.conductivity_w_mk
        )
        length_m = params.wire.length_mm / 1000
        return 1 - clamps.share_at_sensor(fin_m, length_m, self.gauge_m, params.by_resistance)

    def _thermocouple_k(self) -> Values:
        """Return the temperature in K of the spot under the thermocouple, which its leads cool."""
        if not self.rig.leads:
            return self.wire_k
        params = self.rig.params
        balance = self.balance
        # The air around the leads follows a published law, whichever law the wire follows.
        air_around_leads = replace(
            balance, law=fujii_1982, accommodation=params.corrections.accommodation
        )
        leads_w_k = leads.lead_conductance(params.thermocouple.lead, air_around_leads, self.wire_k)

        warmer_loss_w_m = balance.loss_w_m(self.wire_k + _SLOPE_STEP_K)
        loss_slope_w_mk = (warmer_loss_w_m - balance.loss_w_m(self.wire_k)) / _SLOPE_STEP_K
        wire_w_k = leads.fin_conductance(
            loss_slope_w_mk, balance.diameter_m, self.alloy.conductivity_w_mk
        )
        rise_k = self.wire_k - balance.ambient_k
        return balance.ambient_k + rise_k / (1 + leads_w_k / wire_w_k)
