"""Reading params.yaml: as people write it, and with each fault named by its line."""

import pytest
import yaml

from smawire import InputError
from smawire.settings.params import Params
from smawire.settings.params_file import load_params
from smawire.study.new import template


@pytest.fixture
def load(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "params.yaml").write_bytes(text.encode(encoding))
        return load_params(tmp_path / "params.yaml")

    return from_text


@pytest.mark.parametrize(
    "text", ["", "# nothing\n", "wire:\n  # diameter_mm: 1\n", template("params.yaml")]
)
def test_absent_settings_and_the_template_are_the_defaults(load, text):
    assert load(text) == Params()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_as_people_write_them(load, encoding):
    text = (
        "# 25 °C\r\nWire: {diameter_mm: 3e-1}\r\nchannels: {wire_voltage: 0107}\r\nfit: "
        "{tie_a_to_n: 50, steps: Hottest}\r\n"
    )
    params = load(text, encoding)
    assert params.wire.diameter_mm == 0.3
    assert params.channels.wire_voltage == "0107"
    assert params.fit.tie_a_to_n == (50,)


def test_tabs_before_comments_and_signs_for_words(load):
    logs = load(
        'logs:\t# ours\n  decimal_mark: ","\n  units: {wire_temperature: °F}\t# probe\n'
    ).logs
    assert (logs.decimal_mark, logs.units.wire_temperature) == ("comma", "f")


def test_every_fault_is_listed_with_its_line(load):
    with pytest.raises(InputError) as caught:
        load(
            "wire:\n  diamter_mm: 1\n  length_mm: -3\nshunt_ohm: 0,05\nemissivity: 0.6\n"
            "radiation: {emissivity: 1.5}\nsteady: {readings: 5, readings: 6}\nchannels: "
            "{wire_voltage: 102}\n"
        )
    expected = [
        "line 2: unknown setting wire.diamter_mm; did you mean wire.diameter_mm?",
        "line 3: wire.length_mm is '-3'",
        "line 4: shunt_ohm is '0,05', but should be a valid number (write a decimal point)",
        "line 5: unknown setting emissivity; did you mean radiation.emissivity?",
        "line 6: radiation.emissivity is '1.5'",
        "line 7: steady.readings is set twice; change the first, at line 7",
        "line 8: channels: wire_voltage and shunt_voltage are both channel 102",
    ]
    for problem, part in zip(caught.value.problems, expected, strict=True):
        assert part in problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("wire:\n\tdiameter_mm: 1\n", "line 2.*tabs"),
        ("shunt_ohm:\n", "line 1: shunt_ohm is empty"),
        ("shunt_ohm: .nan\n", "shunt_ohm"),
        ("shunt_ohm: true\n", "shunt_ohm"),
        ("wire: 0.5\n", "wire should hold settings"),
        ("wire: {diameter_mm: 0.0005}\n", "diameter_mm"),
        ("wire: {length_mm: 300}\n", "gauge_length_mm .450. exceeds"),
        ("material: {heating_c: [90]}\n", "heating_c"),
        ("- 1\n", "name: value"),
        ("corrections: {foo: true}\n", "corrections.foo; corrections may have .*drift, "),
        ("shunt: 1\n", "did you mean shunt_ohm"),
    ],
)
def test_bad_settings_name_their_cause(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["wire:", "  length_mm: 500", "  gauge_length_mm: 600"], "line 3: .*exceeds"),
        (["wire:", "  diameter_mm: 1", "  length_mm: 300"], "line 3: .*exceeds"),
        (["wire:", "  gauge_length_mm:", "    0: 450", "    100: 4"], "line 4: .*is '4'.*than"),
        (
            ["wire:", "  gauge_length_mm:", "    0: 450", "    100MPa: 432"],
            "line 4: .*has '100mpa'",
        ),
        (["wire:", "  diameter_mm:", "  - 0.5", "  - thin"], "line 4: .*has 'thin'"),
        (["radiation:", "  emissivity:", "    0: 0.6", "    100: 6"], "line 4: .*is '6'"),
        (["channels:", "  wire_voltage: 101", "  pressure: 101"], "line 3: .*both channel 101"),
        (["channels:", "  current: null", "  wire_voltage: 103"], "line 3: .*both channel 103"),
        (["material:", "  heating_c: [75, 95]", "  cooling_c: [45, 65]"], "line 3: .*must fall"),
        (["material:", "  cooling_c: [65, 45]", "  heating_c: [95, 75]"], "line 3: .*must rise"),
        (["shunt_ohm: 1", "resistance:", "  at_c: 0", "  per_k: 0.004"], "line 4: .*transforms"),
        (["shunt_ohm: 1", "jar_diameter_mm: 0.3"], "line 2: .*must exceed"),
        (["logs:", "  layouts:", "    A.csv:", "      clock: t", "      clok: t"], "line 5: "),
        (["logs:", "  layouts:", "    A.csv:", "      first_line: -1"], "line 4: .*first_line"),
        (["shunt_ohm: 1", "wire: {length_mm: 500", "", "air:", "  x: 1"], "line 2: .*bracket"),
        (["shunt_ohm: 1", "jar_diameter_mm 300", "", "air:"], "line 2: .*colon"),
        (["shunt_ohm: 1", "logs: {sheet: 'one}", "", "air:"], "line 2: .*quote"),
        (["shunt_ohm: 1", "# one", "# two \x07"], "line 3: this is not YAML"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_fault_is_given_the_line_that_must_change(load, lines, fault, line_end):
    with pytest.raises(InputError, match=f"^params.yaml, {fault}"):
        load(line_end.join([*lines, ""]))


def names_in(settings):
    """Return the nested settings with every value replaced by None."""
    return {
        name: names_in(value) if isinstance(value, dict) else None
        for name, value in settings.items()
    }


def test_the_template_explains_every_setting():
    written = names_in(yaml.safe_load(template("params.yaml")))
    known = names_in(Params().model_dump())
    known["logs"] |= {"units": {}, "layouts": None}  # one line explains them all
    assert written == known
