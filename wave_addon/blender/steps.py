"""Long work as generators, which pause so that the interface can run."""

from collections.abc import Callable, Generator
from typing import TypeVar

Told = TypeVar("Told")
Retold = TypeVar("Retold")
Result = TypeVar("Result")


def relayed(
    steps: Generator[Told, None, Result], retell: Callable[[Told], Retold]
) -> Generator[Retold, None, Result]:
    """The same work, with its progress told another way."""
    while True:
        try:
            yield retell(next(steps))
        except StopIteration as finished:
            result: Result = finished.value
            return result
