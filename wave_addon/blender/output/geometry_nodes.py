"""The Geometry Nodes output: displacement blended between frames, with foam and velocity.

The Fast viewport takes a branch of its own, which reads one frame, and proxies where there are any.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from ...bake.display.depth_fade import layer_wavenumber
from ...bake.formats.cache import Cache
from ...solvers.core.layers import Layer
from ...solvers.shore.solver import SURF, WETNESS, has_surf
from ..gather.focus import gather_focus
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.clock import build_blend_group, build_clock_group
from ..nodes.depth_fade import build_share_group, is_on_top, keep_in_block
from ..scene.bake_controls import OCEAN_FOAM, WAKE_HEIGHT, foam_control, is_wake
from ..scene.surface import RestSurface
from .clipmap import build_horizon_group
from .controls import control_attribute, store_controls
from .densities import add_fast_switch
from .images import image_coordinates, layer_title
from .lod import GAIN, REST, visible_fraction
from .rest_mesh import diced_mesh, store_rest
from .sampling import (
    TILES,
    WAVE_OUTPUTS,
    Fade,
    Playback,
    build_tiles_group,
    build_waves_group,
    capture_waves,
    sum_waves,
)

# On Grid says that every vertex is on a sample of the water's grid.
_BRANCH_INPUTS = {**GEOMETRY, "Ocean Gain": "Vector", "On Grid": "Bool"}
_DEPTH_ERROR = 1 / (0.01 * 2**24)  # m at 1 m off, of a 24-bit buffer at the default Clip Start
_MAX_SINK = 0.01  # of a coast's width


def build(water: Any, cache: Cache, images: Sequence[Any], surface: RestSurface) -> dict[str, Any]:
    """Make the modifier's node group, by the modifier's name."""
    tree = NodeBuilder("Waves", GEOMETRY, GEOMETRY)
    mesh, is_on_grid, fade = _mesh_at_rest(tree, water, cache, surface)
    every = dict(zip(cache.layers, images, strict=True))
    shown = {layer: image for layer, image in every.items() if layer.moves or layer.foams}
    is_replaced = bool(fade) or surface.dicing.replaces_mesh
    mesh, gain = store_controls(tree, water, mesh, every, is_replaced)
    clocks = {loops: build_clock_group(cache.frames, loops) for loops in {e.loops for e in shown}}
    if surface.block:
        depth = surface.block.depth
        fadings = {each: layer_wavenumber(cache, each, depth) for each in shown if each.moves}
        light, sum_layers = shown, partial(_block_waves, build_share_group(), fadings)
    else:
        light, sum_layers = _with_proxies(every), partial(_sheet_waves, fade)
    fills_grid = surface.dicing.vertices >= (surface.grid.nx - 1) * (surface.grid.ny - 1)
    is_aligned = surface.dicing.replaces_mesh and fills_grid and not fade
    grid, blends = surface.grid if is_on_grid else None, functools.cache(build_blend_group)
    playback = Playback(clocks, blends, False, is_aligned, grid)

    full = NodeBuilder("Waves Full", _BRANCH_INPUTS, GEOMETRY)
    full.finish(_displace(full, full.inputs[0], sum_layers(full, shown, playback), surface))

    fast, playback = (
        NodeBuilder("Waves Fast", _BRANCH_INPUTS, GEOMETRY),
        replace(playback, is_fast=True),
    )
    tiles = {each: light[each] for each in light if fade and _is_ocean_tile(each)}
    others = {each: light[each] for each in light if each not in tiles}
    moved, (offset, foam, _) = fast.inputs[0], sum_layers(fast, others, playback)
    if tiles:
        moved = fast.use(build_tiles_group(tiles, playback, fade), moved)[0]
        summed = fast.attribute(TILES, "FLOAT_VECTOR")
        offset = fast.vector_math("MULTIPLY_ADD", summed, fast.inputs[1], offset)
    if not surface.block:
        offset = _sink_under_land(fast, offset, every, clocks)
    moved = _displace(fast, moved, [offset, foam], surface)
    fast.finish(fast.remove_attribute(moved, TILES) if tiles else moved)

    meshes = (tree.use(each.group, mesh, gain, is_on_grid)[0] for each in (full, fast))
    return {"Waves": tree.finish(add_fast_switch(tree, "GEOMETRY", *meshes))}


def _is_ocean_tile(layer: Layer) -> bool:
    return layer.is_ocean and layer.repeats and not layer.foams


def _with_proxies(images: Mapping[Layer, Any]) -> dict[Layer, Any]:
    """The layers that the mesh shows, with each proxy in place of those that it is the sum of."""
    if has_surf(images):  # its patch cancels the tiles themselves
        images = {each: images[each] for each in images if not (each.replaces and each.repeats)}
    replaced = {name for layer in images for name in layer.replaces}
    return {
        replace(layer, role="surface"): image
        for layer, image in images.items()
        if layer.replaces or ((layer.moves or layer.foams) and layer.name not in replaced)
    }


def _sheet_waves(
    fade: Fade, tree: NodeBuilder, images: Mapping[Layer, Any], playback: Playback
) -> list[Any]:
    """The summed waves on a sheet. The tree must have `_BRANCH_INPUTS`."""
    rest, summed = tree.attribute(REST, "FLOAT_VECTOR"), []
    groups: dict[str, dict[Layer, Any]] = {}
    for layer, image in images.items():
        title = "Ocean" if foam_control(layer) == OCEAN_FOAM else layer_title(layer)
        groups.setdefault(title, {})[layer] = image
    for title, members in groups.items():
        group = build_waves_group(title, members, playback, fade)
        summed.append(_apply_controls(tree, next(iter(members)), group, rest))
    return sum_waves(tree, summed)


def _block_waves(
    share_group: Any,
    wavenumbers: Mapping[Layer, float],
    tree: NodeBuilder,
    images: Mapping[Layer, Any],
    playback: Playback,
) -> list[Any]:
    """The summed waves on a block, in which each layer fades with depth by its own wavenumber."""
    if not images:
        return sum_waves(tree, [])
    rest = tree.attribute(REST, "FLOAT_VECTOR")
    on_top, faded = [], []
    for layer, image in images.items():
        title = layer_title(layer)
        group = build_waves_group(title, {layer: image}, playback, None)
        waves = _apply_controls(tree, layer, group, rest)
        if layer.moves:
            on_top.append(waves[0])
            waves = _apply_gains(tree, waves, tree.use(share_group, wavenumbers[layer])[0], 1)
        faded.append(waves)
    offset, foam, velocity = sum_waves(tree, faded)
    if on_top:
        offset = keep_in_block(tree, offset, reduce(partial(tree.vector_math, "ADD"), on_top))
    return [offset, tree.math("MULTIPLY", foam, is_on_top(tree)), velocity]


def _sink_under_land(
    tree: NodeBuilder, offset: Any, images: Mapping[Layer, Any], clocks: Mapping[bool, Any]
) -> Any:
    """Lower an offset under dry ground, where a viewport's depth buffer would let it show through.

    It is lowered enough for a view of the whole coast, in which the error grows as distance².
    """
    if (layer := next((each for each in images if each.name == WETNESS), None)) is None:
        return offset
    width = layer.grid.cell * max(layer.grid.shape)
    depth = min(_DEPTH_ERROR * (2 * width) ** 2, _MAX_SINK * width)
    inner = NodeBuilder("Waves Sink Under Land", {"Offset": "Vector"}, {"Offset": "Vector"})
    uv = image_coordinates(inner, layer, inner.attribute(REST, "FLOAT_VECTOR"))
    inputs = images[layer], uv, inner.use(clocks[layer.loops])[1]
    wetness, is_inside = inner.node("GeometryNodeImageTexture", inputs, extension="CLIP")
    dryness = inner.math("SUBTRACT", is_inside, wetness, label="Dryness")
    share = inner.node("ShaderNodeMapRange", (dryness, 0.5, 1))[0]  # the waterline stays put
    sunk = inner.vector_math("MULTIPLY_ADD", share, (0, 0, -depth), inner.inputs[0])
    return tree.use(inner.finish(sunk), offset)[0]


def _displace(tree: NodeBuilder, mesh: Any, waves: list[Any], surface: RestSurface) -> Any:
    """Move the mesh by a displacement in metres, and store the foam and any velocity."""
    offset, foam, *velocities = waves
    offset, *velocities = (_to_object(tree, each, surface) for each in (offset, *velocities))
    mesh, (offset, foam, *velocities) = capture_waves(tree, mesh, [offset, foam, *velocities])
    mesh = tree.store(mesh, "foam", foam, "FLOAT")
    for velocity in velocities:
        mesh = tree.store(mesh, "velocity", velocity, "FLOAT_VECTOR")
    return tree.set_position(mesh, "Offset", offset, "Displace")


def _to_object(tree: NodeBuilder, vector: Any, surface: RestSurface) -> Any:
    """A direction in the object's own space. Scaling is several times quicker than a matrix."""
    matrix = np.linalg.inv(surface.to_sea)
    scales = matrix.diagonal()[:3]
    if np.array_equal(matrix[:3, :3], np.diag(scales)):
        return tree.vector_math("MULTIPLY", vector, scales, label="From Metres")
    return tree.transform_direction(vector, tree.matrix(matrix, "From Metres"))


