"""A short log in a legacy code page keeps its names and its units."""

import pytest

from smawire.readers.log import WrongLayout
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs


def log_text(name, unit):
    return f"Time,{name} ({unit})\r\n0,21.5\r\n2,30.5\r\n"


def read(data, **layout):
    return parse_log(data, Logs(layouts={"*": layout}))


@pytest.mark.parametrize(
    ("encoding", "name", "unit"),
    [
        ("cp1252", "Wire", "°C"),
        ("cp1252", "Fühler", "°C"),
        ("cp1252", "Température", "C"),
        ("cp1250", "Teplota drátu měřená", "°C"),
        ("cp1251", "Температура", "°C"),
        ("cp1253", "Θερμοκρασία", "°C"),
        ("cp932", "温度", "℃"),
        ("cp932", "CH1", "ﾟC"),
        ("cp932", "測定温度", "C"),
        ("gbk", "温度", "℃"),
        ("gbk", "环境温度", "C"),
        ("cp950", "溫度", "℃"),
        ("cp949", "온도", "℃"),
        ("cp437", "Wire", "°C"),
        ("mac-roman", "Wire", "°C"),
    ],
)
def test_the_code_page_is_detected(encoding, name, unit):
    (channel,) = read(log_text(name, unit).encode(encoding)).channels
    assert (channel.name, channel.unit.base) == (name, "C")


def test_a_stated_encoding_is_used_where_the_guess_cannot_know_it():
    data = log_text("Провод", "C").encode("koi8-r")
    assert read(data).channels[0].name != "Провод"
    assert read(data, encoding="KOI8-R").channels[0].name == "Провод"


def test_a_few_damaged_bytes_do_not_speak_against_a_stated_encoding():
    data = log_text("温度", "℃").encode() + b"4,3\xff.5\r\n"
    assert read(data, encoding="utf-8").channels[0].name == "温度"


@pytest.mark.parametrize(
    ("written_in", "stated", "cause"),
    [
        ("cp1252", "utf-8", "line 1 holds bytes that are not text"),
        ("utf-8-sig", "cp1252", "byte-order mark of utf-8"),
        ("utf-16-le", "cp1252", "no number can be read"),
        ("cp1252", "utf-16-le", "no number can be read"),
    ],
)
def test_a_stated_encoding_that_does_not_fit_is_refused(written_in, stated, cause):
    with pytest.raises(WrongLayout, match=f"encoding: {stated}, but .*{cause}"):
        read(log_text("Wire", "°C").encode(written_in), encoding=stated)


@pytest.mark.parametrize("name", ["klingon", "hex"])
def test_a_name_that_is_no_encoding_of_text_is_refused_with_the_settings(name):
    with pytest.raises(ValueError, match="should be an encoding"):
        Logs(layouts={"*": {"encoding": name}})


def test_text_that_the_caller_has_decoded_is_not_decoded_again():
    settings = Logs(layouts={"*": {"encoding": "cp932"}})
    log = parse_log(log_text("温度", "℃").encode(), settings, decoded=True)
    assert log.channels[0].name == "温度"
