"""reproduce.py, where Windows differs."""

import runpy

from support import ROOT


def test_the_pointer_to_the_source_does_not_hold_the_checkouts_path(tmp_path):
    script = tmp_path / "Zoë 文" / "reproduce.py"
    pointer = script.parent / ".venv/Lib/site-packages/_editable_impl_smawire.pth"
    pointer.parent.mkdir(parents=True)
    pointer.write_text(str(script.parent / "pipeline"), encoding="utf-8")
    script.write_bytes((ROOT / "reproduce.py").read_bytes())
    runpy.run_path(str(script))["point_at_the_source"](script.parent / ".venv")
    assert (pointer.parent / pointer.read_text("ascii")).resolve() == script.parent / "pipeline"
