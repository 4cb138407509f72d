"""Tell from a boat's vertices which way it points, and how high its sides are."""

import math
from typing import Any

import bpy
import numpy as np

from ....solvers.core.arrays import Floats
from ..arrays import transform_points, vertex_positions
from ..meshes import read_hull
from ..timeline import force_visible

_ENDS = np.array([0.02, 0.05, 0.1, 0.2])  # of a hull's length, over which its ends are compared
_SIDE = 0.9  # of a hull's half beam, beyond which a point is on its side


def hull_points(boat: Any) -> Floats:
    """The vertices (n, 3) in the world of a boat's largest part; its origin if it has no faces.

    The other parts would mislead: oars make a rowing boat wider than it is long.
    """
    with force_visible(bpy.context.scene, [boat]):  # a stand-in may be disabled
        depsgraph = bpy.context.evaluated_depsgraph_get()
        triangles, markers = read_hull(boat, depsgraph)
        hull = markers.owner.evaluated_get(depsgraph)
        if not len(triangles):
            return np.array([hull.matrix_world.translation])
        if hull.type == "MESH" and markers.instance is None:
            return transform_points(vertex_positions(hull.data), np.array(hull.matrix_world))
        return triangles.reshape(-1, 3)


def middle_and_heading(points: Floats) -> tuple[complex, float]:
    """The middle x + iy of a hull, and the direction (rad) of its narrower end."""
    axis, along, across = _lay_along_axis(points)
    reaches, offsets = np.ptp(along) * _ENDS[:, None], _from_middle(across)
    fore, aft = along >= along.max() - reaches, along <= along.min() + reaches
    is_reversed = (offsets * fore).max(axis=1).sum() > (offsets * aft).max(axis=1).sum() * 1.001
    middle = complex(along.max() + along.min(), across.max() + across.min()) / 2 * axis
    return middle, float(np.angle(axis)) + math.pi * bool(is_reversed)


def hull_sizes(points: Floats) -> Floats:
    """A hull's beam, its height, and that of its sides: to the gunwale, or the floats' tops."""
    offsets, heights = _from_middle(_lay_along_axis(points)[2]), points[:, 2] - points[:, 2].min()
    sides = heights[offsets >= _SIDE * offsets.max()].max()
    return np.array([2 * offsets.max(), heights.max(), sides or heights.max()])


def _lay_along_axis(points: Floats) -> tuple[complex, Floats, Floats]:
    """A hull's long axis as a unit x + iy, and its points' places along that and across it."""
    plan = points[:, 0].astype(float) + 1j * points[:, 1]
    # The vertices' spread has the axes of a symmetric hull, but may be greater across it.
    axis = complex(np.exp(0.5j * np.angle(((plan - plan.mean()) ** 2).sum())))
    if np.ptp((plan / axis).imag) > np.ptp((plan / axis).real):
        axis *= 1j
    return axis, (plan / axis).real, (plan / axis).imag


def _from_middle(values: Floats) -> Floats:
    return np.abs(values - (values.max() + values.min()) / 2)
