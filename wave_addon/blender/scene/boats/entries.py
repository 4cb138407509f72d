"""The properties of an entry in the Boats list that act on the scene as they are set."""

from collections.abc import Iterable
from typing import Any

import bpy

from ..meshes import hierarchy
from ..object_lists import BOATS, FLOATERS
from ..ownership import sinkage, waterline_constraints
from ..waters import all_waters, scene_of, unit_scale
from . import course
from .waterline import set_sinkage


def get_waterline(entry: Any) -> float:
    """How far (m) the entry's boat is sunk."""
    return sinkage(entry.object) * _unit(entry) if entry.object else 0.0


def set_waterline(entry: Any, metres: float) -> None:
    """Sink the entry's boat by `metres`."""
    if entry.object:
        set_sinkage(entry.object, metres / _unit(entry))


def get_floats(entry: Any) -> bool:
    """Whether the Floaters list has the entry's boat, by itself or as a part."""
    listed, obj = set(FLOATERS.objects(entry.id_data)), entry.object
    while obj and obj not in listed:
        obj = obj.parent
    return obj is not None


def set_floats(entry: Any, floats: bool) -> None:
    """Put the entry's boat in the Floaters list in place of its parts, or take it off."""
    if entry.object is None or floats == get_floats(entry):
        return
    settings, parts = entry.id_data.waves, hierarchy(entry.object)
    for index, each in reversed(list(enumerate(settings.floaters))):
        if each.object and (each.object in parts if floats else parts[0] in hierarchy(each.object)):
            settings.floaters.remove(index)
    if floats:
        floater = settings.floaters.add()
        floater.name, floater.object = entry.object.name, entry.object
    settings.active_floater = max(0, len(settings.floaters) - 1)


def update_course(entry: Any, context: Any) -> None:
    """Send the entry's boat along its curve, or let it go."""
    if entry.object:
        course.set_course(entry.object, entry.curve, scene_of(entry.id_data))
        update_speed(entry, context)


def update_speed(entry: Any, _context: Any = None) -> None:
    """Give the entry's boat its speed, on its curve as that now is."""
    if entry.object and entry.curve:
        course.set_speed(entry.object, entry.knots, scene_of(entry.id_data))


def update_object(entry: Any, context: Any) -> None:
    """Let go of the entry's last boat, whose name it has, and steer the new one."""
    if entry.object and (last := bpy.data.objects.get(entry.name)):
        release([last])
    if entry.object:
        entry.name = entry.object.name
    if entry.curve:
        update_course(entry, context)


def release(boats: Iterable[Any]) -> None:
    """Put back where it was placed each of `boats` that no water lists any more."""
    listed = {obj for water in all_waters() for obj in BOATS.objects(water)}
    for obj in [each for each in boats if not (each in listed or each.library)]:
        if waterline_constraints(obj):
            set_sinkage(obj, 0.0)
        course.set_course(obj, None, None)


def _unit(entry: Any) -> float:
    return unit_scale(scene_of(entry.id_data))
