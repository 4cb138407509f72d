"""Survey the terrain's meshes into the maps that solvers read: height, shore distance and slope."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakValueDictionary

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.errands import errand
from ..core.filters import inpaint
from ..core.grids import Grid
from ..core.regions import count_cells, distance_to, label
from ..core.water import Water
from .heights import sample_heights
from .land import find_land, patch_holes, plug_leaks, shore_offset
from .settings import Terrain
from .waterline import Waterline, find_open_edges, sample_points, trace_waterline

DEEP_WATER_DEPTH = 1000.0  # m; stands in for deep water, so that maps are finite
NO_SHORE = 1e6  # m; the distance when no shoreline lies on the grid
_CLEARANCE = 1e-5  # m; keeps heights off zero, so that ground level with the water is land


@dataclass(frozen=True)
class Seabed:
    """The bed and the shore, as (ny, nx) maps on `grid`.

    With no shoreline, `distance` is NO_SHORE and `owner` is -1.
    """

    grid: Grid
    height: Floats  # m, of the bed or the land: negative just where `distance` is positive
    distance: Floats  # m to the shoreline, positive in water
    slope: Floats  # rise over run of the nearest shore; 1000 for a wall
    owner: Ints  # index of the nearest shore's terrain
    basin: Ints  # each connected body of water has a number from 1; land has 0
    terrains: tuple[Terrain, ...] = ()  # held by a shared survey, so that their ids stay theirs


_surveys: WeakValueDictionary[tuple[object, ...], Seabed] = WeakValueDictionary()


def seabed_under(water: Water, terrains: Sequence[Terrain]) -> Seabed:
    """The survey on the water's own grid. It is read-only, and shared by a shot's solvers."""
    key = water.grid, water.depth, *map(id, terrains)
    if (seabed := _surveys.get(key)) is None:
        seabed = replace(survey(terrains, water.grid, water.depth), terrains=tuple(terrains))
        for shared in (seabed.height, seabed.distance, seabed.slope, seabed.owner, seabed.basin):
            shared.flags.writeable = False
        _surveys[key] = seabed
    return seabed


@errand
def survey(terrains: Sequence[Terrain], grid: Grid, depth: float, level: float = 0.0) -> Seabed:
    """Map `terrains`, in water that is `depth` (m, may be infinite) deep where there are none.

    A tide raises the surface to z = `level`; the heights returned are measured from it.
    Things thinner than √2 cells are widened to that, so that nothing slips between samples.
    """
    floor = -min(max(depth + level, _CLEARANCE), DEEP_WATER_DEPTH)
    if not terrains:
        return _make_shoreless(grid, np.full(grid.shape, floor))
    meshes = [_to_cells(terrain.triangles, grid, level) for terrain in terrains]
    line = Waterline.concatenate(
        [trace_waterline(mesh, index, grid.shape, grid.cell) for index, mesh in enumerate(meshes)]
    )
    cuts = line.cuts(grid.shape)
    footings = [partial(each.footings, level - _CLEARANCE) for each in terrains]
    samples = sample_heights(meshes, grid.shape, footings)
    height, known = patch_holes(samples, find_land(samples, cuts, grid.cell), cuts)
    land = height > 0
    height = np.where(land, height, _extend_bed(height, known & ~land, floor, grid.cell))
    line = _find_shoreline(line, land)
    if not len(line):
        return _make_shoreless(grid, np.where(land, floor, height))
    shore = line[line.nearest_pieces(grid.shape)]
    distance = _signed_distance(shore, land)
    plug_leaks(distance, cuts)
    tops = np.array([mesh[..., 2].max() for mesh in meshes])
    widened = np.clip(
        shore.slope * grid.cell, _CLEARANCE, np.maximum(tops[shore.owner], _CLEARANCE)
    )
    height = np.where(
        distance > 0, np.minimum(height, -_CLEARANCE), np.where(land, height, widened)
    )
    height, distance, slope = np.array([height, distance * grid.cell, shore.slope], np.float32)
    return Seabed(grid, height, distance, slope, shore.owner, label(distance > 0))


def _to_cells(triangles: Floats, grid: Grid, level: float) -> Floats:
    """The triangles with X and Y in cells from the first sample, and Z in metres above `level`.

    They are nudged, to keep the round coordinates that artists type off the samples.
    """
    mesh = triangles.astype(np.float64) - (grid.x0, grid.y0, level - _CLEARANCE)
    mesh[..., :2] /= grid.cell
    _stretch_to_edges(mesh, grid)
    mesh[..., :2] += 1.414e-7, 1.732e-7
    return mesh


def _stretch_to_edges(mesh: Floats, grid: Grid) -> None:
    """Move, in place, any side of a mesh that stops just short of the grid's edge out past it.

    A mesh cut to the water's size must cover the outermost samples, which may overshoot it.
    """
    for axis, (last, side) in enumerate(((grid.nx - 1, grid.ny - 1), (grid.ny - 1, grid.nx - 1))):
        along, across = mesh[..., axis], mesh[..., 1 - axis]
        low, high = along.min(), along.max()
        for end, gap, edge in ((low, low, -0.01), (high, last - high, last + 0.01)):
            if -0.01 < gap < 1.1 and high - low > 3:
                flush = np.abs(along - end) < 1e-3
                if np.ptp(across[flush]) > side / 2:
                    along[flush] = edge


def _make_shoreless(grid: Grid, height: Floats) -> Seabed:
    """A sea bed of this height that is all under water."""
    return Seabed(
        grid,
        np.minimum(height, -_CLEARANCE).astype(np.float32),
        np.full(grid.shape, NO_SHORE, np.float32),
        np.zeros(grid.shape, np.float32),
        np.full(grid.shape, -1, np.int32),
        np.ones(grid.shape, np.int32),
    )


def _extend_bed(height: Floats, bed: Bools, floor: float, cell: float) -> Floats:
    """The height with the `bed` carried on past its edges, and bent smoothly to `floor`.

    It falls by distance² over its own width, so a small rock makes no wide shoal.
    """
    if not bed.any():
        return np.full(bed.shape, floor)
    if np.isfinite(height).all():
        return height
    patches = label(bed)
    reach = np.sqrt(count_cells(patches, bed) + 1)[patches]
    edge, reach = (inpaint(each.astype(np.float32), bed) for each in (height, reach))
    fall = cell * distance_to(bed) ** 2 / reach
    gap = floor - edge
    return np.where(bed, height, edge + gap * np.tanh(fall / (np.abs(gap) + _CLEARANCE)))


def _find_shoreline(line: Waterline, land: Bools) -> Waterline:
    """The waterline less what is buried in other land, plus the land's open edges."""
    if not len(line):
        return line
    cuts = line.cuts((land.shape[0], land.shape[1]))
    unit = Grid(0, 0, 1, land.shape[1], land.shape[0])
    exposed = line[unit.sample((~land).astype(np.float32), line.middle.real, line.middle.imag) > 0]
    edges = find_open_edges(land, cuts, np.zeros(land.shape, np.int32))
    if len(edges) and line.owner.any():
        edges = find_open_edges(land, cuts, line.owner[line.nearest_pieces(unit.shape)])
    return Waterline.concatenate([exposed, edges])


def _signed_distance(shore: Waterline, land: Bools) -> Floats:
    """The distance in cells from each sample to its own piece of `shore`, positive in water."""
    points = sample_points(land.shape)
    foot = shore.closest(points)
    distance = np.maximum(np.abs(foot - points), 1e-6) * np.where(land, -1, 1)
    unit = Grid(0, 0, 1, land.shape[1], land.shape[0])
    return distance - unit.sample(shore_offset(distance), foot.real, foot.imag)
