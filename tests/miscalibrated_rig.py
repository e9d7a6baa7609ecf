"""A simulated rig whose instruments are each off by a draw from their stated uncertainty.

The heat balance is written out here again, so that the tests do not lean on the product's. All
the loads share the rig's errors and one mounting.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import air
from smawire.physics.paper_laws import EQ_9, PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Params
from support import nusselt

DEFAULTS = Params()
STATED = DEFAULTS.uncertainty
TRUTH = vars(EQ_9)
NOISE_K = 0.01
AMBIENT_K = 295.15
EMISSIVITY = 0.63
VACUUM_PA = 1e-5


@dataclass(frozen=True)
class RigErrors:
    """The true sizes, and the factors and offsets by which the instruments and tables are wrong."""

    diameter_m: float
    gauge_m: float
    current_factor: float
    pressure_factor: float
    conductivity_factor: float
    viscosity_factor: float
    wire_offset_k: float
    ambient_offset_k: float

    @classmethod
    def drawn(cls, draw):
        """Return errors from `draw`, a function that gives one for a standard uncertainty."""
        return cls(
            diameter_m=0.5e-3 * (1 + draw(STATED.diameter_percent / 100)),
            gauge_m=0.45 + draw(STATED.gauge_length_mm / 1000),
            current_factor=1 + draw(STATED.shunt_percent / 100),
            pressure_factor=1 + draw(STATED.pressure_percent / 100),
            conductivity_factor=1 + draw(STATED.air_conductivity_percent / 100),
            viscosity_factor=1 + draw(STATED.air_viscosity_percent / 100),
            wire_offset_k=draw(STATED.wire_temperature_k),
            ambient_offset_k=draw(STATED.ambient_temperature_k),
        )


def campaign(
    random,
    laws,
    *,
    rig_errors=True,
    scatter=0.004,
    torr=PAPER_PRESSURES_TORR,
    rises_k=(78.0,),
    jump_pa=0.0,
):
    """Return the steady steps of a run at each pressure and angle, and of one in vacuum.

    `laws` has the true polynomials of each load. A run has a step for each of `rises_k`, and its
    steps share their scatter. `jump_pa` divided by the pressure is added to 1/Nu, as in rarefied
    air, and then no power law follows the points.
    """

    def draw(uncertainty):
        error = uncertainty * random.standard_normal()
        return error if rig_errors else 0.0

    rig = RigErrors.drawn(draw)
    conditions = [(p * air.TORR, angle) for p in torr for angle in PAPER_ANGLES_DEG]
    conditions.append((VACUUM_PA, 0.0))
    pressure_pa, angle_deg = np.repeat(conditions, len(rises_k), axis=0).T
    run = np.repeat(np.arange(len(conditions)), len(rises_k))
    rise_k = np.tile(rises_k, len(conditions))
    in_vacuum = pressure_pa == VACUUM_PA

    wire_k = AMBIENT_K + rise_k
    film_k = AMBIENT_K + rise_k / 2
    density = pressure_pa / 287 / film_k
    viscosity = air.viscosity(film_k) * rig.viscosity_factor
    conductivity = air.conductivity(film_k) * rig.conductivity_factor
    ra = 9.8 * rise_k * rig.diameter_m**3 * density**2 * 0.7 / AMBIENT_K / viscosity**2
    black_w = np.pi * rig.gauge_m * rig.diameter_m * 5.67e-8 * (wire_k**4 - AMBIENT_K**4)

    frames = []
    for load_mpa, law in laws.items():
        run_factors = 1 + scatter * random.standard_normal(len(conditions))
        nu = nusselt(law, ra, np.radians(angle_deg)) * run_factors[run]
        nu = 1 / (1 / nu + jump_pa / pressure_pa)
        convected_w = np.where(in_vacuum, 0, np.pi * rig.gauge_m * nu * conductivity * rise_k)
        emissivity = EMISSIVITY * np.where(in_vacuum, 1 + draw(STATED.emissivity_percent / 100), 1)
        power_w = convected_w + emissivity * black_w
        columns = {
            "run": [f"{load_mpa}/{number}" for number in run],
            "load_mpa": load_mpa,
            "angle_deg": angle_deg,
            "pressure_pa": pressure_pa * rig.pressure_factor,
            "voltage_v": np.sqrt(2 * power_w),
            "current_a": np.sqrt(power_w / 2) * rig.current_factor,
            "wire_k": wire_k + rig.wire_offset_k + NOISE_K * random.standard_normal(len(run)),
            "ambient_k": AMBIENT_K + rig.ambient_offset_k,
            "hottest": rise_k == max(rises_k),
        }
        frames.append(pd.DataFrame(columns))
    return as_steady_steps(pd.concat(frames, ignore_index=True)).assign(
        diameter_mm=0.5, se_wire_k=NOISE_K
    )


def as_steady_steps(readings):
    """Return the readings with the other columns of the table of steps: steady, and noiseless."""
    zero_columns = [
        "step",
        "first_line",
        "last_line",
        "warming_k_s",
        "se_warming_k_s",
        "se_power_w",
        "se_wire_k",
        "se_ambient_k",
        "resistance_change",
    ]
    return readings.assign(
        steady=True,
        simulated=True,
        ambient_from="channel",
        polarity=1,
        **dict.fromkeys(zero_columns, 0.0),
    )


def reduced(steps, params=DEFAULTS):
    """Return the points, their budget, and the table of emissivities."""
    steps = calibrated(steps, Calibration(), params)
    table = emissivities(steps, vacuum_steps(steps, params), params)
    points, budget = reduce(steps, table, params)
    return points, budget, table
