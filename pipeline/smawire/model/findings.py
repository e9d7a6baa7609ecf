"""Something that the user must be told."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Topic:
    """The heading under which like findings about many files are counted together."""

    name: str
    advice: str = ""  # what the user must do. With advice it is a warning; without, a note


class Finding:
    """A kind, which code may match on, and its words, which are written where it is found."""

    def __init__(self, kind: str, text: str = "", topic: Topic | None = None, /, **facts: Any):
        self.kind, self._text, self.topic, self.facts = kind, text, topic, facts

    @property
    def text(self) -> str:
        from importlib import import_module

        return self._text or import_module("smawire.output.sentences").say(self)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Finding({self.kind!r}, {self.text!r})"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """A JSON file holds a finding as its sentence."""
        from pydantic_core.core_schema import no_info_plain_validator_function

        return no_info_plain_validator_function(lambda text: cls("stored", text))
