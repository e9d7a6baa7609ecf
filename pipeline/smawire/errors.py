"""What smawire raises for input it cannot use."""


class InputError(ValueError):
    """Bad input. `problems` holds one sentence for each fault, naming its file and line."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RangeWarning(UserWarning):
    """A law or model was used outside the range that supports it."""
