"""`smawire diff`, with each kind of result."""

import json
import shutil
import subprocess
from dataclasses import replace

import pytest
from pytest import approx

from smawire import InputError
from smawire.cli.diff import diff
from smawire.cli.explain import explain
from smawire.simulation.logs import simulated_logs
from smawire.study.runner import run_stage
from support import NO_LEADS, ONE, ROOT, SMALL, analyse, cli, make_study, only, small_logs

pytestmark = pytest.mark.slow
STORED = ROOT / "tests/stored"


def worked(root):
    """Return the study's folder, after the stages whose results `diff` reads have run."""
    run_stage(root, "settings")
    analyse(root)
    return root


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    logs = {name: data for name, data in small_logs().items() if name != ONE}
    return worked(make_study(tmp_path_factory.mktemp("before"), logs, NO_LEADS))


@pytest.fixture(scope="module")
def after(tmp_path_factory):
    """One log more, and a margin that the loads meet."""
    settings = NO_LEADS + "compare: {equivalence_percent: 30}"
    return worked(make_study(tmp_path_factory.mktemp("after"), params=settings))


@pytest.fixture
def printed(capsys):
    """A function that runs `smawire diff` and returns what it prints, as JSON if asked for."""

    def run(*results, **options):
        diff(*map(str, results), **options)
        out = capsys.readouterr().out
        return json.loads(out) if options.get("as_json") else out

    return run


def test_two_folders_name_the_new_log(before, after, printed):
    runs = printed(before, after, as_json=True)["runs"]
    assert runs == {"known": True, "added": [ONE], "removed": [], "changed": []}
    assert f"1 run added: {ONE}" in printed(before, after)


def test_two_folders_name_the_setting_that_changed(before, after, printed):
    settings = printed(before, after, as_json=True)["settings"]
    assert settings == {"compare.equivalence_percent": {"old": 4, "new": 30}}


def test_a_new_log_moves_the_law_of_its_own_load_alone(before, after, printed):
    free, loaded = printed(before, after, as_json=True)["loads"]
    assert free["max_difference_percent"] == approx(0, abs=1e-3)
    assert 0.005 < loaded["max_difference_percent"] < 1


def test_two_folders_tell_that_the_verdict_changed(before, after, printed):
    assert printed(before, after, as_json=True)["verdict_changed"] is True
    assert "The verdict on stress has changed" in printed(before, after)


def with_run_sheet(study, copy, sheet):
    """Return a copy of the study, worked out again with this run sheet."""
    shutil.copytree(study, copy)
    (copy / "data/raw/runs.csv").write_text(sheet)
    return worked(copy)


def test_a_run_that_the_run_sheet_now_excludes_has_changed(after, printed, tmp_path):
    study = with_run_sheet(after, tmp_path / "study", f"file,exclude\n{ONE},yes\n")
    assert printed(after, study, as_json=True)["runs"]["what_changed"] == {ONE: "now excluded"}


def test_a_changed_ambient_in_the_run_sheet_is_named(tmp_path, printed):
    studies = []
    for ambient_c in (22, 26):
        sheet = f"file,ambient_c\n100MPa/,{ambient_c}\n".encode()
        logs = only("^100MPa/.*_0deg") | {"runs.csv": sheet}
        settings = NO_LEADS + "channels: {ambient_temperature: null}"
        studies.append(worked(make_study(tmp_path / str(ambient_c), logs, settings)))
    assert "5 runs changed (ambient 22 -> 26 °C)" in printed(*studies)


def test_two_campaigns_that_each_exclude_a_log_are_tested(tmp_path, printed):
    studies = []
    for seed in (1, 2):
        logs = simulated_logs(replace(SMALL, seed=seed))
        logs["runs.csv"] = f"file,exclude\n{ONE},yes\n".encode()
        studies.append(worked(make_study(tmp_path / str(seed), logs, NO_LEADS)))
    loads = printed(*studies, as_json=True)["loads"]
    assert None not in [load["p_value"] for load in loads]


def test_without_git_a_copy_of_fits_json_is_enough(before, after, printed, monkeypatch):
    monkeypatch.chdir(after)
    differences = printed(before / "reports/fits.json", as_json=True)
    assert differences["runs"]["added"] == [ONE]
    assert differences["verdict_changed"] is None


