"""The bake that is running in the background. It is never saved in a file.

A timer advances it, since Blender does not autosave while any modal operator runs. Between two
steps the scene is as the artist left it, so it may be saved at any time.
"""

import traceback
from dataclasses import dataclass, field
from typing import Any

import bpy

from ....bake.errors import UserError
from ....bake.run.progress import format_duration
from ....bake.slices import Slicer, is_due
from ...jobs.steps import STARTING, Progress, Steps
from ...preview import live
from ...viewport.rendering import RETRY_INTERVAL, is_rendering
from ...viewport.sidebars import redraw_sidebars
from . import overview

OUT_OF_MEMORY = "The bake ran out of memory. Lower the Resolution, or close other programs"
_INTERVAL = 0.01  # s between two slices


@dataclass
class RunningBake:
    """A bake that a timer advances between events."""

    water_name: str
    steps: Steps[list[str]]  # which return the warnings
    progress: Progress = STARTING
    # It goes on reading these, whichever the artist turns to meanwhile.
    scene: Any = field(default_factory=lambda: bpy.context.scene)
    view_layer_name: str = ""
    slicer: Slicer = field(default_factory=Slicer)


@dataclass(frozen=True)
class Outcome:
    """How a bake ended. With neither warnings nor an error, it was cancelled."""

    water_name: str
    warnings: list[str] | None = None
    error: str = ""


bake: RunningBake | None = None  # only one runs at a time
outcome: Outcome | None = None  # of the last one, until `waves.end_bake` has reported it
_shortcuts: list[tuple[Any, Any]] = []  # keymaps, and their items that cancel the bake


def start(job: RunningBake) -> None:
    """Run a bake until it ends or Esc is pressed."""
    global bake
    bake = job
    live.set_resting(True)
    manager: Any = bpy.context.window_manager
    if configuration := manager.keyconfigs.addon:
        keymap = configuration.keymaps.new(name="Window")
        _shortcuts.append((keymap, keymap.keymap_items.new("waves.cancel_bake", "ESC", "PRESS")))
    bpy.app.timers.register(step)
    redraw_sidebars()


def stop() -> None:
    """Cancel the bake if it has not finished, and say nothing."""
    if bpy.app.timers.is_registered(step):
        bpy.app.timers.unregister(step)
    _clean_up()


def report(ending: Outcome) -> None:
    """Have an operator tell the artist how a bake ended, and make its step in the Undo history."""
    global outcome
    outcome = ending
    with bpy.context.temp_override(**_in_window()):
        bpy.ops.waves.end_bake("INVOKE_DEFAULT")  # type: ignore[attr-defined]


def step() -> float | None:
    """Advance the bake by one slice. Returns the seconds until the next, or None at its end."""
    if (job := bake) is None:
        return None
    if is_rendering():  # workers go on meanwhile, as they only write files
        _show(job, Progress("Waiting for the render", job.progress.fraction))
        return RETRY_INTERVAL
    if _is_dragging():
        return _INTERVAL
    if (ending := _advance(job)) is None:
        return _INTERVAL
    _clean_up()
    report(ending)
    return None


def _advance(job: RunningBake) -> Outcome | None:
    """Bake for one time slice. Returns None while there is more to do."""
    try:
        layer = job.scene.view_layers.get(job.view_layer_name, job.scene.view_layers[0])
        context = bpy.context.temp_override(**_in_window(), scene=job.scene, view_layer=layer)
        with context, job.slicer.slice():
            progress = next(job.steps)
            while not (progress.is_waiting or is_due()):
                progress = next(job.steps)
    except StopIteration as finished:
        return Outcome(job.water_name, warnings=finished.value)
    except UserError as error:
        reason = str(error)
    except MemoryError:
        reason = OUT_OF_MEMORY
    except ReferenceError:
        reason = "It, its scene or an object in its lists was deleted during the bake"
    except Exception as error:  # else Blender would drop the timer, and leave the panels locked
        traceback.print_exc()
        reason = f"The bake failed with {error!r}. The console has the details"
    else:
        _show(job, progress)
        return None
    return Outcome(job.water_name, error=reason)


def _clean_up() -> None:
    global bake
    job, bake = bake, None
    while _shortcuts:
        keymap, item = _shortcuts.pop()
        keymap.keymap_items.remove(item)
    if job is not None:
        job.steps.close()
        job.slicer.forget()
        live.set_resting(False)
        _set_status(None)
        overview.invalidate()


def _windows() -> list[Any]:
    return [window for manager in bpy.data.window_managers for window in manager.windows]


def _in_window() -> dict[str, Any]:
    """The context of the main window. A timer has none."""
    return {"window": windows[0]} if (windows := _windows()) else {}


def _is_dragging() -> bool:
    """Whether the artist is moving something, which a change of frame would snatch away."""
    operators = (each for window in _windows() for each in window.modal_operators)
    return any(each and each.bl_idname.startswith("TRANSFORM_OT_") for each in operators)


def _show(job: RunningBake, progress: Progress) -> None:
    if (left := progress.seconds_left) is not None:
        progress = Progress(f"{progress.text}, {format_duration(left)} left", progress.fraction)
    if progress != job.progress:
        job.progress = progress
        _set_status(f"Baking {job.water_name}: {progress.text}. Esc cancels")
        redraw_sidebars()


def _set_status(text: str | None) -> None:
    """Put `text` in the status bar, or clear that with None."""
    for window in _windows()[: not bpy.app.background]:
        with bpy.context.temp_override(window=window):
            window.workspace.status_text_set(text)
