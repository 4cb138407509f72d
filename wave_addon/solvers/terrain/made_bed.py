"""Make a bed for ground that came without one, as triangles that every solver can survey."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.errands import errand
from ..core.filters import binomial_blur, inpaint
from ..core.grids import Grid
from ..core.regions import border_mask, count_cells, dilate, label
from ..core.resample import resample
from ..core.water import Water
from .diagnosis import Diagnosis, diagnose, map_boxes
from .flat_seas import Flat, shore_heights
from .missing_seas import fill_voids, find_open_coast, map_void_fill
from .plan_view import (
    beside,
    distance_from,
    grid_over,
    ground_heights,
    plan_bounds,
    plan_span,
    within,
)
from .profile import equilibrium_depth, face_slopes, level_off
from .settings import BedMap, MadeBed, Terrain

_CELLS = 96, 384  # the fewest and the most along the map round the water
_WIDE_CELLS = 192  # along the map of all the ground
_BANK_SLOPE = 0.2  # the gentlest by which an edge that stops above the water is led down to it
_FACE_CELLS = 3  # cells of the map to the edge of a face that can show the bed
_MAX_FACES = 200_000  # into which coarse ones are cut
_ROUNDING = 1e-3  # m
_OVERHANG = 0.02  # of the ground's size; water that reaches further past it gets a bed there too


@dataclass(frozen=True, eq=False)
class _Coast:
    """The ground on a grid, as (ny, nx) maps."""

    grid: Grid
    height: Floats  # m, with the sea not yet lowered; -inf where there is nothing
    low: Bools  # where the bed takes the ground's place
    sea: Bools  # the part of that which is lowered
    added: Bools  # the part of the sea where the ground has no faces
    distance: Floats  # m from the shore; infinite if there is none on the grid
    slope: Floats  # of the land by the shore
    shore_level: Floats | float  # m


@errand
def with_made_bed(
    parts: Sequence[Terrain], water: Water, tide: float, is_rough: bool = False
) -> tuple[list[Terrain], Terrain | None]:
    """Give ground, one object to a part, the bed that it lacks. Returns the parts, and the bed.

    The parts' own sea is put under the bed, out of the way. A `tide` (m) floods or bares the bed,
    and does not change it. A bed that `is_rough` is quick to make, and will do for an estimate.
    """
    box, at_rest = np.array([water.grid.low, water.grid.high]), raise_parts(parts, tide)
    if (found := diagnose(at_rest, box, tide)) is None:
        return list(parts), None
    cells = _CELLS[0] if is_rough else int(np.clip(max(water.grid.shape), *_CELLS))
    bounds = plan_bounds([at_rest[index] for index in found.owners])
    overhang = max((bounds[0] - box[0]).max(), (box[1] - bounds[1]).max()) / plan_span(bounds)
    is_extended = found.cause == "MISSING" or overhang > _OVERHANG
    boxes = map_boxes(at_rest, box, 1.0) if is_extended else map_boxes(at_rest, box)
    grids = [*(grid_over(each, _WIDE_CELLS) for each in boxes[:-1]), grid_over(boxes[-1], cells)]
    voids = [(np.zeros(grid.shape), np.zeros(grid.shape, bool)) for grid in grids]
    if found.cause == "NO_DATA":
        voids = [map_void_fill(at_rest, grid, found.void_level) for grid in grids]
        fills = [(grid, fill) for grid, (fill, _) in zip(grids, voids, strict=True)]
        for index in found.owners:
            at_rest[index] = fill_voids(at_rest[index], found.void_level, fills)
    top = found.flat.top if found.flat else _ROUNDING
    if found.cause == "NO_DATA":
        top = max(top, _ROUNDING)
    maps, coast, shelf = [], None, plan_span(bounds) / 2
    for grid, (fill, void) in zip(grids, voids, strict=True):
        if found.cause == "MISSING":
            nearer = _map_open_coast([at_rest[index] for index in found.owners], grid)
        else:
            nearer = _map_flat_coast(at_rest, found, top, void, grid, box)
            nearer = _extend_sea(nearer) if is_extended else nearer
        coast = _join_maps(nearer, coast) if coast else nearer
        shelf = max(shelf, coast.distance[coast.sea & ~coast.added].max(initial=0))
        sinking = _sink(coast, water.depth - tide, shelf)
        maps.append(BedMap(grid, (fill - tide).astype(np.float32), sinking))
    assert coast is not None
    height, faces = _shape_sheet(coast, maps[-1].sinking)
    if not faces.any():
        return list(parts), None
    cutting = 0.0, 0
    if found.cause != "MISSING":
        cutting = _plan_cuts([at_rest[index] for index in found.owners], top, maps[-1])
    for index in found.owners:
        replaced = -np.inf if found.cause == "MISSING" else top
        at_rest[index] = _bury(at_rest[index], replaced, float(height.min()) - abs(tide))
    names = tuple(parts[index].name for index in found.owners)
    levels = top - tide, found.void_level - tide
    added = _cells_touching(coast.added)
    made = MadeBed(found.cause, names, tuple(maps), height - tide, faces, added, *levels, *cutting)
    points, quads = sheet_mesh(made, faces)
    triangles = points.astype(np.float32)[quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]
    changed = [
        raise_parts([at_rest[index]], -tide)[0] if index in found.owners else each
        for index, each in enumerate(parts)
    ]
    return changed, replace(parts[found.owners[0]], triangles=triangles, made=made)


def raise_parts(parts: Sequence[Terrain], rise: float) -> list[Terrain]:
    """The parts, moved up by `rise` (m)."""
    lift = np.array([0, 0, rise], np.float32)
    return [replace(each, triangles=each.triangles + lift) if rise else each for each in parts]


def sheet_mesh(made: MadeBed, faces: Bools) -> tuple[Floats, Ints]:
    """These cells of the bed as a mesh: its points (n, XYZ) in sea space, and its quads (m, 4)."""
    grid = made.maps[-1].grid
    row, column = np.nonzero(faces)
    corners = (row * grid.nx + column)[:, None] + (0, 1, grid.nx + 1, grid.nx)
    used, quads = np.unique(corners, return_inverse=True)
    points = np.stack([*np.meshgrid(grid.xs, grid.ys), made.height], axis=-1).reshape(-1, 3)
    return points[used], quads.reshape(-1, 4)


def _map_flat_coast(
    parts: Sequence[Terrain], found: Diagnosis, top: float, void: Bools, grid: Grid, water: Floats
) -> _Coast:
    """Map a sea that is flat, or was NoData. Other hollows and far lakes are no part of it."""
    flat = replace(found.flat or Flat(0.0, -_ROUNDING, top, ()), top=top, parts=found.owners)
    own, height = shore_heights(parts, flat, grid)
    low, land = np.isfinite(own) & (own <= top), height > top
    sea = low & (flat.covers(own) | void) if found.flat else low & void
    basins = label(low)
    is_wanted = count_cells(basins, sea & dilate(within(grid, water + [[-grid.cell], [grid.cell]])))
    basin = low & (is_wanted > 0)[basins]
    is_forced = any(parts[index].settings.sea_bed == "MAKE" for index in found.owners)
    if found.flat and (is_forced or (basin & ~sea).sum() < 0.02 * sea.sum()):
        sea = basin
    sea = sea & basin
    # NoData that lies beyond a real bed goes on down from the edge of that.
    shore = land if found.flat else np.isfinite(height) & ~sea
    slope = face_slopes(height - top, land, distance_from(low, grid.cell), grid.cell)
    added = np.zeros_like(sea)
    return _Coast(grid, height, low, sea, added, distance_from(shore, grid.cell), slope, top)


def _extend_sea(coast: _Coast) -> _Coast:
    """Carry the sea on past the ground's edge, whose outline would else show through the water."""
    empty = np.isinf(coast.height)
    edge = beside(empty)
    if not (edge & coast.sea).any():
        return coast
    added = empty & (inpaint(coast.sea.astype(np.float32), edge) > 0.5)
    level = inpaint(np.where(coast.sea, coast.height, 0), edge & coast.sea)
    height = np.where(added, level, coast.height)
    return replace(coast, height=height, low=coast.low | added, sea=coast.sea | added, added=added)


