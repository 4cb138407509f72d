"""Make water, and add and remove boats."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import StringProperty

from ...bake.refusal import Refusal
from .. import baking
from ..gather.hulls import family
from ..waters import SETTINGS_VERSION, WaterObject, is_water
from . import overview
from .base import WaterOperator

_SOLID = {"MESH", "CURVE", "SURFACE", "META", "FONT"}


class WAVES_OT_make_water(bpy.types.Operator):
    """Turn the active mesh into water, which is calm until something is added"""

    bl_idname = "waves.make_water"
    bl_label = "Make Water"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh, such as a plane")
        return context.object is not None and context.object.type == "MESH"

    def execute(self, context: Any) -> set[Any]:
        settings, scene = context.object.waves, context.scene
        if not settings.is_water:
            settings.version = SETTINGS_VERSION
            settings.frame_start, settings.frame_end = scene.frame_start, scene.frame_end
            overview.forget()
        return {"FINISHED"}


class WAVES_OT_remove_water(WaterOperator):
    """Free the bake, forget the boats, and make the water an ordinary mesh again"""

    bl_idname = "waves.remove_water"
    bl_label = "Remove Water"

    def act(self, context: Any, water: WaterObject) -> None:
        baking.free(water)
        water.property_unset("waves")


class WAVES_OT_add_boat(WaterOperator):
    """Let the other selected objects leave wakes. Each comes with its children"""

    bl_idname = "waves.add_boat"
    bl_label = "Add Boat"

    object_name: StringProperty(
        name="Object",
        description="The boat; with no name, the other selected objects",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Any, water: WaterObject) -> None:
        boats = water.waves.boats
        for boat in _chosen(context, self.object_name):
            holder = next((each.object for each in boats if _holds(each.object, boat)), None)
            if holder is not None:
                self.report({"INFO"}, f'"{boat.name}" is in the list already, as "{holder.name}"')
                continue
            # A part that is listed by itself would make its wake twice.
            for index in reversed(range(len(boats))):
                if _holds(boat, boats[index].object):
                    boats.remove(index)
            entry = boats.add()
            entry.name, entry.object = boat.name, boat
            entry.use_size = not any(
                part.type in _SOLID or part.instance_collection for part in family(boat)
            )
            water.waves.active_boat = len(boats) - 1


class WAVES_OT_remove_boat(WaterOperator):
    """Take the boat off the list. The object stays in the scene"""

    bl_idname = "waves.remove_boat"
    bl_label = "Remove Boat"

    object_name: StringProperty(
        name="Object",
        description="The boat; with no name, the active one in the list",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def objection(cls, water: WaterObject) -> str:
        return "" if water.waves.boats else "There are no boats in the list"

    def act(self, context: Any, water: WaterObject) -> None:
        settings = water.waves
        names = [each.object.name if each.object else each.name for each in settings.boats]
        if self.object_name and self.object_name not in names:
            raise Refusal(f'"{self.object_name}" is not one of its boats: {", ".join(names)}')
        active = min(settings.active_boat, len(names) - 1)
        settings.boats.remove(names.index(self.object_name) if self.object_name else active)
        settings.active_boat = max(0, min(active, len(names) - 2))


def _holds(parent: Any, part: Any) -> bool:
    return parent is not None and part in family(parent)


def _chosen(context: Any, name: str) -> list[Any]:
    """The named object, or else the selected ones that are neither water nor another's child."""
    if not name:
        selected = [each for each in context.selected_objects if not is_water(each)]
        if not selected:
            raise Refusal("No boat is selected. Select the boat as well, then add it")
        children = {child for each in selected for child in each.children_recursive}
        return [each for each in selected if each not in children]
    named = context.scene.objects.get(name)
    if named is None:
        raise Refusal(f'There is no object named "{name}" in this scene. Check the name')
    if is_water(named):
        raise Refusal(f'"{name}" is water, and cannot be a boat too. Pick another object')
    return [named]


CLASSES = (WAVES_OT_make_water, WAVES_OT_remove_water, WAVES_OT_add_boat, WAVES_OT_remove_boat)
