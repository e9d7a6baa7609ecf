"""The manual's columns, examples and links are those of the product."""

import re
from typing import get_type_hints

import pandas as pd
import pytest
import yaml
from pytest import approx

from smawire.model.tables import Point
from smawire.settings.params import Params
from support import ROOT, analyse, make_study

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text, re.S)


def rows_under(heading):
    section = page("outputs.md").split(f"### {heading}\n")[1].split("\n#")[0]
    return re.findall(r"^\| (`.*?) \| (.*) \|$", section, re.M)


@pytest.mark.parametrize("file", ["table1.csv", "fig2.csv", "points.csv"])
def test_the_columns_listed_are_those_written(sample, file):
    listed = [name for names, _ in rows_under(file) for name in re.findall(r"\w+", names)]
    assert listed == list(pd.read_csv(sample / "reports" / file))


def test_the_points_columns_are_explained_as_they_are_declared():
    declared = get_type_hints(Point, include_extras=True).items()
    assert rows_under("points.csv") == [(f"`{n}`", kind.__metadata__[0]) for n, kind in declared]


def test_every_example_of_settings_is_valid():
    examples = [block for path in PAGES for block in blocks(path.read_text("utf-8"), "yaml")]
    assert len([Params(**yaml.safe_load(example)) for example in examples]) > 5


def test_the_example_of_a_platinum_wire_gives_the_rise_that_it_states(tmp_path):
    text = page("other-rigs.md")
    table = {"steady_0MPa_760torr_90deg.csv": blocks(text, "csv")[0].encode()}
    hottest = analyse(make_study(tmp_path, table, blocks(text, "yaml")[0])).points.iloc[-1]
    stated = float(re.search(r"([\d.]+) K warmer", text)[1])
    assert hottest.wire_k - hottest.ambient_k == approx(stated, abs=0.1)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    links = re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', path.read_text("utf-8"))
    for name, anchor in links:
        target = path.parent / (name or path.name)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in (re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings)
