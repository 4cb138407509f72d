"""Base classes of the operators and panels, and the choice of the water that they act on."""

from typing import Any, ClassVar

import bpy

from ....bake.errors import UserError
from ...jobs.refit import refit
from ...scene.waters import WaterObject, is_water
from . import overview, running, sidebar


def active_water(context: Any) -> WaterObject | None:
    """The water that the tab shows and operators act on, or None if that is not clear.

    It is the active object if that is water, or else the only water selected, or the only one in
    the scene. So the panels stay up while the artist picks and animates boats.
    """
    if is_water(context.object):
        return context.object
    waters = [each for each in context.scene.objects if is_water(each)]
    chosen = [each for each in waters if each.select_get()] or waters
    return chosen[0] if len(chosen) == 1 else None


def show_preview(water: WaterObject) -> None:
    """Turn the Live Preview on, so that what a button has just changed shows."""
    water.waves.preview = True


class WaterOperator(bpy.types.Operator):
    """An operator on the active water, which is disabled during a bake.

    Subclasses implement `act`. A `UserError` from it becomes an error report that names the water.
    """

    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        water = active_water(context)
        if water is None:
            reason = "Select the water, or select a mesh and press Make Water"
        elif running.bake is not None:
            reason = "A bake is running. Wait for it, or press Esc"
        else:
            reason = cls.disabled_reason(water)
        if reason:
            cls.poll_message_set(reason)
        return not reason

    @classmethod
    def disabled_reason(cls, water: WaterObject) -> str:
        """Why the operator cannot run on `water`, for its greyed button. Empty if it can."""
        return ""

    def act(self, context: Any, water: WaterObject) -> None:
        """Do the operator's work, or raise `UserError`."""
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        water: WaterObject = active_water(context)
        try:
            self.act(context, water)
        except UserError as error:
            return self.report_error(water.name, str(error))
        refit(water)
        overview.invalidate()
        return {"FINISHED"}

    def warn(self, warning: str) -> None:
        """Report a warning at once. Blender would print a script's only when the operator ends."""
        if bpy.app.background:
            print(f"Warning: {warning}", flush=True)
        else:
            self.report({"WARNING"}, warning)

    def report_error(self, water_name: str, reason: str) -> set[Any]:
        """Report an error about a water. Returns the operator's result, which is CANCELLED."""
        self.report({"ERROR"}, f'"{water_name}": {reason}')
        return {"CANCELLED"}


class SidebarPanel(bpy.types.Panel):
    """A panel in the Waves tab of the 3D viewport's sidebar."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = sidebar.TAB


class WaterPanel(SidebarPanel):
    """A panel of the active water's settings, which are locked during a bake."""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return (water := active_water(context)) is not None and cls.is_in_use(water)

    @classmethod
    def is_in_use(cls, water: WaterObject) -> bool:
        """Whether its settings can do anything for this water. If not, it is hidden."""
        return True

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.enabled = running.bake is None
        self.draw_settings(layout, active_water(context))

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        """Draw the panel's body."""
        raise NotImplementedError


class CheckboxPanel(WaterPanel):
    """A panel whose header has the checkbox that turns its feature on."""

    settings_name: ClassVar[str]  # the member of `water.waves` that has the `enabled` setting

    def draw_header(self, context: Any) -> None:
        layout: Any = self.layout
        water: WaterObject = active_water(context)
        layout.enabled = running.bake is None
        layout.prop(getattr(water.waves, self.settings_name), "enabled", text="")
