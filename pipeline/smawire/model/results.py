"""What the stages up to the comparison have found, for those that check and show it."""

from dataclasses import dataclass

import pandas as pd

from smawire.model.comparison import Comparison
from smawire.model.fits import Fits


@dataclass(frozen=True)
class Analysis:
    """The stored tables of these names, with fits.json and comparison.json."""

    runs: pd.DataFrame
    steps: pd.DataFrame
    traces: pd.DataFrame
    points: pd.DataFrame
    fits: Fits
    comparison: Comparison
