"""The Export panel, and its operator."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...bake.errors import UserError
from ..jobs import export
from ..scene.compat import PATH_OPTIONS
from ..scene.ownership import is_ours
from ..scene.waters import WaterObject
from .common.base import WaterOperator, WaterPanel, active_water
from .common.widgets import draw_paragraph

_INTERNAL: set[Any] = {"HIDDEN", "SKIP_SAVE"}


class WAVES_OT_export_mesh(WaterOperator):
    """Write the baked water for other programs, as .abc, .usd, .usdc, .usda or .glb"""

    bl_idname = "waves.export_mesh"
    bl_label = "Export Water"
    bl_options = set()

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE", *PATH_OPTIONS})
    overwrite: BoolProperty(
        name="Overwrite", description="Replace a file of that name", options={"SKIP_SAVE"}
    )
    suffix: StringProperty(default=".abc", options=_INTERNAL)  # of the suggested file name
    filter_glob: StringProperty(default="*.abc;*.usd;*.usdc;*.usda;*.glb", options=_INTERNAL)

    @classmethod
    def disabled_reason(cls, water: WaterObject) -> str:
        return "" if water.waves.is_baked else "Bake the water first"

    def invoke(self, context: Any, event: Any) -> set[Any]:
        water: WaterObject = active_water(context)
        self.filepath = self.filepath or bpy.path.clean_name(water.name) + self.suffix
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any, water: WaterObject) -> None:
        if self.filepath.startswith("//") and not bpy.data.filepath:
            raise UserError("The file has no folder yet. Save it, or give the export a whole path")
        path = Path(bpy.path.abspath(self.filepath)).absolute()
        for warning in export.export(water, context.scene, path, self.overwrite):
            self.report({"WARNING"}, warning)
        self.report({"INFO"}, f'Wrote "{path}"')


class WAVES_PT_export(WaterPanel):
    bl_label = "Export"
    bl_order = 2
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        has_keys = is_ours(water.data)  # only a bake to shape keys replaces the mesh
        row = layout.row(align=True)
        for label, suffix in (("Alembic", ".abc"), ("USD", ".usdc"), ("glTF", ".glb")):
            button = row.row(align=True)
            button.enabled = suffix != ".glb" or has_keys
            button.operator("waves.export_mesh", text=label).suffix = suffix
        if water.waves.is_baked:
            note = "Shape keys carry no foam" if has_keys else "glTF needs the Shape Keys output"
            draw_paragraph(layout, bpy.context, note, "INFO")


CLASSES = (WAVES_OT_export_mesh, WAVES_PT_export)
