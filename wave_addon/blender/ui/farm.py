"""The Render Farm panel, and the operator that packs the project for one."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...bake.errors import UserError
from ..checks import farm
from ..jobs import storage
from ..jobs.packing import job
from ..jobs.packing.sizes import measure_bakes
from ..jobs.steps import run_to_end
from ..scene.compat import PATH_OPTIONS
from ..scene.waters import WaterObject
from .common import running
from .common.base import WaterPanel
from .common.widgets import draw_paragraph

_INTERNAL: set[Any] = {"HIDDEN", "SKIP_SAVE"}


class WAVES_OT_pack_project(bpy.types.Operator):
    """Write a copy of the project, with its bakes, textures and libraries, that renders anywhere"""

    bl_idname = "waves.pack_project"
    bl_label = "Pack for Farm"

    filepath: StringProperty(
        name="Copy",
        description="A new folder, or a name that ends in .blend for a single file",
        subtype="FILE_PATH",
        options={"SKIP_SAVE", *PATH_OPTIONS},
    )
    overwrite: BoolProperty(
        name="Overwrite", description="Replace a .blend file of that name", options={"SKIP_SAVE"}
    )
    suffix: StringProperty(options=_INTERNAL)  # that the name is given if it lacks it
    sizes: StringProperty(options=_INTERNAL)  # what the file browser says of them

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("A bake is running. Wait for it, or press Esc")
        return running.bake is None

    def invoke(self, context: Any, event: Any) -> set[Any]:
        project = Path(bpy.data.filepath or "untitled")
        self.filepath = self.filepath or f"{project.with_suffix('')}_farm{self.suffix}"
        with suppress(UserError):  # a damaged bake is reported on packing
            self.sizes = measure_bakes().describe(job.is_single_file(Path(self.filepath)))
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        draw_paragraph(layout, context, self.sizes, "INFO")
        layout.prop(self, "overwrite")

    def execute(self, context: Any) -> set[Any]:
        try:
            target = storage.resolve_folder(self.filepath, bpy.data.filepath)
            if not self.filepath or target == storage.temporary_directory():
                raise UserError("The copy has no place. Give it a whole path")
            if self.suffix and not job.is_single_file(target):
                target = target.with_name(target.name + self.suffix)
            warnings = run_to_end(job.pack_steps(target, self.overwrite))
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for warning in warnings:
            self.report({"WARNING"}, warning)
        self.report({"INFO"}, f'Wrote "{job.packed_blend(target)}"')
        return {"FINISHED"}


class WAVES_PT_farm(WaterPanel):
    bl_label = "Render Farm"
    bl_parent_id = "WAVES_PT_export"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        column = layout.column(align=True)
        for label, suffix in (("Pack as Folder", ""), ("Pack as One File", ".blend")):
            column.operator("waves.pack_project", text=label).suffix = suffix
        layout.operator("waves.export_farm_job", icon="NETWORK_DRIVE")
        if len(water.waves.baked.images) and farm.looks_packed():
            draw_paragraph(layout, bpy.context, "Pack Resources leaves the bake out", "INFO")


CLASSES = (WAVES_OT_pack_project, WAVES_PT_farm)
