"""How the warnings of a prediction reach the user."""

import warnings
from collections.abc import Iterable

from smawire.errors import RangeWarning
from smawire.model.findings import Finding


def distinct_texts(findings: Iterable[Finding]) -> tuple[str, ...]:
    """Return the text of each finding in order, without repeating any."""
    return tuple(dict.fromkeys(finding.text for finding in findings))


def warn_caller(texts: Iterable[str]) -> None:
    """Issue each text as a RangeWarning, at the line that called `predict` or `transient`."""
    for text in texts:
        warnings.warn(text, RangeWarning, stacklevel=3)
