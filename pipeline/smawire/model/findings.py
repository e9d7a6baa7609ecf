"""Something that the user must be told."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Topic:
    """The heading under which like findings about many files are counted together."""

    name: str
    advice: str = ""  # what the user must do. With advice it is a warning; without, a note


@dataclass(frozen=True)
class Finding:
    """A kind, which code may match on, and its words, which are written where it is found."""

    kind: str
    text: str
    topic: Topic | None = None  # for a finding about one file

    def __str__(self) -> str:
        return self.text

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """Tell pydantic how to read a finding from a JSON file, which holds only its sentence."""
        from pydantic_core.core_schema import no_info_plain_validator_function

        return no_info_plain_validator_function(lambda text: cls("stored", text))
