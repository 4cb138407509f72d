"""Measure a body's parts on a frame, to find when they come, go or change their size."""

import re
from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np

from ...solvers.core.arrays import Floats
from .arrays import vertex_positions
from .dependencies import (
    changing_curves,
    constraints_and_modifiers,
    driver_curves,
    find_dependencies,
    keyed_curves,
)
from .meshes import instance_owner, mesh_instances
from .parts import Parts, instanced_collection

MEASURES = 4  # of a part: its spread along its three principal axes, and the root of its faces
_MAX_POINTS = 4000  # of a mesh, from which it is measured
# Words in the paths of properties that can hide a mesh, or alter its size or its shape.
_SHAPING = ("hide_", "visible_camera", "scale", "modifiers", "key_blocks", "nodes", "bevel")
# Modifiers, constraints and nodes that change with time, though nothing is keyed.
_TIMED = frozenset(
    {"BUILD", "EXPLODE", "MESH_CACHE", "MESH_SEQUENCE_CACHE", "TRANSFORM_CACHE"}
    | {"GeometryNodeInputSceneTime", "GeometryNodeSimulationOutput", "GeometryNodeBake"}
)
_MOVING_MODIFIERS = frozenset(
    {"ARMATURE", "CLOTH", "CURVE", "HOOK", "LATTICE", "MESH_CACHE", "MESH_DEFORM", "OCEAN"}
    | {"MESH_SEQUENCE_CACHE", "PARTICLE_INSTANCE", "SHRINKWRAP", "SOFT_BODY", "SURFACE_DEFORM"}
    | {"WARP", "WAVE", "BUILD", "EXPLODE"}
)
_MOVING_NODES = frozenset(
    f"GeometryNode{name}" for name in ("InputSceneTime", "SimulationOutput", "ObjectInfo")
)


def may_change(objects: list[Any]) -> bool:
    """Whether any of the objects could appear, vanish or change its size as the animation plays."""
    return any(map(_changes_shape, find_dependencies(objects)))


def is_timed(block: Any) -> bool:
    """Whether a data-block changes with time by a modifier, a constraint or a node."""
    if isinstance(block, bpy.types.Object):
        return any(each.type in _TIMED for each in constraints_and_modifiers(block))
    return any(node.bl_idname in _TIMED for node in getattr(block, "nodes", ()))


def may_deform(obj: Any) -> bool:
    """Whether its vertices or instances may move while the object stands still."""
    if obj.particle_systems or has_keyed_shapes(obj):
        return True
    if collection := instanced_collection(obj):
        inside = collection.all_objects
        return any(
            e.animation_data or e.constraints or e.rigid_body or may_deform(e) for e in inside
        )
    if not obj.modifiers:
        return False
    curves = keyed_curves(obj) + driver_curves(obj)
    return any(curve.data_path.startswith("modifiers") for curve in curves) or any(
        each.type in _MOVING_MODIFIERS
        or any(
            node.bl_idname in _MOVING_NODES or node.id_data.animation_data for node in _nodes(each)
        )
        for each in obj.modifiers
    )


def has_keyed_shapes(obj: Any) -> bool:
    """Whether the object has shape keys that are keyed or driven."""
    shapes = getattr(obj.data, "shape_keys", None)
    return bool(shapes and keyed_curves(shapes) + driver_curves(shapes))


def may_instance(obj: Any) -> bool:
    """Whether the object may show instances, which its bounding box and its mesh leave out."""
    kinds = (node.bl_idname for each in obj.modifiers for node in _nodes(each))
    return bool(obj.is_instancer) or any(
        re.search("Instance|(Object|Collection)Info", e) for e in kinds
    )


def _nodes(user: Any) -> Iterator[Any]:
    """Yield the nodes of a modifier or a group node, and of the groups among them."""
    tree = getattr(user, "node_group", None) or getattr(user, "node_tree", None)
    for node in tree.nodes if tree else ():
        yield node
        yield from _nodes(node)


def moves_instances(obj: Any) -> bool:
    """Whether an object's nodes make instances and change with time, and so may move them."""
    users = [each for each in obj.modifiers if each.type == "NODES"]
    paths = tuple(each.path_from_id() for each in users)
    is_keyed = any(c.data_path.startswith(paths) for c in keyed_curves(obj) + driver_curves(obj))
    nodes = (node for each in users for node in _nodes(each))
    changes = is_keyed or any(n.bl_idname in _TIMED or n.id_data.animation_data for n in nodes)
    return changes and may_instance(obj)


def _changes_shape(block: Any) -> bool:
    paths = {curve.data_path for curve in keyed_curves(block) + driver_curves(block)}
    shaping = (path for path in paths if any(word in path for word in _SHAPING))
    return is_timed(block) or any(changing_curves(block, path) for path in shaping)


def measure_parts(parts: Parts, depsgraph: Any) -> tuple[Floats, Floats]:
    """The sizes (n, MEASURES) of the n possible parts, 0 where hidden, and their lowest Z (n,).

    Turning a part, by its object or by its bones, does not change its size. One that is many
    instances has the size of the largest, and the faces of all.
    """
    rows = {part: row for row, part in enumerate(parts.possible)}
    sizes, lowest = np.zeros((len(rows), MEASURES)), np.full(len(rows), np.inf)
    for part, points, faces, matrix in _placed_points(parts, depsgraph):
        world, row = np.einsum("ij,nj->in", matrix[:3, :3], points), rows[part]
        if not np.isfinite(world).all():
            return sizes * np.nan, lowest
        lowest[row] = min(lowest[row], world[2].min() + matrix[2, 3])
        world -= world.mean(axis=1, keepdims=True)
        variances = np.linalg.eigvalsh(np.einsum("in,jn->ij", world, world) / len(points))
        sizes[row, :3] = np.maximum(sizes[row, :3], np.sqrt(np.abs(variances[::-1])))
        sizes[row, 3] = np.hypot(sizes[row, 3], faces**0.5)
    return sizes, lowest


def _placed_points(parts: Parts, depsgraph: Any) -> Iterator[tuple[Any, Floats, int, Floats]]:
    """Yield each shown mesh as its part, some of its points, its count of faces and its matrix."""
    shown = [
        each for each in parts.shown(depsgraph) if not each.evaluated_get(depsgraph).hide_viewport
    ]
    if not parts.has_faces:  # such as an Empty, which is as large as its scale
        axes = np.vstack([np.eye(3), -np.eye(3)])
        for each in shown:
            yield each, axes, 1, np.array(each.evaluated_get(depsgraph).matrix_world, float)
        return
    if all(map(_is_one_mesh, shown)):  # which spares a search of all the scene's instances
        evaluated = ((each, each.evaluated_get(depsgraph)) for each in shown)
        found = ((part, each.data, each.matrix_world) for part, each in evaluated)
    else:
        instances = mesh_instances(set(shown), depsgraph)
        found = ((instance_owner(each), each.object.data, each.matrix_world) for each in instances)
    for part, mesh, matrix in found:
        if mesh.polygons:
            points = vertex_positions(mesh)
            some = points[:: len(points) // _MAX_POINTS + 1]
            yield part, some, len(mesh.polygons), np.array(matrix, float)


def _is_one_mesh(obj: Any) -> bool:
    instancing = (each.type in ("NODES", "PARTICLE_SYSTEM") for each in obj.modifiers)
    return obj.type == "MESH" and obj.instance_type == "NONE" and not any(instancing)
