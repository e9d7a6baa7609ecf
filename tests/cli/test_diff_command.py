"""`smawire diff`, with each kind of side."""

import json
import shutil
import subprocess

import pytest
from pytest import approx

from smawire import InputError
from smawire.cli.diff import diff
from smawire.cli.explain import explain
from smawire.study.runner import run_stage
from support import NO_LEADS, ONE, ROOT, analyse, cli, make_study, small_logs

pytestmark = pytest.mark.slow
STORED = ROOT / "tests/stored"


def worked(root):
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
    def run(*sides, **options):
        diff(*map(str, sides), **options)
        out = capsys.readouterr().out
        return json.loads(out) if options.get("as_json") else out

    return run


def test_two_folders_name_the_new_log_the_setting_and_the_change_of_verdict(before, after, printed):
    found = printed(before, after, as_json=True)
    assert found["runs"] == {"known": True, "added": [ONE], "removed": [], "changed": []}
    assert found["settings"] == {"compare.equivalence_percent": {"old": 4, "new": 30}}
    free, loaded = found["loads"]
    assert free["max_difference_percent"] == approx(0, abs=1e-3) and free["significant"] is None
    assert 0.005 < loaded["max_difference_percent"] < 1 and loaded["significant"] is None
    assert found["verdict_changed"] is True
    words = printed(before, after)
    assert f"1 run added: {ONE}" in words and "The verdict on stress has changed" in words


def test_a_run_that_the_run_sheet_now_excludes_has_changed(after, printed, tmp_path):
    study = shutil.copytree(after, tmp_path / "study")
    (study / "data/raw/runs.csv").write_text(f"file,exclude\n{ONE},yes\n")
    assert printed(after, worked(study), as_json=True)["runs"]["changed"] == [ONE]


def test_without_git_a_copy_of_fits_json_is_enough(before, after, printed, monkeypatch):
    monkeypatch.chdir(after)
    found = printed(before / "reports/fits.json", as_json=True)
    assert found["runs"]["added"] == [ONE] and found["verdict_changed"] is None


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


@pytest.mark.parametrize(
    "stored",
    [path for path in sorted(STORED.rglob("fits.json")) if "26f2d07" not in path.parts],
    ids=lambda path: path.parent.name,
)
def test_what_earlier_releases_stored_is_compared_but_not_tested(stored, after, printed):
    found = printed(stored, after, as_json=True)
    assert [load["significant"] for load in found["loads"]] == [None, None]
    assert "does not name its runs" in found["remarks"][0]


def test_a_folder_of_an_earlier_release_still_names_its_runs(printed, after):
    found = printed(STORED / "format1/study", after, as_json=True)
    assert "simulated/100MPa/5torr_0deg_b.csv" in found["runs"]["removed"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "there is no such folder or file, and git knows no such revision"),
        ("{\n{", "line 2: not JSON"),
        ("[]", "is damaged, or was not written by smawire"),
        ('{"format": 9}', "written by a newer smawire"),
    ],
)
def test_a_side_that_cannot_be_read_is_named(content, message, tmp_path, printed):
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
    with pytest.raises(InputError, match=r"must end in \.png"):
        printed("paper", study, plot=tmp_path / "a.csv")


def test_settings_that_the_results_do_not_follow_yet_are_warned_of(after, tmp_path, capsys):
    study = shutil.copytree(after, tmp_path / "study")
    for edit, count in (("figures: {dpi: 99}", 0), ("wire: {diameter_mm: 0.4}", 2)):
        (study / "params.yaml").write_text(f"{(after / 'params.yaml').read_text()}\n{edit}")
        diff("paper", str(study))
        explain(ONE, study)
        warnings = capsys.readouterr().err
        assert warnings.count("warning") == warnings.count("has changed under wire") == count


def test_the_command_line(after):
    done = cli("diff", "paper", "--json", cwd=after)
    assert [load["load_mpa"] for load in json.loads(done.stdout)["loads"]] == [0, 100]
