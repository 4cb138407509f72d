"""The tab's top panel, the Water panel, and the operators that make and remove water."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import BoolProperty

from ...bake.budget import format_bytes
from ..jobs import bake
from ..material import assign
from ..scene.boats.entries import release
from ..scene.object_lists import BOATS
from ..scene.waters import SETTINGS_VERSION, WaterObject, is_water
from ..viewport import seabed_overlay
from .common import overview, running
from .common.base import SidebarPanel, WaterOperator, WaterPanel, active_water
from .common.widgets import draw_aligned, draw_paragraph
from .findings import draw_findings
from .preview import draw_preview_activity, draw_preview_problem


class WAVES_OT_make_water(bpy.types.Operator):
    """Turn the active mesh into water, which is calm until something is added"""

    bl_idname = "waves.make_water"
    bl_label = "Make Water"
    bl_options = {"UNDO"}

    # Off by default, so that new recommendations never change what a script makes.
    use_recommended: BoolProperty(
        name="Use Recommended Settings",
        description="Do as the button does: Good quality, the scene's range, a Fast viewport, dry "
        "hulls, wakes kept on their hulls, and the water material for a bare mesh",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh, such as a plane")
        return context.object is not None and context.object.type == "MESH"

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Act as the button does when called from a search or a shortcut, with no arguments."""
        if not self.properties.is_property_set("use_recommended"):
            self.use_recommended = True
        return self.execute(context)

    def execute(self, context: Any) -> set[Any]:
        water, scene = context.object, context.scene
        settings = water.waves
        if not settings.is_water:
            settings.version = SETTINGS_VERSION
            settings.frame_start, settings.frame_end = scene.frame_start, scene.frame_end
            if self.use_recommended:
                settings.mesh.use_dry_hulls = settings.mesh.use_pinned_wakes = True
                settings.mesh.viewport_quality = "FAST"
                settings.use_scene_range, settings.quality = True, "GOOD"
            overview.invalidate()
        if self.use_recommended and assign.has_no_material(water):
            assign.assign_material(water)
        return {"FINISHED"}


class WAVES_OT_remove_water(WaterOperator):
    """Free the bake, forget its settings and lists, and make the water an ordinary mesh again"""

    bl_idname = "waves.remove_water"
    bl_label = "Remove Water"

    def act(self, context: Any, water: WaterObject) -> None:
        water.waves.preview = False
        bake.free_bake(water)
        boats = BOATS.objects(water)
        water.property_unset("waves")
        release(boats)
        seabed_overlay.refresh_soon()


class WAVES_MT_water(bpy.types.Menu):
    bl_label = "Water"
    bl_description = "Check this water, remove it, or make another"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator("waves.check", icon="VIEWZOOM")
        layout.separator()
        if context.object and context.object.type == "MESH" and not is_water(context.object):
            _draw_make_water(layout, context)
        layout.operator("waves.remove_water", icon="X")


class WAVES_PT_water(SidebarPanel):
    bl_label = "Waves"

    def draw_header_preset(self, context: Any) -> None:
        if water := active_water(context):
            draw_preview_activity(self.layout, water)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        water = active_water(context)
        if water is None:
            _draw_without_water(layout, context)
            return
        settings = layout.column()
        settings.enabled = running.bake is None
        heading = settings.row()
        heading.label(text=water.name, icon="MOD_OCEAN", translate=False)
        heading.prop(water.waves, "preview", toggle=True)
        heading.prop(water.waves, "show_guides", text="", icon="GIZMO")
        heading.menu("WAVES_MT_water", text="", icon="DOWNARROW_HLT")
        _draw_quality_and_range(settings, water.waves)
        _draw_bake_buttons(layout, water)
        draw_preview_problem(layout, context, water)
        if running.bake is None:
            _draw_status(layout, context, water)


class WAVES_PT_body(WaterPanel):
    bl_label = "Water"
    bl_order = 1  # below every kind of wave
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        settings, mesh = water.waves, water.waves.mesh
        layout.prop(settings, "depth")
        column = draw_aligned(layout, settings, "current_speed").column(align=True)
        column.active = settings.current_speed > 0
        column.prop(settings, "current_direction", text="Flows Toward")
        layout.prop(mesh, "use_horizon")
        if mesh.use_horizon:
            if settings.output != "NODES":
                draw_paragraph(layout, bpy.context, "It needs the Geometry Nodes output", "ERROR")
            layout.prop(mesh, "focus")
        layout.row().prop(mesh, "viewport_quality", expand=True)


def _draw_without_water(layout: Any, context: Any) -> None:
    if any(map(is_water, context.scene.objects)):
        draw_paragraph(layout, context, "Select one of the waters to see its settings", "INFO")
    layout.operator("waves.add_ocean", icon="MOD_OCEAN")
    _draw_make_water(layout, context)


def _draw_make_water(layout: Any, context: Any) -> None:
    """The button names its object, lest a boat that happens to be active is taken for the sea."""
    is_mesh = context.object is not None and context.object.type == "MESH"
    text = f'Make Water of "{context.object.name}"' if is_mesh else "Make Water"
    layout.operator("waves.make_water", text=text, icon="MESH_PLANE").use_recommended = True


def _draw_quality_and_range(layout: Any, settings: Any) -> None:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    column.prop(settings, "quality")
    if settings.quality == "CUSTOM":
        column.prop(settings, "resolution")
    column.column(heading="Frames").prop(settings, "use_scene_range")
    if not settings.use_scene_range:
        draw_aligned(column, settings, "frame_start", "frame_end")


def _draw_bake_buttons(layout: Any, water: WaterObject) -> None:
    """Draw Bake and Free Bake, and during a bake its progress bar and Cancel.

    The bar is not where the mouse has just clicked: Blender would go on drawing it there, under
    the line that takes its place.
    """
    row = layout.row(align=True)
    row.scale_y, row.enabled = 1.4, running.bake is None
    row.operator("waves.bake", icon="PLAY")
    free = row.row(align=True)
    free.active = water.waves.is_baked
    free.operator("waves.free_bake", icon="TRASH")
    if running.bake is not None:
        row = layout.row(align=True)
        row.scale_y = 1.4
        row.progress(factor=running.bake.progress.fraction, text=running.bake.progress.text)
        row.operator("waves.cancel_bake", text="", icon="CANCEL")


def _draw_status(layout: Any, context: Any, water: WaterObject) -> None:
    """Draw the most pressing fact about the bake, and then its warnings."""
    status, baked = overview.overview_of(water), water.waves.baked
    if status.problem:
        draw_paragraph(layout, context, status.problem, "ERROR", alert=True)
    elif status.changes:
        draw_paragraph(
            layout, context, f"Out of date: {', '.join(status.changes)} changed", "ERROR"
        )
    elif water.waves.is_baked and status.findings:
        draw_paragraph(layout, context, f"{baked.summary}, with warnings", "ERROR")
    elif water.waves.is_baked:
        draw_paragraph(layout, context, baked.summary, "CHECKMARK")
    if status.estimate and status.estimate.size and (status.changes or not water.waves.is_baked):
        frames = f"Frames {water.waves.frame_start} to {water.waves.frame_end}"
        size = format_bytes(status.estimate.size)
        draw_paragraph(layout, context, f"{frames}, up to {size}", "DISK_DRIVE")
    draw_findings(layout, context, water, status.findings)
    if status.is_temporary:
        draw_paragraph(layout, context, "Save the file to keep this bake", "INFO")


CLASSES = (
    WAVES_OT_make_water,
    WAVES_OT_remove_water,
    WAVES_MT_water,
    WAVES_PT_water,
    WAVES_PT_body,
)
