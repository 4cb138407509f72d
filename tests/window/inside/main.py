"""Runs every scenario inside a Blender with a window, writes report.json, and quits.

Blender is started on this file, in a folder that also holds a copy of the add-on.
"""

import json
import sys
import traceback
from importlib import import_module
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER))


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


import_module("screen").play(run_scenarios())
