"""Decide whether the ground round a water came without a sea bed, and in which way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.errands import errand
from ..core.grids import Grid
from .flat_seas import Flat, find_flats, is_sea, is_wide_shallow, shore_heights
from .missing_seas import ends_at_waterline, fill_voids, find_void_level, map_void_fill
from .plan_view import grid_over, ground_heights, plan_bounds, plan_span
from .settings import Terrain

_CELLS = 128  # along the map in which a sea is recognised, whatever the bake's resolution
_MARGIN = 0.1  # of a box's longer side
_ANY_DEPTH = 1e4  # m


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """What is wrong with some ground. Heights are from the water's level without its tide."""

    cause: str  # as in MadeBed
    owners: tuple[int, ...]  # the objects that have the fault, by index
    flat: Flat | None = None
    void_level: float = -np.inf


def map_boxes(parts: Sequence[Terrain], water: Floats, margin: float = _MARGIN / 2) -> list[Floats]:
    """The boxes to map: all the ground, unless that is little more, then its part round the water.

    The ground's is grown by `margin` times its size. There are none if the two do not meet.
    """
    ground, around = _grow(plan_bounds(parts), margin), _grow(water, _MARGIN)
    near = np.array([np.maximum(ground[0], around[0]), np.minimum(ground[1], around[1])])
    if (near[0] >= near[1]).any():
        return []
    return [ground] if plan_span(ground) < 1.3 * plan_span(near) else [ground, near]


def _grow(box: Floats, share: float) -> Floats:
    return box + share * plan_span(box) * np.array([[-1], [1]])


@errand
def diagnose(parts: Sequence[Terrain], water: Floats, tide: float = 0.0) -> Diagnosis | None:
    """Examine ground, one object to a part, round the box `water`. None if it needs no bed."""
    free = [index for index, each in enumerate(parts) if each.settings.sea_bed != "KEEP"]
    if not free or not (boxes := map_boxes(parts, water)):
        return None
    grids = [grid_over(box, _CELLS) for box in boxes]
    void_level = max(find_void_level(parts[index]) for index in free)
    voids = tuple(index for index in free if parts[index].triangles[..., 2].min() < void_level)
    if voids:
        fills = [(grid, map_void_fill(parts, grid, void_level)[0]) for grid in grids]
        parts = [fill_voids(p, void_level, fills) if i in voids else p for i, p in enumerate(parts)]
    grid = grids[-1]
    if len(grids) > 1 and not (ground_heights(parts, grid, 0.0) > 1.0).any():
        grids = grids[::-1]  # the shore may be out of the water's sight
    else:
        grids = [grid]
    flat = next(filter(None, (_find_flat_sea(parts, each, water, tide) for each in grids)), None)
    if voids:
        return Diagnosis(
            "NO_DATA", tuple({*voids, *(flat.parts if flat else ())}), flat, void_level
        )
    if flat:
        return Diagnosis("FLAT", flat.parts, flat)
    is_sure = any(each.settings.sea_bed == "MAKE" for each in parts)
    coasts = _widest(parts, free)
    chosen = [parts[index] for index in coasts]
    is_open = any(ends_at_waterline(chosen, each, water, is_sure) for each in grids)
    if is_open and (is_sure or not _has_bed(parts, coasts, grid)):
        return Diagnosis("MISSING", coasts)
    return None


def find_doubtful_flat(parts: Sequence[Terrain], water: Floats) -> Flat | None:
    """A flat with a shore that may be a sea after all: level with the water, or just under it."""
    for box in map_boxes(parts, water)[-1:]:
        grid = grid_over(box, _CELLS)
        for flat in find_flats(parts, grid):
            has_shore = (shore_heights(parts, flat, grid)[1] > flat.top).any()
            if has_shore and (flat.is_awash or is_wide_shallow(parts, flat, grid)):
                return flat
    return None


def _find_flat_sea(parts: Sequence[Terrain], grid: Grid, water: Floats, tide: float) -> Flat | None:
    modes = [each.settings.sea_bed for each in parts]
    for flat in find_flats(parts, grid, _ANY_DEPTH) if "MAKE" in modes else find_flats(parts, grid):
        flat = replace(flat, parts=tuple(i for i in flat.parts if modes[i] != "KEEP"))
        if any(modes[index] == "MAKE" for index in flat.parts):
            if (shore_heights(parts, flat, grid)[1] > flat.top).any():
                return flat
        elif flat.parts and abs(flat.level) < 1.25 and is_sea(parts, flat, grid, water, tide):
            return flat
    return None


def _widest(parts: Sequence[Terrain], indices: Sequence[int]) -> tuple[int, ...]:
    """Those of the objects that are wide enough to be the land, or a tile of it."""
    areas = np.array([np.ptp(plan_bounds([parts[index]]), axis=0).prod() for index in indices])
    return tuple(np.array(indices)[areas >= 0.2 * areas.max()].tolist())


def _has_bed(parts: Sequence[Terrain], coasts: Sequence[int], grid: Grid) -> bool:
    """Whether other objects lie under most of the sea that the `coasts` leave out."""
    others = [each for index, each in enumerate(parts) if index not in coasts]
    gap = np.isinf(ground_heights([parts[index] for index in coasts], grid, 0.0))
    return bool(np.isfinite(ground_heights(others, grid, 0.0)[gap]).sum() > gap.sum() / 2)
