"""What every section of params.yaml has in common."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
_ALSO_WRITTEN = {",": "comma", ".": "point", "°c": "c", "°f": "f"}
ANY_CASE = BeforeValidator(
    lambda word: _ALSO_WRITTEN.get(word.lower(), word.lower()) if isinstance(word, str) else word
)


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )
