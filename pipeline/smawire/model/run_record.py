"""What fits.json keeps of each run."""

from dataclasses import dataclass
from math import nan

from smawire.model.json_types import Number

# The three independent errors of a mounting, by their names as fields and as columns.
MOUNTING_SHIFTS = ("gauge_shift", "leads_shift", "lie_shift")


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """A run and its hottest point in air. With these, two fits.json alone can be compared.

    A shift is the relative change of Nu for one standard uncertainty of an error. A number is NaN
    if the run does not have it, or if the release that wrote the file did not store it.
    """

    run: str
    file_checksum: str  # empty if the run was excluded, and so its log was not read
    readings_checksum: str  # of its steady steps, which are the same in any copy of the log
    load_mpa: Number
    angle_deg: Number
    pressure_pa: Number
    ambient_k: Number = nan  # at its hottest step, from whichever source gave it
    diameter_mm: Number = nan
    ra: Number = nan
    nu: Number = nan
    u_nu: Number = nan
    emissivity_shift: Number = nan  # by the error that only the emissivity of its own load has
    gauge_shift: Number = nan  # by the gauge length
    leads_shift: Number = nan  # by the part of the leads' error that acts at every pressure
    lie_shift: Number = nan  # by the part of the leads' error that acts in dense air
    used: bool = False

    @property
    def was_read(self) -> bool:
        """Whether the run's file was read, which that of an excluded run is not."""
        return bool(self.file_checksum)
