"""From a water object and its scene to a Shot."""

from collections.abc import Generator, Iterator
from typing import Any

import bpy
import numpy as np

from ...bake.refusal import Refusal
from ...bake.settings import BakeSettings, WaterSettings
from ...bake.shot import Frames, Shot
from ...solvers.grids import Grid
from ...solvers.ocean.advice import ocean_warnings
from ...solvers.wake.boat import Boat
from ...solvers.wake.solver import is_afloat
from ..declared import read
from ..output.owned import at_rest
from ..waters import WaterObject
from .boats import check_boats, gather_boats
from .ocean import gather_ocean
from .relations import animated_ancestor
from .surface import Surface, read_surface
from .timeline import shown


def unit_scale(scene: Any) -> float:
    """Metres in one of the scene's units."""
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else float(units.scale_length)


def gather_frames(water: WaterObject, scene: Any) -> Frames:
    start, end = water.waves.frame_start, water.waves.frame_end
    if end < start:
        raise Refusal(f"The range {start} to {end} is empty. Set End to {start} or later")
    return Frames(start, end, scene.render.fps / scene.render.fps_base)


def gather_surface(water: WaterObject, scene: Any, settings: BakeSettings | None = None) -> Surface:
    with at_rest(water), shown(scene, [water]):
        evaluated = water.evaluated_get(bpy.context.evaluated_depsgraph_get())
        settings = settings or read(BakeSettings, water.waves)
        return read_surface(evaluated, evaluated.data, unit_scale(scene), settings)


def gather_shot(
    water: WaterObject, scene: Any, surface: Surface, frames: Frames
) -> Generator[float, None, Shot]:
    """Yields the part done whenever it pauses."""
    entries = water.waves.boats
    check_boats(entries, scene)
    body = read(WaterSettings, water.waves).on(surface.grid)
    boats = yield from gather_boats(entries, scene, frames, body, surface.world_to_sea)
    ocean = yield from gather_ocean(water, scene, frames)
    return Shot(body, frames, boats, ocean)


def warnings(water: WaterObject, shot: Shot, surface: Surface) -> Iterator[str]:
    """Why a bake that works may show less than the artist hopes."""
    if mover := animated_ancestor(water):
        yield f'"{mover.name}" is animated, and will carry the waves along. Keep the water still'
    cell = max(surface.grid.cell, surface.dicing.cell)
    if shot.ocean:
        yield from ocean_warnings(shot.ocean, shot.water, surface.dicing.cell)
    for boat in shot.boats:
        if not is_afloat(boat):
            yield (
                f'The boat "{boat.name}" is clear of the water, and leaves no wake. '
                "Move it to its waterline, or turn on Simple Hull"
            )
        elif _distance_outside(boat, surface.grid) > _length(boat):
            yield f'The boat "{boat.name}" never comes onto the water. Move one to the other'
        elif _length(boat) < 2 * cell:
            cure = "Subdivide the mesh" if cell > 2 * surface.grid.cell else "Raise the Resolution"
            yield f'Cells of {cell:.2g} m are too coarse for the boat "{boat.name}". {cure}'


def _length(boat: Boat) -> float:
    return float(np.ptp(boat.hull.triangles.reshape(-1, 3), axis=0).max())


def _distance_outside(boat: Boat, grid: Grid) -> float:
    path = boat.track.positions[:, :2]
    return float(np.linalg.norm(path - np.clip(path, grid.low, grid.high), axis=1).min())
