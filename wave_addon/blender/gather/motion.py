"""Record bodies through the animation, all in one pass.

Only evaluated positions are read, so it does not matter what moves a body. One that may come, go
or change its size is first measured on every frame, and then read as a take for each of its shapes.
Frames here are the animation's, whatever the Time Stretching.
"""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from ...bake.errors import UserError
from ...bake.shot import Frames
from ...bake.slices import pause, take_batch
from ...solvers.bodies.holds import LONGEST_HOLD
from ...solvers.bodies.spells import Spell, find_spells
from ...solvers.bodies.track import MAX_HISTORY
from ...solvers.core.arrays import Floats
from ...solvers.core.similarity import froude_time
from ..scene.changes import may_change, measure_parts
from ..scene.dependencies import find_dependencies, first_keyframe
from ..scene.meshes import Markers
from ..scene.parts import Parts, hierarchy
from ..scene.takes import Take
from ..scene.timeline import evaluate_animation, without_bakes
from ..scene.waters import unit_scale

_MARGIN = 2 * LONGEST_HOLD  # frames read beyond those in use, to tell a hold from a stop
_FROUDE_HISTORY = 133.0  # in √(L / g): how long a wake shows what its hull did

Visit = tuple[float, Callable[[Any], None]]  # a frame, and what to do with its depsgraph


