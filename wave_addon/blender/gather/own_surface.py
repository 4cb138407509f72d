"""Read the surface that the artist's own modifiers, shape keys and animation give the water."""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ...bake.settings import BakeSettings
from ...bake.shot import Frames
from ...solvers.bodies.voxelize import z_range
from ...solvers.core.arrays import Floats
from ...solvers.core.filters import inpaint
from ...solvers.core.grids import Grid, crop_grid
from ...solvers.floating.sea import LEEWAY, OwnSurface
from ...solvers.floating.settings import Floater
from ..scene.arrays import read_array, transform_points, vertex_positions
from ..scene.ownership import muted_modifiers, override
from ..scene.surface import RestSurface
from ..scene.water_motion import carriers, deforms, shaping_modifiers
from ..scene.waters import WaterObject
from .diced_mesh import sample_water, water_at_rest
from .ocean import draft_ocean
from .reader import WaterInScene
from .source import gather_surface

_MAX_SAMPLES = 32_000_000  # heights on all frames together
_MIN_CELLS = 32  # along the water, however few faces it has
_LEVEL = 1e-4  # of a cell; heights that stay within it are rounding
_WANDER = 0.5  # m/s that a drifter is allowed, besides the current and the wind's push
# By a modifier's type, its setting for the viewport and that for renders.
_DETAIL = {
    "OCEAN": ("viewport_resolution", "resolution"),
    "SUBSURF": ("levels", "render_levels"),
    "MULTIRES": ("levels", "render_levels"),
}


def gather_baked_surface(
    water: WaterObject, scene: Any, frames: Frames, settings: BakeSettings | None = None
) -> RestSurface:
    """The water at rest for a bake: on the first frame if it moves, wherever the playhead is."""
    if not (carriers(water) or deforms(water)):
        return gather_surface(water, scene, settings)
    with water_at_rest(water, scene, frames.start):
        surface = gather_surface(water, scene, settings)
    return replace(surface, dicing=replace(surface.dicing, frame=frames.start))


def gather_own_surface(
    source: WaterInScene, floaters: Sequence[Floater]
) -> Generator[float, None, OwnSurface | None]:
    """The heights that the floaters must ride, or None for still, level water.

    Yields the fraction done.
    """
    water, surface = source.water, source.surface
    moves, is_unlike = surface.dicing.frame is not None, bool(_unlike_modifiers(water))
    if not floaters or not (moves or surface.has_relief or is_unlike):
        return None
    frames = source.frames.stored if moves else [source.frames.start]
    spacing = surface.grid.cell if is_unlike else surface.face_size
    grid, is_coarse = _plan_grid(source, floaters, spacing, len(frames))
    heights = np.empty((len(frames), *grid.shape), np.float32)
    rows = iter(heights)

    def read(evaluated: Any) -> None:
        next(rows)[:] = _map_heights(evaluated, surface, grid)

    yield from sample_water(water, source.scene, frames, read, _as_rendered)
    return (
        OwnSurface(grid, heights, is_coarse) if np.abs(heights).max() > _LEVEL * grid.cell else None
    )


def lower_to_level(floater: Floater, own: OwnSurface | None, surface: RestSurface) -> Floater:
    """A floater that is placed on a hump, a slope or a lower pool, as it would be on level water.

    Waves that move are no level to be placed on, so those of level water are passed over.
    """
    if own is None or (len(own.heights) > 1 and not surface.drop):
        return floater
    track = floater.track
    level = float(own.grid.sample(own.heights[0], *track.positions[:1, :2].T)[0])
    heights = floater.hull.triangles.reshape(-1, 3) @ track.rotations[0, 2] + track.positions[0, 2]
    if not heights.min() < level < heights.max():
        return floater
    drop = np.array([0, 0, level])
    origins = None if floater.origins is None else floater.origins - drop
    lowered = replace(track, positions=track.positions - drop)
    return replace(floater, track=lowered, origins=origins, level=level)


def differs_in_renders(water: WaterObject, modifier: Any) -> bool:
    """Whether a modifier is on, or finer, in only one of the viewport and renders."""
    if modifier in (muted := muted_modifiers(water)):
        is_on_in_both = muted[modifier]
    else:
        is_on_in_both = modifier.show_viewport == modifier.show_render
    details = {getattr(modifier, name) for name in _DETAIL.get(modifier.type, ())}
    return not is_on_in_both or len(details) > 1


