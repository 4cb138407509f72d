"""Check that boats, floaters, stirrers and splash sources meet the water, at a believable size."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...bake.kinds import ripples, wakes
from ...bake.kinds.patches import distance_outside
from ...solvers.core.arrays import Floats
from ...solvers.floating.body import DEFAULT_SUBMERGED
from ..gather.reader import WaterInScene
from ..gather.shore import tide_level
from ..scene.boats.hull_shape import hull_points, hull_sizes
from ..scene.object_lists import BOATS, FLOATERS, STIRRERS
from ..scene.ownership import rest_modifiers
from ..scene.water_motion import carriers
from ..scene.waters import unit_scale
from .finding import Cure, Finding
from .sketch.assemblies import find_assemblies
from .sketch.bodies import Body, sketch_body
from .sketch.chart import map_water
from .sketch.objects import scene_objects
from .water_size import longer_side, scaling_cure

_GRAZING = 0.002  # of its height; a body that is no deeper is clear of the water
_MAX_LENGTH = 500.0  # m; the longest ship built had 458
_MAX_SPEED = 100.0  # m/s; only a few attempts on the record have been faster
_TYPICAL_DRAUGHT = 0.25, 1 / 3, 0.4  # at most, of a hull's beam, its height and its sides
_AFLOAT = 0.1  # of a typical draught; a boat that was placed deeper is taken to be meant so


def check_placement(source: WaterInScene) -> Iterator[Finding]:
    """For each boat, floater and stirrer, the first thing that keeps it from the water."""
    scene = scene_objects(source)
    # Masts are clear of the water, but the fault is that they are listed.
    judged = {obj for each in find_assemblies(source) for obj in each.listed}
    for object_list, check in ((BOATS, _check_boat), (FLOATERS, _check_floater)):
        for entry in scene.entries(object_list):
            body = sketch_body(source, entry.object, getattr(entry, "use_size", False))
            is_new = len(body.boxes) and body.obj not in judged
            if is_new and (found := _check_units(source, body) or check(source, body, entry)):
                judged.add(body.obj)
                yield found
    for entry in scene.entries(STIRRERS):
        body = sketch_body(source, entry.object)
        if len(body.boxes) and body.obj not in judged and (found := _check_stirrer(source, body)):
            yield found


def waterline_shift(source: WaterInScene, body: Body) -> float:
    """How far (m) to raise a body, for it to have a usual draught for most of its path."""
    return float(-_typical_draught(source, body) - np.median(keel_heights(source, body)))


def guess_waterline(source: WaterInScene, boat: Any) -> float:
    """How far (m) to sink a boat that never gets its keel wet; 0 for any other."""
    body = sketch_body(source, boat)
    if not len(body.boxes) or _heights(source, body) is None:
        return 0.0
    is_afloat = -keel_heights(source, body).min() > _AFLOAT * _typical_draught(source, body)
    return 0.0 if is_afloat else -waterline_shift(source, body)


def _typical_draught(source: WaterInScene, body: Body) -> float:
    sizes = hull_sizes(hull_points(body.obj)) * unit_scale(source.scene)
    return float(min(_TYPICAL_DRAUGHT * sizes))


def keel_heights(source: WaterInScene, body: Body) -> Floats:
    """The height (m) of a body's lowest point over the surface, on each frame."""
    return map_water(source).heights(body.corners).min(axis=1)


def _check_boat(source: WaterInScene, body: Body, entry: Any) -> Finding | None:
    name, frames = body.obj.name, source.frames
    length = entry.length if entry.use_size else body.length
    as_floater = (_floater_beside(name), _floater_clear(name))
    if not entry.use_size and _is_clear(source, body):
        return Finding(wakes.CLEAR_OF_WATER.format(name), _move(body, "Lower"), as_floater)
    if _is_beside(source, body, length):
        return Finding(wakes.BESIDE_WATER.format(name), None, as_floater)
    if not entry.use_size and _is_sunk(source, body):
        return Finding(
            f'The boat "{name}" stays well under the water, and leaves little or no wake. '
            "Move it to its waterline",
            _move(body, "Raise"),
        )
    is_afloat = body.obj in FLOATERS.objects(source.water)  # it is listed to lie at its mooring
    if not (entry.use_size or is_afloat) and _is_drowned(source, body):
        return Finding(
            f'The Tide covers the boat "{name}", which stays where it is keyed. Raise it',
            _move(body, "Raise"),
        )
    if length > (side := longer_side(source)):
        return Finding(
            f'The boat "{name}" is {length:.3g} m long, and the water only {side:.3g} m. '
            "Scale the water up, or the boat down",
            scaling_cure(source, 10 * length),
        )
    if body.is_still and not (is_afloat or any(source.body_of_water.current)):
        return Finding(
            f'The boat "{name}" does not move up to frame {frames.end}, and leaves no wake. '
            "Animate it, or give it a curve to follow, or the water a Current"
        )
    return None


