"""Wires of several diameters in one study."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.model.levels import pressure_for_one_mm
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import NO_LEADS, SMALL, TRUTH, analyse, exact_table, make_study, nusselt, worst_error

pytestmark = pytest.mark.slow

TWO_WIRES = "wire: {diameter_mm: [0.5, 0.25]}\n" + NO_LEADS


def logs_of_two_wires(thin_law=EQ_9, pickups_k_a=(0, 0), **flaws):
    """Return the logs of a 0.5 mm wire of emissivity 0.63, and of a 0.25 mm wire of 0.4."""
    design = {"pressures_torr": (700, 200, 30, 5, 1)} | flaws
    wires = [(0.5, EQ_9, 0.63), (0.25, thin_law, 0.4)]
    logs = {}
    for number, (diameter_mm, law, emissivity) in enumerate(wires):
        rig = replace(
            SMALL,
            params=Params(wire={"diameter_mm": diameter_mm}),
            laws={0.0: law},
            emissivity=emissivity,
            seed=number,
            pickup_k_a=pickups_k_a[number],
            **design,
        )
        logs |= {f"{diameter_mm}mm/{name}": data for name, data in simulated_logs(rig).items()}
    return logs


@pytest.fixture(scope="module")
def alike_folder(tmp_path_factory):
    """A study of two wires that follow the same law."""
    root = tmp_path_factory.mktemp("two wires")
    return make_study(root, logs_of_two_wires(), TWO_WIRES + "figures: {dpi: 50}")


@pytest.fixture(scope="module")
def alike(alike_folder):
    return smawire.run(alike_folder)


def test_the_points_of_both_wires_lie_on_the_true_law(alike):
    used = alike.points.query("used")
    true_nu = nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg))
    assert used.diameter_mm.value_counts().to_dict() == {0.5: 15, 0.25: 15}
    assert used.nu.to_numpy() == approx(true_nu, rel=0.015)


def test_two_wires_give_one_law(alike):
    (load,) = alike.fits["loads"]
    assert worst_error(load["polynomials"], TRUTH[0], (2e-7, 0.5)) < 0.01


def test_each_wire_has_its_own_emissivity(alike):
    wires = alike.fits["loads"][0]["wires"]
    assert [wire["emissivity"] for wire in wires] == approx([0.63, 0.4], rel=0.01)


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_a_prediction_takes_the_emissivity_of_its_own_wire(alike):
    prediction = smawire.predict(0.1, diameter_mm=[0.25, 0.5], fits=alike.fits)
    assert prediction.emissivity == approx([0.4, 0.63], rel=0.01)


def test_the_measured_resistance_is_that_of_the_first_wire(alike):
    assert alike.fits["loads"][0]["material"]["ohm_per_m"] == approx(4.3, rel=0.002)


def test_wires_that_follow_one_law_are_said_to_agree(alike, alike_folder):
    assert alike.comparison["wires_verdict"].startswith("The wires agree")
    assert "Do the wires agree?" in (alike_folder / "reports/report.html").read_text("utf-8")


def test_wires_that_differ_are_found_to(tmp_path):
    thin_law = replace(EQ_9, A=tuple(1.07 * a for a in EQ_9.A), C=tuple(1.07 * c for c in EQ_9.C))
    study = analyse(make_study(tmp_path, logs_of_two_wires(thin_law), TWO_WIRES))
    (pair,) = study.comparison["wire_pairs"]
    difference_percent = np.array(pair["grid"]["difference_percent"], dtype=float)
    assert pair["verdict"].startswith("The wires differ in open air")
    assert np.nanmedian(difference_percent) == approx(7, abs=0.5)


def table_of(diameter_mm):
    """Return the text of a flawless steady table of a wire of this diameter."""
    return exact_table({0: TRUTH[0]}, 0.5, diameter_mm / 1000)["steady.csv"].decode()


def study_of_tables(root, tables, diameter_mm):
    settings = {"wire": {"diameter_mm": diameter_mm}, "radiation": {"emissivity": 0.5}}
    logs = {name: text.encode() for name, text in tables.items()}
    return analyse(make_study(root, logs, json.dumps(settings)))


def test_the_diameter_may_be_in_the_path_the_sheet_or_a_tables_column(tmp_path):
    header, *rows = table_of(0.1).splitlines()
    with_column = [f"{header},Diameter (µm)", *(f"{row},100" for row in rows)]
    tables = {
        "steady_450mm_500um.csv": table_of(0.5),
        "steady_b.csv": table_of(0.25),
        "runs.csv": "file,diameter_mm\nsteady_b.csv,0.25\n",
        "steady_c.csv": "\n".join(with_column) + "\n",
    }
    study = study_of_tables(tmp_path, tables, [0.5, 0.25, 0.1])
    assert worst_error(study.loads[0]["polynomials"], TRUTH[0], (1e-8, 0.5)) < 0.003


def test_with_several_wires_a_file_that_names_none_is_refused(tmp_path):
    with pytest.raises(smawire.InputError, match=r"steady_b.csv: .* names none of them"):
        study_of_tables(tmp_path, {"steady_b.csv": table_of(0.25)}, [0.5, 0.25])


def test_with_one_wire_a_file_that_names_another_is_warned_of(tmp_path):
    study = study_of_tables(tmp_path, {"steady_500um.csv": table_of(0.5)}, 0.25)
    assert "it names 0.5 mm, but 0.25 mm is used" in study.warnings


def test_a_quarter_of_the_diameter_takes_eight_times_the_pressure():
    points = pd.DataFrame({"pressure_level_pa": [100, 800], "diameter_mm": [1, 0.25]})
    assert pressure_for_one_mm(points) == approx([100, 100])


@pytest.fixture(scope="module")
def in_a_jar_with_pickup(tmp_path_factory):
    logs = logs_of_two_wires(
        pickups_k_a=(3, -4), jar=True, pressures_torr=(700, 200, 30, 5, 1, 0.1), scan_s=1
    )
    root = tmp_path_factory.mktemp("in a jar")
    return analyse(make_study(root, logs, TWO_WIRES + "corrections: {pickup: true}"))


def test_each_wire_has_its_own_pickup(in_a_jar_with_pickup):
    pickups = in_a_jar_with_pickup.fits["rig"]["pickups"]
    assert [pickup["k_a"] for pickup in pickups] == approx([3, -4], abs=0.7)


def test_where_the_law_misfits_wires_are_compared_where_both_have_points(in_a_jar_with_pickup):
    (pair,) = in_a_jar_with_pickup.comparison["wire_pairs"]
    assert in_a_jar_with_pickup.loads[0]["fits_poorly"]
    # The thin wire's Ra is an eighth of the thick one's, which runs from 1.1e-8 to 0.53.
    assert max(pair["grid"]["ra"]) < 0.53 / 8 * 1.1


def test_one_wire_gets_no_verdict_on_wires(sample_results):
    assert "wires_verdict" not in sample_results.comparison
