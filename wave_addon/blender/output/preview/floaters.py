"""The floaters' motion in a preview, which must not reach a render.

A constraint acts in renders too, and only a modifier can be for the viewport alone. So each
floater's constraint follows an empty that is parented to a triangle, and a modifier moves the
triangles. In a render they lie at rest, and add nothing.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import bpy
import numpy as np
from mathutils import Quaternion, Vector

from ....bake.preview.pictures import Pose
from ...nodes.builder import GEOMETRY, NodeBuilder
from ...scene.ownership import (
    FLOAT_CONSTRAINT,
    make_data_object,
    mark_ours,
    our_constraints,
    owned_blocks,
    remove_unused,
)

_CONSTRAINT = f"{FLOAT_CONSTRAINT} Preview"
_TRIANGLES = "waves_triangles"  # custom property of the preview's group: the triangles' object
_BODIES = "waves_bodies"  # custom property of that object: the floaters' session_uids
_POSED = "waves_posed"  # its attribute: where the modifier puts each vertex
_CORNERS = ((-1.0, -1.0, 0.0), (2.0, -1.0, 0.0), (-1.0, 2.0, 0.0))  # a child of these is unmoved
_STILL = (0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)


def show(
    preview: Any, bodies: Sequence[Any], poses: Mapping[str, Pose], metres_per_unit: float
) -> None:
    """Give each of `bodies` its pose in place of any bake's. With none, it stays as it is keyed."""
    triangles, uids = preview.get(_TRIANGLES), [each.session_uid for each in bodies]
    if (list(triangles[_BODIES]) if triangles else []) != uids:
        remove(preview)
        triangles = _attach(preview, bodies) if bodies else None
    if triangles:
        corners = [_corners(each, poses.get(each.name, _STILL), metres_per_unit) for each in bodies]
        posed = triangles.data.attributes[_POSED].data
        wanted, present = np.array(corners, np.float32).ravel(), np.empty(3 * len(posed), "f4")
        posed.foreach_get("vector", present)
        if not np.array_equal(wanted, present):
            posed.foreach_set("vector", wanted)
            triangles.data.update_tag()


def remove(preview: Any) -> None:
    """Take a preview's constraints off the floaters, and delete what they follow."""
    if triangles := preview.pop(_TRIANGLES, None):
        empties = triangles.children
        _remove_constraints(set(empties))
        bpy.data.batch_remove(empties)
        remove_unused([triangles])


def clear_remains() -> None:
    """Remove the constraints that an autosave has kept without their empties."""
    _remove_constraints({None})


def _remove_constraints(targets: set[Any]) -> None:
    for obj in (each for each in bpy.data.objects if each.constraints and not each.library):
        for constraint in our_constraints(obj):
            if constraint.name.startswith(_CONSTRAINT) and constraint.target in targets:
                obj.constraints.remove(constraint)


def _attach(preview: Any, bodies: Sequence[Any]) -> Any:
    faces = np.arange(3 * len(bodies)).reshape(-1, 3)
    triangles = make_data_object("Preview Floaters", _CORNERS * len(bodies), faces)
    triangles.data.attributes.new(_POSED, "FLOAT_VECTOR", "POINT")
    tree = NodeBuilder("Waves Preview Floaters", GEOMETRY, GEOMETRY)
    posed = tree.set_position(tree.inputs[0], "Position", tree.attribute(_POSED, "FLOAT_VECTOR"))
    modifier = triangles.modifiers.new("Waves Poses", "NODES")
    modifier.node_group, modifier.show_render = tree.finish(posed), False
    triangles[_BODIES], preview[_TRIANGLES] = [each.session_uid for each in bodies], triangles
    for block in owned_blocks(triangles):
        block.is_runtime_data = True
    for body, face in zip(bodies, faces.tolist(), strict=True):
        empty = mark_ours(bpy.data.objects.new(".Waves Preview Floater", None))
        empty.is_runtime_data, empty.parent = True, triangles
        empty.parent_type, empty.parent_vertices = "VERTEX_3", face
        constraint = body.constraints.new("COPY_TRANSFORMS")
        constraint.name, constraint.target, constraint.mix_mode = _CONSTRAINT, empty, "BEFORE_SPLIT"
    return triangles


def _corners(body: Any, pose: Pose, metres_per_unit: float) -> list[Vector]:
    """A floater's triangle, moved by its pose less that which a bake has given it already."""
    shift, turn = Vector(pose[:3]) / metres_per_unit, Quaternion(pose[3:])
    for each in our_constraints(body):
        if each.target and each.enabled and each.target.animation_data:
            shift -= each.target.location
            turn = turn @ each.target.rotation_quaternion.normalized().inverted()
    return [turn @ Vector(corner) + shift for corner in _CORNERS]
