"""The table of stages, and the dvc.yaml that follows from it."""

import pytest
import yaml

from smawire.model import paths
from smawire.settings.params import Params
from smawire.study import update
from smawire.study.dvc_file import dvc_yaml
from smawire.study.stages import STAGES
from smawire.study.store import Study
from support import ROOT, snapshot


def test_the_checkouts_dvc_yaml_is_current():
    """If not: python -m smawire.study.dvc_file"""
    assert (ROOT / "dvc.yaml").read_text(encoding="utf-8") == dvc_yaml(with_code=True)


def test_a_stage_depends_on_its_own_code_and_not_on_that_of_later_stages():
    stages = yaml.safe_load(dvc_yaml(with_code=True))["stages"]
    for folder, first in (("steady", "steady"), ("fitting", "fit"), ("checks", "diagnose")):
        users = (n for n, s in stages.items() if f"pipeline/smawire/{folder}" in str(s["deps"]))
        assert next(users) == first


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_declares_the_files_and_settings_that_it_uses(name, sample, tmp_path, monkeypatch):
    read, asked, stage = set(), set(), STAGES[name]

    class WatchedUpdate(update.Update):
        def source(self, file):
            read.add(file)
            return super().source(file)

    class WatchedParams(Params):
        def __getattribute__(self, setting):
            asked.add(setting)
            return super().__getattribute__(setting)

    params = WatchedParams(figures={"dpi": 50})
    asked.clear()
    stage.work(Study(WatchedUpdate(sample, tmp_path), params))
    assert read == set(stage.reads) - {paths.PARAMS, paths.RAW, paths.SETTINGS}
    assert set(snapshot(tmp_path / "new")) == set(stage.writes)
    if not {paths.PARAMS, paths.SETTINGS} & set(stage.reads):  # which hold every setting
        # Ingest only refuses early what the radiation stage would.
        excused = {"radiation"} if name == "ingest" else set()
        assert asked & Params.model_fields.keys() <= {*stage.settings, *excused}
