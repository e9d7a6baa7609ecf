"""The inputs of the measurement model, gathered from the steady steps and the calibration."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Array, Values
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.literature import fujii_1982
from smawire.settings.params import Params

PROBE = 1e-4  # derivatives are taken over this share of a standard uncertainty


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The inputs of the model, for many steady steps at once."""

    voltage_v: Values
    current_a: Values
    read_k: Values  # what the wire's sensor read
    ambient_k: Values
    pressure_pa: Values
    warming_k_s: Values
    diameter_m: Values
    gauge_m: Values
    accommodation: float
    specific_heat_j_kgk: Values
    pickup_k_a: Values
    u_pickup_k_a: Values = 0.0
    # What is taken as exact has an input too, for its uncertainty to move.
    power_noise_w: Values = 0.0
    conductivity_factor: float = 1.0
    viscosity_factor: float = 1.0
    probed: str = ""  # the correction whose size is moved

    @property
    def power_w(self) -> Values:
        """V·I, between the taps."""
        return self.voltage_v * self.current_a + self.power_noise_w


def known(steps: pd.DataFrame, column: str) -> Array:
    """What a log cannot tell (noise in a steady table, drift with no clock) counts as 0."""
    return np.nan_to_num(steps[column].to_numpy(dtype=float))


def calibrated(steps: pd.DataFrame, calibration: Calibration, params: Params) -> pd.DataFrame:
    """The steps, with what the whole study shows about their wire."""
    found = {(one.load_mpa, one.diameter_mm): one for one in calibration.rig.pickups}
    pickups = [found.get(wire) for wire in zip(steps.load_mpa, steps.diameter_mm, strict=True)]
    direction = steps.polarity  # 0: both ways, averaged
    return steps.assign(
        wire_read_k=steps.wire_k,
        pickup_k_a=np.array([one.k_a if one else 0.0 for one in pickups]) * direction,
        u_pickup_k_a=np.array([one.u_k_a if one else 0.0 for one in pickups]) * direction,
        has_pickup=np.array([bool(one and one.shown) for one in pickups], bool) & (direction != 0),
        specific_heat_j_kgk=_specific_heats(steps.load_mpa, calibration, params),
    )


def _specific_heats(loads: pd.Series, calibration: Calibration, params: Params) -> Array:
    """The drift correction takes the measured ones, unless the user has set one."""
    is_measured = params.corrections.drift and not params.material.specific_heat_j_kgk
    heats = {load: own.specific_heat_j_kgk for load, own in calibration.materials.items()}
    measured = {load: value for load, value in heats.items() if value and is_measured}
    usual = np.mean([*measured.values()] or [params.material.alloy().specific_heat_j_kgk])
    return np.array([measured.get(load, usual) for load in loads])


def measurement_of(steps: pd.DataFrame, params: Params) -> Measurement:
    """From steps that have passed through `calibrated`."""
    return Measurement(
        voltage_v=known(steps, "voltage_v"),
        current_a=known(steps, "current_a"),
        read_k=known(steps, "wire_read_k"),
        ambient_k=known(steps, "ambient_k"),
        pressure_pa=known(steps, "pressure_pa"),
        warming_k_s=known(steps, "warming_k_s"),
        diameter_m=known(steps, "diameter_mm") / 1000,
        gauge_m=params.wire.gauges_m(steps.load_mpa),
        accommodation=params.corrections.accommodation,
        specific_heat_j_kgk=known(steps, "specific_heat_j_kgk"),
        pickup_k_a=known(steps, "pickup_k_a"),
        u_pickup_k_a=known(steps, "u_pickup_k_a"),
    )


def textbook_wire(
    x: Measurement, diameter_m: Values, emissivity: Values, params: Params
) -> HeatBalance:
    """A horizontal wire in the same air, by Fujii's law: for what cannot be measured itself."""
    return HeatBalance(
        fujii_1982,
        diameter_m,
        emissivity,
        0.0,
        x.pressure_pa,
        x.ambient_k,
        "film",
        x.accommodation,
        jar_diameter_m=params.jar_diameter_mm / 1000,
    )
