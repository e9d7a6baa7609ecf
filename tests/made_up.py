"""Points that follow Eq. 9 by construction, as the fit hands them on."""

from itertools import product

import numpy as np
import pandas as pd

TORR = (700, 400, 100, 30, 5, 0.1)
ANGLES = (0, 30, 60, 90)


def eq_9(ra, angle_deg):
    phi = np.radians(angle_deg)
    return 0.19 - 0.04 * phi + (0.82 + 0.003 * phi - 0.09 * phi**2) * ra ** (0.17 - 0.03 * phi)


def points_of(random, load=0.0, factor=1.0, scatter=0.004, torr=TORR, angles=ANGLES):
    """One run for each pressure and angle. Radiation carries half as much heat as Nu = 0.3."""
    pressure, angle = np.array(list(product(torr, angles)), dtype=float).T
    ra = 0.53 * (pressure / 700) ** 2
    nu = factor * eq_9(ra, angle) * (1 + scatter * random.standard_normal(len(ra)))
    columns = {
        "run": [f"{load:g}MPa/{number}.csv" for number in range(len(ra))],
        "ra": ra,
        "nu": nu,
        "u_nu": 0.02 * nu,
        "radiated_over_convected": 0.15 / nu,
        **dict.fromkeys(("angle_deg", "angle_level_deg"), angle),
        **dict.fromkeys(("pressure_pa", "pressure_level_pa"), pressure * 101325 / 760),
    }
    fixed = {"diameter_mm": 0.5, "hottest": True, "used": True, "flags": "", "drift_percent": 0.0}
    return pd.DataFrame(columns).assign(load_mpa=load, **fixed)


def budget_of(points, u_emissivity=0.01):
    """A shunt that moves every point by 2 %, and each load's own emissivity."""
    own = {
        f"emissivity at {load:g} MPa": -u_emissivity
        * points.radiated_over_convected.where(points.load_mpa == load, 0)
        for load in points.load_mpa.unique()
    }
    return pd.concat(
        pd.DataFrame({"point": points.index, "source": name, "shared": True, "nu": nu, "ra": 0.0})
        for name, nu in ({"shunt": 0.02} | own).items()
    )
