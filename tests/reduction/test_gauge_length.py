"""A gauge length for each load. The fake rig's loaded wire is 4 % shorter between its taps."""

import pytest
from pytest import approx

from smawire import InputError
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from support import analyse, make_study, simulated_study

BY_LOAD = "wire: {gauge_length_mm: {0: 450, 100: 432}}\n"


@pytest.fixture(scope="module")
def shortened(tmp_path_factory):
    rig = Params(wire={"gauge_length_mm": {0: 450, 100: 432}})
    root = tmp_path_factory.mktemp("shortened")
    laws = {0.0: EQ_9, 100.0: EQ_9}
    return analyse(simulated_study(root, BY_LOAD, params=rig, laws=laws, scatter=0))


def test_each_loads_points_use_its_own_length(shortened):
    hottest = shortened.points[shortened.points.hottest]
    mean_nu = hottest.groupby("load_mpa").nu.mean()
    assert mean_nu[100] == approx(mean_nu[0], rel=0.005)


def test_each_loads_vacuum_run_uses_its_own_length(shortened):
    assert shortened.emissivity.emissivity.tolist() == approx([0.63, 0.63], rel=0.01)


def test_each_loads_resistance_for_a_metre_uses_its_own_length(shortened):
    free, loaded = (shortened.loads[load]["material"]["ohm_per_m"] for load in (0, 100))
    assert loaded == approx(free, rel=0.002)


def test_the_fits_record_each_loads_length(shortened):
    assert [load["gauge_length_mm"] for load in shortened.fits["loads"]] == [450, 432]


def test_a_load_with_no_length_is_refused_with_the_line_to_write(tmp_path):
    study = make_study(tmp_path, params="wire: {gauge_length_mm: {0: 450}}")
    with pytest.raises(InputError, match=r"no length for the runs at 100 MPa.*0: 450, 100: LENGTH"):
        analyse(study)


def test_no_loads_length_may_exceed_that_between_the_clamps():
    with pytest.raises(ValueError, match=r"gauge_length_mm \(520\) exceeds"):
        Params(wire={"gauge_length_mm": {0: 450, 100: 520}})
