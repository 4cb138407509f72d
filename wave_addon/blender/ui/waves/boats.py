"""The Boats panel and its operators."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

from bpy.props import BoolProperty

from ....bake.errors import UserError
from ...checks.boats import BoatFigures
from ...checks.lists import whole_of
from ...checks.placement import guess_waterline
from ...checks.sketch.assemblies import assemblies_round
from ...checks.sketch.poses import key_times
from ...gather.floaters import floater_problem
from ...jobs.status import read_as_shown
from ...scene.boats.course import KNOT
from ...scene.boats.entries import release
from ...scene.boats.parenting import add_parent
from ...scene.object_lists import BOATS
from ...scene.waters import WaterObject
from ..common import overview
from ..common.base import WaterPanel, show_preview
from ..common.object_lists import (
    IGNORED_TYPES,
    AddToList,
    ListPanel,
    RemoveFromList,
    draw_object_list,
    has_geometry,
    object_name_property,
)
from ..common.widgets import draw_aligned, draw_readout, draw_wake_controls


class WAVES_OT_add_boat(AddToList):
    """Let the selected boat leave a wake. Any part of it will do"""

    bl_idname = "waves.add_boat"
    bl_label = "Add Boat"
    object_list = BOATS
    includes_children = True  # a part that is listed by itself would make its wake twice

    object_name: object_name_property("The boat; with no name, the other selected objects")
    use_recommended: BoolProperty(
        name="Recommended Settings",
        description="Do as the button does: find the whole boat, guess its Waterline, and turn on "
        "Floats, Lifetimes from Size and the Live Preview",
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Act as the button does when called from a search or a shortcut, with no arguments."""
        if not self.properties.is_property_set("use_recommended"):
            self.use_recommended = True
        return self.execute(context)

    def act(self, context: Any, water: WaterObject) -> None:
        super().act(context, water)
        if self.use_recommended:
            show_preview(water)

    def choose_objects(self, context: Any, water: WaterObject) -> list[Any]:
        """With the recommended settings, the whole boats of which the chosen objects are parts."""
        chosen = super().choose_objects(context, water)
        if not self.use_recommended:
            return chosen
        if chosen[0].type in IGNORED_TYPES:
            raise UserError(f'"{chosen[0].name}" is a {chosen[0].type.lower()}. Click on the boat')
        source, boats = read_as_shown(water), []
        found = [(each, whole_of(source, each)) for each in assemblies_round(source, chosen)]
        for assembly, roots in found:
            if roots[1:]:
                roots, count = [add_parent(context.scene, roots, assembly.hull)], len(roots)
                self.report({"INFO"}, f'Parented {count} parts to "{roots[0].name}"')
            boats += roots or assembly.listed  # the checks name a rig that has no one parent
        context.view_layer.update()
        if any(each.select_get() for each in chosen) or any(roots[1:] for _, roots in found):
            _select_only(context, boats)  # so that new keys go on the whole boat
        return boats

    def init_entry(self, entry: Any, scene: Any) -> None:
        release(entry.object.children_recursive)  # any that had an entry of its own
        entry.use_size = not has_geometry(entry.object)
        entry.use_auto_lifetimes = self.use_recommended
        if self.use_recommended and not (entry.use_size or entry.object.library):
            water = entry.id_data
            entry.waterline += guess_waterline(read_as_shown(water), entry.object)
            entry.floats = entry.floats or not floater_problem(water, entry.object)


class WAVES_OT_remove_boat(RemoveFromList):
    """Take the boat off the list. The object stays in the scene, where it was placed"""

    bl_idname = "waves.remove_boat"
    bl_label = "Remove Boat"
    object_list = BOATS

    object_name: object_name_property("The boat; with no name, the active one in the list")
    # The button undoes all that Add Boat did, while a script's call leaves the Floaters alone.
    stop_floating: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def act(self, context: Any, water: WaterObject) -> None:
        if self.stop_floating and (boat := BOATS.active(water)):
            boat.floats = False
        boats = BOATS.objects(water)
        super().act(context, water)
        release(boats)


class WAVES_PT_boats(ListPanel):
    bl_label = "Boats"
    bl_options: set[Any] = set()
    object_list = BOATS

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        arguments = {"add": {"use_recommended": True}, "remove": {"stop_floating": True}}
        boat = draw_object_list(layout, water, BOATS, "boat", arguments)
        if boat is None:
            return
        if figures := overview.overview_of(water).boat_figures(water):
            _draw_figures(layout, figures)
        column = layout.column()
        column.enabled = boat.object is not None and not boat.object.library
        column.prop(boat, "floats")
        column.prop(boat, "waterline")
        if boat.curve or (boat.object and len(key_times(boat.object)) < 2):
            column.prop(boat, "curve")
        if boat.curve:
            column.prop(boat, "knots")


class _BoatPanel(WaterPanel):
    """A sub-panel of the active boat's settings."""

    bl_parent_id = "WAVES_PT_boats"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        return BOATS.active(water) is not None


class WAVES_PT_wake(_BoatPanel):
    bl_label = "Wake and Foam"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        boat = BOATS.active(water)
        column = layout.column()
        for name in ("strength", "sharpness", "under_way", "use_fade"):
            column.prop(boat, name)
        if boat.use_fade:
            column.prop(boat, "fade_time")
        draw_aligned(layout, boat, "bow_foam", "trail_foam")
        layout.prop(boat, "use_auto_lifetimes")
        if not boat.use_auto_lifetimes:
            draw_aligned(layout, boat, "bow_lifetime", "trail_lifetime")
        draw_wake_controls(layout, water)


class WAVES_PT_hull(_BoatPanel):
    bl_label = "Hull"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        boat = BOATS.active(water)
        layout.prop(boat, "object")
        layout.prop(boat, "use_size")
        if boat.use_size:
            draw_aligned(layout, boat, "length", "beam", "draught")


def _draw_figures(layout: Any, figures: BoatFigures) -> None:
    column = layout.column(align=True)
    column.scale_y = 0.85
    draw_readout(column, "Length", f"{figures.length:.3g} m")
    draught = f"{figures.draught:.2f} m" if figures.draught > 0 else "Out of the water"
    draw_readout(column, "Draught", draught)
    if figures.speed is None:
        draw_readout(column, "Speed", "Set by its rig")
    else:
        draw_readout(column, "Speed", f"{figures.speed / KNOT:.1f} knots")


def _select_only(context: Any, boats: list[Any]) -> None:
    """Select the boats in place of their parts. The water stays selected, if it was."""
    for each in context.selected_objects:
        each.select_set(each.waves.is_water)
    for each in (each for each in boats if each.name in context.view_layer.objects):
        each.select_set(True)
        if not (context.object and context.object.waves.is_water and context.object.select_get()):
            context.view_layer.objects.active = each


CLASSES = (WAVES_OT_add_boat, WAVES_OT_remove_boat, WAVES_PT_boats, WAVES_PT_wake, WAVES_PT_hull)
