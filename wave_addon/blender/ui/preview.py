"""The live preview's operator, and its row in the panel."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

from bpy.props import BoolProperty

from ..preview import live
from ..scene.waters import WaterObject
from .common import overview
from .common.base import WaterOperator, active_water
from .common.widgets import draw_paragraph


class WAVES_OT_update_preview(WaterOperator):
    """Turn the Live Preview on, and bring it up to date on the present frame"""

    bl_idname = "waves.update_preview"
    bl_label = "Update Preview"
    bl_options = set()  # a preview is no part of the file, so there is nothing to undo

    use_fine: BoolProperty(
        name="Fine",
        description="Wait for the finer pass too, which in a window follows by itself",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Any, water: WaterObject) -> None:
        if note := live.update_now(water, self.use_fine):
            self.warn(note)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Leave the work to the preview's timer, so that Blender stays usable."""
        live.set_enabled(active_water(context), True)
        return {"FINISHED"}


def draw_preview_problem(layout: Any, context: Any, water: WaterObject) -> None:
    """Draw what is wrong with the preview, if anything. What stops a bake too is drawn below."""
    if problem := live.problem(water):
        if problem == overview.overview_of(water).problem:
            problem = "The preview is waiting for this:"
        draw_paragraph(layout, context, problem, "ERROR")


def draw_preview_activity(header: Any, water: WaterObject) -> None:
    """Draw what the preview is doing. A row that came and went would move a slider in mid-drag."""
    if activity := live.activity(water):
        header.active = False
        header.label(text=activity)


CLASSES = (WAVES_OT_update_preview,)
