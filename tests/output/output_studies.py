"""Studies of flawless rigs, whose right outputs can be worked out by hand."""

import html
import re
from itertools import product

import numpy as np

from smawire.output.methods import methods
from smawire.study.store import Study
from support import analyse, make_study, nusselt

EQ_9 = {"A": [0.19, -0.04], "C": [0.82, 0.003, -0.09], "n": [0.17, -0.03]}
ANGLES = np.radians([0, 30, 60, 90])  # those of support.exact_table
NO_RADIATION = "radiation: {emissivity: 0}\n"
SMALL_FIGURES = "figures: {dpi: 50}\n"
COSINE_LAW = "fit: {angle_law: cosine}\n"


def eq_9_times(factor):
    """Return the polynomials of a law whose Nu is `factor` times that of the paper's Eq. 9."""
    a = [factor * value for value in EQ_9["A"]]
    c = [factor * value for value in EQ_9["C"]]
    return {"A": a, "C": c, "n": EQ_9["n"]}


def eq_9_nu(factor, ra, angle_deg):
    return nusselt(eq_9_times(factor), ra, np.radians(angle_deg))


def cosine_nu(ra, angle_deg, diameter_mm=0.5):
    """Return Nu = 0.26 + 0.69·Ra_e^0.17, with B = 3 and m = 0.75, for a wire 500 mm long."""
    phi = np.radians(angle_deg)
    across = ra * np.cos(phi)
    along = 3 * (ra * np.sin(phi) * diameter_mm / 500) ** 0.75
    return 0.26 + 0.69 * (across**4 + along**4) ** (0.17 / 4)


def cosine_table(angles_deg=(0, 30, 60, 75, 90), diameters_mm=(0.5,)):
    """Return the logs of stress-free wires that follow `cosine_nu`, at 100 °C in air at 22 °C."""
    film_k = 334.15
    viscosity = 2.0145e-5  # CoolProp's air
    conductivity = 0.028875
    rows = ["load (MPa),diameter (mm),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
    for diameter_mm, torr, angle_deg in product(diameters_mm, (700, 400, 200, 100, 50), angles_deg):
        density = torr * 101325 / 760 / 287 / film_k
        ra = 9.8 * 78 * (diameter_mm / 1000) ** 3 * density**2 * 0.7 / 295.15 / viscosity**2
        watts = cosine_nu(ra, angle_deg, diameter_mm) * np.pi * 0.45 * conductivity * 78
        rows.append(f"0,{diameter_mm},{angle_deg},{torr},{watts:.9f},1,100,22")
    return {"steady.csv": "\n".join([*rows, ""]).encode()}


def analysed(root, logs, settings):
    """Return the stored study after every stage but the outputs, which are slow to draw."""
    analyse(make_study(root, logs, settings))
    return Study.stored(root)


def methods_of(study):
    return methods(study.analysis(), study.params, study.diagnostics())


def output(root, name):
    return (root / "reports" / name).read_text(encoding="utf-8")


def report_rows(root, section):
    """Return the text of each cell in the tables of one section of the report, row by row."""
    section_html = output(root, "report.html").split(f'<div id="{section}"')[1].split("<h2")[0]
    rows = []
    for row_html in section_html.split("<tr>"):
        cells = re.findall(r"<td.*?>(.*?)</td>", row_html, re.S)
        if cells:
            rows.append([html.unescape(re.sub("<.*?>", "", cell)) for cell in cells])
    return rows
