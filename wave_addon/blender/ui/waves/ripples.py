"""The Ripples panel and its sub-panels, and the operators for stirrers and optical refraction."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ....bake.errors import UserError
from ...jobs import status
from ...jobs.optical_refraction import refract_image
from ...scene.object_lists import STIRRERS
from ...scene.waters import WaterObject
from ..common.base import WaterOperator, WaterPanel
from ..common.object_lists import (
    AddToList,
    RemoveFromList,
    draw_object_list,
    has_geometry,
    object_name_property,
)
from ..common.widgets import draw_aligned


class WAVES_PT_ripples(WaterPanel):
    bl_label = "Ripples"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        column = layout.column()
        for name in ("speed", "half_life", "edges"):
            column.prop(water.waves.ripples, name)


class WAVES_UL_pokes(bpy.types.UIList):
    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: int, owner: Any, active: str
    ) -> None:
        layout.prop(item, "frame", emboss=False)


class WAVES_PT_pokes(WaterPanel):
    bl_label = "Pokes"
    bl_parent_id = "WAVES_PT_ripples"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        settings = water.waves
        layout.operator("waves.poke", icon="MOUSE_LMB")
        draw_aligned(layout, settings.ripples, "radius", "depth")
        if not settings.pokes:
            return
        row = layout.row()
        row.template_list("WAVES_UL_pokes", "", settings, "pokes", settings, "active_poke", rows=3)
        buttons = row.column(align=True)
        buttons.operator("waves.remove_poke", text="", icon="REMOVE")
        buttons.operator("waves.clear_pokes", text="", icon="TRASH")
        if settings.active_poke < len(settings.pokes):
            draw_aligned(layout, settings.pokes[settings.active_poke], "frame", "radius", "depth")


class WAVES_PT_stirrers(WaterPanel):
    bl_label = "Moving Objects"
    bl_parent_id = "WAVES_PT_ripples"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        if stirrer := draw_object_list(layout, water, STIRRERS, "stirrer"):
            column = layout.column()
            column.prop(stirrer, "object")
            column.prop(stirrer, "strength")
            if stirrer.object and not has_geometry(stirrer.object):
                column.prop(stirrer, "radius")


class WAVES_PT_refraction(WaterPanel):
    bl_label = "Refraction"
    bl_parent_id = "WAVES_PT_ripples"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        layout.operator("waves.refract_picture", text="Refract Picture…", icon="IMAGE_DATA")


class WAVES_OT_refract_picture(WaterOperator):
    """Write a picture as it is seen through the baked water from above, and ST-maps to match"""

    bl_idname = "waves.refract_picture"
    bl_label = "Refract Picture"
    bl_options: set[Any] = set()  # it changes nothing that Undo could bring back

    filepath: StringProperty(name="Picture", subtype="FILE_PATH")
    folder: StringProperty(
        name="Folder",
        description='Where to write. If empty, a folder "refracted" beside the picture',
    )
    depth: FloatProperty(
        name="Depth (m)",
        description="How far under the surface the picture lies",
        default=0.5,
        min=0,
        max=1000,
    )
    ior: FloatProperty(name="IOR", description="Index of refraction", default=1.333, min=1, max=3)
    overwrite: BoolProperty(
        name="Overwrite",
        description="Replace the images of an earlier run",
        options={"SKIP_SAVE"},
    )
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    @classmethod
    def disabled_reason(cls, water: WaterObject) -> str:
        return "" if water.waves.is_baked else "Bake the water first"

    def invoke(self, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any, water: WaterObject) -> None:
        if self.folder.startswith("//") and not bpy.data.filepath:
            raise UserError(f'"{self.folder}" is beside a file that is not saved. Save it first')
        image = Path(bpy.path.abspath(self.filepath))
        folder = image.parent / bpy.path.abspath(self.folder or "refracted")
        context.window_manager.progress_begin(0, 1)
        try:
            for fraction in refract_image(
                water, image, folder, (self.depth, self.ior), self.overwrite
            ):
                context.window_manager.progress_update(fraction)
        finally:
            context.window_manager.progress_end()
        if status.changes(water):
            self.report({"WARNING"}, "The bake is out of date, and so are these images")
        self.report({"INFO"}, f'Wrote the refracted images and the ST-maps to "{folder}"')


class WAVES_OT_add_stirrer(AddToList):
    """Let the other selected objects make ripples as they move, and turn ripples back"""

    bl_idname = "waves.add_stirrer"
    bl_label = "Add Moving Object"
    object_list = STIRRERS
    includes_children = True

    object_name: object_name_property("The object; with no name, the other selected objects")


class WAVES_OT_remove_stirrer(RemoveFromList):
    """Take the object off the list. It stays in the scene"""

    bl_idname = "waves.remove_stirrer"
    bl_label = "Remove Moving Object"
    object_list = STIRRERS

    object_name: object_name_property("The object; with no name, the active one in the list")


CLASSES = (
    WAVES_PT_ripples,
    WAVES_UL_pokes,
    WAVES_PT_pokes,
    WAVES_PT_stirrers,
    WAVES_PT_refraction,
    WAVES_OT_refract_picture,
    WAVES_OT_add_stirrer,
    WAVES_OT_remove_stirrer,
)