def _map_open_coast(parts: Sequence[Terrain], grid: Grid) -> _Coast:
    """Map ground that stops at about the waterline, and lead its edge down to the water."""
    height = ground_heights(parts, grid, 0.0)
    known = np.isfinite(height)
    relief = float(np.percentile(height[height > 0], 95)) if (height > 0).any() else 0.0
    rim, sea = find_open_coast(height, relief)
    if not rim.any():
        sea, nowhere = ~known, distance_from(rim, grid.cell)
        slope = face_slopes(height, rim, nowhere, grid.cell)
        return _Coast(grid, np.where(known, height, 0), sea, sea, sea, nowhere, slope, 0.0)
    level, distance = inpaint(np.where(rim, height, 0), rim), distance_from(rim, grid.cell)
    slope = face_slopes(height - level, known & ~rim, distance + grid.cell / 2, grid.cell)
    bank = np.maximum(slope, _BANK_SLOPE)
    led_down = np.maximum(level - bank * distance, np.minimum(level, 0))
    offshore = np.maximum(distance - np.maximum(level, 0) / bank, 0)
    return _Coast(grid, np.where(sea, led_down, height), sea, sea, sea, offshore, slope, level)


def _join_maps(near: _Coast, wide: _Coast) -> _Coast:
    """The `near` map, with the shores that lie beyond it taken from the `wide` one."""
    if np.isinf(wide.distance).any():
        return near
    far, slope = resample(np.array([wide.distance, wide.slope], np.float32), wide.grid, near.grid)
    to_border = distance_from(border_mask(near.grid.shape), near.grid.cell)
    distance = np.minimum(near.distance, np.maximum(far + wide.grid.cell / 2, to_border))
    has_shore = np.isfinite(near.distance).all()
    return replace(near, distance=distance, slope=near.slope if has_shore else slope)


