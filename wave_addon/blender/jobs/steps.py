"""Long jobs as generators, which yield their progress so that the interface can run."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from ...bake.run import pool

Report = TypeVar("Report")
NewReport = TypeVar("NewReport")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Progress:
    """How far a job has got, for the progress bar or the log."""

    text: str  # what is being done
    fraction: float  # of the work that is done, 0 to 1
    is_waiting: bool = False  # for other processes, so that the next step is not urgent
    seconds_left: float | None = None  # where that is known


STARTING = Progress("Starting", 0.0)

# A job: it yields its progress whenever it pauses, and returns its result.
Steps: TypeAlias = Generator[Progress, None, Result]


def map_progress(
    steps: Generator[Report, None, Result], convert: Callable[[Report], NewReport]
) -> Generator[NewReport, None, Result]:
    """Run `steps`, passing each value that it yields through `convert`, and return its result."""
    with closing(steps):
        while True:
            try:
                yield convert(next(steps))
            except StopIteration as finished:
                result: Result = finished.value
                return result


def run_to_end(
    steps: Steps[Result], on_progress: Callable[[Progress], None] = lambda _: None
) -> Result:
    """Run a job without pausing for the interface, and return its result."""
    with closing(steps):
        while True:
            try:
                progress = next(steps)
            except StopIteration as finished:
                result: Result = finished.value
                return result
            on_progress(progress)
            if progress.is_waiting:
                time.sleep(pool.PAUSE)
