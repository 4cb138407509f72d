"""Find the parts of Blender's window, wait for it, and play a generator between its events."""

import time
import traceback
from pathlib import Path

import bpy

FOLDER = Path(__file__).resolve().parent
_TIMEOUT = 90  # s for any one wait
_TICK = 0.02  # s between steps, in which Blender handles events and redraws


def window():
    return bpy.context.window_manager.windows[0]


def area(kind="VIEW_3D"):
    return next((each for each in window().screen.areas if each.type == kind), None)


def region(kind="WINDOW"):
    return next(each for each in area().regions if each.type == kind)


def in_viewport(kind="WINDOW"):
    """A context like that of a button or a shortcut in the 3D viewport."""
    return bpy.context.temp_override(window=window(), area=area(), region=region(kind))


def wait_until(condition, what, timeout=_TIMEOUT):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        yield


def settle():
    """Let Blender handle the events so far, and what they set off."""
    for _ in range(3):
        yield


def play(steps):
    """Run a generator that pauses whenever Blender should run, and quit when it ends."""

    def take_step():
        try:
            next(steps)
        except Exception as error:
            if not isinstance(error, StopIteration):
                traceback.print_exc()
            bpy.ops.wm.quit_blender()
            return None
        return _TICK

    preferences = bpy.context.preferences
    preferences.view.show_splash = preferences.view.show_tooltips = False
    preferences.view.use_save_prompt = False
    preferences.view.filebrowser_display_type = "SCREEN"  # in the one window that gets the events
    preferences.filepaths.temporary_directory = str(FOLDER)
    preferences.system.viewport_aa = "OFF"
    bpy.app.timers.register(take_step, persistent=True)
