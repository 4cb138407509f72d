"""Measure a listed boat for the panel, and check that its Waterline and its curve can be kept."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..gather.reader import WaterInScene
from ..scene.boats.course import KNOT, course_constraint, course_length
from ..scene.object_lists import BOATS
from ..scene.ownership import own_constraints, waterline_constraints
from .finding import Finding, set_value
from .placement import keel_heights, usual_speed
from .sketch.bodies import sketch_body
from .sketch.objects import scene_objects
from .sketch.poses import is_simulated, key_times

# Constraints that may set a height of their own, whatever came before them.
_PLACING = {"CLAMP_TO", "COPY_LOCATION", "COPY_TRANSFORMS", "FLOOR", "SHRINKWRAP"}
_MAX_STRETCH = 1.02  # of a curve's scale along one level axis, over that along the other


@dataclass(frozen=True)
class BoatFigures:
    """What the water takes a boat to be, by which a wrong scale or frame rate shows at a glance."""

    length: float  # m
    draught: float  # m; below 0 if the keel is clear of the water
    speed: float | None  # m/s while under way; None if only playing the animation would tell


def measure_boat(source: WaterInScene, entry: Any) -> BoatFigures | None:
    """The figures of an entry of the Boats list, or None if it has no object or no faces."""
    if entry.object not in scene_objects(source).index:
        return None
    body = sketch_body(source, entry.object, entry.use_size)
    if not len(body.boxes):
        return None
    speed = usual_speed(source, body) if body.knows_path else None
    if entry.curve and course_constraint(entry.object):
        speed = entry.knots * KNOT
    if entry.use_size:
        return BoatFigures(entry.length, entry.draught, speed)
    return BoatFigures(body.length, -float(np.median(keel_heights(source, body))), speed)


def check_boat_rigs(source: WaterInScene) -> Iterator[Finding]:
    """Whatever keeps a boat from its Waterline, or from its speed along its curve."""
    for entry in scene_objects(source).entries(BOATS):
        if entry.object.library and (entry.waterline or entry.curve):
            yield Finding(
                f'"{entry.object.name}" is linked from another file, so its Waterline and curve '
                "are lost on saving. List an instance of its collection, or make a library override"
            )
        if entry.waterline:
            yield from _check_waterline(entry)
        if entry.curve:
            yield from _check_course(source, entry)


def _check_waterline(entry: Any) -> Iterator[Finding]:
    boat = entry.object
    later = boat.constraints[list(boat.constraints).index(waterline_constraints(boat)[0]) :]
    placing = (e for e in own_constraints(boat) if e in later and e.enabled and e.type in _PLACING)
    if is_simulated(boat):
        yield Finding(
            f'Rigid body physics overrides the Waterline of "{boat.name}". Set that to 0, and '
            "lower the whole simulation"
        )
    elif rule := next(placing, None):
        yield Finding(
            f'The constraint "{rule.name}" of "{boat.name}" overrides its Waterline. Move it up',
            set_value("Apply the Waterline Last", _path(entry, "waterline"), entry.waterline),
        )


def _check_course(source: WaterInScene, entry: Any) -> Iterator[Finding]:
    boat, curve, scene = entry.object, entry.curve, source.scene
    if not course_constraint(boat):
        yield Finding(f'"{boat.name}" has lost its helm. Clear Follow Curve, and pick it again')
        return
    if len(key_times(boat)) > 1:
        yield Finding(
            f'"{boat.name}" has keys of its own, which take it off the curve "{curve.name}". '
            "Delete them, or clear Follow Curve"
        )
    scales = np.abs(curve.matrix_world.to_scale()[:2])
    if scales.max() > _MAX_STRETCH * scales.min():
        yield Finding(
            f'The curve "{curve.name}" is scaled unevenly, so "{boat.name}" does not keep its '
            "speed. Use Object > Apply > Scale on the curve"
        )
    seconds = (source.frames.end - scene.frame_start / source.frames.stretch) / source.frames.rate
    length, splines = course_length(curve, scene), curve.data.splines
    if length < entry.knots * KNOT * seconds and not (splines and splines[0].use_cyclic_u):
        knots = np.floor(10 * length / seconds / KNOT) / 10
        yield Finding(
            f'"{boat.name}" runs past the end of the curve "{curve.name}", which is {length:.3g} m '
            "long. Lengthen the curve, or lower the Speed",
            set_value(f"Go at {knots:g} Knots", _path(entry, "knots"), knots) if knots else None,
        )


def _path(entry: Any, name: str) -> str:
    return str(entry.path_from_id(name).removeprefix("waves."))
