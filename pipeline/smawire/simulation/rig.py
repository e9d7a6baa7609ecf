"""The truth behind a simulated campaign: its laws, its runs and its flaws."""

from dataclasses import dataclass, field

from smawire.physics.paper_laws import (
    EQ_8,
    EQ_9,
    PAPER_ANGLES_DEG,
    PAPER_EMISSIVITY,
    PAPER_PRESSURES_TORR,
)
from smawire.physics.power_law import PowerLaw
from smawire.settings.params import Params


@dataclass(frozen=True)
class Rig:
    """A simulated rig. By default it has no flaws, and it follows the paper's Eqs. 8–9.

    The sizes of the wire, the thermocouple's leads and the jar are those of `params`.
    """

    params: Params = field(default_factory=Params)
    # The true law for Nu at each load in MPa.
    laws: dict[float, PowerLaw] = field(default_factory=lambda: {100.0: EQ_8, 0.0: EQ_9})
    emissivity: float = PAPER_EMISSIVITY
    pressures_torr: tuple[float, ...] = PAPER_PRESSURES_TORR
    angles_deg: tuple[float, ...] = PAPER_ANGLES_DEG
    scan_s: float = 5.0  # the time between two scans of the meter
    scatter: float = 0.004  # the relative standard deviation of h from run to run
    seed: int = 2011

    # The flaws that the rig can be given.
    hurried: bool = False  # the operator moves on as soon as the steady rule passes
    rarefied: bool = False  # the temperature jump of thin air is added to the laws
    jar: bool = False  # Nu is at least what still air conducts to the jar's wall
    leads: bool = False  # the thermocouple's leads cool the spot that it reads
    clamps: bool = False  # the clamps cool the wire
    pickup_k_a: float = 0.0  # each ampere adds this many kelvin to the thermocouple's reading
