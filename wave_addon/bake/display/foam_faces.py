"""The triangles of a mesh that carry foam, and how white to draw them."""

import numpy as np

from ...solvers.core.arrays import Floats, Ints, expand_ranges

_LEAST_FOAM = 0.05  # less would hardly show
_MAX_OPACITY = 0.8  # so that the water's shading still shows the shape under the foam
_WHITE = 0.95


def foam_triangles(foam: Floats, corners: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """The vertices (n,) of the faces that have any foam, and triangles (m, 3) that index those.

    `corners` is each face corner's vertex, and `starts` each face's first corner. Faces are cut
    into fans, as Blender cuts a quad.
    """
    faces = np.flatnonzero(np.logical_or.reduceat((foam > _LEAST_FOAM)[corners], starts))
    ends = np.append(starts[1:], len(corners))
    face, second = expand_ranges(starts[faces] + 1, ends[faces] - 1)
    triangles = corners[np.stack([starts[faces][face], second, second + 1], axis=-1)]
    is_used = np.zeros(len(foam), bool)
    is_used[triangles] = True
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[triangles]


def foam_colours(foam: Floats) -> Floats:
    """RGBA (n, 4): white, and as opaque as the foam is thick."""
    colours = np.full((len(foam), 4), _WHITE, np.float32)
    # Squared, since it looks more when blended in linear light.
    colours[:, 3] = _MAX_OPACITY * np.clip(foam, 0, 1) ** 2
    return colours
