"""Which points behave as in open air, and which describe only the chamber."""

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.fits import Method
from smawire.physics.correlation import SAME_RA

CHAMBER_FLAGS = ("jar", "rarefaction")


def lowest_open_air_ra(points: pd.DataFrame, method: Method) -> float:
    """Return the Ra from which the points are as in open air, or infinity if none is.

    It is the lowest Ra that lies clearly above every point near the jar's limit or in rarefied
    air. Rarefied air does not count if it was corrected for. `points` needs the columns ra and
    flags.
    """
    flags = ("jar",) if method.rarefaction else CHAMBER_FLAGS
    ra = points.ra.to_numpy()
    highest_chamber_ra = ra[has_flag(points, *flags)].max(initial=0)
    return float(ra[ra > SAME_RA * highest_chamber_ra].min(initial=np.inf))
