"""The Floaters list: its operators and its panels."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

from ....bake.errors import UserError
from ...gather.floaters import floater_problem, keeps_path
from ...scene.object_lists import FLOATERS
from ...scene.waters import WaterObject
from ..common.object_lists import (
    AddToList,
    ListPanel,
    RemoveFromList,
    draw_object_list,
    has_geometry,
    object_name_property,
)
from ..common.widgets import draw_aligned


class WAVES_OT_add_floater(AddToList):
    """Let the other selected objects float. Each comes with its children"""

    bl_idname = "waves.add_floater"
    bl_label = "Add Floater"
    object_list = FLOATERS
    includes_children = True  # a part that is listed by itself would move twice

    object_name: object_name_property("The floater; with no name, the other selected objects")

    def choose_objects(self, context: Any, water: WaterObject) -> list[Any]:
        """The chosen objects that can float. It is an error only if none can."""
        chosen = super().choose_objects(context, water)
        problems = [floater_problem(water, each) or _geometry_problem(each) for each in chosen]
        if all(problems):
            raise UserError(problems[0])
        return [each for each, problem in zip(chosen, problems, strict=True) if not problem]


class WAVES_OT_remove_floater(RemoveFromList):
    """Take the floater off the list. It keeps its motion until the bake is freed or done again"""

    bl_idname = "waves.remove_floater"
    bl_label = "Remove Floater"
    object_list = FLOATERS

    object_name: object_name_property("The floater; with no name, the active one in the list")


class WAVES_PT_floaters(ListPanel):
    bl_label = "Floaters"
    object_list = FLOATERS

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        floater = draw_object_list(layout, water, FLOATERS, "floater")
        if floater is None:
            return
        column = layout.column()
        weight_field = () if floater.weight == "WATERLINE" else (floater.weight.lower(),)
        for name in ("object", "weight", *weight_field, "balance", "travel"):
            column.prop(floater, name)
        draw_aligned(layout, floater, "heave", "pitch", "roll")
        draw_aligned(layout, floater, "drift", "turn").active = not keeps_path(water, floater)
        draw_aligned(layout, floater, "damping", "rings")


def _geometry_problem(obj: Any) -> str:
    """The error message for an object with no faces to float on, or else an empty string."""
    if has_geometry(obj):
        return ""
    return f'"{obj.name}" has no faces, nor have its children. Parent it to a mesh that floats'


CLASSES = (WAVES_OT_add_floater, WAVES_OT_remove_floater, WAVES_PT_floaters)
