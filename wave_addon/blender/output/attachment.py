"""Put a bake on a water as modifiers or shape keys, in place of the last, or take it off."""

import json
from collections.abc import Sequence
from typing import Any

import bpy

from ...bake.display.shape_key_plan import ShapeKeyRun
from ...bake.formats.cache import Cache
from ..scene.compat import drop_stale_settings
from ..scene.ownership import (
    copy_materials_back,
    drop_name_suffixes,
    modifier_source,
    muted_modifiers,
    original_mesh,
    our_modifiers,
    remove_unused,
    rest_modifiers,
)
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject
from . import (
    applied_transforms,
    densities,
    displace,
    dry_hulls,
    geometry_nodes,
    shape_keys,
)
from .images import load_sequence
from .preview import modifier as preview_modifier

_BUILDERS = {"NODES": geometry_nodes.build, "DISPLACE": displace.build}


class Modifiers:
    """The modifiers that play a cache. Building them, which may fail, leaves the water alone."""

    def __init__(self, water: WaterObject, output: str, cache: Cache, surface: RestSurface) -> None:
        self._water = water
        self._images = [load_sequence(cache, layer) for layer in cache.layers]
        self._sources = _build_sources(water, output, cache, self._images, surface)

    def attach(self) -> None:
        """Add them where the last bake's were, or else below the artist's own."""
        water = self._water
        place = len(rest_modifiers(water))
        detach(water)
        _add_modifiers(water, self._sources, place)
        for image in self._images:
            water.waves.baked.images.add().image = image
        densities.update_densities(water)
        drop_name_suffixes([*self._sources.values(), *self._images])


class ShapeKeys:
    """A stand-in mesh with shape keys. Building it, which may fail, leaves the water alone."""

    def __init__(
        self, water: WaterObject, scene: Any, surface: RestSurface, runs: Sequence[ShapeKeyRun]
    ) -> None:
        self._water, self._runs = water, runs
        self._mesh, self._has_modifiers_applied = shape_keys.make_stand_in(
            water, scene, surface.dicing
        )
        self._sources = dry_hulls.build(water, surface)

    def attach(self) -> None:
        """Swap the artist's mesh for the stand-in, and mute the modifiers that it includes."""
        water, above = self._water, rest_modifiers(self._water)
        detach(water)
        applied = [each for each in above if self._has_modifiers_applied and each.show_viewport]
        baked = water.waves.baked
        baked.muted = json.dumps({each.persistent_uid: each.show_render for each in applied})
        baked.above = json.dumps([each.persistent_uid for each in above])
        for modifier in applied:
            modifier.show_viewport = modifier.show_render = False
        baked.own_mesh, water.data = water.data, self._mesh
        applied_transforms.record_landmarks(water)
        for run in self._runs:
            shape_keys.add_keys(water, run)
        _add_modifiers(water, self._sources, len(above))
        drop_name_suffixes([self._mesh, *self._sources.values()])


def rebuild_modifiers(water: WaterObject, cache: Cache, surface: RestSurface) -> None:
    """Fit the present bake's modifiers to a mesh that has been cut finer. All else stays."""
    for entry, layer in zip(water.waves.baked.images, cache.layers, strict=True):
        entry.image = entry.image or load_sequence(cache, layer)  # the artist may have deleted it
    images = [each.image for each in water.waves.baked.images]
    sources = _build_sources(water, water.waves.output, cache, images, surface)
    place = len(rest_modifiers(water))
    preview_modifier.remove(water)
    old = _remove_modifiers(water)
    _add_modifiers(water, sources, place)
    remove_unused(old)
    densities.update_densities(water)
    drop_name_suffixes(list(sources.values()))


def detach(water: WaterObject) -> None:
    """Give the water its own mesh and modifiers back. Files are left alone."""
    preview_modifier.remove(water)
    applied_transforms.sync_original_mesh(water)
    baked = water.waves.baked
    made = [water.data, *(each.image for each in baked.images), *_remove_modifiers(water)]
    if (own := original_mesh(water)) != water.data:
        copy_materials_back(water.data, own)
        water.data = own
    for modifier, was_rendered in muted_modifiers(water).items():
        modifier.show_viewport, modifier.show_render = True, was_rendered
    baked.images.clear()
    baked.own_mesh = None
    baked.fingerprint = baked.summary = baked.warnings = baked.muted = ""
    baked.above = baked.landmarks = ""
    drop_stale_settings(water)
    remove_unused(made)


def _build_sources(
    water: WaterObject, output: str, cache: Cache, images: list[Any], surface: RestSurface
) -> dict[str, Any]:
    """The node group or texture of each modifier, by the modifier's name, from the top down."""
    return _BUILDERS[output](water, cache, images, surface) | dry_hulls.build(water, surface)


def _remove_modifiers(water: WaterObject) -> list[Any]:
    """Remove the bake's modifiers. Returns their node groups and textures."""
    sources = []
    for modifier in our_modifiers(water):
        sources.append(modifier_source(modifier))
        water.modifiers.remove(modifier)
    return sources


def _add_modifiers(water: WaterObject, sources: dict[str, Any], place: int) -> None:
    for index, (name, block) in enumerate(sources.items(), place):
        if isinstance(block, bpy.types.Texture):
            modifier = displace.add_modifier(water, name, block)
        else:
            modifier = water.modifiers.new(name, "NODES")
            modifier.node_group = block
        if (added_at := water.modifiers.find(modifier.name)) > index:
            water.modifiers.move(added_at, index)
