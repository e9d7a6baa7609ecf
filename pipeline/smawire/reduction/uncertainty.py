"""The sources of uncertainty, and how each one moves the inputs of the measurement model.

Propagation is linear, as in the GUM: the model is evaluated again with one source moved.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.physics import Values
from smawire.reduction.corrections import switched_on
from smawire.reduction.inputs import PROBE, Measurement, known
from smawire.settings.params import Params

ASSUMED_EMISSIVITY = "assumed emissivity"


@dataclass(frozen=True)
class Source:
    """One standard uncertainty of an error, by the inputs that it moves."""

    moves: dict[str, Values]
    in_percent: bool = False
    correction: str = ""  # or by the correction whose size it moves

    @property
    def moves_nothing(self) -> bool:
        return not self.correction and not any(map(np.any, self.moves.values()))

    def probe(self, x: Measurement) -> Measurement:
        def moved(value: Values, size: Values) -> Values:
            return value * (1 + PROBE * (size / 100)) if self.in_percent else value + PROBE * size

        inputs = {name: moved(getattr(x, name), size) for name, size in self.moves.items()}
        return replace(x, probed=self.correction, **inputs)  # type: ignore[arg-type]


def _by(**sizes: Values) -> Source:
    return Source(sizes)


def _percent(**sizes: Values) -> Source:
    return Source(sizes, in_percent=True)


def shared_sources(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    """Errors that move every point together, so that more runs do not shrink them."""
    u = params.uncertainty
    shunt_offset_a = 0.0 if params.channels.current else u.shunt_offset_uv * 1e-6 / params.shunt_ohm
    return {
        **_diameters(steps, params),
        "gauge length": _by(gauge_m=u.gauge_length_mm / 1000),
        "shunt": _percent(current_a=u.shunt_percent),
        "voltmeter gain": _percent(voltage_v=u.voltage_ppm / 1e4),
        "voltmeter offset": _by(voltage_v=u.voltage_offset_uv * 1e-6),
        "shunt offset": _by(current_a=shunt_offset_a),
        **_temperatures(steps, params),
        "pressure gauge": _percent(pressure_pa=u.pressure_percent),
        "air conductivity": _percent(conductivity_factor=u.air_conductivity_percent),
        "air viscosity": _percent(viscosity_factor=u.air_viscosity_percent),
        ASSUMED_EMISSIVITY: _by(),  # it acts through the emissivity alone
        "accommodation": _by(accommodation=u.accommodation),
        **{one.name: Source({}, correction=one.name) for one in switched_on(params)},
    }


def _diameters(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    """Each wire's is off by its own error."""
    wires, percent = params.wire.diameters_mm, params.uncertainty.diameter_percent
    return {
        "diameter" + f" of {mm:g} mm" * (len(wires) > 1): _percent(
            diameter_m=percent * (known(steps, "diameter_mm") == mm)
        )
        for mm in wires
    }


def _temperatures(steps: pd.DataFrame, params: Params) -> dict[str, Source]:
    u = params.uncertainty
    if params.by_resistance:  # R at ambient anchors the scale, so the ambient's error moves both
        rise_k = known(steps, "wire_read_k") - known(steps, "ambient_k")
        return {
            "resistance coefficient": _by(read_k=-rise_k * u.resistance_per_k_percent / 100),
            "ambient thermocouple": _by(
                read_k=u.ambient_temperature_k, ambient_k=u.ambient_temperature_k
            ),
        }
    # An ambient read from the wire's own thermocouple shares its offset, which cancels in ΔT.
    # What the thermocouple is off by beyond that, when it is hot, does not.
    same = (steps.ambient_from == "wire").to_numpy()
    offset = min(u.wire_temperature_k, u.ambient_temperature_k) * same
    return {
        "wire thermocouple": _by(read_k=np.sqrt(u.wire_temperature_k**2 - offset**2)),
        "ambient thermocouple": _by(
            read_k=offset, ambient_k=offset + ~same * u.ambient_temperature_k
        ),
    }


def noise_sources(steps: pd.DataFrame) -> dict[str, Source]:
    """Errors that each point draws afresh."""
    return {
        "power noise": _by(power_noise_w=known(steps, "se_power_w")),
        "wire noise": _by(read_k=known(steps, "se_wire_k")),
        "ambient noise": _by(ambient_k=known(steps, "se_ambient_k")),
        "drift noise": _by(warming_k_s=known(steps, "se_warming_k_s")),
    }
