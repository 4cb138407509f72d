"""The Displace output: one Displace modifier a layer, between two small node groups.

A Displace modifier gets a scaled object's directions wrong, and samples where the one above it has
moved the mesh to. So the first group takes the mesh into metres and notes each layer's coordinates
as a UV map, and the last undoes both. On a block, a group after each layer takes its displacement
off again and keeps it, faded with depth, for the last group to add.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import bpy
import numpy as np

from ...bake.display.depth_fade import layer_wavenumber
from ...bake.formats.cache import Cache
from ...bake.shot import Frames
from ...solvers.core.layers import Layer
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.depth_fade import build_share_group, keep_in_block
from ..scene.bake_controls import WAKE_HEIGHT, is_wake
from ..scene.ownership import mark_ours, override
from ..scene.surface import RestSurface
from .controls import control_attribute, store_controls
from .images import image_coordinates, layer_title, set_playback
from .lod import REST, dice_with_spacing

_UV_MAP = "uv_map"  # custom property of a texture: the name of the UV map that places it
_GAIN = "waves_gain"  # temporary attribute: the gain of the ocean's XYZ displacement
_WAKE_GAIN = control_attribute(WAKE_HEIGHT)
_BASE = "waves_base"  # temporary attribute: where the ocean alone takes a point
_FADED = "waves_faded"  # temporary attribute of a block: the sum of the faded layers so far
_ON_TOP = "waves_on_top"  # likewise, of the layers as they move the top


def build(water: Any, cache: Cache, images: Sequence[Any], surface: RestSurface) -> dict[str, Any]:
    """Make the node group or texture of each modifier, by the modifier's name and in order."""
    moving = {layer: each for layer, each in zip(cache.layers, images, strict=True) if layer.moves}
    wakes: dict[str, Any] = {}
    ocean: dict[str, Any] = {}
    others: dict[str, Any] = {}
    share_group = build_share_group() if surface.block and moving else None
    for layer, image in moving.items():
        sources = ocean if layer.is_ocean else wakes if is_wake(layer) else others
        title = layer_title(layer)
        sources[f"Waves {title}"] = _make_texture(layer, image, cache.frames)
        if surface.block:
            wavenumber = layer_wavenumber(cache, layer, surface.block.depth)
            sources[f"Waves Fade {title}"] = _build_fade_group(layer, share_group, wavenumber)
    wakes_start = (_BASE if ocean else REST) if wakes and not surface.block else ""
    if wakes_start and others:  # otherwise the last group scales them
        tree = NodeBuilder("Waves Scale Wakes", GEOMETRY, GEOMETRY)
        wakes["Waves Scale Wakes"], wakes_start = tree.finish(_scale_wakes(tree, wakes_start)), ""
    if ocean and not surface.block:
        ocean["Waves Scale Ocean"] = _build_scale_ocean_group(bool(wakes))
    every = dict(zip(cache.layers, images, strict=True))
    return {
        "Waves Prepare": _build_prepare_group(water, every, surface),
        **ocean,
        **wakes,
        **others,
        "Waves Finish": _build_finish_group(list(moving), surface, wakes_start),
    }


def add_modifier(water: Any, name: str, texture: Any) -> Any:
    """Add a Displace modifier for a texture that `build` made."""
    modifier = water.modifiers.new(name, "DISPLACE")
    modifier.texture = texture
    modifier.texture_coords = "UV"
    _set_uv_map(water, modifier, texture[_UV_MAP])
    modifier.direction, modifier.space = "RGB_TO_XYZ", "LOCAL"
    modifier.mid_level = 0
    return modifier


def _set_uv_map(water: Any, modifier: Any, name: str) -> None:
    """Name a modifier's UV map, although only the Prepare group will make it.

    Blender takes only a name that the object's own mesh has, so such a mesh is swapped in for a
    moment.
    """
    temporary = bpy.data.meshes.new(name)
    temporary.uv_layers.new(name=name)
    for material in water.data.materials:  # or the object would lose its slots
        temporary.materials.append(material)
    with override(water, "data", temporary):
        modifier.uv_layer = name
    bpy.data.meshes.remove(temporary)


def _uv_name(layer: Layer) -> str:
    return f"waves_{layer.name}"


def _make_texture(layer: Layer, image: Any, frames: Frames) -> Any:
    texture: Any = mark_ours(bpy.data.textures.new(f"Waves {layer_title(layer)}", "IMAGE"))
    texture[_UV_MAP] = _uv_name(layer)
    texture.image, texture.extension = image, "REPEAT"  # "EXTEND" drops the last row and column
    texture.use_clamp = texture.use_alpha = False
    set_playback(texture.image_user, layer, frames)
    return texture


