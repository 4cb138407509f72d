"""Where a shot's terrain lies in relation to its water, and what may be wrong with that."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...solvers.core.arrays import Floats
from ...solvers.core.errands import errand
from ...solvers.core.grids import Grid
from ...solvers.terrain.heights import sample_heights
from ...solvers.terrain.settings import Terrain
from ..errors import UserError

_COARSE_SAMPLES = 16  # each way, in a quick first search for open water


def check_water_is_left(terrains: Sequence[Terrain], grid: Grid) -> None:
    """Raise UserError if land covers all of the water, which then has no shoreline."""
    risen = [
        each
        for each in terrains
        if not each.made and each.triangles[..., 2].max() > 0 and meets_water(each, grid)
    ]
    shapes = (_COARSE_SAMPLES, _COARSE_SAMPLES), grid.shape
    if risen and all(_is_buried(terrains, grid, shape) for shape in shapes):
        names = ", ".join(f'"{each.name}"' for each in risen)
        raise UserError(
            f"The terrain {names} covers all of the water. "
            "Lower it, raise the water to its shore, hollow it out, or remove it from the "
            "Terrain list"
        )


def terrain_warnings(terrains: Sequence[Terrain], grid: Grid) -> Iterator[str]:
    """A warning for each terrain that no wave can meet."""
    for terrain in (each for each in terrains if not each.made):
        if not meets_water(terrain, grid):
            yield f'The terrain "{terrain.name}" lies beside the water. Move one to the other'
        elif (gap := terrain.triangles[..., 2].min()) > 0:
            yield (
                f'The terrain "{terrain.name}" is wholly above the water, by {gap:.2g} m. '
                "For waves to meet it, make it reach below the surface"
            )


def meets_water(terrain: Terrain, grid: Grid) -> bool:
    """Whether the terrain comes within a cell of the water, so that a pool's walls count."""
    across = (terrain.triangles[..., axis] for axis in range(2))
    return all(
        values.max() > low - grid.cell and values.min() < high + grid.cell
        for values, low, high in zip(across, grid.low, grid.high, strict=True)
    )


@errand
def _is_buried(terrains: Sequence[Terrain], grid: Grid, shape: tuple[int, int]) -> bool:
    """Whether all of `shape` (ny, nx) samples across the water are on land."""
    step = np.subtract(grid.high, grid.low) / shape[::-1]
    first = grid.low + step * (0.4142, 0.5773)  # off the round numbers where edges lie
    meshes = [(each.triangles - (*first, 0)) / (*step, 1) for each in terrains]
    samples = sample_heights(meshes, shape, [each.footings for each in terrains])
    # A sheet that is clear of the water is only a roof, where it has other ground to span.
    is_roofed = (
        samples.is_rooted.any()
        and samples.ground[~samples.is_rooted].min(initial=np.inf)
        > 2 * samples.ground[samples.is_rooted].max()
    )
    return bool(samples.inside.all() and (samples.is_rooted.all() or not is_roofed))


def is_ashore(place: Floats, terrains: Sequence[Terrain]) -> bool:
    """Whether an XY `place` (m) is on land, or inside terrain, at the water's level."""
    x, y = place + (1.414e-4, 1.732e-4)  # off the round numbers where edges lie
    meshes = []
    for triangles in (each.triangles for each in terrains):
        left = triangles[..., 0] < x
        near = (left[:, 0] != left[:, 1]) | (left[:, 0] != left[:, 2])
        near[triangles[..., 2].argmin() // 3] = True  # by which a roof is told from a rock
        meshes.append(triangles[near] - (x, y, 0))
    return bool(meshes) and bool(sample_heights(meshes, (1, 1)).inside.all())
