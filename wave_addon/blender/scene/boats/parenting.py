"""Give a boat's loose parts one parent."""

from collections.abc import Sequence
from typing import Any

import bpy
from mathutils import Matrix


def parent_space(obj: Any) -> Any:
    """The matrix from the space of an object's own transform to the world."""
    return obj.parent.matrix_world @ obj.matrix_parent_inverse if obj.parent else Matrix()


def add_parent(scene: Any, siblings: Sequence[Any], hull: Any) -> Any:
    """A new empty at the hull's origin, between `siblings` and their parent. Nothing moves."""
    empty: Any = bpy.data.objects.new(f"{hull.name} Boat", None)
    home = hull.users_collection[0]
    (scene.collection if home.library else home).objects.link(empty)
    empty.parent, empty.empty_display_size = siblings[0].parent, 0.6 * max(hull.dimensions)
    empty.location = parent_space(empty).inverted_safe() @ hull.matrix_world.translation
    for each in siblings:
        inverse = each.matrix_parent_inverse.copy() if each.parent else Matrix()
        each.parent = empty
        each.matrix_parent_inverse = Matrix.Translation(-empty.location) @ inverse
    return empty
