"""Sink a boat below where it was placed, and leave its own transform and keyframes alone.

A Copy Location constraint adds the height of a hidden empty. Whatever reads or shows the boat then
finds it at that one depth, with or without the add-on. The constraint is the only record of it.
"""

from typing import Any

import bpy

from ..ownership import is_ours, mark_ours, waterline_constraints

_NAME = "Waves Waterline"


def set_sinkage(obj: Any, sinkage: float) -> None:
    """Have `obj` lie lower than it was placed by `sinkage`, in the scene's units. 0 undoes that.

    The constraint goes below the artist's, so that none of those overrides it.
    """
    found = waterline_constraints(obj)
    if sinkage and found and found[0].enabled and not _is_shared(found[0].target):
        found[0].target.location.z = -sinkage
        obj.constraints.move(list(obj.constraints).index(found[0]), len(obj.constraints) - 1)
        return
    for constraint in found:
        obj.constraints.remove(constraint)
    _remove_unused_empties()
    if sinkage:
        empty = mark_ours(bpy.data.objects.new(f".{_NAME}", None))
        # It is in no scene, and Blender does not count a constraint as a user.
        empty.location.z, empty.use_fake_user = -sinkage, True
        constraint = obj.constraints.new("COPY_LOCATION")
        constraint.name, constraint.target, constraint.use_offset = _NAME, empty, True
        constraint.use_x = constraint.use_y = constraint.show_expanded = False


def _targets() -> list[Any]:
    return [each.target for obj in bpy.data.objects for each in waterline_constraints(obj)]


def _is_shared(empty: Any) -> bool:
    """Whether a duplicate of the boat, or its library, has the same empty."""
    return bool(empty.library) or _targets().count(empty) > 1


def _remove_unused_empties() -> None:
    used = set(_targets())
    empties = (e for e in bpy.data.objects if e.name.startswith(f".{_NAME}") and is_ours(e))
    bpy.data.batch_remove([each for each in empties if each not in used and not each.library])
