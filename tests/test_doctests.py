"""Every example in the package's docstrings runs, and prints what it says."""

import doctest
from importlib import import_module

import pytest

from support import ROOT

SOURCE = ROOT / "pipeline"
WITH_EXAMPLES = [
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(SOURCE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_the_examples_in_the_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = {name: doctest.testmod(import_module(name)) for name in WITH_EXAMPLES}
    assert [name for name, result in results.items() if result.failed or not result.attempted] == []
    assert {"smawire.errors", "smawire.study.results"} <= results.keys()
