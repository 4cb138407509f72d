"""The Terrain panel and its operators."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy

from ....bake.display.seabed_chart import CONTOUR_DEPTHS
from ....bake.errors import UserError
from ...scene.meshes import hierarchy
from ...scene.object_lists import BOATS, TERRAINS
from ...scene.waters import WaterObject
from ...viewport import seabed_overlay
from ..common.base import WaterOperator
from ..common.object_lists import (
    AddToList,
    ListPanel,
    RemoveFromList,
    draw_object_list,
    has_geometry,
    object_name_property,
)
from ..common.widgets import draw_paragraph

# Icons in the colours of the sea bed overlay, with what each colour means.
_LEGEND = (
    ("COLORSET_01_VEC", "Shore that reflects fully"),
    ("COLORSET_09_VEC", "Shore that reflects half"),
    ("COLORSET_03_VEC", "Shore that absorbs"),
    ("COLORSET_04_VEC", f"Darker at {', '.join(map(str, CONTOUR_DEPTHS))} m"),
)


class WAVES_OT_add_terrain(AddToList):
    """Let waves meet the other selected objects: sea bed, rocks, walls and piers alike"""

    bl_idname = "waves.add_terrain"
    bl_label = "Add Terrain"
    object_list = TERRAINS

    object_name: object_name_property("The terrain; with no name, the other selected objects")

    def choose_objects(self, context: Any, water: WaterObject) -> list[Any]:
        """The chosen objects that have faces and are no part of a boat.

        The rest are passed over, as selecting everything is a quick way to add a whole set.
        """
        boat_parts = {part for boat in BOATS.objects(water) for part in hierarchy(boat)}
        chosen = super().choose_objects(context, water)
        if usable := [each for each in chosen if has_geometry(each) and each not in boat_parts]:
            return usable
        fault = "is a boat or part of one" if chosen[0] in boat_parts else "has no faces"
        raise UserError(f'"{chosen[0].name}" {fault}, and cannot be terrain. Pick another object')


class WAVES_OT_remove_terrain(RemoveFromList):
    """Take the terrain off the list. The object stays in the scene"""

    bl_idname = "waves.remove_terrain"
    bl_label = "Remove Terrain"
    object_list = TERRAINS

    object_name: object_name_property("The terrain; with no name, the active one in the list")


class WAVES_OT_make_sea_bed(WaterOperator):
    """Take the terrain's flat for a sea, which the next bake gives a sloping bed"""

    bl_idname = "waves.make_sea_bed"
    bl_label = "Make Sea Bed"
    bl_options = {"UNDO", "INTERNAL"}

    object_name: object_name_property("The terrain")

    def act(self, context: Any, water: WaterObject) -> None:
        listed = {each.object.name: each for each in TERRAINS.entries(water) if each.object}
        if self.object_name not in listed:
            raise UserError(f'"{self.object_name}" is not one of its terrains: {", ".join(listed)}')
        listed[self.object_name].sea_bed = "MAKE"


class WAVES_PT_terrain(ListPanel):
    bl_label = "Terrain"
    object_list = TERRAINS

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        terrain = draw_object_list(layout, water, TERRAINS, "terrain")
        column = layout.column()
        for name in ("object", "sea_bed", "reflectivity", "roughness") if terrain else ():
            column.prop(terrain, name)
        if not water.waves.terrains:
            return
        column.prop(water.waves, "show_seabed")
        if not water.waves.show_seabed:
            return
        context: Any = bpy.context
        if problem := seabed_overlay.problem(water):
            draw_paragraph(layout, context, problem, "ERROR", alert=True)
        elif not context.space_data.overlay.show_overlays:
            draw_paragraph(layout, context, "Turn on the viewport's overlays to see it", "INFO")
        else:
            legend = layout.box().column(align=True)
            for icon, meaning in _LEGEND:
                legend.label(text=meaning, icon=icon)


CLASSES = (WAVES_OT_add_terrain, WAVES_OT_remove_terrain, WAVES_OT_make_sea_bed, WAVES_PT_terrain)
