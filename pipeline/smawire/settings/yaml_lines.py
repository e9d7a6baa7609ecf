"""The text of params.yaml as plain dicts, lists and strings, with the line of each name."""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from smawire.settings.section import Key


@dataclass(frozen=True, order=True)
class Fault:
    """Something wrong in params.yaml, and the line where it is, counted from 1."""

    line: int
    cause: str


@dataclass
class ParsedYaml:
    """What a YAML text holds. Every scalar stays text, so that 0101 is not read as octal."""

    content: Any = None
    lines: dict[Key, int] = field(default_factory=dict)  # an item of a list is named by its index
    faults: list[Fault] = field(default_factory=list)


def parse_yaml(text: str) -> ParsedYaml:
    """Return what the text holds. If it is not YAML, there is no content, and a fault says why."""
    text = text.replace("\u00a0", " ")  # a no-break space, pasted from a web page
    text = re.sub(r"(?<=\S)[ \t]*\t", " ", text)  # PyYAML refuses a tab even before a comment
    parsed = ParsedYaml()
    try:
        parsed.content = _plain(yaml.compose(text, yaml.SafeLoader), (), parsed)
    except (yaml.YAMLError, RecursionError) as error:
        return ParsedYaml(faults=[_syntax_fault(error, text)])
    return parsed


def _syntax_fault(error: Exception, text: str) -> Fault:
    """Return the line and the cause of an error that PyYAML raised."""
    if isinstance(error, yaml.reader.ReaderError):
        return Fault(text.count("\n", 0, error.position) + 1, "this is not YAML text")
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return Fault(1, "this is not YAML text")
    cause = error.problem or "this is not YAML text"
    if "\\t" in cause:
        cause += " (indent with spaces, not tabs)"
    # PyYAML notices a missing bracket, quote or colon only on a later line.
    was_left_open = re.search("flow (mapping|sequence)|quoted|simple key", error.context or "")
    if was_left_open and error.context_mark:
        hint = "look for a missing bracket, comma, quote or colon"
        return Fault(error.context_mark.line + 1, f"{cause} ({hint})")
    return Fault(error.problem_mark.line + 1, cause)


def _plain(node: yaml.Node | None, key: Key, parsed: ParsedYaml) -> Any:
    """Return the node at `key` as a dict, a list, text or None, and note its lines in `parsed`."""
    if isinstance(node, yaml.MappingNode):
        return _plain_mapping(node, key, parsed)
    if isinstance(node, yaml.SequenceNode):
        items = []
        for index, item in enumerate(node.value):
            parsed.lines[*key, str(index)] = item.start_mark.line + 1
            items.append(_plain(item, (*key, str(index)), parsed))
        return items
    if node is None or node.tag.endswith(":null") or node.value.lower() == "none":
        return None
    return node.value.strip()


def _plain_mapping(node: yaml.MappingNode, key: Key, parsed: ParsedYaml) -> dict[str, Any]:
    """Return a mapping as a dict with names in lower case. A name that comes twice is a fault."""
    # Under logs.layouts, the names of files and of columns are the user's own, and keep their case.
    holds_parts_of_a_layout = len(key) == 3
    keeps_case = key[:2] == ("logs", "layouts") and not holds_parts_of_a_layout
    mapping = {}
    for name_node, value in node.value:
        name = str(name_node.value).strip()
        if not keeps_case:
            name = name.lower()
        inner_key = (*key, name)
        line = name_node.start_mark.line + 1
        if name in mapping:
            remedy = f"change the first, at line {parsed.lines[inner_key]}, and delete the second"
            parsed.faults.append(Fault(line, f"{'.'.join(inner_key)} is set twice; {remedy}"))
        parsed.lines[inner_key] = line
        mapping[name] = _plain(value, inner_key, parsed)
    return mapping
