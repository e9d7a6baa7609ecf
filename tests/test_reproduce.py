"""reproduce.py."""

import runpy

import pytest

from support import ROOT


def test_the_pointer_to_the_source_does_not_hold_the_checkouts_path(tmp_path):
    script = tmp_path / "Zoë 文" / "reproduce.py"
    pointer = script.parent / ".venv/Lib/site-packages/_editable_impl_smawire.pth"
    pointer.parent.mkdir(parents=True)
    pointer.write_text(str(script.parent / "pipeline"), encoding="utf-8")
    script.write_bytes((ROOT / "reproduce.py").read_bytes())
    runpy.run_path(str(script))["point_at_the_source"](script.parent / ".venv")
    assert (pointer.parent / pointer.read_text("ascii")).resolve() == script.parent / "pipeline"


@pytest.mark.parametrize(("arguments", "processes"), [([], "logical"), (["-n", "0"], 0)])
def test_the_tests_use_every_core_unless_told_otherwise(pytestconfig, arguments, processes):
    pytest_arguments = runpy.run_path(str(ROOT / "reproduce.py"))["pytest_arguments"]
    options = pytestconfig._parser.parse_known_args(pytest_arguments(arguments))
    assert options.numprocesses == processes
