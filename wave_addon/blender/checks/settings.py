"""Check the water's settings against the scene's: its range, its gravity and stray keyframes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...solvers.core.dispersion import GRAVITY
from ..gather.reader import WaterInScene
from ..scene.dependencies import driver_curves, keyed_curves
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS
from ..scene.waters import WaterObject, scene_of, unit_scale
from .finding import Cure, Finding

_GRAVITY_TOLERANCE = 0.05  # of the Earth's


def note_range(water: WaterObject) -> None:
    """Remember the scene's range at each end of the water's that has just been set.

    An artist who sets a shorter range means it, until the scene's grows again.
    """
    settings, scene = water.waves, scene_of(water)
    noted = list(settings.noted_range)
    for index, name in enumerate(("frame_start", "frame_end")):
        if not settings.is_property_set("noted_range") or noted[index] != getattr(settings, name):
            noted[index], noted[index + 2] = getattr(settings, name), getattr(scene, name)
    settings.noted_range = noted


def check_range(source: WaterInScene) -> Iterator[Finding]:
    """The scene's range has grown beyond the water's since that was set."""
    water, scene = source.water, source.scene
    settings = water.waves
    first, last = settings.frame_start, settings.frame_end
    if settings.is_property_set("noted_range"):
        first, last = min(first, settings.noted_range[2]), max(last, settings.noted_range[3])
    has_bodies = any(each.entries(water) for each in (BOATS, FLOATERS, SPLASHES, STIRRERS))
    loops = settings.ocean.loop if settings.ocean.enabled else settings.rain.loop
    if (scene.frame_start < first or scene.frame_end > last) and (has_bodies or not loops):
        yield Finding(
            f'"{water.name}" bakes frames {settings.frame_start} to {settings.frame_end}, but the '
            f"scene now plays {scene.frame_start} to {scene.frame_end}, and its waves stand still "
            "on the others. Lengthen its range",
            Cure("Use the Scene's Range", "waves.use_scene_range"),
        )


def check_gravity(source: WaterInScene) -> Iterator[Finding]:
    """The scene's gravity has been changed, and a bake takes no account of it."""
    scene, settings = source.scene, source.water.waves
    if not scene.use_gravity and not (settings.floaters or settings.spray.enabled):
        return  # it is often switched off for particles, and nothing of the water's falls
    gravity = np.array(scene.gravity) * scene.use_gravity
    # Blender's default is 9.81 units, whatever their size.
    errors = (np.linalg.norm(gravity * unit + (0, 0, GRAVITY)) for unit in (1, unit_scale(scene)))
    if min(errors) > _GRAVITY_TOLERANCE * GRAVITY:
        yield Finding(
            f'The gravity of the scene "{scene.name}" is not the Earth\'s, but the waves, floaters '
            f"and spray always have {GRAVITY:.3g} m/s² straight down. For slow motion, use Time "
            "Stretching"
        )


def check_keyed_settings(source: WaterInScene) -> Iterator[Finding]:
    """A setting that a bake reads once has keyframes or a driver, as a script can give it."""
    water = source.water
    for curve in keyed_curves(water) + driver_curves(water):
        setting = curve.data_path.startswith("waves.") and _property(water, curve.data_path)
        if setting and not (setting.is_animatable or curve.mute):
            how = "driven" if curve.driver else "keyed"
            yield Finding(
                f'The {setting.name} of "{water.name}" is {how}, but a bake reads it only once. '
                "Remove its animation, and set one value"
            )


def _property(water: WaterObject, path: str) -> Any:
    group, _, name = path.rpartition(".")
    with suppress(ValueError):  # of an entry that has been removed
        return water.path_resolve(group).bl_rna.properties.get(name)
    return None