def _sink(coast: _Coast, depth: float, shelf: float) -> Floats:
    """How far (m) each sample is lowered, in water that is `depth` (m) deep in the end.

    Further than `shelf` (m) from the shore the bed falls away, and is out of sight where it ends.
    """
    if np.isinf(coast.distance).any():
        return np.zeros(coast.grid.shape, np.float32)
    known = np.isfinite(coast.height)
    room = depth + np.where(known, np.minimum(coast.height, coast.shore_level), 0)
    offshore = binomial_blur(coast.distance)
    fall = 2 * shelf * np.tanh((np.maximum(offshore - shelf, 0) / shelf) ** 2)
    sinking = level_off(equilibrium_depth(offshore, coast.slope) + fall, room)
    # The vertices along the ground's own edge lie between the sea's samples and empty ones.
    return np.where(coast.sea | (dilate(coast.sea, 2) & ~known), sinking, 0).astype(np.float32)


def _shape_sheet(coast: _Coast, sinking: Floats) -> tuple[Floats, Bools]:
    """The bed's heights (m), and the cells that it covers.

    It runs on for a cell under the land, rising as that does, so that it has the waterline.
    """
    known, low = np.isfinite(coast.height), coast.low
    under_land = np.minimum(coast.height, coast.shore_level + 1.5 * coast.slope * coast.grid.cell)
    height = np.where(low, coast.height - sinking, under_land)
    if known.any():
        height = inpaint(np.where(known, height, 0), known)
    return height.astype(np.float32), _cells_touching(low)


def _cells_touching(samples: Bools) -> Bools:
    """The cells (ny - 1, nx - 1) that have one of the samples for a corner."""
    return samples[:-1, :-1] | samples[:-1, 1:] | samples[1:, :-1] | samples[1:, 1:]


def _bury(part: Terrain, top: float, floor: float) -> Terrain:
    """The object with the faces that the bed replaces put no higher than `floor` (m).

    Faces of no area tie its shore to that depth, or its land would pass for a roof over the water.
    """
    triangles = part.triangles.copy()
    z = triangles[..., 2]
    is_sea = (z <= top).all(axis=1, keepdims=True)
    ties = np.repeat(triangles[(z <= max(top, z.min())) & ~is_sea][:, None], 3, axis=1)
    ties[:, 0, 2] = np.minimum(ties[:, 0, 2], floor)
    np.minimum(z, floor, out=z, where=is_sea)
    return replace(part, triangles=np.concatenate([triangles, ties]))


def _plan_cuts(parts: Sequence[Terrain], top: float, near: BedMap) -> tuple[float, int]:
    """The longest edge (m) that the sea's faces may keep, and how often any must be halved.

    They are left whole if moving their vertices will do. That fails on a face which spans a bay.
    """
    grid, centre = near.grid, np.add(near.grid.low, near.grid.high) / 2
    triangles = np.concatenate([p.triangles[p.triangles[..., 2].max(axis=1) <= top] for p in parts])
    corners = triangles[..., :2]
    edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)
    outside = np.abs(corners.mean(axis=1) - centre) - (grid.high - centre)
    is_near = outside.max(axis=1, initial=-np.inf) < edges
    corners, edges, longest = corners[is_near], edges[is_near], _FACE_CELLS * grid.cell
    wanted = grid.sample(near.sinking, *corners.mean(axis=1).T)
    shown = grid.sample(near.sinking, corners[..., 0], corners[..., 1]).mean(axis=1)
    if not ((np.abs(shown - wanted) > 0.25 * wanted + _ROUNDING) & (edges > longest)).any():
        return longest, 0
    while (np.minimum(edges, 4 * longest * max(grid.shape)) ** 2)[edges > longest].sum() > (
        _MAX_FACES * longest**2 / 2
    ):
        longest *= 1.5
    return longest, max(math.ceil(math.log2(edges.max() / longest)), 0)