def _unlike_modifiers(water: WaterObject) -> list[Any]:
    """The modifiers that give renders another surface. Shape keys render the viewport's."""
    modifiers = shaping_modifiers(water) if water.waves.output != "SHAPE_KEYS" else []
    return [each for each in modifiers if differs_in_renders(water, each)]


@contextmanager
def _as_rendered(water: WaterObject) -> Iterator[None]:
    """Within the block, the viewport shows the water's own modifiers as renders do."""
    muted = muted_modifiers(water)
    with ExitStack() as stack:
        for each in _unlike_modifiers(water):
            stack.enter_context(override(each, "show_viewport", muted.get(each, each.show_render)))
            if each.type in _DETAIL:
                viewport, render = _DETAIL[each.type]
                stack.enter_context(override(each, viewport, getattr(each, render)))
        yield


def _plan_grid(
    source: WaterInScene, floaters: Sequence[Floater], spacing: float, count: int
) -> tuple[Grid, bool]:
    """The grid for `count` maps of faces `spacing` (m) wide, and whether it had to be coarser.

    Its samples are some of the water's own, where small floaters probe.
    """
    whole = source.surface.grid
    wanted = max(min(int(spacing / (2 * whole.cell)), max(whole.shape) // _MIN_CELLS), 1)
    is_cheap = whole.nx * whole.ny * count <= _MAX_SAMPLES * wanted**2 / 8
    part = whole if is_cheap else _reach(source, floaters)
    step = max(wanted, math.ceil(math.sqrt(part.nx * part.ny * count / _MAX_SAMPLES)))
    cell = step * whole.cell
    return Grid.covering(part.low, part.high, cell), step > wanted and cell > 2 * spacing


def _reach(source: WaterInScene, floaters: Sequence[Floater]) -> Grid:
    """The part of the water's grid that the floaters can get to."""
    whole, frames, wind = source.surface.grid, source.frames, 0.0
    if source.water.waves.ocean.enabled:
        wind = max(each.wind_speed for each in draft_ocean(source.water, frames).distinct_settings)
    speed = math.hypot(*source.body_of_water.current) + LEEWAY * wind + _WANDER
    corners = []
    for floater in floaters:
        margin = 2 * np.abs(floater.hull.triangles).max() + 8 * whole.cell
        margin += 0 if floater.keeps_path else speed * frames.count / frames.rate
        places = floater.track.positions[:, :2]
        corners += [places.min(axis=0) - margin, places.max(axis=0) + margin]
    index = (np.array(corners) - whole.low) / whole.cell
    left, bottom = np.clip(index.min(axis=0), 0, (whole.nx - 2, whole.ny - 2)).astype(int).tolist()
    right, top = np.clip(index.max(axis=0) + 2, 2, (whole.nx, whole.ny)).astype(int).tolist()
    return crop_grid(whole, slice(bottom, top), slice(left, right))


def _map_heights(evaluated: Any, surface: RestSurface, grid: Grid) -> Floats:
    """The height (ny, nx) of the mesh's upper side over sea level, carried on past its edges."""
    to_sea = surface.world_to_sea @ np.array(evaluated.matrix_world)
    if surface.finest_cell:  # the horizon mesh is flat, and only moves with its object
        (x, y, z), offset = np.split((surface.to_sea @ np.linalg.pinv(to_sea))[2], [3])
        return -(x * grid.xs + y * grid.ys[:, None] + offset) / (z or 1)
    points = transform_points(vertex_positions(evaluated.data), to_sea)
    points = (points - (*grid.low, 0)) / (grid.cell, grid.cell, 1)
    corners = read_array(evaluated.data.loop_triangles, "vertices", 3, np.int32)
    sides = np.packbits(
        np.hstack([points[:, :2] < -1, points[:, :2] > (grid.nx, grid.ny)]), axis=1
    ).ravel()
    is_near = np.bitwise_and.reduce(sides[corners], axis=1) == 0  # not all off one side
    heights = z_range(np.nan_to_num(points)[corners[is_near]], grid.nx, grid.ny)[1].T
    is_known = np.isfinite(heights)
    return inpaint(np.where(is_known, heights, 0), is_known) if is_known.any() else is_known * 0.0
