"""The paper's own results, Eqs. 8–9, and the conditions under which it measured them.

Each is Nu = A + C·Ra^n, where A, C and n are polynomials in the angle from horizontal, in radians
and with the lowest power first. Eq. 8 is for a wire under 100 MPa, and Eq. 9 for one that is free
of stress. They hold for Ra from 2.6e-8 to 0.6, and from 0 to 90°. Eq. 14 is Eq. 8 at 15°.

References
----------
Eisakhani, Ma, Gao, Culham and Gorbet (2011); CITATION.cff has the full entry.

Examples
--------
A horizontal wire at Ra = 1 has Nu = A + C:

>>> print(f"{EQ_8.nusselt(1.0, 0.0):.2f}")
0.97
"""

from smawire.physics.correlation import Correlation
from smawire.physics.power_law import PowerLaw

EQ_8 = PowerLaw(A=(0.16, -0.03), C=(0.81, 0.03, -0.1), n=(0.16, -0.03))
EQ_9 = PowerLaw(A=(0.19, -0.04), C=(0.82, 0.003, -0.09), n=(0.17, -0.03))
PAPER_LOAD_MPA = 100.0
PAPER_EMISSIVITY = 0.63
PAPER_WIRE_K = 373.15
PAPER_AMBIENT_K = 295.15
PAPER_RA_RANGE = (2.6e-8, 0.6)
PAPER_ANGLES_DEG = (0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0)
PAPER_PRESSURES_TORR = (700.0, 600.0, 500.0, 400.0, 300.0, 200.0, 100.0, 60.0, 30.0, 5.0, 0.1)
PUBLISHED = {
    PAPER_LOAD_MPA: Correlation(EQ_8, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
    0.0: Correlation(EQ_9, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
}


def nearest_load(loads: list[float], load_mpa: float) -> float:
    """Return the load, in MPa, that is nearest to `load_mpa`, or the higher of two equally near."""
    return min(loads, key=lambda load: (abs(load - load_mpa), -load))


def leading_load(loads: list[float]) -> float | None:
    """The stressed load that takes the paper's Table 1: the one nearest to 100 MPa."""
    stressed = [load for load in loads if load > 0]
    return nearest_load(stressed, PAPER_LOAD_MPA) if stressed else None
