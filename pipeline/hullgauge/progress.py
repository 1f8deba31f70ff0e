"""How a job tells whoever runs it how far it has got."""

from collections.abc import Callable

# Given a step's name and how many things it has to do, returns what to call as each is done.
Progress = Callable[[str, int], Callable[[], None]]


def silent(step: str, total: int) -> Callable[[], None]:
    return lambda: None
