"""The Add > Waves menu: an ocean in one step, and the example scenes."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

import math
from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ...solvers.ocean.sea_state import SeaState
from ...solvers.ocean.settings import OceanSettings
from .. import demos
from ..checks.water_size import peak_wavelength
from ..scene.waters import is_water, unit_scale
from .common import overview, running, sidebar
from .common.base import show_preview
from .waves.presets import library

_FORCES = (4, 3, 2, 1)  # of the Beaufort scale, of which a new ocean gets the first that fits
_MIN_WAVES = 4  # across a new ocean


class _AddOperator(bpy.types.Operator):
    """An entry of the menu."""

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Switch to Object Mode, and wait for any bake to end")
        return running.bake is None and context.mode == "OBJECT" and context.window is not None


class WAVES_OT_add_ocean(_AddOperator):
    """Add a square of water at the 3D cursor, with a moving sea that suits its size"""

    bl_idname = "waves.add_ocean"
    bl_label = "Add Ocean"
    bl_options = {"REGISTER", "UNDO"}

    size: FloatProperty(
        name="Size (m)",
        description="Length of the water's sides",
        default=200,
        min=0.1,
        max=100_000,
        soft_min=10,
        soft_max=2000,
        step=1000,
        precision=0,
    )

    def execute(self, context: Any) -> set[Any]:
        operators: Any = bpy.ops
        side = self.size / unit_scale(context.scene)
        operators.mesh.primitive_plane_add(size=side, align="WORLD", enter_editmode=False)
        water = context.view_layer.objects.active
        water.name = water.data.name = "Ocean"
        water.data.shade_smooth()
        operators.waves.make_water(use_recommended=True)
        operators.waves.apply_preset(name=_fitting_sea(self.size), use_preview=True)
        if view := sidebar.open_tab(context):
            view.clip_end = max(view.clip_end, 5 * side)
        return {"FINISHED"}


class WAVES_OT_add_example(_AddOperator):
    """Add an example as a scene of its own, ready to bake. Other scenes stay as they are"""

    bl_idname = "waves.add_example"
    bl_label = "Add Example Scene"
    bl_options = {"UNDO"}

    name: StringProperty(name="Name", description="The example, as in 'waves demo'")
    use_preview: BoolProperty(
        name="Preview", description="Turn on the Live Preview", options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return demos.describe(properties.name) if properties.name in demos.DEMOS else ""

    def execute(self, context: Any) -> set[Any]:
        if (name := self.name.casefold()) not in demos.DEMOS:
            self.report({"ERROR"}, demos.unknown_name_message(self.name))
            return {"CANCELLED"}
        scene = demos.add_scene(name, context.window)
        if view := sidebar.open_tab(context):
            view.region_3d.view_perspective = "CAMERA"
            # Material Preview otherwise lights the water with a forest, and shows no sky.
            view.shading.use_scene_world = view.shading.use_scene_lights = True
        with context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
            for water in filter(is_water, scene.objects if self.use_preview else ()):
                show_preview(water)
        overview.invalidate()
        self.report({"INFO"}, f'Added the scene "{scene.name}". Press Bake in the Waves tab')
        return {"FINISHED"}


class WAVES_MT_examples(bpy.types.Menu):
    bl_label = "Example Scenes"
    bl_description = "Whole shots, each of which opens as a scene of its own"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for name in demos.DEMOS:
            button = layout.operator("waves.add_example", text=name.title())
            button.name, button.use_preview = name, True


class WAVES_MT_add(bpy.types.Menu):
    bl_label = "Waves"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator("waves.add_ocean", text="Ocean", icon="MOD_OCEAN")
        layout.separator()
        layout.menu("WAVES_MT_examples", icon="SCENE_DATA")

    @classmethod
    def register(cls) -> None:
        bpy.types.VIEW3D_MT_add.append(_draw_in_add_menu)

    @classmethod
    def unregister(cls) -> None:
        bpy.types.VIEW3D_MT_add.remove(_draw_in_add_menu)
        sidebar.stop()


def _draw_in_add_menu(menu: Any, context: Any) -> None:
    menu.layout.menu("WAVES_MT_add", icon="MOD_OCEAN")


def _fitting_sea(size: float) -> str:
    """The name of the roughest usual preset of which several waves fit in `size` (m)."""
    names = [f"Beaufort {force}" for force in _FORCES]
    for name in names:
        sea = SeaState(replace(OceanSettings(), **library().load(name).values), math.inf)
        if _MIN_WAVES * peak_wavelength(sea) <= size:
            return name
    return names[-1]


CLASSES = (WAVES_OT_add_ocean, WAVES_OT_add_example, WAVES_MT_examples, WAVES_MT_add)