def _build_prepare_group(water: Any, images: Mapping[Layer, Any], surface: RestSurface) -> Any:
    """Build the group that dices the mesh, takes it to sea space, and stores each layer's UVs."""
    tree = NodeBuilder("Waves Prepare", GEOMETRY, GEOMETRY)
    mesh = dice_with_spacing(tree, surface)
    rest = tree.transform_point(tree.position(), tree.matrix(surface.to_sea, "To Metres"))
    mesh = tree.store(mesh, REST, rest, "FLOAT_VECTOR")
    mesh, gain = store_controls(tree, water, mesh, images, surface.dicing.replaces_mesh)
    layers = [layer for layer in images if layer.moves]
    if any(layer.is_ocean for layer in layers):
        mesh = tree.store(mesh, _GAIN, gain, "FLOAT_VECTOR")
    mesh = tree.set_position(mesh, "Position", rest)
    for layer in layers:
        clamped = tree.position()
        if not layer.repeats:
            clamped = tree.vector_math("MAXIMUM", clamped, (*layer.grid.low, 0))
            clamped = tree.vector_math(
                "MINIMUM", clamped, (*layer.grid.high, 0), label="Hold the Edges"
            )
        uv = image_coordinates(tree, layer, clamped)
        mesh = tree.store(mesh, _uv_name(layer), uv, "FLOAT2", "CORNER")
    return tree.finish(mesh)


def _scale_displacement(tree: NodeBuilder, start: str, gain: str) -> Any:
    """The tree's input, with its offsets from the attribute `start` scaled by that of `gain`."""
    base, factor = (tree.attribute(name, "FLOAT_VECTOR") for name in (start, gain))
    displacement = tree.vector_math("SUBTRACT", tree.position(), base, label="Displacement")
    position = tree.vector_math("MULTIPLY_ADD", displacement, factor, base)
    return tree.set_position(tree.inputs[0], "Position", position)


def _build_scale_ocean_group(has_wakes: bool) -> Any:
    """Build the group that scales the ocean's displacement, before other waves are added."""
    tree = NodeBuilder("Waves Scale Ocean", GEOMETRY, GEOMETRY)
    mesh = tree.remove_attribute(_scale_displacement(tree, REST, _GAIN), _GAIN)
    if has_wakes:
        mesh = tree.store(mesh, _BASE, tree.position(), "FLOAT_VECTOR")
    return tree.finish(mesh)


def _scale_wakes(tree: NodeBuilder, start: str) -> Any:
    """The tree's input, with the wakes scaled that have moved it from the attribute `start`."""
    mesh = _scale_displacement(tree, start, _WAKE_GAIN)
    return mesh if start == REST else tree.remove_attribute(mesh, start)


def _build_fade_group(layer: Layer, share_group: Any, wavenumber: float) -> Any:
    """Build the group that moves one layer's displacement from a block's points to its sums."""
    tree = NodeBuilder(f"Waves Fade {layer_title(layer)}", GEOMETRY, GEOMETRY)
    rest, mesh = tree.attribute(REST, "FLOAT_VECTOR"), tree.inputs[0]
    moved = tree.vector_math("SUBTRACT", tree.position(), rest, label="Displacement")
    if layer.is_ocean or is_wake(layer):
        gain = tree.attribute(_GAIN if layer.is_ocean else _WAKE_GAIN, "FLOAT_VECTOR")
        moved = tree.vector_math("MULTIPLY", moved, gain)
    faded = tree.vector_math("SCALE", moved, tree.use(share_group, wavenumber)[0])
    for name, added in ((_FADED, faded), (_ON_TOP, moved)):
        total = tree.vector_math("ADD", tree.attribute(name, "FLOAT_VECTOR"), added)
        mesh = tree.store(mesh, name, total, "FLOAT_VECTOR")
    return tree.finish(tree.set_position(mesh, "Position", rest))


def _build_finish_group(layers: Sequence[Layer], surface: RestSurface, wakes_start: str) -> Any:
    """Build the group that removes the layers' UVs, and returns the mesh to its own space.

    With a `wakes_start` it first scales the wakes, as `_scale_wakes` does.
    """
    tree = NodeBuilder("Waves Finish", GEOMETRY, GEOMETRY)
    mesh = _scale_wakes(tree, wakes_start) if wakes_start else tree.inputs[0]
    for layer in layers:
        mesh = tree.remove_attribute(mesh, _uv_name(layer))
    if surface.block and layers:
        sums = (tree.attribute(name, "FLOAT_VECTOR") for name in (_FADED, _ON_TOP))
        mesh = tree.set_position(mesh, "Offset", keep_in_block(tree, *sums))
        for name in (_FADED, _ON_TOP, *[_GAIN] * any(each.is_ocean for each in layers)):
            mesh = tree.remove_attribute(mesh, name)
    local = tree.transform_point(
        tree.position(), tree.matrix(np.linalg.inv(surface.to_sea), "From Metres")
    )
    return tree.finish(tree.set_position(mesh, "Position", local))