def _mesh_at_rest(
    tree: NodeBuilder, water: Any, cache: Cache, surface: RestSurface
) -> tuple[Any, Any, Fade]:
    """The diced or the horizon mesh at rest, whether it is On Grid, and how layers fade on it."""
    if not surface.finest_cell:
        return *diced_mesh(tree, water, surface), None
    group = build_horizon_group(surface, gather_focus(water, surface, cache.frames))
    shore = next((layer.grid for layer in cache.layers if layer.name == SURF), None)
    by_name = {layer.name: layer for layer in cache.layers}

    def fade(branch: NodeBuilder, layer: Layer, rest: Any) -> Any:
        original = by_name[layer.replaces[0]] if layer.replaces else layer
        return visible_fraction(branch, original, rest, shore)

    return store_rest(tree, tree.use(group, tree.inputs[0])[0], surface), False, fade


def _apply_controls(tree: NodeBuilder, layer: Layer, group: Any, rest: Any) -> list[Any]:
    """The waves of a layer's `group`, scaled by its controls. The tree has `_BRANCH_INPUTS`."""
    waves = list(tree.use(group, rest, tree.inputs[2]))
    if not (control := foam_control(layer)):
        return waves
    inputs = WAVE_OUTPUTS | {"Ocean Gain": "Vector"}
    inner = NodeBuilder(f"{group.name.partition('.')[0]} Scaled", inputs, WAVE_OUTPUTS)
    gain, foam = (1, 1, 1), inner.attribute(control_attribute(control), "FLOAT")
    if layer.is_ocean:
        gain, height = inner.inputs[3], inner.attribute(GAIN, "FLOAT")
        foam = inner.math("MULTIPLY", foam, inner.math("MINIMUM", height, 1))
    elif is_wake(layer):
        gain = inner.attribute(control_attribute(WAKE_HEIGHT), "FLOAT")
    offset, foam, velocity = _apply_gains(inner, inner.inputs, gain, foam)
    scaling = inner.finish(offset, inner.math("MINIMUM", foam, 1), velocity)
    return list(tree.use(scaling, *waves, tree.inputs[1]))


def _apply_gains(tree: NodeBuilder, waves: list[Any], gain: Any, foam_gain: Any) -> list[Any]:
    """Scale a displacement, foam and velocity by gains, such as the ocean's."""
    return [
        tree.vector_math("MULTIPLY", waves[0], gain, label="Scale Displacement"),
        tree.math("MULTIPLY", waves[1], foam_gain, label="Scale Foam"),
        tree.vector_math("MULTIPLY", waves[2], gain, label="Scale Velocity"),
    ]
