"""Each dvc.yaml says what its stages really use."""

import ast
import inspect
from types import SimpleNamespace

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
FIRST = yaml.safe_load((ROOT / "tests/stored/format1/study/dvc.yaml").read_bytes())["stages"]
SECOND = yaml.safe_load((ROOT / "tests/stored/6cad573/dvc.yaml").read_bytes())["stages"]


def code_of(stage):
    return [ROOT / name for name in OURS["stages"][stage]["deps"] if name.startswith("pipeline/")]


def imported(source, files):
    """Return `files`, with the files of smawire that the source imports, directly or not."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            for module in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names)):
                path = ROOT / "pipeline" / f"{module.replace('.', '/')}.py"
                if path.exists() and path not in files:
                    files.add(path)
                    imported(path.read_text(encoding="utf-8"), files)
    return files


def test_the_checkouts_dvc_yaml_is_a_new_studys_with_the_code_added():
    stages = {
        name: stage | {"deps": [dep for dep in stage["deps"] if not dep.startswith("pipeline/")]}
        for name, stage in OURS["stages"].items()
    }
    assert OURS | {"stages": stages} == NEW


def test_dvc_yaml_runs_each_stage_in_order():
    commands = [stage["cmd"] for stage in NEW["stages"].values()]
    assert commands == [f"smawire run --stage {name}" for name in STAGES]


def test_dvc_neither_deletes_nor_caches_an_output():
    for stage in NEW["stages"].values():
        for entry in stage["outs"] + stage.get("metrics", []):
            assert all(flags == {"cache": False, "persist": True} for flags in entry.values())


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_of_the_checkout_depends_on_all_its_code(name):
    source = "\n".join(map(inspect.getsource, STAGES[name]))
    used = imported(f"{source}\nfrom smawire.study import store", set())
    declared = code_of(name)
    assert all(path.exists() for path in declared)
    assert [path for path in used if not any(map(path.is_relative_to, declared))] == []


@pytest.mark.parametrize("name", ["ingest", "fit"])
def test_a_change_to_the_figures_code_does_not_rerun_the_numbers(name):
    figures = ROOT / "pipeline/smawire/output/figures"
    assert not any(figures.is_relative_to(path) for path in code_of(name))


def used_by(task, study, staging):
    """Return the files that a task reads, those it writes, and the sections of settings it uses."""
    read = set()
    asked = set()

    class WatchedUpdate(update.Update):
        def newest(self, file):
            read.add(file)
            return super().newest(file)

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
    """Return those sections of the settings whose change would not make the stage run again."""
    if {paths.PARAMS, paths.SETTINGS} & set(stage["deps"]):  # which hold every setting
        return set()
    watched = [name for entry in stage.get("params", []) for name in entry[paths.SETTINGS]]
    return sections.difference(watched, *(stand_ins.get(name, []) for name in watched))


@pytest.fixture(scope="module")
def uses(sample, tmp_path_factory):
    """What each task reads, writes and asks of the settings, by the task's name."""
    folder = tmp_path_factory.mktemp("staging")
    uses = {}
    for name, task in TASKS.items():
        read, written, sections = used_by(task, sample, folder / name)
        written.discard(paths.LOG_RECORD)  # DVC must never restore it, so it is not an output
        uses[name] = SimpleNamespace(read=read, written=written, sections=sections)
    return uses


@pytest.mark.slow
@pytest.mark.parametrize("name", STAGES)
def test_a_stage_declares_the_files_that_it_uses(name, uses):
    stage = NEW["stages"][name]
    read = set().union(*(uses[task.__name__].read for task in STAGES[name]))
    written = set().union(*(uses[task.__name__].written for task in STAGES[name]))
    assert written == outputs(stage) - {paths.LOG_LIST}  # which is written after the tasks
    assert read - written == set(stage["deps"]) - {paths.PARAMS, paths.RAW, paths.SETTINGS}


@pytest.mark.slow
@pytest.mark.parametrize("name", STAGES)
def test_a_stage_watches_the_settings_that_it_uses(name, uses):
    for task in STAGES[name]:
        assert not unwatched(NEW["stages"][name], uses[task.__name__].sections, {})


@pytest.mark.slow
@pytest.mark.parametrize("name", TASKS)
def test_a_task_writes_the_files_that_an_older_dvc_yaml_expects(name, uses):
    assert uses[name].written == outputs(SECOND[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", TASKS)
def test_an_older_dvc_yaml_watches_the_settings_of_a_task_or_their_stand_in(name, uses):
    assert not unwatched(FIRST[name], uses[name].sections, STAND_INS)
    assert not unwatched(SECOND[name], uses[name].sections, STAND_INS)


@pytest.mark.slow
def test_dvc_reruns_only_what_a_change_touches(tmp_path):
    make_study(tmp_path, only("^0MPa|1e-7"), "figures: {dpi: 50}")
    init_study(tmp_path)
    assert repro(tmp_path) == list(STAGES)
    (tmp_path / "data/raw/~$run.xlsx").write_text("the lock file of Excel")
    assert repro(tmp_path) == []
    (tmp_path / "params.yaml").write_text("figures: {dpi: 51}")
    assert repro(tmp_path) == ["settings", "report"]
    (tmp_path / "params.yaml").write_text("figures: {dpi: 51}\nfit: {tie_a_to_n: [0]}")
    assert repro(tmp_path) == ["settings", "fit", "report"]
