"""Something that the user must be told."""

from typing import Any


class Finding:
    """A kind, which code may match on, and the facts. output/sentences.py has each kind's words."""

    def __init__(self, kind: str, **facts: Any) -> None:
        self.kind, self.facts = kind, facts

    def __repr__(self) -> str:
        return f"Finding({self.kind!r}, **{self.facts})"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """A JSON file holds a finding as its sentence."""
        from pydantic_core.core_schema import no_info_plain_validator_function

        return no_info_plain_validator_function(lambda text: cls("stored", worded=text))
