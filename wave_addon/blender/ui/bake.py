"""The operators that bake, cancel, free a bake and export a farm job."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import IntProperty, StringProperty

from ...bake.errors import UserError
from ...bake.formats.cache import make_cache_folder
from ...bake.run import farm
from ..jobs import bake, storage
from ..jobs.plan import plan_bake
from ..jobs.refit import refit
from ..jobs.steps import run_to_end
from ..scene.waters import WaterObject
from ..viewport.rendering import is_rendering
from .common import running
from .common.base import WaterOperator, active_water


class WAVES_OT_bake(WaterOperator):
    """Work the waves out and put them on the water. Esc cancels, and keeps the last bake"""

    bl_idname = "waves.bake"
    bl_label = "Bake"

    def act(self, context: Any, water: WaterObject) -> None:
        try:
            run_to_end(bake.bake_steps(water, context.scene, warn=self.warn))
        except MemoryError as error:
            raise UserError(running.OUT_OF_MEMORY) from error

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Start the steps that `act` takes, on a timer so that Blender stays usable."""
        water: WaterObject = active_water(context)
        steps = bake.bake_steps(water, context.scene, True)
        running.start(
            running.RunningBake(water.name, steps, view_layer_name=context.view_layer.name)
        )
        return {"INTERFACE"}  # nothing has changed yet, so there is nothing to undo


class WAVES_OT_end_bake(bpy.types.Operator):
    """Used by the Bake button, to report how its bake ended and to let Undo take it back"""

    bl_idname = "waves.end_bake"
    bl_label = "Bake"
    bl_options = {"INTERNAL", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("No bake has just ended")
        return running.outcome is not None

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Wait for one event: only what an operator does on an event reaches the artist."""
        self._outcome, running.outcome = running.outcome, None
        self._timer = context.window_manager.event_timer_add(0.001, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        self.cancel(context)
        outcome: Any = self._outcome
        if outcome.error:
            self.report({"ERROR"}, f'"{outcome.water_name}": {outcome.error}')
        elif outcome.warnings is None:
            self.report({"INFO"}, "Cancelled. Bake again to go on")
        for warning in outcome.warnings or ():
            self.report({"WARNING"}, warning)
        return {"CANCELLED" if outcome.warnings is None else "FINISHED"}

    def cancel(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)


class WAVES_OT_cancel_bake(bpy.types.Operator):
    """Stop the bake that is running, and keep the last one"""

    bl_idname = "waves.cancel_bake"
    bl_label = "Cancel"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("No bake is running")
        return running.bake is not None

    def execute(self, context: Any) -> set[Any]:
        job = running.bake
        running.stop()
        if job and not bpy.app.background:
            running.report(running.Outcome(job.water_name))
        return {"FINISHED"}


class WAVES_OT_free_bake(WaterOperator):
    """Give the object back as it was, and delete the bake's files if nothing else plays them"""

    bl_idname = "waves.free_bake"
    bl_label = "Free Bake"

    @classmethod
    def disabled_reason(cls, water: WaterObject) -> str:
        return "A render is reading the bake. Wait for it" if is_rendering() else ""

    def act(self, context: Any, water: WaterObject) -> None:
        for warning in bake.free_bake(water):
            self.report({"WARNING"}, warning)


class WAVES_OT_export_farm_job(WaterOperator):
    """Write a job that other machines can solve without Blender. Bake then takes its frames"""

    bl_idname = "waves.export_farm_job"
    bl_label = "Export Farm Job"

    directory: StringProperty(
        name="Folder",
        description="A new or empty folder for the job; leave it blank for one inside Cache",
        options={"SKIP_SAVE"},
    )
    frames_per_task: IntProperty(
        name="Frames per Task",
        description="Each task starts its solvers anew, so longer ones waste less",
        default=100,
        min=1,
    )

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def act(self, context: Any, water: WaterObject) -> None:
        directory = storage.cache_directory(water)
        if self.directory:
            directory = storage.resolve_folder(self.directory, bpy.data.filepath)
        if directory == storage.temporary_directory():
            raise UserError("The file has no folder yet. Save it, or give the job a whole path")
        refit(water)
        _, solver = run_to_end(
            plan_bake(water, context.scene, on_this_computer=False, warn=self.warn)
        )
        if not solver.layers:
            raise UserError("Nothing makes waves yet. Turn on the Ocean, or add a boat")
        folder = (
            directory if self.directory else make_cache_folder(directory, f"{water.name[:32]}-job")
        )
        farm.export(folder, water.name, solver.shot, self.frames_per_task)
        water.waves.baked.farm_job = storage.portable_path(folder, Path(bpy.data.filepath))
        self.report({"INFO"}, f'Wrote the job to "{folder}"')


CLASSES = (
    WAVES_OT_bake,
    WAVES_OT_end_bake,
    WAVES_OT_cancel_bake,
    WAVES_OT_free_bake,
    WAVES_OT_export_farm_job,
)
