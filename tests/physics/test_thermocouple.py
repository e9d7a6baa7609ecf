"""The reference functions against the printed tables of NIST Monograph 175."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from smawire.physics.thermocouple import thermocouple_celsius

ORACLE = Path(__file__).parents[3] / "shared/oracles/type_E_from_nist_polynomial.csv"
# Millivolts by °C, with one value or more in the range of every polynomial.
TABLES = {
    "B": {500: 1.242, 600: 1.792, 1000: 4.834, 1800: 13.591},
    "E": {-100: -5.237, 100: 6.319, 500: 37.005, 900: 68.787},
    "J": {-100: -4.633, 100: 5.269, 700: 39.132, 1000: 57.953},
    "K": {-100: -3.554, 100: 4.096, 200: 8.138, 1000: 41.276, 1300: 52.410},
    "N": {-100: -2.407, 100: 2.774, 1000: 36.256},
    "R": {100: 0.647, 1000: 10.506, 1500: 17.451, 1700: 20.222},
    "S": {100: 0.646, 1000: 9.587, 1500: 15.582, 1700: 17.947},
    "T": {-100: -3.379, 100: 4.279, 300: 14.862},
}
ROUNDING_MV = 0.0005


def assert_follows(letter, celsius, millivolts):
    low, high = (
        thermocouple_celsius(letter, (np.array(millivolts) + error) / 1000, 0)
        for error in (-ROUNDING_MV, ROUNDING_MV)
    )
    assert np.all((low <= celsius) & (high >= celsius))


@pytest.mark.parametrize("letter", TABLES)
def test_each_type_follows_its_table_to_the_last_digit(letter):
    assert_follows(letter, list(TABLES[letter]), list(TABLES[letter].values()))


@pytest.mark.skipif(not ORACLE.exists(), reason="../shared is not there")
def test_type_e_against_the_oracle():
    rows = np.loadtxt(ORACLE, delimiter=",", skiprows=1)
    assert_follows("e", *rows[rows[:, 0] < 1000].T)  # its last row rounds to just off the range


def test_the_cold_junction_adds_its_emf():
    volts = np.array([8.138 - 4.096]) / 1000
    assert thermocouple_celsius("K", volts, 100) == approx([200], abs=0.03)


def test_a_voltage_off_the_table_has_no_temperature():
    assert np.isnan(thermocouple_celsius("K", np.array([0.060, -0.011]), 100)).all()
