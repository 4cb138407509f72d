"""The Material panel, and the operators that assign the material, tint it and wet the terrain.

The panel's controls are the inputs of the material's own group nodes.
"""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import StringProperty

from ...bake.errors import UserError
from ..gather.terrain import terrain_parts
from ..material import assign, sand
from ..material.sockets import CLARITY, COLOUR_PRESETS, FOAM_SIZE, VISIBILITY
from ..output import wetness
from ..scene.waters import WaterObject, check_editable
from .common.base import WaterOperator, WaterPanel
from .common.widgets import draw_paragraph

_UNITS = {CLARITY.name: "m", FOAM_SIZE.name: "m", VISIBILITY.name: "km"}


class WAVES_OT_add_material(WaterOperator):
    """Put a new water material in the active slot. A material that was there stays in the file"""

    bl_idname = "waves.add_material"
    bl_label = "Use Water Material"

    def act(self, context: Any, water: WaterObject) -> None:
        check_editable(water)
        assign.assign_material(water)


class WAVES_OT_apply_color(WaterOperator):
    """Set the water material's colors and clarity from a preset"""

    bl_idname = "waves.apply_color"
    bl_label = "Apply Color Preset"

    name: StringProperty(name="Name", description="The preset, in any letter case")

    def act(self, context: Any, water: WaterObject) -> None:
        check_editable(water)
        preset = {name.casefold(): each for name, each in COLOUR_PRESETS.items()}.get(
            self.name.casefold()
        )
        if preset is None:
            raise UserError(
                f'There is no color "{self.name}". Choose from: {", ".join(COLOUR_PRESETS)}'
            )
        if assign.has_no_material(water):
            assign.assign_material(water)
        if not (nodes := assign.control_nodes(water)):
            raise UserError("Its material is not the add-on's. Press Use Water Material first")
        for socket in nodes[0].inputs:
            if socket.name in preset.values:
                socket.default_value = preset.values[socket.name]


class WAVES_OT_add_wet_sand(WaterOperator):
    """Add nodes to the terrain's materials that make the ground dark and glossy after a wave"""

    bl_idname = "waves.add_wet_sand"
    bl_label = "Add Wet Sand"

    def act(self, context: Any, water: WaterObject) -> None:
        check_editable(water)
        parts = [part for each in terrain_parts(water).values() for part in each]
        _give_sand(parts)
        materials = {slot.material for part in parts for slot in part.material_slots}
        if not (suitable := [each for each in materials if sand.principled_shaders(each)]):
            raise UserError(
                "It has no terrain whose material has a Principled BSDF. Add terrain with one, "
                "or link the Wetness group by hand"
            )
        for material in suitable:
            sand.insert_wet_sand(material, wetness.ensure_group(water))


class WAVES_MT_colors(bpy.types.Menu):
    bl_label = "Color Presets"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for name in COLOUR_PRESETS:
            layout.operator("waves.apply_color", text=name).name = name


class WAVES_PT_material(WaterPanel):
    bl_label = "Material"
    bl_order = 1
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        if nodes := assign.control_nodes(water):
            layout.menu("WAVES_MT_colors")
            column = layout.column()
            column.use_property_decorate = True
            for socket in (each for node in nodes for each in node.inputs if not each.is_linked):
                if hasattr(socket, "default_value"):
                    column.prop(socket, "default_value", text=_label(socket.name))
            if water.waves.output == "SHAPE_KEYS":
                draw_paragraph(layout, bpy.context, "Shape keys have no foam", "INFO")
        else:
            layout.operator("waves.add_material", icon="MATERIAL")
        if water.waves.terrains:
            layout.operator("waves.add_wet_sand", icon="NODE_MATERIAL")


def _label(name: str) -> str:
    return f"{name} ({_UNITS[name]})" if name in _UNITS else name


def _give_sand(parts: list[Any]) -> None:
    """Give a plain sand to the meshes that have no material, as wetness needs one to darken."""
    meshes = (each for each in parts if each.type == "MESH" and not each.data.library)
    if bare := [each for each in meshes if not any(slot.material for slot in each.material_slots)]:
        material = sand.make_plain_sand()
        for each in bare:
            each.active_material = material


CLASSES = (
    WAVES_OT_add_material,
    WAVES_OT_apply_color,
    WAVES_OT_add_wet_sand,
    WAVES_MT_colors,
    WAVES_PT_material,
)