@dataclass
class Recording:
    """What to read of one body, and its `takes` once `record_motion` has read them."""

    body: Any
    noun: str  # what messages call the body
    first_frame: int  # in steps
    read_shape: Callable[[Any], tuple[Floats, Markers]]  # from a depsgraph
    # A take for each of its shapes; one take, with the times when it is there; or just one take.
    follows: Literal["SHAPE", "PRESENCE", "MOTION"] = "SHAPE"
    level: float = -math.inf  # the water's Z, if parts that stay above it are of no account
    step: float = 1.0  # frames from one pose to the next
    is_still: bool = False  # whether one pose is known to be enough
    takes: list[Take] = field(default_factory=list)
    _measures: list[tuple[Floats, Floats]] = field(default_factory=list)

    def survey(self, scene: Any, frames: Frames) -> list[Visit]:
        """The visits that measure the body on each frame; none if it cannot change."""
        parts = Parts(hierarchy(self.body), scene)
        if self.follows == "MOTION" or self.is_still or not may_change(parts.possible):
            return []
        needed = self._count(frames)

        def measure(row: int, depsgraph: Any) -> None:
            sizes, lowest = measure_parts(parts, depsgraph)
            if row < needed:
                self._check(sizes, row)
            self._measures.append((np.nan_to_num(sizes), lowest))

        return [(self._frame(row), partial(measure, row)) for row in range(needed + _MARGIN)]

    def find_shapes(self, frames: Frames) -> list[tuple[Spell, float]]:
        """After the survey, each spell and the frame to read its shape on. Rows count steps."""
        needed, first = self._count(frames), frames.start * frames.stretch
        if not self._measures:
            rows = range(1 if self.is_still else needed + _MARGIN)
            return [(Spell(rows, rows), first)]
        sizes, lowest = map(np.array, zip(*self._measures, strict=True))
        spells = find_spells(sizes, lowest.min(axis=0) < self.level)
        if len(spells) == 1 and first / self.step - self.first_frame in spells[0].frames:
            return [(spells[0], first)]
        kept = (each for each in spells if each.frames.start < needed)
        return [(each, self._frame(each.frames[len(each.frames) // 2])) for each in kept]

    def span(self, spell: Spell, frames: Frames) -> tuple[float, float]:
        """The frames on which a spell begins and the next would. The first and last have no end."""
        start, stop = spell.frames.start, spell.frames.stop
        return (
            self._frame(start) if start else -math.inf,
            self._frame(stop) if stop < self._count(frames) else math.inf,
        )

    def plan_takes(self, frames: Frames) -> list[Visit]:
        """Make the takes, and return the visits that read their shapes."""
        shapes, needed = self.find_shapes(frames), self._count(frames)
        groups = [[each] for each in shapes] if self.follows == "SHAPE" or not shapes else [shapes]
        rows = np.arange(1 if self.is_still else needed + _MARGIN)
        times = (self.first_frame + rows) * self.step / (frames.rate * frames.stretch)
        visits: list[Visit] = []
        for group in groups:
            longest, frame = max(group, key=lambda pair: len(pair[0].frames))
            spells = [spell for spell, _ in group]
            if self.follows == "SHAPE":
                take = Take.of_spell(longest, times, needed, _MARGIN)
            else:
                take = Take.of_whole(spells, times, needed)
            if self._measures:
                lengths = np.array([sizes[:, 0].max() for sizes, _ in self._measures])
                take.scale = float(np.median(lengths[longest.frames]) / lengths.max())
            self.takes.append(take)
            visits.append((frame, partial(take.begin, self.read_shape)))
        return visits

    def follow(self) -> list[Visit]:
        """The visits that record the takes' markers."""
        return [
            (self._frame(row), partial(self._record, take, row))
            for take in self.takes
            for rows in take.readable
            for row in rows
        ]

    def _record(self, take: Take, row: int, depsgraph: Any) -> None:
        positions = take.record(row, self.body, depsgraph)
        if row < take.used.stop:
            self._check(positions, row)

    def _check(self, values: Floats, row: int) -> None:
        if not np.isfinite(values).all():
            raise UserError(
                f'The {self.noun} "{self.body.name}" has no valid position on frame '
                f"{self._frame(row):g}. Check its drivers and constraints"
            )

    def _frame(self, row: int) -> float:
        return (self.first_frame + row) * self.step

    def _count(self, frames: Frames) -> int:
        """How many poses it takes to reach the last stored frame."""
        last = math.ceil(frames.stored[-1] * frames.stretch / self.step - 1e-9)
        return last - self.first_frame + 1


def earliest_frame(scene: Any, frames: Frames) -> int:
    """The animation's first whole frame in the scene's range or the bake's."""
    return math.ceil(min(scene.frame_start, frames.start) * frames.stretch - 1e-9)


def first_stored_frame(frames: Frames) -> int:
    """The animation's last whole frame that is not after the cache's first."""
    return math.floor(frames.stored.start * frames.stretch + 1e-9)


def body_length(body: Any, scene: Any) -> float:
    """About how long (m) a body's largest part is, without evaluating anything."""
    parts = Parts(hierarchy(body), scene).possible
    return float(np.nan_to_num(max(max(each.dimensions) for each in parts))) * unit_scale(scene)


def first_recorded_frame(body: Any, wanted: int, frames: Frames, memory: float = 0.0) -> int:
    """The frame from which to record `body`: `wanted`, or its first keyframe if that is earlier.

    It is never so long before the bake that motion then would have ceased to matter. `memory` (s)
    is a time for which it is known to matter.
    """
    animated_from = min(wanted, first_keyframe(find_dependencies(hierarchy(body))))
    history = max(MAX_HISTORY, memory) * frames.rate
    return math.ceil(max(animated_from, (frames.start - history) * frames.stretch))


def wake_memory(length: float) -> float:
    """How long (s) the wake of a hull of this `length` (m) shows what the hull did."""
    return _FROUDE_HISTORY * froude_time(length)


def record_motion(
    recordings: Sequence[Recording], scene: Any, frames: Frames
) -> Generator[float, None, None]:
    """Step through the frames and fill in every recording.

    Yields the fraction done whenever it pauses, with the scene as the artist left it.
    """
    if not recordings:
        return
    yield from survey_bodies(recordings, scene, frames)
    shapes = [visit for each in recordings for visit in each.plan_takes(frames)]
    paths = [visit for each in recordings for visit in each.follow()]
    yield from _visit_frames(recordings, scene, [*_by_frame(shapes), *_by_frame(paths)])


def survey_bodies(
    recordings: Sequence[Recording], scene: Any, frames: Frames
) -> Generator[float, None, None]:
    """Measure on every frame those bodies that may change. Yields the fraction done."""
    recordings = [each for each in recordings if may_change(hierarchy(each.body))]
    if not recordings:
        return
    with without_bakes(scene, [each.body for each in recordings]):
        evaluate_animation(scene, frames.start * frames.stretch)  # parts are chosen on this frame
        visits = [visit for each in recordings for visit in each.survey(scene, frames)]
    yield from _visit_frames(recordings, scene, _by_frame(visits))


def _by_frame(visits: Iterable[Visit]) -> list[Visit]:
    """The visits in the order of time, so that no frame is evaluated twice."""
    return sorted(visits, key=lambda visit: visit[0])


def _visit_frames(
    recordings: Sequence[Recording], scene: Any, visits: list[Visit]
) -> Generator[float, None, None]:
    """Evaluate each visit's frame and do its action, pausing now and then for the interface."""
    pending = visits[::-1]
    yield from pause(0.0)
    while pending:
        with without_bakes(scene, [each.body for each in recordings]):
            evaluated = None
            for frame, action in take_batch(pending):
                if frame != evaluated:
                    evaluated, depsgraph = frame, evaluate_animation(scene, frame)
                action(depsgraph)
        if pending:
            yield 1 - len(pending) / len(visits)
