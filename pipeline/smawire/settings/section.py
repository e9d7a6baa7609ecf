"""What every section of params.yaml has in common."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Key = tuple[str, ...]  # the path to a setting, such as ("wire", "length_mm")
Positive = Annotated[float, Field(gt=0)]
_WORD_FOR_SIGN = {",": "comma", ".": "point", "°c": "c", "°f": "f"}


def _in_lower_case(given: object) -> object:
    """Return a word in lower case, or the word for a sign such as ",". All else is unchanged."""
    if not isinstance(given, str):
        return given
    return _WORD_FOR_SIGN.get(given.lower(), given.lower())


ANY_CASE = BeforeValidator(_in_lower_case)


class Section(BaseModel):
    """A group of settings. It cannot be changed, and it refuses a name that it does not know."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class SettingError(ValueError):
    """A fault that a validator finds, with the settings that the user may have to change.

    Each key starts from the section or setting that is validated. The message is given the line
    of the first one that params.yaml states.
    """

    def __init__(self, message: str, *keys: Key) -> None:
        super().__init__(message)
        self.keys = keys
