"""The mesh of a boat or any other body, and a simple hull for boats that have none."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.tags import tagged


@tagged("Hull")
@dataclass(frozen=True, eq=False)
class Hull:
    """A body's triangles (n, 3, 3) in metres, in the frame that its track moves.

    They need not be watertight.
    """

    triangles: Floats

    @property
    def size(self) -> float:
        """The longest side of its bounding box (m)."""
        # An axis at a time, which NumPy reduces many times faster.
        return float(max(np.ptp(self.triangles[..., axis]) for axis in range(3)))


def simple_hull(length: float, beam: float, draught: float, heading: float = 0.0) -> Hull:
    """Wigley's parabolic hull, with its waterline at z = 0 and its length along `heading` (rad)."""
    along = np.linspace(-1, 1, 41)[:, None]
    level = np.linspace(-1, 0, 9)
    # From the port rail, by the keel, to the starboard rail.
    level = np.concatenate([[1.0], level[::-1], level[1:], [1.0]])
    side = np.repeat([1.0, -1.0], [10, 9])
    x = along * length / 2 + 0 * level
    y = side * beam / 2 * (1 - along**2) * (1 - np.minimum(level, 0) ** 2)
    cos, sin = np.cos(heading), np.sin(heading)
    points = np.stack([cos * x - sin * y, sin * x + cos * y, level * draught + 0 * x], axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return Hull(np.stack([np.stack([a, b, c], -2), np.stack([a, c, d], -2)]).reshape(-1, 3, 3))
