"""The paper's own results, Eqs. 8–9, and their conditions. Eq. 14 is EQ_8.constants at 15°."""

from smawire.physics.power_law import Correlation, PowerLaw

EQ_8 = PowerLaw(A=(0.16, -0.03), C=(0.81, 0.03, -0.1), n=(0.16, -0.03))
EQ_9 = PowerLaw(A=(0.19, -0.04), C=(0.82, 0.003, -0.09), n=(0.17, -0.03))
PAPER_LOAD_MPA = 100.0
PAPER_EMISSIVITY = 0.63
PAPER_RA_RANGE = (2.6e-8, 0.6)
PAPER_ANGLES_DEG = (0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0)
PAPER_PRESSURES_TORR = (700.0, 600.0, 500.0, 400.0, 300.0, 200.0, 100.0, 60.0, 30.0, 5.0, 0.1)
PUBLISHED = {
    PAPER_LOAD_MPA: Correlation(EQ_8, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
    0.0: Correlation(EQ_9, PAPER_RA_RANGE, PAPER_ANGLES_DEG),
}


def nearest_load(loads: list[float], load_mpa: float) -> float:
    return min(loads, key=lambda load: (abs(load - load_mpa), -load))


def leading_load(loads: list[float]) -> float | None:
    """The stressed load that takes the paper's Table 1: the one nearest to 100 MPa."""
    stressed = [load for load in loads if load > 0]
    return nearest_load(stressed, PAPER_LOAD_MPA) if stressed else None
