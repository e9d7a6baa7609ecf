"""The inputs of the measurement model, gathered from the steady steps and the calibration."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Array, Values, gas_limits
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.literature import fujii_1982
from smawire.settings.params import Params

PROBE = 1e-4  # derivatives are taken over this share of a standard uncertainty
_LEAST_RISE_K = 1e-3
_LEAST_POWER_W_M = 1e-12


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The inputs of the model in SI units, for many steady steps at once."""

    voltage_v: Values
    current_a: Values
    read_k: Values  # what the wire's sensor read
    ambient_k: Values
    pressure_pa: Values
    warming_k_s: Values
    diameter_m: Values
    gauge_m: Values  # between the voltage taps
    accommodation: float  # the coefficient of the temperature jump in rarefied air
    specific_heat_j_kgk: Values
    pickup_k_a: Values  # what each ampere adds to the reading, with the sign of the current
    u_pickup_k_a: Values = 0.0
    # These keep their defaults, except while uncertainty.py moves one to see what it does.
    power_noise_w: Values = 0.0
    conductivity_factor: float = 1.0  # of the air
    viscosity_factor: float = 1.0
    probed: str = ""  # the name of the correction whose size is moved

    @property
    def power_w(self) -> Values:
        """V·I, between the taps."""
        return self.voltage_v * self.current_a + self.power_noise_w

    @property
    def positive_power_w_m(self) -> Values:
        """V·I for each metre, kept above zero for the formulas that take its square root."""
        return np.maximum(self.voltage_v * self.current_a / self.gauge_m, _LEAST_POWER_W_M)

    def positive_rise_k(self, wire_k: Values) -> Values:
        """Return how far `wire_k` lies above the ambient, kept above zero to be divided by."""
        return np.maximum(wire_k - self.ambient_k, _LEAST_RISE_K)

    def knudsen(self, film_k: Values) -> Values:
        """Return the Knudsen number of each step, for air at this film temperature."""
        return gas_limits.knudsen(film_k, self.pressure_pa, self.diameter_m) * self.viscosity_factor


def column_or_zero(steps: pd.DataFrame, column: str) -> Array:
    """Return a column as an array, with 0 where the log cannot tell.

    A steady table shows no noise, for example, and a log with no clock shows no drift.
    """
    return np.nan_to_num(steps[column].to_numpy(dtype=float))


def calibrated(steps: pd.DataFrame, calibration: Calibration, params: Params) -> pd.DataFrame:
    """Return the steps, with what the whole study shows about each one's wire and load.

    `steps` need the columns load_mpa, diameter_mm, polarity and wire_k. They gain wire_read_k (a
    copy of wire_k), pickup_k_a, u_pickup_k_a, has_pickup and specific_heat_j_kgk.
    """
    pickup_k_a = np.zeros(len(steps))
    u_pickup_k_a = np.zeros(len(steps))
    is_shown = np.zeros(len(steps), dtype=bool)
    for pickup in calibration.rig.pickups:
        of_wire = is_of_wire(steps, pickup.load_mpa, pickup.diameter_mm)
        pickup_k_a[of_wire] = pickup.k_a
        u_pickup_k_a[of_wire] = pickup.u_k_a
        is_shown[of_wire] = pickup.shown
    # The pickup changes sign with the current. A reversed pair has polarity 0, and so has none.
    return steps.assign(
        wire_read_k=steps.wire_k,
        pickup_k_a=pickup_k_a * steps.polarity,
        u_pickup_k_a=u_pickup_k_a * steps.polarity,
        has_pickup=is_shown & (steps.polarity != 0),
        specific_heat_j_kgk=_specific_heats(steps.load_mpa, calibration, params),
    )


def is_of_wire(steps: pd.DataFrame, load_mpa: float, diameter_mm: float) -> Array:
    """Return a mask of the rows that have this load_mpa and this diameter_mm."""
    return (steps.load_mpa.to_numpy() == load_mpa) & (steps.diameter_mm.to_numpy() == diameter_mm)


def wires_of(steps: pd.DataFrame) -> list[tuple[float, float]]:
    """Return each pair of load_mpa and diameter_mm that the rows have, in rising order."""
    return sorted(set(zip(steps.load_mpa, steps.diameter_mm, strict=True)))


def _specific_heats(loads_mpa: pd.Series, calibration: Calibration, params: Params) -> Array:
    """Return the specific heat, in J/(kg·K), for each of these loads.

    The drift correction takes the measured ones, unless the user has set one. A load whose own
    was not measured then takes the mean of the others.
    """
    measured = {
        load_mpa: material.specific_heat_j_kgk
        for load_mpa, material in calibration.materials.items()
        if material.specific_heat_j_kgk
    }
    if params.material.specific_heat_j_kgk or not params.corrections.drift or not measured:
        return np.full(len(loads_mpa), float(params.material.alloy().specific_heat_j_kgk))
    mean = np.mean(list(measured.values()))
    return np.array([measured.get(load_mpa, mean) for load_mpa in loads_mpa])


def measurement_of(steps: pd.DataFrame, params: Params) -> Measurement:
    """Return the model's inputs for these steps, which must have passed through `calibrated`."""
    return Measurement(
        voltage_v=column_or_zero(steps, "voltage_v"),
        current_a=column_or_zero(steps, "current_a"),
        read_k=column_or_zero(steps, "wire_read_k"),
        ambient_k=column_or_zero(steps, "ambient_k"),
        pressure_pa=column_or_zero(steps, "pressure_pa"),
        warming_k_s=column_or_zero(steps, "warming_k_s"),
        diameter_m=column_or_zero(steps, "diameter_mm") / 1000,
        gauge_m=params.wire.gauges_m(steps.load_mpa),
        accommodation=params.corrections.accommodation,
        specific_heat_j_kgk=column_or_zero(steps, "specific_heat_j_kgk"),
        pickup_k_a=column_or_zero(steps, "pickup_k_a"),
        u_pickup_k_a=column_or_zero(steps, "u_pickup_k_a"),
    )


def textbook_wire(
    measurement: Measurement, diameter_m: Values, emissivity: Values, params: Params
) -> HeatBalance:
    """Return the heat balance of a horizontal wire in the same air and jar, by Fujii's law.

    It stands in for the real wire where a small correction needs something that was not measured.
    """
    return HeatBalance(
        law=fujii_1982,
        diameter_m=diameter_m,
        emissivity=emissivity,
        phi=0.0,
        pressure_pa=measurement.pressure_pa,
        ambient_k=measurement.ambient_k,
        expansion="film",
        accommodation=measurement.accommodation,
        jar_diameter_m=params.jar_diameter_mm / 1000,
    )
