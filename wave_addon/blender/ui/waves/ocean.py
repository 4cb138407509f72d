"""The Ocean panel and its sub-panels, and the operator that starts painting calm water."""

import json
from typing import Any

import bmesh
import bpy

from ....bake.errors import UserError
from ....bake.formats.cache import Cache
from ....bake.settings import WaterSettings
from ....solvers.ocean.sea_state import SeaState
from ...gather.fingerprint import placement_hash
from ...gather.ocean import ocean_settings
from ...gather.source import gather_surface
from ...jobs import status, storage
from ...output import attachment
from ...scene import bake_controls
from ...scene.ownership import is_ours
from ...scene.settings_bridge import read_settings
from ...scene.waters import WaterObject, check_editable
from ...viewport import preview
from ..common.base import CheckboxPanel, WaterOperator, WaterPanel
from ..common.widgets import draw_aligned, draw_controls, draw_paragraph, draw_readout
from .presets import draw_preset_chooser

# Cuts along each edge of a plane that is to be painted. They give a power of two in faces, so that
# dicing reaches the usual resolutions.
_PAINT_CUTS = 63


class WAVES_PT_ocean(CheckboxPanel):
    bl_label = "Ocean"
    settings_name = "ocean"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        ocean = water.waves.ocean
        draw_preset_chooser(layout, ocean)
        if not ocean.enabled:
            return
        column = layout.column()
        column.prop(ocean, "wind_speed", text="Wind (m/s)")
        column.prop(ocean, "wind_direction")
        if ocean.swell_height:  # it does not turn with the wind, so it must not be out of sight
            column.prop(ocean, "swell_direction")
        column.prop(ocean, "choppiness")
        sea = SeaState(
            ocean_settings(water), read_settings(WaterSettings, water.waves).solver_depth
        )
        periods = " and ".join(f"{period:.1f} s" for period in sea.peak_periods)
        draw_readout(column, "Waves", f"{sea.significant_height():.2f} m, {periods}".rstrip(", "))


class _OceanPanel(WaterPanel):
    """A sub-panel of Ocean, hidden while the ocean is off."""

    bl_parent_id = "WAVES_PT_ocean"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return bool(water.waves.ocean.enabled)

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        self.draw_ocean(layout.column(), water.waves.ocean)

    def draw_ocean(self, layout: Any, ocean: Any) -> None:
        raise NotImplementedError


class WAVES_PT_sea_details(_OceanPanel):
    bl_label = "Swell and Whitecaps"

    def draw_ocean(self, layout: Any, ocean: Any) -> None:
        layout.prop(ocean, "swell_height", text="Swell (m)")
        draw_aligned(layout, ocean, "swell_period").active = ocean.swell_height > 0
        layout.separator()
        has_foam = ocean.id_data.waves.output != "SHAPE_KEYS"
        if not has_foam:
            draw_paragraph(layout, bpy.context, "Shape keys have no foam", "INFO")
        draw_aligned(layout, ocean, "whitecaps", "whitecap_lifetime").active = has_foam


class WAVES_PT_wind_sea(_OceanPanel):
    bl_label = "Shape and Loop"

    def draw_ocean(self, layout: Any, ocean: Any) -> None:
        draw_aligned(layout, ocean, "fetch").active = ocean.spectrum in ("TMA", "JONSWAP")
        layout.prop(ocean, "use_height")
        if ocean.use_height:
            layout.prop(ocean, "height", text="Height (m)")
        for name in ("alignment", "seed", "loop"):
            layout.prop(ocean, name)


_CONTROLS = {
    bake_controls.HEIGHT: "Height",
    bake_controls.CHOPPINESS: "Choppiness",
    bake_controls.OCEAN_FOAM: "Whitecaps",
}


class WAVES_PT_after_baking(_OceanPanel):
    bl_label = "After Baking"

    def draw_ocean(self, layout: Any, ocean: Any) -> None:
        water = ocean.id_data
        draw_controls(layout, water, _CONTROLS)
        if bake_controls.HEIGHT not in water:
            draw_paragraph(layout, bpy.context, "Bake, to scale and key the waves here", "INFO")
        elif (
            water.waves.terrains
            and water.waves.shore.enabled
            and bake_controls.is_height_raised(water)
        ):
            draw_paragraph(layout, bpy.context, "Beside a shore, Height stops at 1", "INFO")
        row = layout.row(align=True)
        row.prop_search(ocean, "calm_group", water, "vertex_groups")
        row.operator("waves.paint_calm", text="", icon="BRUSH_DATA")
        if water.waves.output == "SHAPE_KEYS":
            draw_paragraph(layout, bpy.context, "Shape keys take these up at the next bake", "INFO")


class WAVES_OT_paint_calm(WaterOperator):
    """Paint where the ocean is calm. A plain plane is first cut into 64 by 64 faces to paint on"""

    bl_idname = "waves.paint_calm"
    bl_label = "Paint Calm"

    def act(self, context: Any, water: WaterObject) -> None:
        check_editable(water, modes=("OBJECT", "WEIGHT_PAINT"))
        if is_ours(water.data):
            raise UserError(
                "Shape keys cannot be calmed later. Free the bake, paint, and bake again"
            )
        if len(water.data.polygons) == 1 and not water.data.shape_keys:
            if len(water.data.polygons[0].vertices) <= 4:
                _subdivide_for_painting(water, context.scene)
            else:  # cutting an n-gon adds vertices to its rim alone
                self.report(
                    {"WARNING"},
                    f'"{water.name}" is a single n-gon, with no vertices inside to paint on. '
                    "Fill it with a grid of faces",
                )
        ocean, groups = water.waves.ocean, water.vertex_groups
        groups.active = groups.get(ocean.calm_group) or groups.new(name="Calm")
        ocean.calm_group = groups.active.name
        context.view_layer.objects.active = water
        if water.visible_get():
            bpy.ops.object.mode_set(mode="WEIGHT_PAINT")


def _subdivide_for_painting(water: WaterObject, scene: Any) -> None:
    """Cut a single face into a grid that can hold vertex weights.

    A bake that fitted the plane is put on the new faces, with nothing solved again.
    """
    folder = None if status.changes(water) else storage.attached_folder(water)
    cache = Cache.open(folder) if folder and not status.cache_problem(water) else None
    if water.waves.is_baked and cache is None:
        raise UserError("Its bake is out of date. Bake again, or free the bake, and then paint")
    if water.data.users > 1:
        water.data = water.data.copy()
    mesh = bmesh.new()
    mesh.from_mesh(water.data)
    bmesh.ops.subdivide_edges(mesh, edges=list(mesh.edges), cuts=_PAINT_CUTS, use_grid_fill=True)
    mesh.to_mesh(water.data)
    mesh.free()
    water.data.update()
    if cache:
        baked, was_previewing = water.waves.baked, preview.is_enabled(water)
        attachment.rebuild_modifiers(water, cache, gather_surface(water, scene))
        parts = json.loads(baked.fingerprint) | {"water": placement_hash(water)}
        baked.fingerprint = json.dumps(parts)
        storage.adopt(water, cache)
        if was_previewing:
            preview.set_enabled(water, True)
    preview.refresh(water)


CLASSES = (
    WAVES_PT_ocean,
    WAVES_PT_sea_details,
    WAVES_PT_wind_sea,
    WAVES_PT_after_baking,
    WAVES_OT_paint_calm,
)
