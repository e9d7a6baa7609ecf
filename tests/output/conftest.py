"""The studies that the tests of the outputs share. No test may change them."""

import os

import pytest
from output_studies import (
    COSINE_LAW,
    NO_RADIATION,
    SMALL_FIGURES,
    analysed,
    cosine_table,
    eq_9_times,
)

import smawire
from support import exact_table, make_study, only, only_uncertain


@pytest.fixture(scope="session")
def exact(tmp_path_factory):
    """Stress-free lies 10 % above Eq. 9, and 50 MPa lies 20 % above that. Nothing is radiated.

    The only uncertainties are 3 % and 4 %, which make 5 % of every Nu.
    """
    uncertainty = only_uncertain(shunt_percent=3, air_conductivity_percent=4)
    logs = exact_table({0: eq_9_times(1.1), 50: eq_9_times(1.32)})
    settings = NO_RADIATION + SMALL_FIGURES + uncertainty
    root = make_study(tmp_path_factory.mktemp("exact"), logs, settings)
    smawire.run(root)
    return root


@pytest.fixture(scope="session")
def cosine(tmp_path_factory):
    """One stress-free wire that follows `cosine_nu`, with the uncertainties of `exact`."""
    uncertainty = only_uncertain(shunt_percent=3, air_conductivity_percent=4)
    settings = NO_RADIATION + SMALL_FIGURES + COSINE_LAW + uncertainty
    root = make_study(tmp_path_factory.mktemp("cosine"), cosine_table(), settings)
    smawire.run(root)
    return root


@pytest.fixture(scope="session")
def up_to_60_degrees(tmp_path_factory):
    """A stored study with the cosine law, whose points cannot fix the vertical part."""
    logs = cosine_table(angles_deg=(0, 30, 60))
    return analysed(tmp_path_factory.mktemp("flat"), logs, NO_RADIATION + COSINE_LAW)


@pytest.fixture(scope="session")
def three_angles(tmp_path_factory):
    """A stored study with the polynomials, through points at just 0°, 45° and 90°."""
    logs = cosine_table(angles_deg=(0, 45, 90))
    return analysed(tmp_path_factory.mktemp("three_angles"), logs, NO_RADIATION)


@pytest.fixture(scope="session")
def two_wires(tmp_path_factory):
    """A stored study with the cosine law, of wires of 0.5 mm and 0.25 mm."""
    settings = NO_RADIATION + COSINE_LAW + "wire: {diameter_mm: [0.5, 0.25]}"
    logs = cosine_table(diameters_mm=(0.5, 0.25))
    return analysed(tmp_path_factory.mktemp("two_wires"), logs, settings)


@pytest.fixture(scope="session")
def awkward_names():
    """Two names of logs that a spreadsheet, a browser or a template could take for code."""
    with_markup = "&$x_1%{{7}}.csv" if os.name == "nt" else "<b>&$x_1%{{7}}.csv"
    return ["=1+1.csv", with_markup]


@pytest.fixture(scope="session")
def awkward(tmp_path_factory, awkward_names):
    """A simulated study of one load, in which two logs have the awkward names."""
    formula, markup = awkward_names
    logs = only("^100MPa")
    logs[formula] = logs.pop("100MPa/5torr_0deg.csv")
    logs[markup] = logs["100MPa/700torr_0deg.csv"][:700]
    run_sheet = f"file,load_mpa,angle_deg,pressure_torr\n{formula},100,0,5\n{markup},100,0,5\n"
    logs["runs.csv"] = run_sheet.encode()
    root = make_study(tmp_path_factory.mktemp("awkward"), logs, SMALL_FIGURES)
    smawire.run(root)
    return root
