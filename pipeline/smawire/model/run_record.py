"""What fits.json keeps of each run."""

from dataclasses import dataclass
from math import nan

from smawire.model.json_types import Number


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """A run and its hottest point in air, by which two fits.json alone can be compared."""

    run: str
    file_checksum: str
    readings_checksum: str  # of its steady steps, which are the same in any copy of the log
    load_mpa: Number
    angle_deg: Number
    pressure_pa: Number
    diameter_mm: Number = nan
    ra: Number = nan
    nu: Number = nan
    u_nu: Number = nan
    emissivity_shift: Number = nan  # of Nu, relative, by the error that only its emissivity has
    used: bool = False
