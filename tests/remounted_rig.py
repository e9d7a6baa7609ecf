"""A simulated rig whose wire can be mounted anew.

The heat balance is written out here, and each error acts on the physical rig: the taps are
really misplaced, and the leads really hide more or less. Nothing is taken from the uncertainty
budget, so these studies can test what the comparison allows for.
"""

from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd

from made_up import ANGLES, eq_9
from miscalibrated_rig import as_steady_steps

TORR = (700, 400, 200, 100, 30, 5)
VACUUM_TORR = 1e-7
ROOM_K = 295.15
RISE_K = 78.0
STATED_GAUGE_M = 0.45

# The share of the rise that 0.08 mm leads hide on a 0.5 mm wire. The values in air are computed:
# they are those of a fin in the wire's warm air. That in vacuum is the plain fin formula's.
HIDDEN_IN_AIR = {1: 0.030, 30: 0.033, 700: 0.052}
HIDDEN_IN_VACUUM = 0.031
# The same, by torr, for leads that leave to both sides, downwards and upwards. These are computed
# for thin rods that feel each other through the air.
HIDDEN_BY_LIE = (
    {1: 0.031, 30: 0.040, 700: 0.062},
    {1: 0.029, 30: 0.038, 700: 0.042},
    {1: 0.028, 30: 0.033, 700: 0.036},
)


@dataclass(frozen=True)
class Mounting:
    """How the wire really is mounted, where the settings say 450 mm and the usual leads."""

    gauge_m: float = STATED_GAUGE_M
    leads_in_air: float = 1.0  # what the leads hide, as a multiple of the usual share
    leads_in_vacuum: float = 1.0
    usual_in_air: dict[float, float] = field(default_factory=HIDDEN_IN_AIR.copy)


def new_weld(random):
    """Return a mounting whose taps are off by 1 mm, and whose leads hide 20 % more or less."""
    leads = 1 + 0.2 * random.standard_normal()
    return Mounting(STATED_GAUGE_M + 0.001 * random.standard_normal(), leads, leads)


def new_lie(random):
    """Return a mounting as `new_weld` does, but the way the leads lie has no effect in vacuum."""
    leads = 1 + 0.2 * random.standard_normal()
    return Mounting(STATED_GAUGE_M + 0.001 * random.standard_normal(), leads_in_air=leads)


def solved_lie(random):
    """Return a mounting whose taps are off by 1 mm, and whose leads lie in one of three ways."""
    gauge_m = STATED_GAUGE_M + 0.001 * random.standard_normal()
    return Mounting(gauge_m, usual_in_air=HIDDEN_BY_LIE[random.integers(3)])


def cosine_shaped(ra, angle_deg):
    """Return a Nu that falls steeply near the vertical, for a wire of 1000 diameters."""
    phi = np.radians(angle_deg)
    across = ra * np.cos(phi)
    along = 3 * (ra * np.sin(phi) / 1000) ** 0.75
    return 0.25 + 0.72 * (across**4 + along**4) ** (0.19 / 4)


def steps_of(random, load, mounting, factor=1.0, scatter=0.004, diameter_mm=0.5, law=eq_9):
    """Return the steady steps of one load: a run at each pressure and angle, and one in vacuum.

    The true Nu is `factor` times `law`. The vacuum run's emissivity is off by a draw of 1 %.
    """
    conditions = [*product(TORR, ANGLES), (VACUUM_TORR, 0)]
    pressure_torr, angle_deg = np.array(conditions, dtype=float).T
    pressure_pa = pressure_torr * 101325 / 760
    in_vacuum = pressure_torr == VACUUM_TORR
    diameter_m = diameter_mm / 1000

    viscosity, conductivity = 2.0145e-5, 0.028875  # CoolProp's air at the film temperature
    density = pressure_pa / 287 / (ROOM_K + RISE_K / 2)
    ra = 9.8 * RISE_K * diameter_m**3 * density**2 * 0.7 / ROOM_K / viscosity**2
    nu = factor * law(ra, angle_deg) * (1 + scatter * random.standard_normal(len(ra)))
    convected_w_m = np.where(in_vacuum, 0, np.pi * nu * conductivity * RISE_K)
    emissivity = 0.6 * np.where(in_vacuum, 1 + 0.01 * random.standard_normal(), 1)
    black_w_m = np.pi * diameter_m * 5.67e-8 * ((ROOM_K + RISE_K) ** 4 - ROOM_K**4)
    ohm_m = 4.3 * (0.5 / diameter_mm) ** 2
    current_a = np.sqrt((convected_w_m + emissivity * black_w_m) / ohm_m)

    usual = mounting.usual_in_air
    usual_share = np.interp(np.log(pressure_torr), np.log(list(usual)), list(usual.values()))
    hidden_share = np.where(
        in_vacuum, mounting.leads_in_vacuum * HIDDEN_IN_VACUUM, mounting.leads_in_air * usual_share
    )
    steps = pd.DataFrame(
        {
            "run": [f"{load:g}MPa/{diameter_mm:g}mm/{number}" for number in range(len(ra))],
            "angle_deg": angle_deg,
            "pressure_pa": pressure_pa,
            "current_a": current_a,
            "voltage_v": current_a * ohm_m * mounting.gauge_m,
            "wire_k": ROOM_K + RISE_K / (1 + hidden_share),
        }
    )
    return as_steady_steps(steps).assign(
        load_mpa=load, diameter_mm=diameter_mm, ambient_k=ROOM_K, hottest=True
    )
