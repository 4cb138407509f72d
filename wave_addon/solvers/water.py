"""The body of water that every solver works in."""

import math
from dataclasses import dataclass

from .grids import Grid


@dataclass(frozen=True)
class Water:
    """`grid` covers the water at the mesh's own cell size. Sea level is z = 0."""

    grid: Grid
    depth: float = math.inf  # m
    current: tuple[float, float] = (0.0, 0.0)  # m/s
