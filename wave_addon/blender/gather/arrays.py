"""Blender's collections as NumPy arrays."""

from typing import Any

import numpy as np

from ...solvers.arrays import Floats

_NONE = np.empty((0, 3), np.float32)


def read_array(items: Any, name: str, width: int = 1, dtype: type = np.float32) -> Floats:
    """One property of every item, as (n, width)."""
    values: Floats = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def vertex_positions(mesh: Any) -> Floats:
    """(n, 3), in the object's own space."""
    return read_array(mesh.attributes["position"].data, "vector", 3) if mesh.vertices else _NONE


def transformed(points: Floats, matrix: Floats) -> Floats:
    """`points` (..., 3) through a 4 × 4 matrix."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]
