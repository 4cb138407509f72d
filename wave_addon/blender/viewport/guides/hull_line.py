"""The line in which the water's level cuts a boat, quickly enough for every redraw."""

from typing import Any

import numpy as np

from ....solvers.core.arrays import Floats
from ...checks.sketch.poses import is_animated
from ...scene.changes import may_deform
from ...scene.meshes import hierarchy, read_hull
from ...scene.parts import rendered_parts

_MAX_TRIANGLES = 40_000  # that are cut as they are
_CLUSTERS = 40  # along each side of a heavier boat's box, to which its vertices are merged


class HullLine:
    """A boat's triangles, kept in the space of its largest part, which is called the carrier.

    Reading them is slow on a heavy boat, so `is_current` says when that must be done again.
    """

    def __init__(self, boat: Any, depsgraph: Any) -> None:
        triangles, markers = read_hull(boat, depsgraph)
        carrier = markers.owner
        self.carrier_name: str = carrier.name
        self._state = _describe_shape(boat, depsgraph)
        # Where the carrier deforms, the only frame for which the triangles hold.
        self._frame = depsgraph.scene.frame_float if may_deform(carrier) else None
        self._is_heavy = len(triangles) > _MAX_TRIANGLES
        to_carrier = np.array(carrier.matrix_world.inverted_safe())
        points = np.einsum("ij,nj->in", to_carrier[:3, :3], triangles.reshape(-1, 3))
        points += to_carrier[:3, 3:]
        self.middle = np.zeros(3)
        if points.size:
            self.middle = (points.min(axis=1) + points.max(axis=1)) / 2
        if self._is_heavy:
            points = _merge_vertices(points)
        self._corners = np.ascontiguousarray(points.reshape(3, -1, 3).transpose(0, 2, 1))
        self._last: tuple[object, Floats] = None, np.empty((0, 3))

    def holds_on(self, frame: float) -> bool:
        return self._frame in (None, frame)

    def is_current(self, boat: Any, depsgraph: Any) -> bool:
        """Whether it need not be read again. A heavy boat is not, for another frame's pose."""
        is_posed = self._is_heavy or self.holds_on(depsgraph.scene.frame_float)
        return is_posed and self._state == _describe_shape(boat, depsgraph)

    def at_level(self, matrix: Floats, level: float) -> Floats:
        """The ends (2 n, 3) of the line's segments in the world, with the carrier at `matrix`."""
        plane = np.append(matrix[2, :3], matrix[2, 3] - level)
        if (key := plane.tolist()) != self._last[0]:  # a boat that keeps level keeps its line
            self._last = key, cut(self._corners, plane)
        return np.einsum("ij,nj->ni", matrix[:3, :3], self._last[1]) + matrix[:3, 3]


def _describe_shape(boat: Any, depsgraph: Any) -> list[object]:
    """Something cheap that changes with a boat's shape, and not as the whole of it moves."""
    described: list[object] = []
    for part in rendered_parts(hierarchy(boat), depsgraph.scene):
        evaluated = part.evaluated_get(depsgraph)
        vertices = getattr(evaluated.data, "vertices", ())
        box = None if may_deform(part) else np.array(evaluated.bound_box).tolist()
        described += [part.name, part.mode, part.visible_get(), len(vertices), box]
        while part != boat:
            if not is_animated(part):  # such as a propeller
                described.append(np.array(part.matrix_parent_inverse @ part.matrix_basis).tolist())
            part = part.parent
    return described


def cut(corners: Floats, plane: Floats) -> Floats:
    """The ends (2 n, 3) of the segments in which a plane cuts triangles.

    `corners` is (axis, corner, triangle). The plane is where `plane` (4,) times (x, y, z, 1) is 0.
    """
    heights = np.einsum("i,icn->cn", plane[:3], corners) + plane[3]
    above = heights > 0
    triangle, first = np.nonzero((above != np.roll(above, -1, axis=0)).T)  # two edges of each
    second = (first + 1) % 3
    start, end = corners[:, first, triangle], corners[:, second, triangle]
    before, after = heights[first, triangle], heights[second, triangle]
    return np.asarray((start + (end - start) * (before / (before - after))).T)


def _merge_vertices(points: Floats) -> Floats:
    """Fewer triangles of much the same shape, by vertex clustering (Rossignac and Borrel 1993).

    `points` are (axis, 3 n): the corners of one triangle after another.
    """
    low, size = points.min(axis=1, keepdims=True), np.ptp(points, axis=1, keepdims=True)
    x, y, z = ((points - low) * ((_CLUSTERS - 1e-3) / np.maximum(size, 1e-30))).astype(np.intp)
    cluster = (x * _CLUSTERS + y) * _CLUSTERS + z
    means = np.array([np.bincount(cluster, each) for each in points])
    means = means / np.maximum(np.bincount(cluster), 1)
    a, b, c = cluster.reshape(-1, 3).T
    return np.asarray(means[:, cluster.reshape(-1, 3)[(a != b) & (b != c) & (c != a)].ravel()])
