"""Which worker solves which frames, so that none waits while there is work that it could do.

A stage's frames are cut into runs, each of which one worker solves in order. A frame is *ready*
once the images that it reads are there. A worker with no ready frames takes a run that nobody has,
or else the later part of another's, if that is worth a solver's start-up.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import NamedTuple

from .stages import Stage, Work

MIN_FRAMES = 3  # that are worth handing over
# Frames by which stepping may run ahead of drawing, as its snapshots wait on the disk: so many for
# each worker, and so many at most.
_LEAD_PER_WORKER, _MAX_LEAD = 8, 64
# Of a run's measured start-up, which a worker that takes part of it is reckoned to need. That one
# is warm by then, and if it is slow after all, the first goes on into its frames.
_START_UP_SHARE = 0.35


class Order(NamedTuple):
    """Frames for a worker to solve. One that `leads` only steps, and leaves snapshots."""

    stage: Stage
    leads: bool
    first: int
    last: int


@dataclass(eq=False)
class _Run:
    stage: Stage
    frames: deque[int]  # that are still to solve
    leads: bool = False
    is_serial: bool = False  # its solver's state is in one worker, which keeps the whole run
    worker: int | None = None
    start_up: float = 0.0  # frames that could be solved in the time that its first one takes
    busy: float = 0.0  # s that its worker has spent on it
    finished: int = 0
    first_finished: tuple[int, float] | None = None  # `finished` and `busy` then

    def cross_off(self, is_done: Callable[[Stage, bool, int], bool]) -> None:
        before = self.finished
        while self.frames and is_done(self.stage, self.leads, self.frames[0]):
            self.frames.popleft()
            self.finished += 1
        if self.finished == before or self.stage.is_relayed:  # snapshots need no start-up
            return
        if self.first_finished is None:
            self.first_finished = self.finished, self.busy
        else:
            count, wait = self.first_finished
            self.start_up = wait * (self.finished - count) / max(self.busy - wait, 1e-3)


class WorkShares:
    """The runs of some `work`, shared among `workers` that are numbered from 0.

    `is_done` tells whether a stage's frame is solved; or, for a lead, whether it is stepped.
    """

    def __init__(
        self, work: Work, workers: int, is_done: Callable[[Stage, bool, int], bool]
    ) -> None:
        self._is_done, self._workers = is_done, list(range(workers))
        self._lead = min(_LEAD_PER_WORKER * workers, _MAX_LEAD)
        self._runs: list[_Run] = []
        for stage, frames in work.items():
            has_lead = stage.is_relayed and workers > 1
            if has_lead:
                self._runs.append(_Run(stage, deque(frames), leads=True, is_serial=True))
            is_serial = stage.is_stepped and not has_lead
            self._runs.append(_Run(stage, deque(frames), is_serial=is_serial))
        self._active: dict[int, _Run] = {}
        self._place_serial_runs()

    @property
    def frames_left(self) -> int:
        """The images of all stages that are still to solve, counted in frames."""
        return sum(len(run.frames) for run in self._runs if not run.leads)

    @property
    def spin_up_label(self) -> str:
        """The name of the long work before a first frame, for as long as that goes on."""
        starting = (run for run in self._active.values() if run.is_serial and not run.finished)
        return next(
            (run.stage.kind.spin_up.label for run in starting if run.stage.kind.spin_up), ""
        )

    def lose(self, worker: int) -> None:
        """Leave the runs of a worker that has died to the others."""
        self._workers.remove(worker)
        self._active.pop(worker, None)
        for run in self._runs:
            if run.worker == worker:
                run.worker = None
        self._place_serial_runs()

    def orders(self, elapsed: float) -> dict[int, Order]:
        """What each worker is to do now, `elapsed` seconds after the last call; if anything."""
        for run in self._active.values():
            run.busy += elapsed
        for run in self._runs:
            run.cross_off(self._is_done)
        for run, following in pairwise(self._runs):
            # A worker that reaches another's start while that is still starting up goes on itself.
            is_next = run.stage == following.stage and not run.leads
            if is_next and run.finished and not (run.frames or following.finished):
                following.worker, following.start_up = run.worker, run.start_up + run.finished
        self._runs = [run for run in self._runs if run.frames]
        # Stepping holds everything else up, so it comes first, and then what later stages need.
        ready = sorted(filter(self._is_ready, self._runs), key=lambda run: not run.is_serial)
        self._active = {}
        for run in ready:
            if run.worker is not None:
                self._active.setdefault(run.worker, run)
        for worker in (each for each in self._workers if each not in self._active):
            free = next((run for run in ready if run.worker is None), None)
            if taken := free or self._split_longest():
                taken.worker, self._active[worker] = worker, taken
        return {worker: self._order(run) for worker, run in self._active.items()}

    def _place_serial_runs(self) -> None:
        """Spread the stepping over the workers.

        A solver that needs a lead's stage goes with the lead, since it may ask for times outside
        the range, which only that worker has stepped to.
        """
        serial = [run for run in self._runs if run.is_serial]
        for run in (each for each in serial if each.worker is None and self._workers):
            leads = (each for each in serial if each.leads and each.stage in run.stage.needs)
            owners = [each.worker for each in serial]
            run.worker = next((each.worker for each in leads), min(self._workers, key=owners.count))

    def _last_ready(self, run: _Run) -> float:
        """The latest frame that a run could solve now."""
        stage = run.stage
        if run.leads:
            return self._solved_until([stage], False) + self._lead
        needed = self._solved_until(stage.needs, False)
        if stage.loops and not stage.is_stepped and needed < math.inf:
            return -math.inf  # the first frame of a loop carries on from its last
        return min(needed - 1, self._solved_until([stage], True))  # a rate takes the next frame too

    def _solved_until(self, stages: Sequence[Stage], leads: bool) -> float:
        """The frame up to which all of these stages' runs, or their leads, are done."""
        runs = (run for run in self._runs if run.stage in stages and run.leads == leads)
        return min((run.frames[0] - 1 for run in runs), default=math.inf)

    def _is_ready(self, run: _Run) -> bool:
        return run.frames[0] <= self._last_ready(run)

    def _ready_count(self, run: _Run) -> int:
        last = self._last_ready(run)
        if run.frames[-1] <= last:
            return len(run.frames)
        return sum(1 for _ in takewhile(lambda frame: frame <= last, run.frames))

    def _order(self, run: _Run) -> Order:
        last = int(min(run.frames[-1], self._last_ready(run)))
        return Order(run.stage, run.leads, run.frames[0], last)

    def _split_longest(self) -> _Run | None:
        """Cut a run where both parts' ready frames would end together. Returns the later part."""
        spare = {
            run: int(self._ready_count(run) - _START_UP_SHARE * run.start_up) // 2
            for run in self._runs
            if not run.is_serial
        }
        run = max(spare, key=spare.__getitem__, default=None)
        if run is None or spare[run] < MIN_FRAMES:
            return None
        frames, kept = list(run.frames), self._ready_count(run) - spare[run]
        run.frames, later = deque(frames[:kept]), _Run(run.stage, deque(frames[kept:]))
        later.start_up = run.start_up
        self._runs.insert(self._runs.index(run) + 1, later)
        return later
