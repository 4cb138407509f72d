"""Find the water objects, and check that their settings can be read."""

from typing import Any, TypeAlias

import bpy

from ...bake.errors import UserError

# An object with `.waves`. Blender's stubs cannot know of properties added at run time.
WaterObject: TypeAlias = Any

SETTINGS_VERSION = 1  # stored in `waves.version`, which is 0 on an object that is not water


def is_water(candidate: Any) -> bool:
    """Whether `candidate` is a mesh object that has been made water. False for None."""
    return candidate is not None and candidate.type == "MESH" and candidate.waves.version > 0


def all_waters() -> list[WaterObject]:
    """Every water object in the open file, whatever its scene."""
    return [each for each in bpy.data.objects if is_water(each)]


def scene_of(water: WaterObject) -> Any:
    """The present scene if the water is in it, and otherwise one that it is in."""
    scenes = water.users_scene if len(bpy.data.scenes) > 1 else ()  # which searches every object
    return bpy.context.scene if bpy.context.scene in scenes or not scenes else scenes[0]


def check_editable(water: WaterObject, modes: tuple[str, ...] = ("OBJECT",)) -> None:
    """Raise UserError if the water is from a newer version, is linked, or is in none of `modes`."""
    if water.waves.version > SETTINGS_VERSION:
        raise UserError("Its settings are from a newer version of Waves. Update the add-on")
    if water.library or water.override_library:
        raise UserError("It is linked from another file. Bake it there, or make it local")
    if water.mode not in modes:
        raise UserError("It is being edited. Switch to Object Mode")


def unit_scale(scene: Any) -> float:
    """Metres in one of the scene's units."""
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else float(units.scale_length)
