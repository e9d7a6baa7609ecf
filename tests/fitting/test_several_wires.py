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

TWO = "wire: {diameter_mm: [0.5, 0.25]}\n" + NO_LEADS


def two_wires(thin_law=EQ_9, pickups=(0, 0), **flaws):
    logs = {}
    for seed, (mm, law, emissivity) in enumerate([(0.5, EQ_9, 0.63), (0.25, thin_law, 0.4)]):
        params = Params(wire={"diameter_mm": mm})
        rig = replace(
            SMALL,
            params=params,
            laws={0.0: law},
            emissivity=emissivity,
            seed=seed,
            pickup_k_a=pickups[seed],
            **{"pressures_torr": (700, 200, 30, 5, 1)} | flaws,
        )
        logs |= {f"{mm}mm/{name}": data for name, data in simulated_logs(rig).items()}
    return logs


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_two_wires_give_one_law_each_with_its_own_emissivity(tmp_path):
    results = smawire.run(make_study(tmp_path, two_wires(), TWO + "figures: {dpi: 50}"))
    (load,), used = results.fits["loads"], results.points.query("used")
    error = (used.nu / nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg)) - 1).abs().max()
    print(f"points within {error:.2%}")
    assert used.diameter_mm.value_counts().to_dict() == {0.5: 15, 0.25: 15} and error < 0.015
    assert worst_error(load["polynomials"], TRUTH[0], (2e-7, 0.5)) < 0.01
    assert [wire["emissivity"] for wire in load["wires"]] == approx([0.63, 0.4], rel=0.01)
    assert smawire.predict(0.1, diameter_mm=[0.25, 0.5], fits=results.fits).emissivity == approx(
        [0.4, 0.63], rel=0.01
    )
    assert load["material"]["ohm_per_m"] == approx(4.3, rel=0.002)
    assert results.comparison["wires_verdict"].startswith("The wires agree")
    assert "Do the wires agree?" in (tmp_path / "reports/report.html").read_text("utf-8")


@pytest.mark.slow
def test_wires_that_differ_are_found_to(tmp_path):
    thin = replace(EQ_9, A=tuple(1.07 * a for a in EQ_9.A), C=tuple(1.07 * c for c in EQ_9.C))
    (pair,) = analyse(make_study(tmp_path, two_wires(thin), TWO)).comparison["wire_pairs"]
    assert pair["verdict"].startswith("The wires differ in open air")
    assert np.nanmedian(np.array(pair["grid"]["difference_percent"], float)) == approx(7, abs=0.5)


@pytest.mark.slow
def test_the_diameter_may_be_in_the_path_the_sheet_or_a_tables_column(tmp_path):
    def rows(mm):
        return exact_table({0: TRUTH[0]}, 0.5, mm / 1000)["steady.csv"].decode().splitlines()

    header, *thinnest = rows(0.1)
    logs = {
        "steady_450mm_500um.csv": "\n".join(rows(0.5)),
        "steady_b.csv": "\n".join(rows(0.25)),
        "steady_c.csv": "\n".join([f"{header},Diameter (µm)", *(f"{row},100" for row in thinnest)]),
        "runs.csv": "file,diameter_mm\nsteady_b.csv,0.25",
    }
    settings = {"wire": {"diameter_mm": [0.5, 0.25, 0.1]}, "radiation": {"emissivity": 0.5}}
    make_study(
        tmp_path, {name: f"{text}\n".encode() for name, text in logs.items()}, json.dumps(settings)
    )
    assert worst_error(analyse(tmp_path).loads[0]["polynomials"], TRUTH[0], (1e-8, 0.5)) < 0.003
    (tmp_path / "data/raw/runs.csv").unlink()
    with pytest.raises(smawire.InputError, match=r"steady_b.csv: .* names none of them"):
        analyse(tmp_path)
    make_study(tmp_path, {}, "wire: {diameter_mm: 0.25}\nradiation: {emissivity: 0.5}")
    assert "it names 0.5 mm, but 0.25 mm is used" in analyse(tmp_path).warnings


def test_a_quarter_of_the_diameter_takes_eight_times_the_pressure():
    points = pd.DataFrame({"pressure_level_pa": [100, 800], "diameter_mm": [1, 0.25]})
    assert pressure_for_one_mm(points) == approx([100, 100])


@pytest.mark.slow
def test_each_wire_has_its_own_pickup_and_a_misfit_is_compared_where_both_have_points(tmp_path):
    logs = two_wires(pickups=(3, -4), jar=True, pressures_torr=(700, 200, 30, 5, 1, 0.1), scan_s=1)
    study = analyse(make_study(tmp_path, logs, TWO + "corrections: {pickup: true}"))
    assert [one["k_a"] for one in study.fits["rig"]["pickups"]] == approx([3, -4], abs=0.7)
    (pair,) = study.comparison["wire_pairs"]
    # The thin wire's Ra is an eighth of the thick one's, which runs from 1.1e-8 to 0.53.
    assert study.loads[0]["fits_poorly"] and max(pair["grid"]["ra"]) < 0.53 / 8 * 1.1


def test_one_wire_gets_no_verdict_on_wires(sample_results):
    assert "wires_verdict" not in sample_results.comparison
