"""Boats from the evaluated scene, whatever moves them."""

import math
import time
from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...bake.refusal import Refusal
from ...bake.settings import HullSize
from ...bake.shot import Frames
from ...solvers.arrays import Floats
from ...solvers.wake.boat import Boat, BoatSettings
from ...solvers.wake.hull import Hull, simple_hull
from ...solvers.wake.track import LONGEST_HISTORY, Track
from ...solvers.water import Water
from ..declared import read
from .arrays import transformed
from .hulls import Markers, family, read_hull
from .poses import rigid_fit, travel_heading
from .relations import first_key, influences
from .timeline import borrowed, go_to

_LONGEST_PAUSE = 0.5  # s for which the interface is kept waiting


@dataclass
class _Recording:
    """One boat while its motion is read; in world space."""

    name: str
    settings: BoatSettings
    size: HullSize
    triangles: Floats
    markers: Markers
    reference: Floats  # the markers on the frame that the triangles are from
    first_frame: int
    path: list[Floats] = field(default_factory=list)

    def record(self, frame: int, depsgraph: Any) -> None:
        if frame >= self.first_frame:
            positions = self.markers.positions(depsgraph)
            if positions is None:
                positions = self.path[-1] if self.path else self.reference
            if not np.isfinite(positions).all():
                raise Refusal(
                    f'The boat "{self.name}" has no valid position on frame {frame}. '
                    "Check its drivers and constraints"
                )
            self.path.append(positions)


def check_boats(entries: Any, scene: Any) -> None:
    for number, entry in enumerate(entries, 1):
        if entry.object is None or scene not in entry.object.users_scene:
            name = entry.object.name if entry.object else entry.name or f"number {number}"
            raise Refusal(
                f'The boat "{name}" has been deleted from the scene. '
                "Remove it from the Boats list, or pick another object for it"
            )
        if edited := [part.name for part in family(entry.object) if part.mode == "EDIT"]:
            raise Refusal(f'The boat\'s mesh "{edited[0]}" is being edited. Switch to Object Mode')
        if entry.object.waves.is_water:
            raise Refusal(
                f'"{entry.object.name}" is water, and cannot be a boat too. '
                "Remove it from the Boats list"
            )


def gather_boats(
    entries: Any, scene: Any, frames: Frames, water: Water, world_to_sea: Floats
) -> Generator[float, None, tuple[Boat, ...]]:
    """Yields the part done whenever it pauses, with the scene as the artist left it."""
    if not entries:
        return ()
    objects = [entry.object for entry in entries]
    opening = min(scene.frame_start, frames.start)
    recordings: list[_Recording] = []
    waiting: list[int] = []
    while waiting or not recordings:
        with borrowed(scene, objects):
            if not recordings:
                depsgraph = go_to(scene, frames.start)
                recordings = [_begin(entry, depsgraph, frames, opening) for entry in entries]
                first = min(each.first_frame for each in recordings)
                waiting = list(range(frames.stored[-1], first - 1, -1))
                count = len(waiting)
            _record_some(recordings, scene, waiting)
        if waiting:
            yield 1 - len(waiting) / count
    return tuple(_boat(each, frames.rate, opening, water, world_to_sea) for each in recordings)


def _begin(entry: Any, depsgraph: Any, frames: Frames, opening: int) -> _Recording:
    boat, size = entry.object, read(HullSize, entry)
    triangles, markers = read_hull(boat, depsgraph)
    if not len(triangles) and not size.use_size:
        raise Refusal(
            f'The boat "{boat.name}" has no faces, nor have its children. '
            "Turn on Simple Hull and give its size"
        )
    reference = markers.positions(depsgraph)
    assert reference is not None  # the markers were chosen on this frame
    animated_from = min(opening, first_key(influences(family(boat))))
    first_frame = math.ceil(max(animated_from, frames.start - LONGEST_HISTORY * frames.rate))
    settings = read(BoatSettings, entry)
    return _Recording(boat.name, settings, size, triangles, markers, reference, first_frame)


def _record_some(recordings: list[_Recording], scene: Any, waiting: list[int]) -> None:
    deadline = time.monotonic() + _LONGEST_PAUSE
    while waiting and time.monotonic() < deadline:
        frame = waiting.pop()
        depsgraph = go_to(scene, frame)
        for recording in recordings:
            recording.record(frame, depsgraph)


def _boat(recording: _Recording, rate: float, opening: int, water: Water, to_sea: Floats) -> Boat:
    paths = transformed(np.array(recording.path), to_sea)
    times = (recording.first_frame + np.arange(len(paths))) / rate
    # Early keys that do not move the boat, on a flag say, must not stop it from being under way.
    early = max(0, opening - recording.first_frame)
    if np.ptp(paths[: early + 1], axis=0).max() < 1e-6:
        paths, times = paths[early:], times[early:]
    reference = transformed(recording.reference, to_sea)
    track = rigid_fit(times, paths, reference)
    if recording.size.use_size:
        size, heading = recording.size, travel_heading(track, water.current)
        hull = simple_hull(size.length, size.beam, size.draught, heading)
        # It floats at its draught however high the object is, and keeps any leaps.
        usual_height = np.median(track.positions[:, 2])
        track = Track(times, track.positions - [0, 0, usual_height], track.rotations)
    else:
        hull = Hull(transformed(recording.triangles, to_sea) - reference.mean(axis=0))
    return Boat(recording.name, hull, track, recording.settings)
