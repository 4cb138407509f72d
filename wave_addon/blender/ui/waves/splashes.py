"""The Splashes panel and its operators."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy

from ...gather.splashes import USED, settings_problem
from ...scene.object_lists import SPLASHES
from ...scene.timeline import time_stretch
from ...scene.waters import WaterObject
from ..common.object_lists import (
    AddToList,
    ListPanel,
    RemoveFromList,
    draw_object_list,
    has_geometry,
    object_name_property,
)
from ..common.widgets import draw_paragraph, draw_wake_controls


class WAVES_OT_add_splash(AddToList):
    """Let the other selected objects splash, or send out rings or straight waves"""

    bl_idname = "waves.add_splash"
    bl_label = "Add Splash Source"
    object_list = SPLASHES

    object_name: object_name_property("The source; with no name, the other selected objects")

    def init_entry(self, entry: Any, scene: Any) -> None:
        entry.kind = "CONTACT" if has_geometry(entry.object) else "FRAMES"
        entry.frames = str(round(scene.frame_current * time_stretch(scene)))


class WAVES_OT_remove_splash(RemoveFromList):
    """Take the splash source off the list. The object stays in the scene"""

    bl_idname = "waves.remove_splash"
    bl_label = "Remove Splash Source"
    object_list = SPLASHES

    object_name: object_name_property("The source; with no name, the active one in the list")


class WAVES_PT_splashes(ListPanel):
    bl_label = "Splashes"
    object_list = SPLASHES

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        splash = draw_object_list(layout, water, SPLASHES, "splash")
        if splash is None:
            return
        column = layout.column()
        for name in ("object", "kind", *USED[splash.kind]):
            if name == "shortest":
                pair = column.column(align=True)
                pair.label(text="Wavelength")  # the full label is too long for the sidebar
                pair.prop(splash, "shortest", text="Min (m)")
                pair.prop(splash, "longest")
            elif name != "longest":
                column.prop(splash, name)
        if problem := settings_problem(splash):
            draw_paragraph(layout, bpy.context, problem, "ERROR", alert=True)
        draw_wake_controls(layout, water)


CLASSES = (WAVES_OT_add_splash, WAVES_OT_remove_splash, WAVES_PT_splashes)
