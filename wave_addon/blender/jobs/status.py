"""What a bake would take, whether it still fits the scene, and whether its files are whole.

Nothing here changes the scene, so a panel may ask.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

from ...bake.budget import Cost, estimate_waves
from ...bake.errors import UserError
from ...bake.hashing import digest
from ...bake.kinds.kind import Drafts
from ...bake.settings import BakeSettings, MeshSettings
from ...bake.shot import Frames
from ..gather.fingerprint import common_fingerprint
from ..gather.reader import WaterInScene
from ..gather.source import gather_body_of_water, gather_frames
from ..kinds import registry
from ..scene.ownership import is_ours, original_mesh, our_modifiers, rest_modifiers
from ..scene.settings_bridge import read_settings
from ..scene.surface import RestSurface, read_surface
from ..scene.waters import WaterObject, scene_of, unit_scale
from . import manifests, storage

# By a cache's folder: its change stamp when its files were last looked at, and what was wrong.
_problems: dict[Path, tuple[tuple[int, ...], str]] = {}


@dataclass(frozen=True)
class BakeSize:
    """The figures that the panel shows before a bake."""

    cell: float  # m
    size: int  # bytes


def estimate(water: WaterObject) -> BakeSize:
    """The cell and size of a bake with the present settings. Raises UserError if it cannot be."""
    source = read_as_shown(water)
    return BakeSize(
        source.surface.finest_cell or source.surface.grid.cell, estimate_cost(source).size
    )


def read_as_shown(water: WaterObject) -> WaterInScene:
    """The water as it is on the present frame, without playing the animation."""
    scene, settings = scene_of(water), read_settings(BakeSettings, water.waves)
    evaluated = water.evaluated_get(bpy.context.evaluated_depsgraph_get())
    # The artist's modifiers may change the water's size, so their result is measured. It includes
    # any present bake, which widens it by no more than the waves' sideways motion.
    mesh = evaluated.data if rest_modifiers(water) else original_mesh(water)
    surface = read_surface(evaluated, mesh, unit_scale(scene), settings)
    return read_water(water, scene, gather_frames(water, scene), surface)


def read_water(
    water: WaterObject, scene: Any, frames: Frames, surface: RestSurface
) -> WaterInScene:
    """The water as every kind of wave starts from it, at the level to which they lift it."""
    level = sum(kind.level(water) for kind in registry.KINDS)
    return WaterInScene(water, scene, frames, surface, *gather_body_of_water(water, surface, level))


def estimate_cost(source: WaterInScene) -> Cost:
    """A bake's disk and memory from the settings alone, without playing the animation."""
    drafts = [kind.draft(source) for kind in registry.KINDS]
    waves = estimate_waves(Drafts(source.body_of_water, source.frames, drafts))
    settings = read_settings(BakeSettings, source.water.waves)
    return Cost(waves, source.surface.dicing.vertices, source.frames, settings)


def fingerprint(water: WaterObject) -> dict[str, str]:
    """A hash of each part of the scene that a bake depends on, by the name the artist is told."""
    parts = (part for kind in registry.KINDS for part in kind.fingerprint)
    return common_fingerprint(water) | {part.name: digest(part.describe(water)) for part in parts}


def changes(water: WaterObject, now: dict[str, str] | None = None) -> list[str]:
    """The names of the parts of the scene that have changed since the bake.

    `now` is the scene's fingerprint, if that is at hand.
    """
    if not water.waves.baked.fingerprint:
        return []
    if not (our_modifiers(water) or is_ours(water.data)):
        return ["modifiers"]
    if damaged := [kind.name for kind in registry.KINDS if not kind.is_attached(water)]:
        return damaged
    # A file that was saved before a part existed was baked without it.
    baked = {part.name: digest(part.unused) for kind in registry.KINDS for part in kind.fingerprint}
    baked |= {"mesh": digest(MeshSettings())} | json.loads(water.waves.baked.fingerprint)
    now = now or fingerprint(water)
    if now["settings"] != baked.get("settings") and _covers_scene(water):
        first, last = water.waves.baked.frames
        now = now | common_fingerprint(water, frame_start=first, frame_end=last)
    return [name for name in baked if now.get(name) != baked[name]]


def _covers_scene(water: WaterObject) -> bool:
    """Whether the bake has all of a range that follows the scene's, as when that is cut short."""
    settings, (first, last) = water.waves, water.waves.baked.frames
    is_inside = first <= settings.frame_start <= settings.frame_end <= last
    return bool(settings.use_scene_range and is_inside)


def cache_problem(water: WaterObject) -> str:
    """What is wrong with the bake's files, after a look at each one; empty if they are whole.

    Blender itself shows flat water for a missing image, and says nothing.
    """
    folder = storage.attached_folder(water)
    if folder is None:
        return ""
    stamp = _change_stamp(folder)
    _problems[folder] = stamp, _find_problem(water, folder)
    return _problems[folder][1]


def known_cache_problem(water: WaterObject) -> str:
    """Like `cache_problem`, but looks at the files only if their folder has changed since.

    A panel asks after every edit, and a cache may be thousands of files on a network share.
    """
    folder = storage.attached_folder(water)
    if folder in _problems and _problems[folder][0] == _change_stamp(folder):
        return _problems[folder][1]
    return cache_problem(water)


def _change_stamp(folder: Path) -> tuple[int, ...]:
    """Numbers that change when a file comes to the folder, leaves it or is replaced."""
    try:
        found = folder.stat()
    except OSError:
        return ()
    return found.st_ino, found.st_mtime_ns, found.st_size


def _find_problem(water: WaterObject, folder: Path) -> str:
    try:
        missing = manifests.open_cache(water, folder).missing_images()
    except UserError as error:
        return str(error)
    if not missing:
        return ""
    more = f", and so are {len(missing) - 1} more" if len(missing) > 1 else ""
    return f'"{missing[0]}" is missing or cut short{more}. Restore the cache, or bake again'
