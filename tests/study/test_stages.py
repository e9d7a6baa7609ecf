"""Each dvc.yaml says what its stages really use."""

import ast
import inspect

import pytest
import yaml

from smawire.model import paths
from smawire.settings.params import Params
from smawire.study import update
from smawire.study.dvc_blind_spots import STAND_INS
from smawire.study.new import init_study, template
from smawire.study.stages import STAGES, TASKS
from smawire.study.store import Study
from support import ROOT, make_study, only, repro, snapshot

NEW = yaml.safe_load(template("stages.yaml"))
OURS = yaml.safe_load((ROOT / "dvc.yaml").read_bytes())
FIRST, SECOND = (
    yaml.safe_load((ROOT / "tests/stored" / study / "dvc.yaml").read_bytes())["stages"]
    for study in ("format1/study", "6cad573")
)


def code_of(stage):
    return [ROOT / name for name in OURS["stages"][stage]["deps"] if name.startswith("pipeline/")]


def imported(source, found):
    """The files of smawire that this source imports, and all that those import."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            for module in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names)):
                path = ROOT / "pipeline" / f"{module.replace('.', '/')}.py"
                if path.exists() and path not in found:
                    found.add(path)
                    imported(path.read_text(encoding="utf-8"), found)
    return found


def test_the_checkouts_dvc_yaml_is_a_new_studys_with_the_code_added():
    stages = {
        name: stage | {"deps": [dep for dep in stage["deps"] if not dep.startswith("pipeline/")]}
        for name, stage in OURS["stages"].items()
    }
    assert OURS | {"stages": stages} == NEW
    assert [stage["cmd"] for stage in stages.values()] == [
        f"smawire run --stage {name}" for name in STAGES
    ]


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_of_the_checkout_depends_on_all_its_code_and_on_no_figure_before_its_time(name):
    source = "\n".join(map(inspect.getsource, STAGES[name]))
    used = imported(f"{source}\nfrom smawire.study import store", set())
    declared = code_of(name)
    assert all(path.exists() for path in declared)
    assert [path for path in used if not any(map(path.is_relative_to, declared))] == []
    draws = any(map((ROOT / "pipeline/smawire/output/figures").is_relative_to, declared))
    assert draws == (name in ("settings", "report"))


def used_by(task, study, staging):
    """The files that a task reads and writes, and the sections of the settings that it asks for."""
    read, asked = set(), set()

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
    task(Study(WatchedUpdate(study, staging), params))
    # Ingest only refuses early what the reduction would.
    excused = {"radiation"} if task is TASKS["ingest"] else set()
    return read, set(snapshot(staging / "new")), asked & Params.model_fields.keys() - excused


def outputs(stage):
    return {file for entry in stage["outs"] + stage.get("metrics", []) for file in entry}


def unwatched(stage, sections, stand_ins):
    if {paths.PARAMS, paths.SETTINGS} & set(stage["deps"]):  # which hold every setting
        return set()
    watched = [name for entry in stage.get("params", []) for name in entry[paths.SETTINGS]]
    return sections.difference(watched, *(stand_ins.get(name, []) for name in watched))


@pytest.mark.slow
@pytest.mark.parametrize("name", STAGES)
def test_a_stage_declares_the_files_and_settings_that_it_uses(name, sample, tmp_path):
    stage, all_read, all_written = NEW["stages"][name], set(), set()
    for task in STAGES[name]:
        read, written, sections = used_by(task, sample, tmp_path / task.__name__)
        written.discard(paths.LOG_RECORD)  # DVC must not restore it, so it is no output
        all_read |= read
        all_written |= written
        assert written == outputs(SECOND[task.__name__])
        assert not unwatched(stage, sections, {})
        assert not unwatched(FIRST[task.__name__], sections, STAND_INS)
        assert not unwatched(SECOND[task.__name__], sections, STAND_INS)
    assert all_written == outputs(stage) - {paths.LOG_LIST}  # the runner writes that
    assert all_read - all_written == set(stage["deps"]) - {paths.PARAMS, paths.RAW, paths.SETTINGS}
    flags = [flags for entry in stage["outs"] for flags in entry.values()]
    assert all(one == {"cache": False, "persist": True} for one in flags)


@pytest.mark.slow
def test_dvc_reruns_only_what_a_change_touches(tmp_path):
    make_study(tmp_path, only("^0MPa|1e-7"), "figures: {dpi: 50}")
    init_study(tmp_path)
    assert repro(tmp_path) == list(STAGES)
    assert repro(tmp_path) == []
    (tmp_path / "params.yaml").write_text("figures: {dpi: 51}")
    assert repro(tmp_path) == ["settings", "report"]
    (tmp_path / "params.yaml").write_text("figures: {dpi: 51}\nfit: {tie_a_to_n: [0]}")
    assert repro(tmp_path) == ["settings", "fit", "report"]
