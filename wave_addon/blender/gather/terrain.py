"""Read terrain from the evaluated scene, as plain triangles that any solver can survey."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

import bpy

from ...bake.errors import UserError
from ...bake.slices import recall
from ...solvers.core.arrays import Floats
from ...solvers.core.water import Water
from ...solvers.terrain.settings import Terrain, TerrainSettings
from ..scene.dependencies import animated_ancestor
from ..scene.meshes import hierarchy
from ..scene.object_lists import BOATS, SPLASHES, TERRAINS, is_in_scene
from ..scene.ownership import our_modifiers, override
from ..scene.settings_bridge import read_settings
from ..scene.timeline import evaluate_frame, force_visible, without_bakes
from ..scene.waters import WaterObject, scene_of
from .fingerprint import describe_body
from .ground import Meshes, describe_ground, join_ground, make_ground, make_terrain, read_meshes
from .shore import tide_level

_MAX_NAMES = 3  # in a message
# By a made bed's cause: what is wrong with the terrain, and when it is right after all.
_FAULTS = {
    "FLAT": ("has a flat sea", "the flat is real ground"),
    "NO_DATA": ("has NoData for its sea", "the pit is meant"),
    "MISSING": ("ends at the waterline", "it is no coast"),
}

_KEPT = 3  # readings, since the panel asks several times after every edit

_latest: dict[Hashable, tuple[Terrain, ...]] = {}


def terrain_parts(water: WaterObject) -> dict[Any, list[Any]]:
    """Each listed object with its children, less those that have an entry of their own."""
    listed = {each for kind in (BOATS, SPLASHES, TERRAINS) for each in kind.objects(water)}
    parts = {}
    for root in TERRAINS.objects(water):
        _, *children = hierarchy(root)
        apart = {part for each in listed.intersection(children) for part in hierarchy(each)}
        parts[root] = [root, *(each for each in children if each not in apart)]
    return parts


def gather_terrains(
    water: WaterObject,
    scene: Any,
    to_sea: Floats,
    frame: int | None = None,
    body: Water | None = None,
) -> tuple[Terrain, ...]:
    """The terrain as it is on `frame`. With none, the present frame is read and not changed.

    Where it has no sea bed under the `body` of water, the last is the bed that is made for it.
    """
    TERRAINS.check(water, scene)
    parts = terrain_parts(water)
    if not parts:
        return ()
    for boat in BOATS.objects(water):
        if both := [each.name for each in hierarchy(boat) if each in parts]:
            raise UserError(
                f'"{both[0]}" is terrain, which stands still, and a boat or part of one too. '
                "Remove it from one of the lists"
            )
    meshes = recall((gather_terrains, frame), partial(_read_at_rest, parts, scene, frame))
    ground = make_ground(meshes, _read_settings(water), to_sea)
    for root in parts:
        # A parent with no faces of its own is no fault when its children are listed by themselves.
        if root not in {each.root for each in ground} and len(parts[root]) == len(hierarchy(root)):
            make_terrain(root.name, [], TerrainSettings())
    return recall((join_ground, frame), partial(join_ground, ground, body, tide_level(water)))


def _read_at_rest(parts: dict[Any, list[Any]], scene: Any, frame: int | None) -> Meshes:
    """The terrain's meshes with no bake's sea bed on them."""
    roots = list(parts)
    showing = force_visible(scene, roots) if frame is None else without_bakes(scene, roots)
    with ExitStack() as stack:
        for modifier in _bed_modifiers(parts):
            stack.enter_context(override(modifier, "show_viewport", False))
        stack.enter_context(showing)
        depsgraph = (
            bpy.context.evaluated_depsgraph_get() if frame is None else evaluate_frame(scene, frame)
        )
        return read_meshes(parts, depsgraph)


def visible_terrains(
    water: WaterObject, to_sea: Floats, body: Water | None = None
) -> tuple[Terrain, ...]:
    """The terrain that Blender has evaluated already. Nothing is changed, so a panel may ask.

    That has a bake's sea bed on it, if there is one. If not, it is given a rough one where it
    has none under the `body` of water.
    """
    parts, depsgraph = terrain_parts(water), bpy.context.evaluated_depsgraph_get()
    settings, tide = _read_settings(water), tide_level(water)
    if any(each.show_viewport for each in _bed_modifiers(parts)):
        body = None
    listed = tuple((root.name, each) for root, each in settings.items() if root)
    described = recall(describe_ground, partial(describe_ground, parts, depsgraph))
    key = listed, described, to_sea.tobytes(), body, tide
    if (terrains := _latest.pop(key, None)) is None:
        ground = []
        for root, members in parts.items():
            with suppress(UserError):  # the bake will say what is wrong
                meshes = recall((key, root), partial(read_meshes, {root: members}, depsgraph))
                ground += make_ground(meshes, settings, to_sea)
        terrains = join_ground(ground, body, tide, is_rough=True)
    _latest[key] = terrains
    if len(_latest) > _KEPT:
        del _latest[next(iter(_latest))]
    return terrains


def made_bed_warnings(terrains: Sequence[Terrain]) -> Iterator[str]:
    """What a bake does for terrain that has no sea bed, and what it cannot do."""
    for made in (each.made for each in terrains if each.made):
        shown = [name for name, _ in made.placements]
        hidden = [name for name in made.objects if name not in shown]
        fault, sign = _FAULTS[made.cause]
        if shown:
            yield (
                f"The terrain {_list_names(shown)} {fault}, so the bake gives it a sloping sea "
                f"bed, by a modifier that Free Bake removes. If {sign}, set its Sea Bed to "
                "As Modelled"
            )
        if hidden:
            yield (
                f"The terrain {_list_names(hidden)} {fault}. Waves meet a sloping sea bed, but a "
                "linked or instanced object cannot be made to show it. Make it a local mesh or a "
                "library override"
            )


def _list_names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MAX_NAMES} more" if len(names) > _MAX_NAMES else ""
    return ", ".join(f'"{name}"' for name in names[:_MAX_NAMES]) + more


def _bed_modifiers(parts: dict[Any, list[Any]]) -> list[Any]:
    return [each for members in parts.values() for obj in members for each in our_modifiers(obj)]


def _read_settings(water: WaterObject) -> dict[Any, TerrainSettings]:
    return {each.object: read_settings(TerrainSettings, each) for each in TERRAINS.entries(water)}


def motion_warnings(water: WaterObject) -> Iterator[str]:
    """A warning for each terrain that is animated, since the waves meet it standing still."""
    for root, parts in terrain_parts(water).items():
        if mover := next(filter(None, map(animated_ancestor, parts)), None):
            yield (
                f'"{mover.name}" is animated, but waves meet the terrain "{root.name}" where it is '
                f"on frame {water.waves.frame_start}. Make what moves a boat or a splash source"
            )


def describe_terrains(water: WaterObject) -> list[object]:
    """What the terrain depends on, for the fingerprint."""
    parts, scene = terrain_parts(water), scene_of(water)
    return [
        (read_settings(TerrainSettings, entry), describe_body(parts[entry.object], water))
        if is_in_scene(entry, scene)
        else None
        for entry in water.waves.terrains
    ]
