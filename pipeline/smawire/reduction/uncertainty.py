"""The sources of uncertainty, and how each one moves the inputs of the measurement model.

Propagation is linear, as in the GUM: the model is evaluated again with one source moved.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from smawire.physics import Values
from smawire.reduction.corrections import switched_on
from smawire.reduction.inputs import PROBE, Measurement, column_or_zero
from smawire.settings.params import Params

ASSUMED_EMISSIVITY = "assumed emissivity"


@dataclass(frozen=True)
class Source:
    """One standard uncertainty of an error, stated by what it moves."""

    moves: dict[str, Values] = field(default_factory=dict)  # by the field of Measurement
    in_percent: bool = False  # the moves are per cent of the inputs, and not in their units
    correction: str = ""  # the name of a correction whose size it moves

    @property
    def moves_nothing(self) -> bool:
        return not self.correction and not any(np.any(move) for move in self.moves.values())

    def probe(self, measurement: Measurement) -> Measurement:
        """Return the inputs, moved by the small share PROBE of this uncertainty."""
        moved = {}
        for name, move in self.moves.items():
            value = getattr(measurement, name)
            if self.in_percent:
                moved[name] = value * (1 + PROBE * (move / 100))
            else:
                moved[name] = value + PROBE * move
        return replace(measurement, probed=self.correction, **moved)


def _absolute(**moves: Values) -> Source:
    """Return a source that moves these fields of Measurement by so much, in their own units."""
    return Source(moves)


def _percent(**moves: Values) -> Source:
    """Return a source that moves these fields of Measurement by so many per cent."""
    return Source(moves, in_percent=True)


def shared_sources(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    """Return, by name, the errors that move every step together, so that they do not average out.

    `steps` need the columns diameter_mm, wire_read_k, ambient_k and ambient_from.
    """
    stated = params.uncertainty
    shunt_offset_a = stated.shunt_offset_uv * 1e-6 / params.shunt_ohm
    if params.channels.current:  # the current is read directly, with no shunt
        shunt_offset_a = 0.0
    sources = {
        **_diameter_sources(steps, params),
        "gauge length": _absolute(gauge_m=stated.gauge_length_mm / 1000),
        "shunt": _percent(current_a=stated.shunt_percent),
        "voltmeter gain": _percent(voltage_v=stated.voltage_ppm / 1e4),
        "voltmeter offset": _absolute(voltage_v=stated.voltage_offset_uv * 1e-6),
        "shunt offset": _absolute(current_a=shunt_offset_a),
        **_temperature_sources(steps, params),
        "pressure gauge": _percent(pressure_pa=stated.pressure_percent),
        "air conductivity": _percent(conductivity_factor=stated.air_conductivity_percent),
        "air viscosity": _percent(viscosity_factor=stated.air_viscosity_percent),
        ASSUMED_EMISSIVITY: Source(),  # it moves no input, and acts through the emissivity alone
        "accommodation": _absolute(accommodation=stated.accommodation),
    }
    for correction in switched_on(params):
        sources[correction.name] = Source(correction=correction.name)
    return sources


def _diameter_sources(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    """Return a source for each wire's diameter, as each is off by its own error."""
    diameters_mm = params.wire.diameters_mm
    sources = {}
    for diameter_mm in diameters_mm:
        name = f"diameter of {diameter_mm:g} mm" if len(diameters_mm) > 1 else "diameter"
        is_this_wire = steps.diameter_mm.to_numpy() == diameter_mm
        percent = np.where(is_this_wire, params.uncertainty.diameter_percent, 0.0)
        sources[name] = _percent(diameter_m=percent)
    return sources


def _temperature_sources(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    """Return the two sources that move the wire's temperature and the ambient."""
    u_wire_k = params.uncertainty.wire_temperature_k
    u_ambient_k = params.uncertainty.ambient_temperature_k
    if params.by_resistance:
        rise_k = column_or_zero(steps, "wire_read_k") - column_or_zero(steps, "ambient_k")
        u_rise_k = rise_k * params.uncertainty.resistance_per_k_percent / 100
        # The resistance at the ambient fixes the scale, so the ambient's error moves both.
        return {
            "resistance coefficient": _absolute(read_k=-u_rise_k),
            "ambient thermocouple": _absolute(read_k=u_ambient_k, ambient_k=u_ambient_k),
        }
    # An ambient that was read from the wire's own thermocouple shares its offset, which cancels in
    # the rise. What the thermocouple is off by beyond that, when it is hot, does not cancel.
    is_same_sensor = (steps.ambient_from == "wire").to_numpy()
    common_offset_k = np.where(is_same_sensor, min(u_wire_k, u_ambient_k), 0.0)
    return {
        "wire thermocouple": _absolute(read_k=np.sqrt(u_wire_k**2 - common_offset_k**2)),
        "ambient thermocouple": _absolute(
            read_k=common_offset_k,
            ambient_k=np.where(is_same_sensor, common_offset_k, u_ambient_k),
        ),
    }


def noise_sources(steps: pd.DataFrame) -> dict[str, Source]:
    """Return, by name, the errors that are new at each step. `steps` need their `se_` columns."""
    return {
        "power noise": _absolute(power_noise_w=column_or_zero(steps, "se_power_w")),
        "wire noise": _absolute(read_k=column_or_zero(steps, "se_wire_k")),
        "ambient noise": _absolute(ambient_k=column_or_zero(steps, "se_ambient_k")),
        "drift noise": _absolute(warming_k_s=column_or_zero(steps, "se_warming_k_s")),
    }
