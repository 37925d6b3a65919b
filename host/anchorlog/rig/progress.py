"""How long jobs tell a caller where they are."""

from collections.abc import Callable

# What is being done, how much of it is done, and how much there is in all (0 if that is not known).
Progress = Callable[[str, int, int], None]


def no_progress(what: str, done: int, total: int) -> None:
    """For callers that show none."""
