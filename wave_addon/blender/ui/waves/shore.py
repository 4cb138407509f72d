"""The Shore panel."""

from typing import Any

import bpy

from ...scene.bake_controls import SURF_FOAM
from ...scene.waters import WaterObject
from ..common.base import CheckboxPanel, WaterPanel
from ..common.widgets import draw_controls, draw_paragraph


class WAVES_PT_shore(CheckboxPanel):
    bl_label = "Shore"
    bl_parent_id = "WAVES_PT_terrain"
    settings_name = "shore"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        settings, shore = water.waves, water.waves.shore
        layout.active = shore.enabled
        if not settings.terrains:
            draw_paragraph(layout, bpy.context, "Add terrain to get surf", "INFO")
        layout.prop(shore, "tide")
        surf = layout.column()
        surf.active = bool(settings.terrains)
        foam = surf.column(align=True)
        foam.active = settings.output != "SHAPE_KEYS"
        foam.prop(shore, "foam", text="Foam")
        foam.prop(shore, "foam_lifetime", text="Lifetime")
        draw_controls(surf, water, {SURF_FOAM: "After Baking"})
        wet = surf.column()
        wet.active = settings.output != "SHAPE_KEYS"
        wet.prop(shore, "drying_time")
        if (group := settings.baked.wetness) and group.users == 1:  # no material has it yet
            layout.operator("waves.add_wet_sand", icon="NODE_MATERIAL")


class WAVES_PT_simple_swell(WaterPanel):
    bl_label = "Simple Swell"
    bl_parent_id = "WAVES_PT_shore"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        shore, has_ocean = water.waves.shore, water.waves.ocean.enabled
        if has_ocean:
            draw_paragraph(layout, bpy.context, "Not used while the ocean is on", "INFO")
        layout.active = shore.enabled and not has_ocean
        layout.prop(shore, "swell_height", text="Height (m)")
        column = layout.column()
        column.active = shore.swell_height > 0
        column.prop(shore, "swell_period", text="Period")
        column.prop(shore, "swell_direction", text="Direction")


CLASSES = (WAVES_PT_shore, WAVES_PT_simple_swell)
