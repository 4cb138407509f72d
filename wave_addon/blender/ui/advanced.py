"""The Advanced panel: the settings of the solvers, the mesh and the cache."""

from typing import Any

from ..gather.ripples import has_ripples, ripple_settings
from ..scene.waters import WaterObject
from .common import overview
from .common.base import WaterPanel
from .common.widgets import draw_aligned, draw_readout


class WAVES_PT_advanced(WaterPanel):
    bl_label = "Advanced"
    bl_order = 3
    bl_options = {"DEFAULT_CLOSED"}

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        settings, column = water.waves, layout.column()
        column.prop(settings, "resolution")
        if estimate := overview.overview_of(water).estimate:
            draw_readout(column, "Cell Size", f"{estimate.cell:.3g} m")
        if settings.boats or settings.splashes:
            column.prop(settings, "packet_budget")
        column.prop(settings, "output")
        if settings.output == "SHAPE_KEYS":
            column.prop(settings, "frame_step")
        column.prop(settings, "cache_directory")
        row = column.row(heading="Workers")
        row.prop(settings, "use_workers", text="")
        count = row.row()
        count.active = settings.use_workers
        count.prop(settings, "workers", text="")


class _AdvancedPanel(WaterPanel):
    bl_parent_id = "WAVES_PT_advanced"
    bl_options = {"DEFAULT_CLOSED"}


class WAVES_PT_mesh(_AdvancedPanel):
    bl_label = "Mesh"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        settings, mesh = water.waves, water.waves.mesh
        if mesh.use_horizon:
            layout.prop(mesh, "finest_cell")
            _draw_viewport_and_render(layout, mesh, "vertices")
        else:
            layout.prop(settings, "use_dicing")
            densities = _draw_viewport_and_render(layout, mesh, "density")
            densities.active = settings.use_dicing and settings.output != "SHAPE_KEYS"
        layout.prop(settings.ocean, "preview_resolution", text="Preview Cells")
        boats = layout.column()
        boats.prop(mesh, "use_dry_hulls")
        pins = boats.column()
        pins.active = settings.ocean.enabled and bool(settings.boats)
        pins.prop(mesh, "use_pinned_wakes")


class WAVES_PT_ocean_model(_AdvancedPanel):
    bl_label = "Ocean Model"

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return bool(water.waves.ocean.enabled)

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        layout.prop(water.waves.ocean, "spectrum")
        layout.prop(water.waves.ocean, "smallest_wave", text="Smallest (m)")


class WAVES_PT_surf_model(_AdvancedPanel):
    bl_label = "Surf Model"

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return bool(water.waves.shore.enabled and water.waves.terrains)

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        draw_aligned(layout, water.waves.shore, "detail", "friction")


class WAVES_PT_rain_model(_AdvancedPanel):
    bl_label = "Rain Model"

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return bool(water.waves.rain.enabled)

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        layout.prop(water.waves.rain, "method")
        layout.prop(water.waves.rain, "resolution")
        if water.waves.rain.method == "PARTICLES":
            layout.prop(water.waves.ripples, "particle_budget")


class WAVES_PT_ripple_model(_AdvancedPanel):
    bl_label = "Ripple Model"

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return bool(has_ripples(water) or water.waves.floaters or water.waves.rain.enabled)

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        is_grid, column = ripple_settings(water).method == "GRID", layout.column()
        specific = ("tension",) if is_grid else ("sharpness", "particle_budget")
        for name in ("method", "detail", *specific):
            column.prop(water.waves.ripples, name)


def _draw_viewport_and_render(layout: Any, mesh: Any, name: str) -> Any:
    """Draw `viewport_<name>` and `render_<name>` under one heading. Returns their column."""
    column = layout.column(align=True)
    column.label(text=name.title())
    for label in ("Viewport", "Render"):
        column.prop(mesh, f"{label.lower()}_{name}", text=label)
    return column


CLASSES = (
    WAVES_PT_advanced,
    WAVES_PT_mesh,
    WAVES_PT_ocean_model,
    WAVES_PT_surf_model,
    WAVES_PT_rain_model,
    WAVES_PT_ripple_model,
)
