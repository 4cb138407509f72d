"""Runs every scenario inside a Blender with a window, writes report.json, and quits.

Blender is started on this file, in a folder that also holds a copy of the add-on.
"""

import json
import sys
import traceback
from pathlib import Path

import bpy

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER))
_TICK = 0.02  # s between steps, in which Blender handles events and redraws


def run_scenarios():
    """A generator that pauses whenever Blender should run."""
    report = {"scenarios": {}}
    try:
        import scenarios
        import scenes
        import spies
        import user

        report["registered"] = spies.register_add_on()
        yield from user.open_waves_tab()
        for scenario in scenarios.ALL:
            result = report["scenarios"][scenario.__name__] = {}
            try:
                yield from scenes.reset()
                result["facts"] = yield from scenario()
            except Exception:
                result["failure"] = traceback.format_exc()
        report |= {"calls": spies.calls, "exceptions": spies.exceptions}
    except Exception:
        report["failure"] = traceback.format_exc()
    (FOLDER / "report.json").write_text(json.dumps(report), encoding="utf-8")


def take_step():
    try:
        next(_steps)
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
_steps = run_scenarios()
bpy.app.timers.register(take_step, persistent=True)
