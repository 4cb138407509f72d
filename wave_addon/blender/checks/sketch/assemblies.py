"""Find the objects that look like one boat: a hull, and all that stands on it and moves with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ....solvers.core.arrays import Bools, Floats
from ...gather.reader import WaterInScene
from ...scene.object_lists import BOATS, FLOATERS, TERRAINS, ObjectList
from .bodies import plan_areas, sketch_body
from .chart import map_water
from .objects import scene_objects
from .poses import KeyedPoses, key_times, lineage

_GAP = 0.02  # of a hull's length, across which parts still touch
_OVERHANG = 0.2  # of a hull's length and beam, by which a part's middle may lie beyond it
_MAX_SHARE = 0.9  # of a hull's area; a larger thing on it is another body
_MAX_HULL = 0.5  # of the water's longer side; a larger thing that stands still is the ground
_CENTRE_LINE = 0.35  # of a hull's beam, to each side, within which it has its rudders
_MIN_SLENDERNESS = 1.5  # a hull's length over its beam


@dataclass(frozen=True, eq=False)
class Assembly:
    """A boat of which a list has only some parts, or has the parts one by one."""

    object_list: ObjectList
    hull: Any
    members: list[Any]  # the hull too
    listed: list[Any]  # the list's objects that are among them, the largest first
    left_out: list[Any]  # the members that none of those brings along, the largest first


@lru_cache(maxsize=1)  # the checks of one run share their source
def find_assemblies(source: WaterInScene) -> list[Assembly]:
    """The boats and floaters that are not listed whole."""
    finder = _Finder(source)
    return [each for object_list in (BOATS, FLOATERS) for each in finder.search(object_list)]


def assemblies_round(source: WaterInScene, parts: Sequence[Any]) -> list[Assembly]:
    """The boats that `parts` belong to, as if those were listed. Each part is in one of them."""
    return _Finder(source).surround(parts)


def is_slender(box: Floats) -> bool:
    """Whether a box (8, 3) has the proportions of a hull from above, however it is turned."""
    _, beam, length = np.sort(np.linalg.norm((box[[4, 3, 1]] - box[0])[:, :2], axis=1))
    return bool(length > _MIN_SLENDERNESS * beam)


def touching(low: Floats, high: Floats, seeds: Bools, gap: float) -> Bools:
    """The boxes, with corners `low` and `high` (n, 3), that a chain of boxes joins to `seeds`."""
    joined, fresh = seeds.copy(), np.flatnonzero(seeds)
    while len(fresh) and not joined.all():
        rest = np.flatnonzero(~joined)
        near = (low[rest, None] <= high[fresh] + gap) & (high[rest, None] >= low[fresh] - gap)
        fresh = rest[np.any(near.all(axis=2), axis=1)]
        joined[fresh] = True
    return joined


class _Finder:
    def __init__(self, source: WaterInScene) -> None:
        self.source, self.scene = source, scene_objects(source)

    @cached_property
    def areas(self) -> Floats:
        return plan_areas(self.scene.corners)

    @cached_property
    def middles(self) -> Floats:
        return np.asarray(self.scene.corners.mean(axis=1))

    @cached_property
    def ground(self) -> set[Any]:
        roots = (each.object for each in self.scene.entries(TERRAINS))
        bodies = (each.object for kind in (BOATS, FLOATERS) for each in self.scene.entries(kind))
        afloat = {part for each in bodies for part in self.scene.family(each)}
        return {part for each in roots for part in self.scene.family(each)} - afloat

    def search(self, object_list: ObjectList) -> list[Assembly]:
        scene, found, seen = self.scene, [], set()
        owners = {
            part: entry.object
            for entry in scene.entries(object_list)
            for part in scene.family(entry.object)
        }
        mains = {
            obj: sketch_body(self.source, obj).carrier for obj in dict.fromkeys(owners.values())
        }
        for obj in sorted(mains, key=lambda each: -self.areas[scene.index[mains[each]]]):
            main = mains[obj]
            if main in seen or not self.areas[scene.index[main]]:
                continue
            if object_list is BOATS and not scene.is_solid(main):
                continue  # a stand-in, inside the boat that is seen
            hull = self._hull_under(main)
            members = self._riders(hull)
            seen.update(members)
            listed = [*dict.fromkeys(owners[each] for each in members if each in owners)]
            left_out = [each for each in members if each not in owners]
            if object_list is BOATS:  # a crate that floats by itself is no part of its wake
                left_out = [each for each in left_out if each not in scene.listed]
            if listed and (left_out or len(listed) > 1):
                found.append(Assembly(object_list, hull, members, listed, left_out))
        return found

    def surround(self, parts: Sequence[Any]) -> list[Assembly]:
        scene, found = self.scene, dict[Any, Assembly]()
        mains = {each: sketch_body(self.source, each).carrier for each in parts}
        for part in sorted(parts, key=lambda each: -self.areas[scene.index[mains[each]]]):
            main = mains[part]
            boat = next((each for each in found.values() if main in each.members), None)
            if boat is None:
                is_seen = self.areas[scene.index[main]] and scene.is_solid(main)
                hull = self._outermost_hull(main) if is_seen else part
                members = [*(self._riders(hull) if is_seen else ()), part, main]
                boat = found.setdefault(hull, Assembly(BOATS, hull, members, [], []))
            boat.listed.append(part)
            boat.members[:] = dict.fromkeys([*boat.members, part])
        return list(found.values())

    def _outermost_hull(self, part: Any) -> Any:
        """The largest hull that has `part` aboard, however far from it; otherwise `part`."""
        scene, own = self.scene, self.scene.index[part]
        hull, nearest, grid = part, self._hull_under(part), self.source.surface.grid
        larger = np.flatnonzero(_MAX_SHARE * self.areas > self.areas[own])
        for number in larger[np.argsort(self.areas[larger])]:
            other, box = scene.objects[number], scene.corners[number]
            # Water that is smaller than the thing has yet to be scaled, and tells nothing.
            is_huge = _MAX_HULL < np.ptp(box, axis=0).max() / (max(grid.shape) * grid.cell) < 1
            is_aboard = other == nearest or (
                is_slender(box)
                and not is_huge
                and self._is_over(number)[own]
                and self._is_joined(other, part)
                and part in self._riders(other)
            )
            if is_aboard and not self._lies_beside(hull, other):
                hull = other
        return hull

    def _lies_beside(self, hull: Any, other: Any) -> bool:
        """Whether `hull` is a boat of its own, and the still thing `other` its quay or its basin.

        A rudder cuts the surface too, but on the centre line, and about as deep as its boat.
        """
        scene = self.scene
        own, box = (scene.corners[scene.index[each]] for each in (hull, other))
        heights, depth = map_water(self.source).heights(own), -box[:, 2].min()
        is_afloat = heights.min() < _GAP * np.ptp(heights) < heights.max()
        if scene.mover(other) or not (is_afloat and is_slender(own)):
            return False
        edges = (box[[4, 3, 1]] - box[0])[:, :2]
        beam = edges[np.argsort(np.linalg.norm(edges, axis=1))[1]]
        aside = abs((own.mean(axis=0) - box.mean(axis=0))[:2] @ beam) / (beam @ beam)
        return bool(aside > _CENTRE_LINE or -heights.min() < depth / 2 - _GAP * np.ptp(heights))

    def _hull_under(self, part: Any) -> Any:
        """The largest object of which `part` seems a part; otherwise itself."""
        scene, own = self.scene, self.scene.index[part]
        (low, high), grid = scene.bounds, self.source.surface.grid
        gaps = _GAP * (high - low).max(axis=1, keepdims=True)
        is_near = ((low - gaps <= high[own]) & (high + gaps >= low[own])).all(axis=1)
        larger = np.flatnonzero(is_near & (_MAX_SHARE * self.areas > self.areas[own]))
        is_afloat = map_water(self.source).heights(scene.corners[own]).min() < 0
        for number in larger[np.argsort(-self.areas[larger])]:
            other = scene.objects[number]
            is_huge = (high - low)[number].max() > _MAX_HULL * max(grid.shape) * grid.cell
            is_kin = lineage(other)[-1] == lineage(part)[-1]
            if not scene.mover(other) and (is_huge or (is_afloat and not is_kin)):
                continue  # a pier, say, with a crate afloat beneath it
            if self._is_over(number)[own] and self._is_joined(other, part):
                return other
        return part

    def _riders(self, hull: Any) -> list[Any]:
        """The hull and what stands on it, the largest first."""
        scene, own = self.scene, self.scene.index[hull]
        low, high = scene.bounds
        is_smaller = (self.areas > 0) & (self.areas < _MAX_SHARE * self.areas[own])
        over = np.flatnonzero(self._is_over(own) & is_smaller)
        numbers = np.array([own, *(n for n in over if self._is_joined(scene.objects[n], hull))])
        gap = _GAP * float((high - low)[own].max())
        numbers = numbers[touching(low[numbers], high[numbers], numbers == own, gap)]
        return [scene.objects[n] for n in numbers[np.argsort(-self.areas[numbers], kind="stable")]]

    def _is_over(self, hull: int) -> Bools:
        """Which objects have their middles over or under a hull, however that is turned."""
        box = self.scene.corners[hull]
        edges = box[[4, 3, 1]] - box[0]
        level = edges[np.argsort(-np.linalg.norm(edges[:, :2], axis=1))[:2], :2]
        offsets = self.middles[:, :2] - self.middles[hull, :2]
        reach = (0.5 + _OVERHANG) * (level**2).sum(axis=1)
        return np.asarray((np.abs(offsets @ level.T) <= reach).all(axis=1))

    def _is_joined(self, other: Any, part: Any) -> bool:
        """Whether `other` is seen, is not ground, and moves just as `part` does."""
        if other in self.ground or not self.scene.is_solid(other):
            return False
        movers = self.scene.mover(other), self.scene.mover(part)
        if movers[0] == movers[1]:
            return True
        frames = self.source.frames
        times = np.concatenate(
            [[frames.start, frames.end], key_times(part)[:8], key_times(other)[:8]]
        )
        poses = KeyedPoses(times)
        first, second = poses.of(other), poses.of(part)
        if first is None or second is None or not np.linalg.det(second).all():
            return False
        relative = np.linalg.inv(second) @ first
        return bool(np.allclose(relative, relative[0], atol=1e-4 * np.abs(relative).max()))
