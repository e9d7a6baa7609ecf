"""Points that follow the paper's Eq. 9 by construction, in the form that the fit hands them on."""

from itertools import product

import numpy as np
import pandas as pd

TORR = (700, 400, 100, 30, 5, 0.1)
ANGLES = (0, 30, 60, 90)


def eq_9(ra, angle_deg):
    """Return Nu by the paper's Eq. 9, which is written out here apart from the product's."""
    phi = np.radians(angle_deg)
    a = 0.19 - 0.04 * phi
    c = 0.82 + 0.003 * phi - 0.09 * phi**2
    n = 0.17 - 0.03 * phi
    return a + c * ra**n


def points_of(
    random, load=0.0, factor=1.0, scatter=0.004, torr=TORR, angles=ANGLES, u_mounting=0.0
):
    """Return one point for each pressure and angle, whose Nu is `factor` times Eq. 9.

    `scatter` and `u_mounting` are standard uncertainties, as shares of Nu. The first is drawn for
    each point, and the second is only stated. Radiation carries half as much heat as Nu = 0.3.
    """
    pressure_torr, angle_deg = np.array(list(product(torr, angles)), dtype=float).T
    pressure_pa = pressure_torr * 101325 / 760
    ra = 0.53 * (pressure_torr / 700) ** 2
    nu = factor * eq_9(ra, angle_deg) * (1 + scatter * random.standard_normal(len(ra)))
    return pd.DataFrame(
        {
            "run": [f"{load:g}MPa/{number}.csv" for number in range(len(ra))],
            "load_mpa": load,
            "diameter_mm": 0.5,
            "angle_deg": angle_deg,
            "angle_level_deg": angle_deg,
            "pressure_pa": pressure_pa,
            "pressure_level_pa": pressure_pa,
            "voltage_v": 2.0,
            "current_a": 1.0,
            "wire_k": 373.15,
            "ra": ra,
            "nu": nu,
            "u_nu": 0.02 * nu,
            "radiated_over_convected": 0.15 / nu,
            "drift_percent": 0.0,
            "gauge_sensitivity": -1.0,
            "gauge_shift": -u_mounting,
            "leads_shift": 0.0,
            "lie_shift": 0.0,
            "hottest": True,
            "used": True,
            "flags": "",
        }
    )


def budget_of(points, u_emissivity=0.01):
    """Return a budget with a shunt that moves every point by 2 %, and each load's emissivity."""
    shifts_of_nu = {"shunt": 0.02}
    for load in points.load_mpa.unique():
        radiation_at_load = points.radiated_over_convected.where(points.load_mpa == load, 0)
        shifts_of_nu[f"emissivity at {load:g} MPa"] = -u_emissivity * radiation_at_load
    return pd.concat(
        pd.DataFrame({"point": points.index, "source": name, "shared": True, "nu": nu, "ra": 0.0})
        for name, nu in shifts_of_nu.items()
    )
