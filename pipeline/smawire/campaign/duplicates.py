"""Runs that hold the same readings in different bytes, as a workbook and its export do."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from smawire.model.tables import Readings
from smawire.physics import Array

_SAMPLED = 48
_ROUNDING = {"wire_c": 0.051, "voltage_v": 0.00051}  # an export keeps only the digits shown


@dataclass
class Seen:
    """A few readings of each run so far, by what a twin must share exactly."""

    by_key: dict[Hashable, tuple[list[str], Array]] = field(default_factory=dict)

    def twin_of(self, file: str, readings: Readings, key: Hashable = None) -> str:
        """Another file that has these readings under this key, or ""; and remember them."""
        count = len(readings.wire_c)
        rows = np.linspace(0, count - 1, _SAMPLED).astype(int)
        sample = np.nan_to_num(
            [getattr(readings, name)[rows] / unit for name, unit in _ROUNDING.items()]
        )
        files, earlier = self.by_key.get((key, count), ([], np.empty((0, sample.size))))
        self.by_key[key, count] = [*files, file], np.vstack([earlier, sample.ravel()])
        alike = np.flatnonzero((np.abs(earlier - sample.ravel()) <= 1).all(axis=1))
        twins = [files[index] for index in alike if files[index] != file]
        return next((twin for twin in twins if same_stem(twin, file)), twins[0] if twins else "")


def same_stem(first: str, second: str) -> bool:
    return first.rpartition(".")[0].lower() == second.rpartition(".")[0].lower() != ""
