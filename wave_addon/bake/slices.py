"""Take a long job in slices, between which an interface stays usable.

A job is a generator. Whoever runs it beside an interface takes its steps within `Slicer.slice`, and
the job then pauses wherever it asks to. Run by a script, it hardly pauses at all.
"""

import math
import time
from collections.abc import Callable, Generator, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Report = TypeVar("Report")

SLICE = 0.02  # s of work, after which a job pauses as soon as it can
_UNSLICED_BATCH = 0.5  # s between a script's reports of progress


class Interrupted(BaseException):
    """Breaks off work that will be done again, and be quicker for what has been remembered.

    Like a cancellation, it passes any `except Exception`.
    """


class Slicer:
    """Takes one job's slices, and keeps for it what `remembered` functions have found."""

    def __init__(self, has_interface: bool = True) -> None:
        self.has_interface = has_interface  # if not, the job only remembers, and never pauses
        self.deadline = 0.0
        self.patience = math.inf  # s of new things to remember, after which work is `Interrupted`
        self.memory: dict[object, Any] = {}
        self.held = ExitStack()  # what the memory's entries need closed

    def forget(self) -> None:
        """Drop all that is remembered, as when the job ends or has done with reading the scene."""
        self.memory.clear()
        self.held.close()

    @contextmanager
    def slice(self, seconds: float = SLICE) -> Iterator[None]:
        self.deadline = time.monotonic() + seconds if self.has_interface else math.inf
        token = _slicer.set(self)
        try:
            yield
        finally:
            _slicer.reset(token)


_slicer: ContextVar[Slicer | None] = ContextVar("slicer", default=None)


def current() -> Slicer | None:
    """The slicer of the job that is running, or None if it is not sliced."""
    return _slicer.get()


def forget() -> None:
    """Have any sliced job look at the scene afresh from here on."""
    if slicer := _slicer.get():
        slicer.forget()


def is_due() -> bool:
    """Whether the job is being sliced, and its slice is used up."""
    slicer = _slicer.get()
    return slicer is not None and time.monotonic() >= slicer.deadline


def pause(report: Report) -> Generator[Report, None, None]:
    """Yield `report` if the slice is used up."""
    if is_due():
        yield report


def take_batch(pending: list[Result]) -> Iterator[Result]:
    """Pop items off the end of a list until it is time to pause.

    A batch is dear to set up, so it gets half a slice however late it starts.
    """
    slicer, now = _slicer.get(), time.monotonic()
    deadline = max(slicer.deadline, now + SLICE / 2) if slicer else now + _UNSLICED_BATCH
    while pending:
        yield pending.pop()
        if time.monotonic() >= deadline:
            return


def recall(key: Hashable, make: Callable[[], Result]) -> Result:
    """What `make` gives. A sliced job calls it only once for the same `key`.

    It is for facts about a scene that every slice would otherwise look up again, and that no frame
    changes. Callers must not alter the result.
    """
    if (slicer := _slicer.get()) is None:
        return make()
    if key not in slicer.memory:
        began = time.monotonic()
        slicer.memory[key] = make()
        slicer.patience -= time.monotonic() - began
        if slicer.patience < 0:
            slicer.patience = math.inf
            raise Interrupted
    result: Result = slicer.memory[key]
    return result


def remembered(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Have a function's results go through `recall`, by its arguments."""

    @wraps(function)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        key = function, arguments, *named.items()
        return recall(key, lambda: function(*arguments, **named))

    return call