@pytest.mark.skipif(not shutil.which("git"), reason="git is not on PATH")
def test_a_revision_is_read_from_the_studys_own_place_in_git(before, after, printed, tmp_path):
    def git(*arguments):
        settings = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        subprocess.run(["git", *settings, *arguments], cwd=tmp_path, check=True)

    study = shutil.copytree(
        before, tmp_path / "my study", ignore=shutil.ignore_patterns("*.parquet")
    )
    git("init", "-q")
    git("commit", "-q", "--allow-empty", "-m", "nothing")
    git("add", ".")
    git("commit", "-q", "-m", "before")
    shutil.copytree(after, study, dirs_exist_ok=True)
    assert printed("HEAD", study, as_json=True) == printed(before, after, as_json=True)
    with pytest.raises(InputError, match=r"HEAD~1 has no reports/fits\.json"):
        printed("HEAD~1", study)


@pytest.mark.parametrize("folder", ["format1", "format1/study/reports", "6cad573/reports"])
def test_a_fits_json_that_names_no_runs_is_compared_but_not_tested(folder, after, printed):
    differences = printed(STORED / folder / "fits.json", after, as_json=True)
    assert [load["significant"] for load in differences["loads"]] == [None, None]
    assert "does not name its runs" in differences["remarks"][0]


@pytest.mark.parametrize("stored", ["26f2d07", "26f2d07/reports/fits.json"])
def test_a_result_without_the_errors_of_its_mounting_is_still_tested(stored, after, printed):
    differences = printed(STORED / stored, after, as_json=True)
    assert None not in [load["p_value"] for load in differences["loads"]]
    assert "without the errors of its mounting" in differences["remarks"][-1]


def test_a_folder_of_an_earlier_release_still_names_its_runs(printed, after):
    differences = printed(STORED / "format1/study", after, as_json=True)
    assert "simulated/100MPa/5torr_0deg_b.csv" in differences["runs"]["removed"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "there is no such folder or file, and git knows no such revision"),
        ("{\n{", "line 2: not JSON"),
        ("[]", "is damaged, or was not written by smawire"),
        ('{"format": 9}', "written by a newer smawire"),
    ],
)
def test_a_result_that_cannot_be_read_is_named(content, message, tmp_path, printed):
    if content:
        (tmp_path / "old.json").write_text(content)
    with pytest.raises(InputError, match=rf"old\.json.*{message}"):
        printed(tmp_path / "old.json", "paper")


def test_the_plot_over_the_paper_has_both_equations_and_says_simulated(after, tmp_path, printed):
    (tmp_path / "style").write_text("svg.fonttype: none")
    study = shutil.copytree(after, tmp_path / "study")
    (study / "params.yaml").write_text("figures: {style: ../style}")
    printed("paper", study, plot=tmp_path / "a.svg")
    drawing = (tmp_path / "a.svg").read_text("utf-8")
    for words in ("Eq. 8", "Eq. 9", "This study: simulated data, not a measurement"):
        assert f">{words}</text>" in drawing


def test_a_plot_with_an_unknown_suffix_is_refused(after, tmp_path, printed):
    with pytest.raises(InputError, match=r"must end in \.png"):
        printed("paper", after, plot=tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("edit", "is_stale"), [("figures: {dpi: 99}", False), ("wire: {diameter_mm: 0.4}", True)]
)
@pytest.mark.parametrize("command", ["diff", "explain"])
def test_settings_that_the_results_do_not_follow_yet_are_warned_of(
    after, tmp_path, capsys, command, edit, is_stale
):
    study = shutil.copytree(after, tmp_path / "study")
    (study / "params.yaml").write_text(f"{(after / 'params.yaml').read_text()}\n{edit}")
    if command == "diff":
        diff("paper", str(study))
    else:
        explain(ONE, study)
    warnings = capsys.readouterr().err
    assert ("warning" in warnings) == is_stale
    assert ("has changed under wire" in warnings) == is_stale


def test_the_study_is_found_from_a_folder_inside_it(after, printed, monkeypatch):
    monkeypatch.chdir(after / "data/raw")
    assert len(printed("paper", as_json=True)["loads"]) == 2


def test_the_command_line_prints_json(after):
    done = cli("diff", "paper", "--json", cwd=after)
    assert [load["load_mpa"] for load in json.loads(done.stdout)["loads"]] == [0, 100]
