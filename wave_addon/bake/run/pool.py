"""Share a bake's frames among worker processes.

`sharing` decides who solves what. What the workers leave undone is solved here.
"""

import os
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

from ..errors import UserError
from ..formats import archive
from ..formats.cache import SHOT_FILE
from . import process
from .scheduler import Scheduler, SolveProgress
from .sharing import MIN_FRAMES, Order, WorkShares
from .stages import Stage, Work
from .worker import REFUSED

PAUSE = 0.02  # s that a caller with nothing else to do should sleep when told to wait


def core_count() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def solve(scheduler: Scheduler, work: Work, workers: int) -> Generator[SolveProgress, None, None]:
    """Do the work in so many `workers`, or here with 0. Closing the generator ends them all."""
    before = 0.0
    if workers and work:
        for done in _solve_in_workers(scheduler, work, workers):
            before = done.fraction
            yield done
        frames = {
            stage: [n for n in work[stage] if not scheduler.is_done(stage, n)] for stage in work
        }
        work = {stage: left for stage, left in frames.items() if left}
    for done in scheduler.solve_all(work):
        yield replace(done, fraction=before + (1 - before) * done.fraction)


class _Worker:
    """A worker process."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._order: Order | None = None
        self._process = process.start(
            "bake.run.worker", scheduler.cache.folder, str(scheduler.step)
        )

    def send(self, order: Order) -> None:
        """Give it an order in place of the last, unless that is what it is doing anyway."""
        last, self._order = self._order, order
        if last and order.first >= last.first and order == last._replace(first=order.first):
            return
        number = self._scheduler.stages.index(order.stage)
        with suppress(OSError):  # it has died, which the next poll will find
            assert self._process.stdin is not None
            line = f"{number} {order.leads:d} {order.first} {order.last}\n"
            self._process.stdin.write(line.encode())

    def has_died(self) -> bool:
        """Whether the process has ended. Raises its UserError, if that is what ended it."""
        if self._process.poll() == REFUSED and self._process.stdout:
            raise UserError(self._process.stdout.read().decode(errors="replace"))
        return self._process.returncode is not None

    def end(self) -> None:
        with self._process:
            self._process.kill()


def _solve_in_workers(scheduler: Scheduler, work: Work, count: int) -> Iterator[SolveProgress]:
    """Keep up to `count` workers busy, until the work is done or they have all died."""
    total = sum(map(len, work.values()))
    count = min(count, sum(_most_workers(stage, len(frames)) for stage, frames in work.items()))
    archive.save(scheduler.cache.folder / SHOT_FILE, scheduler.waves.shot)
    workers: dict[int, _Worker] = {}
    try:
        with suppress(OSError):
            while len(workers) < count and process.has_python():
                workers[len(workers)] = _Worker(scheduler)
        shares, polled = WorkShares(work, len(workers), scheduler.is_passed), time.monotonic()
        while workers:
            for number in [number for number, each in workers.items() if each.has_died()]:
                workers.pop(number).end()
                shares.lose(number)
            before, polled = polled, time.monotonic()
            for number, order in shares.orders(polled - before).items():
                workers[number].send(order)
            if not shares.frames_left:
                return
            yield SolveProgress(1 - shares.frames_left / total, True, shares.spin_up_label)
    finally:
        for worker in workers.values():
            worker.end()


def _most_workers(stage: Stage, frames: int) -> int:
    """The number of workers that so many frames of a stage can keep busy."""
    return 1 if stage.is_stepped and not stage.is_relayed else -(-frames // MIN_FRAMES)
