"""What smawire raises for input it cannot use."""


class InputError(ValueError):
    """Bad input. `problems` holds one sentence for each fault, naming its file and line.

    Examples
    --------
    >>> import smawire
    >>> try:
    ...     smawire.conduction.cylinder(biot=-1, fourier=1)
    ... except smawire.InputError as error:
    ...     print(error.problems)
    ('the Biot number must not be negative',)
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RangeWarning(UserWarning):
    """A law or model was used outside the range that supports it. The result is still given.

    Examples
    --------
    The paper's laws end at Ra = 0.6, which a wire of 5 mm is far above. To refuse such a case:

    >>> import warnings
    >>> import smawire
    >>> with warnings.catch_warnings(action="error", category=smawire.RangeWarning):
    ...     smawire.predict(1.0, diameter_mm=5, ohm_per_m=10)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    smawire.errors.RangeWarning: ...
    """
