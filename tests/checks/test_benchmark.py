"""A study beside the known Nu of open air. The tables are made from the solved flow equations."""

import re

import numpy as np
import pytest
from pytest import approx

from support import NO_LEADS, analyse, make_study, only_uncertain, open_air_nu

SOUND = NO_LEADS + "radiation: {emissivity: 0}\nfit: {tie_a_to_n: []}\n"
DENSE = (700, 300, 100, 30)


def sound_rig(torr=DENSE, angles=(0,), loads=(0,), factor=lambda angle, torr: 1):
    """0.5 mm at 100 C in air at 22 C, with CoolProp's air at the film temperature."""
    rows = ["load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
    for load in loads:
        for angle in angles:
            for pressure in torr:
                density = pressure * 101325 / 760 / 287 / 334.15
                ra = 9.8 * 78 / 334.15 * 0.5e-3**3 * (density / 2.0145e-5) ** 2 * 0.7
                nu = open_air_nu(ra * max(np.cos(np.radians(angle)), 0.05)) * factor(
                    angle, pressure
                )
                rows.append(
                    f"{load},{angle},{pressure},{nu * np.pi * 0.45 * 0.028875 * 78},1,100,22"
                )
    return {"steady.csv": "\n".join([*rows, ""]).encode()}


def test_a_sound_rig_meets_it_and_thin_air_and_steep_wires_are_not_held_to_it(tmp_path):
    logs = sound_rig(
        (*DENSE, 5),
        (0, 30, 60, 75),
        factor=lambda angle, torr: 0.8 if torr < 30 else 1 + angle / 1e3,
    )
    study = analyse(make_study(tmp_path, logs, SOUND))
    gap = study.loads[0]["benchmark"]
    assert (gap["gap_percent"], gap["points"]) == (approx(-1, abs=0.7), 4)  # Fujii is 1 % high
    assert "benchmark" not in study.warnings
    inclined = {one["angle_deg"]: one["own"]["gap_percent"] for one in study.diagnostics["gaps"]}
    assert inclined == approx({0: -1, 30: 2, 60: 5}, abs=0.7)


@pytest.mark.parametrize(
    ("gauge_mm", "said"),
    [(400, "above.*gauge_length_mm or shunt_ohm set too low"), (500, "below.*set too high")],
)
def test_a_gauge_length_that_is_11_percent_off_is_caught_once(tmp_path, gauge_mm, said):
    settings = SOUND + f"wire: {{gauge_length_mm: {gauge_mm}}}"
    study = analyse(make_study(tmp_path, sound_rig(loads=(0, 100)), settings))
    (warning,) = [one for one in study.diagnostics["warnings"] if "benchmark" in one]
    assert re.search(said, warning)
    assert study.loads[100]["benchmark"]["gap_percent"] == approx(45000 / gauge_mm - 101, abs=0.7)


def test_the_interval_holds_the_rigs_errors_the_scatter_and_the_reference(tmp_path):
    """A shunt moves Nu in full. A gauge moves Ra twice over, and the known Nu by 0.1 of that."""
    logs = sound_rig(factor=lambda _, torr: 1.03 if torr in (700, 30) else 0.97)
    settings = SOUND + only_uncertain(shunt_percent=2, pressure_percent=10)
    gap = analyse(make_study(tmp_path, logs, settings)).loads[0]["benchmark"]
    scatter = 3 * (4 / 3) ** 0.5 / 2
    assert gap["u_percent"] == approx(np.linalg.norm([2, 2.05, 3 / 3**0.5, scatter]), rel=0.04)


def test_a_wire_in_a_narrow_tube_has_none(tmp_path):
    logs = sound_rig(factor=lambda *_: 1.3)
    study = analyse(make_study(tmp_path, logs, SOUND + "jar_diameter_mm: 10"))
    assert study.loads[0]["benchmark"] is None and "benchmark" not in study.warnings


def test_a_correction_that_leads_away_from_it_is_named(tmp_path):
    settings = SOUND.replace(NO_LEADS, "thermocouple: {lead_diameter_mm: 0.15}\n")
    study = analyse(make_study(tmp_path, sound_rig(), settings + "corrections: {leads: true}"))
    assert re.search(
        r"corrections.leads the study moves away.*from -[01]\.\d % to -1\d", study.warnings
    )
    assert "too large a correction for the thermocouple's leads" in study.warnings
    (gap,) = study.diagnostics["gaps"]
    assert gap["as_read"]["gap_percent"] == approx(-1, abs=0.7)


def test_without_a_benchmark_an_absurd_nu_is_still_caught(tmp_path):
    logs = sound_rig(angles=(90,), factor=lambda *_: 10)
    assert "Nu is implausible" in analyse(make_study(tmp_path, logs, SOUND)).warnings
