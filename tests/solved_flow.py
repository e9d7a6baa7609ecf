"""A sound rig whose wire has the Nu of the solved flow equations, as a table of steady readings.

Nothing here uses the package: the air, the heat balance and Nu are written out anew. The numbers
are computed solutions of the flow at Pr = 0.7, and no measurement.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.interpolate import make_interp_spline

from support import open_air_nu

SETTINGS = "thermocouple: {lead_diameter_mm: 0}\n"
WIRE_K = 373.15
ROOM_K = 295.15
FILM_K = 334.15
AIR_VISCOSITY = 2.0145e-5  # CoolProp's, at the film temperature
AIR_CONDUCTIVITY = 0.028875

# The middle of a vertical wire, by Ra·D/L.
_VERTICAL_GROUP = [1.017e-6, 1.014e-5, 1.008e-4, 5.019e-4, 2.4995e-3]
_VERTICAL_NU = [0.3934, 0.4451, 0.5121, 0.5718, 0.6466]
_vertical_resistance = make_interp_spline(np.log(_VERTICAL_GROUP), np.reciprocal(_VERTICAL_NU), k=1)


def solved_nu(film_ra, angle_deg, slenderness):
    """Nu at any angle: a smooth maximum of the solutions for the flow across and along the wire.

    It is within 0.5 % of the solved flow up to 75° and at 90°, and within 3 % between the two.
    """
    phi = np.radians(angle_deg)
    across = open_air_nu(np.maximum(film_ra * np.cos(phi), 1e-8))
    along = 1 / _vertical_resistance(np.log(np.maximum(film_ra * np.sin(phi) * slenderness, 1e-20)))
    return (across**60 + along**60) ** (1 / 60)


def film_rayleigh(torr, diameter_mm=0.5):
    density = np.asarray(torr) * 101325 / 760 / 287.05 / FILM_K
    buoyancy = 9.80665 * (WIRE_K - ROOM_K) / FILM_K
    return buoyancy * (diameter_mm / 1000) ** 3 * (density / AIR_VISCOSITY) ** 2 * 0.7


@dataclass(frozen=True)
class SolvedRig:
    torr: tuple = (700, 500, 300, 200, 100, 60, 30)
    angles: tuple = (0, 15, 30, 45, 60, 75, 90)
    loads: tuple = (0,)
    diameter_mm: float = 0.5
    length_mm: float = 500.0
    emissivity: float = 0.55  # with none, there is no vacuum run
    scatter: float = 0.004  # of Nu, in each run

    def true_nu(self, torr, angle_deg):
        ra = film_rayleigh(torr, self.diameter_mm)
        return solved_nu(ra, angle_deg, self.diameter_mm / self.length_mm)

    def stated_ra(self, torr):
        """Ra as a study has it by default, with β at the room's temperature."""
        return film_rayleigh(torr, self.diameter_mm) * FILM_K / ROOM_K

    def settings(self, **fit):
        wire = f"diameter_mm: {self.diameter_mm}, length_mm: {self.length_mm}"
        wire += f", gauge_length_mm: {0.9 * self.length_mm}"
        fit = ", ".join(f"{name}: {value}" for name, value in ({"tie_a_to_n": []} | fit).items())
        return f"{SETTINGS}wire: {{{wire}}}\nfit: {{{fit}}}\n"

    def logs(self, seed=0, truly=lambda torr, angle: (torr, angle), factor=lambda torr, angle: 1):
        """`truly` gives the pressure and angle that a run really had. `factor` scales its Nu."""
        random = np.random.default_rng(seed)
        gauge_m = 0.9 * self.length_mm / 1000
        area_m2 = np.pi * self.diameter_mm / 1000 * gauge_m
        radiated_w = self.emissivity * 5.670374e-8 * area_m2 * (WIRE_K**4 - ROOM_K**4)
        vacuum_a = np.sqrt(radiated_w / 2)
        rows = ["run,load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
        for load in self.loads:
            if self.emissivity:
                rows.append(f"vacuum{load},{load},0,1e-7,{2 * vacuum_a},{vacuum_a},100,22")
            for torr, angle in product(self.torr, self.angles):
                nu = self.true_nu(*truly(torr, angle)) * factor(torr, angle)
                nu *= 1 + self.scatter * random.standard_normal()
                watts = nu * np.pi * gauge_m * AIR_CONDUCTIVITY * (WIRE_K - ROOM_K) + radiated_w
                current = np.sqrt(watts / 2)  # of a wire of 2 Ω
                name = f"L{load}p{torr}a{angle}"
                rows.append(f"{name},{load},{angle},{torr},{2 * current},{current},100,22")
        return {"steady.csv": "\n".join([*rows, ""]).encode()}
