"""Fill a cache with the images that it lacks. Every worker, farm task and fallback runs this."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...solvers.core.layers import PROXY, Layer, Relayed, Stepped
from .. import blas
from ..errors import UserError
from ..formats import archive, exr, held_files
from ..formats.cache import Cache
from ..kinds.cached_solver import CachedSolver, Fields
from ..shot_solver import ShotSolver
from .stages import Stage, Work, plan_stages

CHECKPOINT_INTERVAL = 10.0  # s of work that a crash may cost
CHECKPOINT_SHARE = 0.03  # of the time, at most


@dataclass(frozen=True)
class SolveProgress:
    """How far the solving has come."""

    fraction: float  # of the frames, 0 to 1
    is_waiting: bool = False  # for other processes
    spin_up_label: str = ""  # of the work that holds a first frame up, if there is any
    spin_up_fraction: float | None = None  # of that work; None in a worker, which does not tell


class Scheduler:
    """Solves the frames that a cache lacks, and writes them to it.

    With a `step` above 1, the surface is wanted only on one frame in so many.
    """

    def __init__(self, waves: ShotSolver, cache: Cache, step: int = 1) -> None:
        self.waves, self.cache, self.step = waves, cache, step
        self.stages = plan_stages(waves)
        self._wanted = set(cache.frames.every(step))
        # A later stage would have to step these all over again, to get a frame that was skipped.
        self._never_skipped = {n for each in self.stages for n in each.needs if n.is_stepped}
        self._checkpoints_due: dict[Stage, float] = {}  # for the stages that have begun to step
        for cached in waves.solvers.values():
            cached.read_cache = partial(self._read_frame, cached.layers)

    def remaining_work(self, frames: Sequence[int]) -> dict[Stage, list[int]]:
        """Those of `frames` that each stage has still to solve."""
        is_empty = not any(self.cache.folder.glob("*.exr"))  # quicker than looking for each image
        lacking = self._wanted_layers if is_empty else self._missing_layers
        every = {stage: [n for n in frames if any(lacking(stage, n))] for stage in self.stages}
        return {stage: left for stage, left in every.items() if left}

    def is_done(self, stage: Stage, frame: int) -> bool:
        return not any(self._missing_layers(stage, frame))

    def is_passed(self, stage: Stage, leads: bool, frame: int) -> bool:
        """Whether a frame is done, or for one who only `leads`, at least has its snapshot."""
        return (leads and self._has_snapshot(stage, frame)) or self.is_done(stage, frame)

    def size(self, work: Work) -> int:
        """The most bytes that some work will write."""
        return sum(
            exr.file_size(layer) * len(frames)
            for stage, frames in work.items()
            for layer in self._solver(stage).stored_layers
        )

    def solve_all(self, work: Work) -> Iterator[SolveProgress]:
        """Do the work in this process, pausing after each frame."""
        frames = sorted({frame for each in work.values() for frame in each})
        for stage in work:
            first = next((n for n in work[stage] if not self._has_snapshot(stage, n)), None)
            if (spin_up := stage.kind.spin_up) and first is not None:
                self._resume(stage, first)
                for fraction in self.waves.spin_up(stage.kind):
                    yield SolveProgress(0.0, False, spin_up.label, fraction)
        for done, frame in enumerate(frames):
            yield SolveProgress(done / len(frames))
            for stage in work:
                self.solve(stage, frame)

    def solve(self, stage: Stage, frame: int) -> None:
        """Write a stage's layers for one frame, and those of any kind solved on its way."""
        # In this order, since whoever finishes the frame deletes its snapshot.
        is_adopted = self._adopt_snapshot(stage, frame)
        if self.is_done(stage, frame):
            return
        if not is_adopted:
            self._resume(stage, frame)
        self._write(stage, frame)
        for other in (each for each in self.stages if each is not stage):
            if self._solver(other).has_solved(frame / self.cache.frames.rate):
                self._write(other, frame)
        if is_adopted:
            held_files.remove([self._snapshot_path(stage, frame)])
        else:
            self._save_checkpoint(stage, frame)

    @blas.one_thread()
    def lead(self, stage: Stage, frame: int) -> None:
        """Step a relayed stage to a frame, and leave the snapshot from which it is drawn."""
        solver = self._solver(stage).solver
        if isinstance(solver, Relayed) and not self.is_passed(stage, True, frame):
            self._resume(stage, frame)
            snapshot = solver.snapshot(frame / self.cache.frames.rate)
            archive.save(self._snapshot_path(stage, frame), snapshot)
            self._save_checkpoint(stage, frame)

    def _solver(self, stage: Stage) -> CachedSolver:
        return self.waves.solvers[stage.kind.name]

    def _wanted_layers(self, stage: Stage, frame: int) -> Iterator[Layer]:
        is_wanted = frame in self._wanted or stage in self._never_skipped
        skipped = () if is_wanted else ("surface", PROXY)
        return (each for each in self._solver(stage).stored_layers if each.role not in skipped)

    def _missing_layers(self, stage: Stage, frame: int) -> Iterator[Layer]:
        wanted = self._wanted_layers(stage, frame)
        return (layer for layer in wanted if not self.cache.has(layer, frame))

    def _write(self, stage: Stage, frame: int) -> None:
        cached, moment = self._solver(stage), frame / self.cache.frames.rate
        for layer in self._missing_layers(stage, frame):
            self.cache.write(layer, frame, cached.stored_field(layer, moment))

    def _read_frame(self, layers: Sequence[Layer], moment: float) -> Fields | None:
        frames = self.cache.frames
        frame = round(moment * frames.rate)
        if frame / frames.rate == moment and frame in frames.stored:
            with suppress(UserError):
                return tuple(self.cache.read(layer, frame) for layer in layers)
        return None

    def _snapshot_path(self, stage: Stage, frame: int) -> Path:
        return self.cache.snapshot_path(self._solver(stage).layers[0], frame)

    def _has_snapshot(self, stage: Stage, frame: int) -> bool:
        return stage.is_relayed and self._snapshot_path(stage, frame).exists()

    def _adopt_snapshot(self, stage: Stage, frame: int) -> bool:
        """Give a relayed solver its snapshot of a frame. False if it has to step there itself."""
        solver = self._solver(stage).solver
        if isinstance(solver, Relayed):
            with suppress(UserError):
                snapshot = archive.load(self._snapshot_path(stage, frame))
                solver.adopt(frame / self.cache.frames.rate, snapshot)
                return True
        return False

    @blas.one_thread()
    def _resume(self, stage: Stage, frame: int) -> None:
        """Before a stepped stage's first frame, restore any checkpoint from no later than it."""
        cached = self._solver(stage)
        if stage not in self._checkpoints_due and isinstance(cached.solver, Stepped):
            self._checkpoints_due[stage] = time.monotonic() + CHECKPOINT_INTERVAL
            with suppress(UserError):  # with none, it starts from the beginning
                saved_at, state = archive.load(self.cache.checkpoint_path(cached.layers[0]))
                if saved_at <= frame:
                    cached.solver.restore(state)

    def _save_checkpoint(self, stage: Stage, frame: int) -> None:
        """Save a stepped stage's state, if that is due."""
        start, cached = time.monotonic(), self._solver(stage)
        if isinstance(cached.solver, Stepped) and start >= self._checkpoints_due[stage]:
            state = frame, cached.solver.checkpoint()
            archive.save(self.cache.checkpoint_path(cached.layers[0]), state)
            interval = (time.monotonic() - start) / CHECKPOINT_SHARE
            self._checkpoints_due[stage] = start + max(CHECKPOINT_INTERVAL, interval)