def _check_floater(source: WaterInScene, body: Body, entry: Any) -> Finding | None:
    name = body.obj.name
    if _is_beside(source, body, 0.0):
        return Finding(_floater_beside(name))
    if entry.weight != "WATERLINE":  # it finds its own level
        return None
    if _is_clear(source, body):
        return Finding(_floater_clear(name), _move(body, "Lower"))
    if (heights := _heights(source, body)) is not None and heights.max() < 0:
        return Finding(
            f'The floater "{name}" is placed under the water, so is too heavy to float. '
            "Raise it to its waterline, or choose another Weight",
            _move(body, "Raise"),
        )
    return None


def _check_stirrer(source: WaterInScene, body: Body) -> Finding | None:
    name = body.obj.name
    if _is_clear(source, body):
        return Finding(ripples.NEVER_TOUCHES.format(name), _move(body, "Lower"))
    if _is_beside(source, body, body.length):
        return Finding(ripples.BESIDE_WATER.format(name))
    if _is_sunk(source, body):
        return Finding(
            f'"{name}" stays well under the water, and stirs little or nothing. '
            "Animate it through the surface",
            _move(body, "Raise"),
            (ripples.NEVER_TOUCHES.format(name),),
        )
    return None


def _check_units(source: WaterInScene, body: Body) -> Finding | None:
    name, remedy = body.obj.name, "its scale, and the scene's Unit Scale"
    if body.length > _MAX_LENGTH:
        return Finding(
            f'"{name}" is {body.length:,.0f} m long, which is more than any ship, and gets the '
            f"slow waves of that size. Check {remedy}"
        )
    if (speed := usual_speed(source, body)) > _MAX_SPEED:
        return Finding(
            f'"{name}" moves at {speed:,.0f} m/s, which is faster than any boat. '
            "Check its keys, the frame rate and the scene's Unit Scale"
        )
    return None


def usual_speed(source: WaterInScene, body: Body) -> float:
    """Its level speed (m/s) while under way. Neither a cut nor animation on twos raises that."""
    seconds = np.diff(body.frames) / source.frames.rate
    speeds = np.linalg.norm(np.diff(body.path[:, :2], axis=0), axis=1) / seconds
    moving = np.flatnonzero(speeds > 1e-3)
    if len(moving) < 3:
        return 0.0
    share = seconds[moving].sum() / seconds[moving[0] : moving[-1] + 1].sum()
    return float(np.median(speeds[moving]) * share)


def _heights(source: WaterInScene, body: Body) -> Floats | None:
    """The heights (m) of its corners over the surface on each frame; None if they are not known."""
    water, surface = source.water, source.surface
    is_restless = (
        surface.deforms or carriers(water) or (surface.has_relief and rest_modifiers(water))
    )
    return (
        map_water(source).heights(body.corners) if body.knows_height and not is_restless else None
    )


def _is_clear(source: WaterInScene, body: Body) -> bool:
    heights = _heights(source, body)
    return heights is not None and bool(heights.min() > -_GRAZING * np.ptp(heights[0]))


def _is_sunk(source: WaterInScene, body: Body) -> bool:
    """Whether it is always deeper than it is tall, as a submarine that makes a wake is not."""
    heights = _heights(source, body)
    return heights is not None and bool(-heights.max() > np.ptp(heights, axis=1).max())


def _is_drowned(source: WaterInScene, body: Body) -> bool:
    """Whether it is always under the water, and would not be without the tide."""
    heights = _heights(source, body)
    return heights is not None and bool(-tide_level(source.water) < heights.max() < 0)


def _is_beside(source: WaterInScene, body: Body, reach: float) -> bool:
    """Whether it stays over `reach` (m) from the water's bounds, between its samples too."""
    step = np.linalg.norm(np.diff(body.path[:, :2], axis=0), axis=1)
    reach += float(np.median(step)) if len(step) else 0.0
    return body.knows_path and distance_outside(body.path, source.surface.grid) > reach


def _move(body: Body, verb: str) -> Cure:
    return Cure(
        f"{verb} to the Waterline", "waves.move_to_waterline", {"object_name": body.obj.name}
    )


def _floater_beside(name: str) -> str:
    return f'The floater "{name}" is not over the water. Move one to the other'


def _floater_clear(name: str) -> str:
    return (
        f'The floater "{name}" is clear of the water, so floats with {DEFAULT_SUBMERGED:.0%} of '
        "it under. Lower it to its waterline, or choose another Weight"
    )
