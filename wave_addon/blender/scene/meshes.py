"""Read a body's triangles, and choose the points by which its motion is followed.

A body is an object with its children, such as a boat. Each mesh or instance in it is a part.
"""

import itertools
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...bake.errors import UserError
from ...solvers.core.arrays import Floats, Ints
from .arrays import transform_points, triangle_corners, vertex_positions
from .parts import Parts, instanced_contents
from .parts import hierarchy as hierarchy

_CUBE_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
_MAX_MARKERS = 64  # vertices followed on a mesh that deforms
# Modifiers that leave a mesh where its object is. With any other, the vertices are followed.
_STATIC_MODIFIERS = frozenset(
    {
        "ARRAY",
        "BEVEL",
        "BOOLEAN",
        "BUILD",
        "DECIMATE",
        "EDGE_SPLIT",
        "MIRROR",
        "MULTIRES",
        "NORMAL_EDIT",
    }
    | {"REMESH", "SOLIDIFY", "SUBSURF", "TRIANGULATE", "WEIGHTED_NORMAL", "WELD"}
)


@dataclass(frozen=True, eq=False)
class Markers:
    """Points on a body's largest part, whose motion stands for that of the whole body."""

    owner: Any  # the part itself, or the object that instances it
    instance: tuple[int, ...] | None  # the instance's `persistent_id`, if the part is one
    points: Floats  # (n, 3), in the part's own space
    vertices: Ints | None = None  # which vertices they are, where the part deforms
    count: int = 0  # how many vertices it has then
    bulk: Floats | None = None  # and `_bulk_frame` of them all

    def positions(self, depsgraph: Any) -> Floats | None:
        """The points (n, 3) in world space, or None on a frame where the part does not exist."""
        if self.instance is None:
            part = self.owner.evaluated_get(depsgraph)
            return self._world_positions(part, part.matrix_world)
        for each in depsgraph.object_instances:
            if instance_owner(each) == self.owner and tuple(each.persistent_id) == self.instance:
                return self._world_positions(each.object, each.matrix_world)
        return None

    def _world_positions(self, part: Any, matrix: Any) -> Floats:
        points = self.points
        if self.vertices is not None and len(part.data.vertices) == self.count:
            points = np.array([part.data.vertices[index].co for index in self.vertices.tolist()])
        elif self.bulk is not None and part.data.vertices:  # remeshed, so no vertex is the same
            bulk = _bulk_frame(vertex_positions(part.data), self.bulk[:2, 0])
            points = transform_points(points, bulk @ np.linalg.inv(self.bulk))
        return transform_points(points, np.array(matrix, float))


def origin_markers(obj: Any) -> Markers:
    """Markers at the corners of a cube round the object's origin, along its own axes."""
    return Markers(obj, None, _CUBE_CORNERS)


def read_hull(body: Any, depsgraph: Any, noun: str = "boat") -> tuple[Floats, Markers]:
    """Read a body on the present frame. Returns its triangles and its markers.

    The triangles (n, 3, 3) are those of all parts, in world space; n may be 0. `noun` is what an
    error message calls the body.
    """
    parts, largest = [np.empty((0, 3, 3))], 0.0
    markers, shown = origin_markers(body), Parts(hierarchy(body), depsgraph.scene).shown(depsgraph)
    for instance in mesh_instances(set(shown), depsgraph):
        mesh, matrix = instance.object.data, np.array(instance.matrix_world, float)
        points = vertex_positions(mesh)
        if not (np.isfinite(points).all() and np.isfinite(matrix).all()):
            raise UserError(
                f'"{instance.object.name}" of the {noun} "{body.name}" has vertices with no '
                "valid position. Delete them"
            )
        corners = triangle_corners(mesh)
        parts.append(transform_points(points, matrix)[corners])
        if (size := _plan_area(parts[-1])) > largest:
            largest, markers = size, _choose_markers(instance, points)
    return np.concatenate(parts), markers


def instance_owner(instance: Any) -> Any:
    """The original object that a depsgraph instance is, or that instances it."""
    return (instance.parent if instance.is_instance else instance.object).original


def mesh_instances(members: Container[Any], depsgraph: Any) -> Iterator[Any]:
    """Yield the depsgraph's instances that have faces and belong to one of `members`.

    Curves, text and node geometry come as mesh instances too. What an instanced collection hides
    from renders is left out. Each instance is valid only until the next.
    """
    hidden: dict[Any, set[Any]] = {}
    for instance in depsgraph.object_instances:
        is_mesh = instance.object.type == "MESH" and instance.show_self
        if not (is_mesh and (owner := instance_owner(instance)) in members):
            continue
        if owner not in hidden:
            hidden[owner] = _hidden_contents(owner)
        if instance.object.data.polygons and instance.object.original not in hidden[owner]:
            yield instance


def _hidden_contents(owner: Any) -> set[Any]:
    """What does not render now, of a collection that `owner` instances and that is no stand-in."""
    contents = instanced_contents(owner)
    if not any(shows and getattr(each, "data", None) for each, shows in contents.items()):
        return set()
    objects = (each for each in contents if each.id_type == "OBJECT")
    return {each for each in objects if each.hide_render or not contents[each]}


def _plan_area(triangles: Floats) -> float:
    """A part's size: mostly its area seen from above, so that a hull beats masts and sails."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return float(np.abs(normals[:, 2]).sum() + 1e-3 * np.abs(normals).sum())


def _bulk_frame(points: Floats, near: Floats) -> Floats:
    """A 4 × 4 matrix to the middle of some points, turned about Z to lie along them.

    Of the two ways along, it takes that which is nearer to the direction `near` (2,).
    """
    middle, frame = points.mean(axis=0, dtype=float), np.eye(4)
    doubled = ((points[:, 0] - middle[0] + 1j * (points[:, 1] - middle[1])) ** 2).sum()
    along = np.exp(0.5j * np.angle(doubled))
    along *= -1 if along.real * near[0] + along.imag * near[1] < 0 else 1
    frame[:2, :2], frame[:3, 3] = [[along.real, -along.imag], [along.imag, along.real]], middle
    return frame


def _choose_markers(instance: Any, points: Floats) -> Markers:
    """Some of the vertices of a part that may deform; else the corners of its bounding box."""
    persistent_id = tuple(instance.persistent_id) if instance.is_instance else None
    part = instance.object.original
    shape_keys = getattr(part.data, "shape_keys", None)
    if shape_keys or any(modifier.type not in _STATIC_MODIFIERS for modifier in part.modifiers):
        chosen = np.unique(np.linspace(0, len(points) - 1, _MAX_MARKERS).astype(int))
        return Markers(
            instance_owner(instance),
            persistent_id,
            points[chosen],
            chosen,
            len(points),
            _bulk_frame(points, np.array([1.0, 0.0])),
        )
    low, high = points.min(axis=0), points.max(axis=0)
    corners = (low + high) / 2 + _CUBE_CORNERS * (high - low) / 2
    return Markers(instance_owner(instance), persistent_id, corners)
