"""Ground as it is seen from above, in which a sea without a bed can be recognised."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.errands import errand
from ..core.grids import Grid
from ..core.regions import dilate, distance_to
from .heights import sample_heights
from .settings import Terrain

_NUDGE = (1.414e-4, 1.732e-4, 0)  # cells; keeps round coordinates off the samples


def plan_bounds(parts: Sequence[Terrain]) -> Floats:
    """The box (low and high, XY) round some ground."""
    ends = [
        [f(p.triangles[..., axis]) for axis in range(2)] for p in parts for f in (np.min, np.max)
    ]
    return np.array([np.min(ends, axis=0), np.max(ends, axis=0)], float)


def plan_span(box: Floats) -> float:
    """The longer side (m) of a box."""
    return float(np.ptp(box, axis=0).max())


def grid_over(box: Floats, cells: int) -> Grid:
    """A grid that covers a box, with so many cells along its longer side."""
    cell = plan_span(box) / cells
    (west, south), (east, north) = box[0].tolist(), np.maximum(box[1], box[0] + cell).tolist()
    return Grid.covering((west, south), (east, north), cell)


def within(grid: Grid, box: Floats) -> Bools:
    """Which samples lie in a box."""
    columns, rows = (
        (places >= low) & (places <= high)
        for places, low, high in zip((grid.xs, grid.ys), *box, strict=True)
    )
    return rows[:, None] & columns


def to_cells(triangles: Floats, grid: Grid, level: float) -> Floats:
    """The triangles with X and Y in cells from the first sample, and Z in metres above `level`."""
    return (triangles - np.array([*grid.low, level])) / (grid.cell, grid.cell, 1) + _NUDGE


@errand
def ground_heights(parts: Sequence[Terrain], grid: Grid, level: float) -> Floats:
    """The height (m) of the ground at each sample, and -inf where there is none.

    A bridge or a crown of leaves is passed over where it is above `level` and has ground under it.
    """
    if not parts:
        return np.full(grid.shape, -np.inf)
    seen = sample_heights([to_cells(each.triangles, grid, level) for each in parts], grid.shape)
    is_high = seen.inside | (seen.covered & np.isinf(seen.bed))
    return np.where(is_high, seen.ground, seen.bed) + level


def beside(region: Bools) -> Bools:
    """The samples outside a region that touch it."""
    return dilate(region) & ~region


def distance_from(region: Bools, cell: float) -> Floats:
    """The distance (m) from a region's edge, which lies between samples; infinite with none."""
    if not region.any():
        return np.full(region.shape, np.inf)
    return np.maximum(distance_to(region) - 0.5, 0) * cell
