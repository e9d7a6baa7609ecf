"""How the facts of a Finding are put into its sentence.

A field takes any of Python's formats, or one of these:

    {load:load}  {ra:ra}  ...    a format of _FORMATS
    {runs:# run}                 "3 runs", from a count or a list
    {runs:some [0] ([1:.1f] K)}  a list, joined as in _JOINS; the rest is the format of one item,
                                 with square brackets for braces
"""

from collections.abc import Callable
from string import Formatter
from typing import Any

from smawire.model.findings import Finding
from smawire.output.sentences.notes import ADVICE, USUAL_ADVICE
from smawire.phrases import counted, load_name, ra_text, some_of, torr_text

_DOUBTS = {
    "drift": "uncorrected drift",
    "transformation": "readings inside the transformation",
    "emissivity_range": "an emissivity outside 0 to 1",
    "emissivity_jump": "an emissivity that jumps at the hottest step",
    "leads": "thermocouple leads",
    "pickup": "voltage pickup",
}


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _lines(lines: Any) -> str:
    distinct = sorted(set(map(int, lines)))
    shown = ", ".join(map(str, distinct[:5])) + (", ..." if len(distinct) > 5 else "")
    return f"line{'s' * (len(distinct) > 1)} {shown}"


_FORMATS: dict[str, Callable[[Any], str]] = {
    "load": load_name,
    "ra": ra_text,
    "torr": torr_text,
    "lines": _lines,
    "capital": _capital,
    "p": lambda p: "p < 0.001" if p < 0.001 else f"p = {p:.2g}",
    "size": lambda value: f"{abs(value):.1f}",
    "side": lambda value: "above" if value > 0 else "below",
    "advice": lambda topic: ADVICE.get(topic, USUAL_ADVICE),
    "doubts": lambda flags: " and ".join(_DOUBTS[flag] for flag in _DOUBTS if flag in flags),
}
_JOINS: dict[str, Callable[[list[str]], str]] = {
    "some": some_of,
    ",": ", ".join,
    ";": "; ".join,
    "and": " and ".join,
    "to": lambda ends: " to ".join(dict.fromkeys(ends)),
    "distinct": lambda clauses: ". ".join(map(_capital, dict.fromkeys(clauses))),
    "sentences": lambda sentences: " ".join(map(_capital, sentences)),
}


def _count(value: Any, noun: str) -> str:
    count = value if isinstance(value, int) else len(value)
    return counted(count, noun) if noun else str(count)


class Phrasing(Formatter):
    def __init__(self, sentences: dict[str, str]) -> None:
        self.sentences = sentences

    def format_field(self, value: Any, format_spec: str) -> str:
        name, _, rest = format_spec.partition(" ")
        if value is None:
            return ""
        if isinstance(value, Finding):  # one that was read from a file is already worded
            words = value._text or self.format(self.sentences[value.kind], **value.facts)
            return _capital(words) if name == "capital" else words
        if name == "#":
            return _count(value, rest)
        if name in _JOINS:
            return _JOINS[name]([self._item(item, rest or "[0]") for item in value])
        return _FORMATS[name](value) if name in _FORMATS else format(value, format_spec)

    def _item(self, item: object, template: str) -> str:
        parts = item if isinstance(item, tuple) else (item,)
        return self.format(template.replace("[", "{").replace("]", "}"), *parts)
