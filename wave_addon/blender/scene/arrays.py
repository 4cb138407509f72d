"""Read Blender's collections as NumPy arrays."""

from typing import Any

import numpy as np

from ...solvers.core.arrays import Floats, Ints


def read_array(items: Any, name: str, width: int = 1, dtype: type = np.float32) -> Floats:
    """Read the property `name` of every item of a Blender collection, as (n, width)."""
    values: Floats = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def vertex_positions(mesh: Any) -> Floats:
    """The mesh's vertex positions (n, 3), in its object's own space."""
    positions = mesh.attributes.get("position")
    if positions is None or mesh.is_editmode:
        return read_array(mesh.vertices, "co", 3)
    return read_array(positions.data, "vector", 3)  # much the quicker


def triangle_corners(mesh: Any) -> Ints:
    """The vertices (n, 3) of the mesh's triangles."""
    corners = mesh.attributes.get(".corner_vert")
    if corners is None or mesh.is_editmode:
        return read_array(mesh.loop_triangles, "vertices", 3, np.int32)
    loops = read_array(mesh.loop_triangles, "loops", 3, np.uint32)  # much the quicker
    return read_array(corners.data, "value", 1, np.int32).ravel().take(loops)


def transform_points(points: Floats, matrix: Floats) -> Floats:
    """Apply a 4 × 4 affine `matrix` to `points` (..., 3)."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]
