"""Which pressures count as the same."""

import numpy as np
import pandas as pd
import pytest

from smawire.model.levels import same_pressure_groups, with_levels

TORR = 133.322


def groups(*torr):
    return same_pressure_groups(np.array(torr) * TORR).tolist()


def test_two_close_readings_are_the_same_pressure_wherever_they_lie():
    for torr in np.geomspace(0.01, 760, 200):
        assert groups(torr, torr * 1.01) == [0, 0]


@pytest.mark.parametrize("lower_torr", range(655, 670))
def test_a_lower_pressure_does_not_part_two_close_readings(lower_torr):
    _, first, second = groups(lower_torr, 704, 705)
    assert first == second


def test_700_and_760_torr_are_two_pressures():
    assert groups(760, 700, 761) == [1, 0, 1]


def test_every_vacuum_is_the_same_pressure():
    assert groups(0, 1e-7, 9e-5, 1e-3) == [0, 0, 0, 1]


def test_a_level_is_the_median_of_its_group():
    frame = pd.DataFrame({"pressure_pa": [103, 100, 101, 500], "angle_deg": [45, 44, 0, np.nan]})
    levels = with_levels(frame)
    assert levels.pressure_level_pa.tolist() == [101, 101, 101, 500]
    np.testing.assert_array_equal(levels.angle_level_deg, [44, 44, 0, np.nan])
