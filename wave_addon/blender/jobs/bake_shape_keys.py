"""Sample a cache at the mesh's own vertices, for the shape key output."""

from collections.abc import Generator
from typing import Any

import numpy as np

from ...bake.display.depth_fade import depth_share, layer_wavenumber, limit_rise
from ...bake.display.shape_key_plan import ShapeKeyRun, plan_shape_keys
from ...bake.errors import UserError
from ...bake.formats.cache import Cache
from ...solvers.core.arrays import Floats
from ...solvers.core.layers import Layer, Z, sample_displacement
from ...solvers.shore.solver import CARRY, has_surf
from ..gather.diced_mesh import DicedPoints, calm_weights, rest_positions, sample_diced_points
from ..gather.ocean import sample_frames
from ..output.controls import IN_SURF
from ..scene import bake_controls
from ..scene.arrays import transform_points
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject
from .steps import map_progress


def sample_runs(
    water: WaterObject, scene: Any, surface: RestSurface, cache: Cache, step: int
) -> Generator[float, None, list[ShapeKeyRun]]:
    """The vertices' offsets on one frame in `step`, for each run. Yields the fraction done.

    They include the motion of the artist's own modifiers and shape keys, which the stand-in lacks.
    """
    frames = cache.frames.every(step)
    runs = plan_shape_keys(cache.layers, cache.frames, step, surface.deforms)
    basis = rest_positions(water, scene, surface.dicing)
    sampling = sample_diced_points(water, scene, surface, frames)
    points = yield from map_progress(sampling, lambda _: 0)
    if any(len(each.positions) != len(basis) for each in points):
        raise UserError(
            "Its modifiers change the number of its vertices with time, which shape keys cannot "
            "play. Choose another Output"
        )
    to_object = np.linalg.inv(surface.to_sea[:3, :3]).T.astype(np.float32)
    # Shape keys have nowhere to apply the controls later, so they are baked in.
    gains = [bake_controls.gains(water)] * len(frames)
    if bake_controls.control_curves(water):
        gains = yield from map_progress(
            sample_frames(water, scene, frames, bake_controls.gains), lambda _: 0
        )
    if has_surf(cache.layers):
        gains = [gain / max(gain[Z], 1) for gain in gains]
    heights = [bake_controls.wake_height(water)] * len(frames)
    if bake_controls.control_curves(water, [bake_controls.WAKE_HEIGHT]):
        reading = sample_frames(water, scene, frames, bake_controls.wake_height)
        heights = yield from map_progress(reading, lambda _: 0)
    roughness = 1 - calm_weights(water, scene, surface.dicing)
    layers = [layer for layer in cache.layers if layer.moves]
    block = surface.block
    rates = {each: layer_wavenumber(cache, each, block.depth) for each in layers} if block else {}
    for done, frame in enumerate(frames):
        yield done / len(frames)
        own = points.pop(0)
        if surface.deforms or not done:
            x, y, _ = transform_points(own.positions, surface.to_sea).T
            in_surf = _surf_share(cache, x, y)
        moves = {}
        for layer in layers:
            moved = sample_displacement([layer], [cache.read(layer, frame)], x, y)
            if bake_controls.is_wake(layer):
                moved *= heights[done] + (1 - heights[done]) * in_surf
            moves[layer] = moved * gains[done] * roughness if layer.is_ocean else moved
        looping = _sum_layers({each: moves[each] for each in layers if each.loops}, rates, own)
        for run in (run for run in runs if frame in run.frames):
            if run.period:
                run.offsets.append(looping @ to_object)
            else:
                offset = (_sum_layers(moves, rates, own) - looping) @ to_object
                run.offsets.append(offset + (own.positions - basis))
    return runs


def _surf_share(cache: Cache, x: Floats, y: Floats) -> Floats:
    """(n, 1): 1 at points in the surf and on land, where wakes keep their baked height."""
    share = np.zeros((len(x), 1), np.float32)
    for layer in (each for each in cache.layers if each.role == CARRY):
        shallows = cache.read(layer, cache.frames.start)[Z : Z + 1]
        share = np.clip(layer.grid.sample(shallows, x, y, False).T / IN_SURF, 0, 1)
    return share


def _sum_layers(moves: dict[Layer, Floats], rates: dict[Layer, float], own: DicedPoints) -> Floats:
    """The sum (n, 3) of layers' displacements, which in a block fade at their `rates` (rad/m)."""
    on_top, faded = np.zeros((2, *own.positions.shape), np.float32)
    for layer, moved in moves.items():
        on_top += moved
        if own.depths:
            faded += moved * depth_share(rates[layer], *own.depths)[:, None]
    if not own.depths:
        return on_top
    faded[:, Z] = limit_rise(faded[:, Z], on_top[:, Z], *own.depths)
    return faded
