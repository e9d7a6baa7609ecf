"""How a task tells the user what it is doing."""

from collections.abc import Callable

# A function that takes a short message, such as "reading logs 3/156".
ShowProgress = Callable[[str], object]


def show_nothing(_message: str) -> None:
    """Take a message of progress, and do nothing with it."""
