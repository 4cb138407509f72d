"""Find what crosses the water but is in none of its lists, so that waves pass through it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...solvers.core.arrays import Floats
from ..gather.reader import WaterInScene
from ..gather.shore import shore_settings
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS, ObjectList
from ..scene.timeline import time_stretch
from .finding import Cure, Finding
from .sketch.assemblies import assemblies_round, find_assemblies, is_slender
from .sketch.bodies import sketch_body
from .sketch.chart import find_waterline, map_land, map_water
from .sketch.objects import carry, scene_objects
from .sketch.poses import KeyedPoses, lineage
from .water_size import longer_side

_MAX_NAMED = 3  # objects with a finding of their own
_MAX_TRACED = 8  # large meshes whose waterlines are looked for
_SAMPLES = 24  # of a keyed path
_MIN_CELLS = 1.0  # along a thing that stands still, for the bake to see it at all
_GROUND = 0.25  # of the water's longer side; what is larger is ground
_LONGEST_FLOATER = 60.0  # m; so is anything larger than this
_WAKE_REACH = 6.0  # boat's lengths from its path, within which its wake shows
_CLOSE = 1.5  # likewise where terrain is listed, and small things further off are only dressing
_DIP = 0.02  # of its height, by which a thing must be both in and out of the water

_EFFECTS = {
    BOATS: "moves through the water but is in no list, so it leaves no wake",
    STIRRERS: "moves through the water but is in no list, so it makes no ripples",
    SPLASHES: "goes through the surface but is in no list, so it makes no splash",
    TERRAINS: "stands in the water but is not terrain, so waves pass through it",
    FLOATERS: "lies in the water but is in no list, so waves neither move it nor meet it",
}
_OPERATORS = {SPLASHES: "waves.add_splash"}


def check_unlisted(source: WaterInScene) -> Iterator[Finding]:
    """Moving things, ground and half-sunk things that the water knows nothing of."""
    scene = scene_objects(source)
    known = scene.listed.union(*(each.members for each in find_assemblies(source)))
    known |= _stood_in_for(source)
    low, high = scene.bounds
    moving: dict[Any, list[int]] = defaultdict(list)
    still: list[int] = []
    for number in np.flatnonzero((high > low).any(axis=1)).tolist():
        if (obj := scene.objects[number]) not in known:
            (moving[mover] if (mover := scene.mover(obj)) else still).append(number)
    found = _find_moving(source, moving, still) | _find_still(source, np.array(still, int))
    for obj, object_list in list(found.items())[:_MAX_NAMED]:
        if object_list is FLOATERS and _looks_like_boat(source, obj):
            yield Finding(
                f'"{obj.name}" {_EFFECTS[FLOATERS]}. If it is a boat, add it to the Boats',
                _add_boat(obj),
            )
            continue
        title = object_list.title
        other = ", or to the Terrain if it is fixed" if object_list is FLOATERS else ""
        operator = _OPERATORS.get(object_list, f"waves.add_{object_list.noun}")
        cure = Cure(f"Add to {title}", operator, {"object_name": obj.name})
        yield Finding(
            f'"{obj.name}" {_EFFECTS[object_list]}. Add it to the {title}{other}',
            _add_boat(obj) if object_list is BOATS else cure,
        )
    if rest := list(found)[_MAX_NAMED:]:
        more = f" and {len(rest) - 1} more" if len(rest) > 1 else ""
        yield Finding(
            f'Waves pass through other objects too. These are "{rest[0].name}"{more}. Select '
            "them, and add them to the Terrain, Floaters or Boats"
        )


def _add_boat(obj: Any) -> Cure:
    return Cure("Add Boat", "waves.add_boat", {"object_name": obj.name, "use_recommended": True})


def _looks_like_boat(source: WaterInScene, obj: Any) -> bool:
    """Whether it is a slender thing with others on it, which a floater alone would leave behind."""
    scene = scene_objects(source)
    is_hull = is_slender(scene.corners[scene.index[obj]])
    return is_hull and len(assemblies_round(source, [obj])[0].members) > 1


def _stood_in_for(source: WaterInScene) -> set[Any]:
    """What goes along with a listed body: the boat round a stand-in, or the arm with a spoon."""
    scene, found = scene_objects(source), set()
    for object_list in (BOATS, STIRRERS, SPLASHES):
        for obj in (each.object for each in scene.entries(object_list)):
            is_stand_in = not any(map(scene.is_shown, scene.family(obj)))
            if (mover := scene.mover(obj)) and (is_stand_in or object_list is not BOATS):
                found.update(scene.family(mover))
            if is_stand_in:
                low, high = scene.bounds
                place = (source.to_sea @ np.array(obj.matrix_world))[:2, 3]
                over = ((low[:, :2] <= place) & (place <= high[:, :2])).all(axis=1)
                movers = {scene.mover(scene.objects[n]) for n in np.flatnonzero(over)} - {None}
                found.update(part for each in movers for part in scene.family(each))
    return found


def _find_moving(
    source: WaterInScene, parts: dict[Any, list[int]], still: list[int]
) -> dict[Any, ObjectList]:
    """The movers that meet the water, each with its list. Adds to `still` any that stay put."""
    scene, surface, settings = scene_objects(source), map_water(source), source.water.waves
    frames = np.linspace(source.frames.start, source.frames.end, _SAMPLES)
    poses, found = KeyedPoses(frames * time_stretch(source.scene)), {}
    to_world = np.linalg.inv(source.to_sea)
    is_pond = (settings.pokes or settings.stirrers) and not (
        settings.boats or settings.ocean.enabled
    )
    for mover, numbers in parts.items():
        if not (shown := [each for each in numbers if scene.is_solid(scene.objects[each])]):
            continue
        points = scene.corners[shown].reshape(1, -1, 3)
        if (keyed := poses.of(mover)) is not None:
            if np.ptp(keyed, axis=0).max() < 1e-6:
                still += shown
                continue
            to_own = np.array(mover.matrix_world.inverted_safe()) @ to_world
            points = carry(points[0], source.to_sea @ keyed @ to_own)
        heights = surface.heights(points)
        lowest, highest = heights.min(axis=1), heights.max(axis=1)
        dip = _DIP * (highest - lowest)
        # Between two samples too, as a stone is through the surface in a frame or so.
        meets = (np.minimum(lowest, _next(lowest)) < -dip) & (
            np.maximum(highest, _next(highest)) > dip
        )
        if not meets.any():
            continue
        middles = points.mean(axis=1)
        meets &= _is_on_water(source, middles)
        size = np.ptp(points[0], axis=0).max()
        if meets.any() and size < longer_side(source):
            is_through = (lowest > 0).any() or (highest < 0).any() or bool(mover.rigid_body)
            sails = np.ptp(middles[meets, :2], axis=0).max() > size or not is_through
            found[mover] = STIRRERS if is_pond else BOATS if sails else SPLASHES
    return {obj: found[obj] for obj in found if found.keys().isdisjoint(lineage(obj.parent))}


def _find_still(source: WaterInScene, numbers: Any) -> dict[Any, ObjectList]:
    """The things that stand in the water where that matters, the largest first."""
    scene, grid = scene_objects(source), source.surface.grid
    low, high = (each[numbers] for each in scene.bounds)
    heights = map_water(source).heights(scene.corners[numbers])
    sizes, dip = (high - low)[:, :2].max(axis=1), _DIP * (high - low)[:, 2]
    is_large = sizes > min(_GROUND * longer_side(source), _LONGEST_FLOATER)
    dip[is_large] = 1e-3 * source.body_of_water.cell
    crosses = (heights.min(axis=1) < -dip) & (heights.max(axis=1) > dip)
    crosses &= ((low[:, :2] < grid.high) & (high[:, :2] > grid.low)).all(axis=1)
    crosses &= sizes > _MIN_CELLS * source.body_of_water.cell
    middles = (low + high) / 2
    if (is_small := crosses & ~is_large).any():
        places, reach = middles[is_small], _CLOSE if source.water.waves.terrains else _WAKE_REACH
        crosses[is_small] = _is_in_waves(source, places, reach) & _is_on_water(source, places)
    found: dict[Any, ObjectList] = {}
    taken, traced = np.zeros(len(numbers), bool), 0
    for each in np.flatnonzero(crosses)[np.argsort(-sizes[crosses], kind="stable")].tolist():
        obj = scene.objects[numbers[each]]
        if taken[each] or not scene.is_solid(obj):
            continue
        if is_large[each]:
            traced += 1
            if traced <= _MAX_TRACED and _is_shore(source, obj):
                found[obj] = TERRAINS
            continue
        is_pile = -heights[each].min() > sizes[each]
        found[obj] = TERRAINS if is_pile else FLOATERS
        if len(found) <= _MAX_NAMED:  # its own rudder and fenders need no naming
            taken |= ((middles > low[each]) & (middles < high[each]))[:, :2].all(axis=1)
    return found


def _is_shore(source: WaterInScene, obj: Any) -> bool:
    """Whether a large object has a waterline. Beside listed terrain, waves must reach that too."""
    scene = scene_objects(source)
    places = find_waterline(source, obj) if obj.type == "MESH" else scene.corners[scene.index[obj]]
    if source.water.waves.terrains and len(places):
        places = places[:: len(places) // 500 + 1]
        return bool(
            (_is_in_waves(source, places, _WAKE_REACH) & _is_on_water(source, places)).any()
        )
    return bool(len(places))


def _is_in_waves(source: WaterInScene, places: Floats, reach: float) -> Any:
    """Which `places` have a sea, or a boat or a splash source within `reach` of its lengths."""
    if source.water.waves.ocean.enabled or shore_settings(source.water).swell_height:
        return np.ones(len(places), bool)
    near, scene = np.zeros(len(places), bool), scene_objects(source)
    for entry in scene.entries(BOATS) + scene.entries(SPLASHES):
        body = sketch_body(source, entry.object, True)
        if len(body.boxes):
            path = body.path[:: len(body.path) // 64 + 1, :2]
            size = body.length or getattr(entry, "length", 0) or entry.longest
            near |= np.linalg.norm(places[:, None, :2] - path, axis=2).min(axis=1) < reach * size
    return near


def _is_on_water(source: WaterInScene, places: Floats) -> Any:
    """Which of `places` (n, 3) are over the water's mesh, where no terrain covers it."""
    inside = map_water(source).is_well_inside(places)
    land = map_land(source) if inside.any() else None
    return inside & (land.near(places) < 0.5) if land else inside


def _next(values: Floats) -> Floats:
    return np.append(values[1:], values[-1])
