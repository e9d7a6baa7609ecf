"""Findings and their words."""

import ast
import re

from smawire.output.sentences import SENTENCES
from support import ROOT


def test_every_kind_of_finding_has_a_sentence_and_every_sentence_is_used():
    sources = [path for path in (ROOT / "pipeline").rglob("*.py") if path.name != "sentences.py"]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_bytes()))]
    raised = {
        kind.value
        for node in nodes
        if isinstance(node, ast.Call) and node.args
        if re.search(r"(Finding|\.warn|\.warn_lines)$", ast.unparse(node.func))
        if ast.unparse(node.func) != "warnings.warn"
        for kind in (node.args[0], *ast.iter_child_nodes(node.args[0]))
        if isinstance(kind, ast.Constant)
    }
    assert len(raised) > 100 and raised <= SENTENCES.keys()
    assert SENTENCES.keys() <= {node.value for node in nodes if isinstance(node, ast.Constant)}
