"""A new user's way from the ZIP and a downloaded boat to a wake, by the real mouse and keyboard.

Blender is started on this file, in a folder that also holds those two. It writes report.json.
"""

import json
import shutil
import subprocess
import sys
import time
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

sys.path.insert(0, str(Path(__file__).resolve().parent))

import hands
from screen import FOLDER, area, in_viewport, play, region, wait_until

FRAMES, DISTANCE = 40, 8  # and metres that the boat goes in them, along its own +Y
_MENU_ROW = 20  # pixels
_START = time.monotonic()
report = {"actions": []}


def act(name, steps):
    """Do one of the actions that count: a click, or a key with its modifiers."""
    report["actions"].append(name)
    print(f"{time.monotonic() - _START:.0f} s: {name}", flush=True)
    yield from steps


def install_and_import():
    yield from hands.pause(0.5)
    with in_viewport():
        archive = next(FOLDER.glob("*.zip"))
        bpy.ops.extensions.package_install_files(
            filepath=str(archive), repo="user_default", enable_on_install=True
        )
        bpy.data.batch_remove(list(bpy.data.objects))
        bpy.ops.import_scene.fbx(filepath=str(FOLDER / "fishing_boat.fbx"))
    bpy.context.scene.frame_end = FRAMES
    region().data.view_distance = 45
    yield from hands.pause(0.5)


def add_ocean():
    opened, view = [], region()
    bpy.types.WAVES_MT_add.append(lambda menu, context: opened.append(True))
    x, y = view.x + 200, view.y + view.height - 150
    yield from hands.move(x, y)
    yield from act("Shift A", hands.press("shift+a"))
    y -= 14 * _MENU_ROW  # Waves comes last, after at least so many of Blender's own entries
    while not opened:  # a menu opens once the mouse has rested on it
        y -= _MENU_ROW / 2
        assert y > view.y, "the Add menu has no Waves"
        yield from hands.move(x, y)
        yield from hands.pause(0.45)
    report["actions"].append("point at Waves")
    for step in range(1, 5):
        yield from hands.move(x + 30 * step, y)
    yield from act("click Ocean", hands.click())
    yield from wait_until(lambda: "Ocean" in bpy.data.objects, "the ocean", 10)
    yield from wait_until(lambda: region("UI").active_panel_category == "Waves", "the tab", 10)
    return bpy.data.objects["Ocean"]


def point_at(place):
    view = region()
    x, y = location_3d_to_region_2d(view, view.data, place)
    yield from hands.move(view.x + x, view.y + y)


def click_button(operator, below=None):
    yield from hands.scan_sidebar(0.6 if below else 0.3, until=operator, below=below)
    yield from act(f"click {operator}", hands.click())


def add_boat(water):
    yield from point_at((0, -1.5, 3.5))  # its wheelhouse
    yield from act("click the boat", hands.click())
    report["clicked"] = [each.name for each in bpy.context.view_layer.objects.selected]
    yield from hands.pause(1)  # for the panel's warning about it, which moves the button
    yield from click_button("waves.add_boat", below="choppiness")  # and not the warning's
    yield from wait_until(lambda: water.waves.boats, "the boat to be listed", 10)
    return water.waves.boats[0].object


def set_two_keys():
    yield from point_at((0, 0, 0))
    yield from hands.press("i", "shift+Right", "g", "y", str(DISTANCE), "Return", "i")
    yield from hands.pause(1)


def look(water, boat):
    """What the viewport shows of the sea, of the foam astern and ahead, and of the boat's tilt."""
    depsgraph = bpy.context.evaluated_depsgraph_get()
    mesh, pose = water.evaluated_get(depsgraph).data, boat.evaluated_get(depsgraph).matrix_world
    points, foam = np.empty((len(mesh.vertices), 3)), np.zeros(len(mesh.vertices))
    mesh.vertices.foreach_get("co", points.ravel())
    if "foam" in mesh.attributes:
        mesh.attributes["foam"].data.foreach_get("value", foam)
    x, y, z = (points - (*pose.translation.xy, 0)).T
    return {
        "frame": bpy.context.scene.frame_current,
        "sea": float(z[abs(x) > 40].std()),
        "foam astern": float(foam[(abs(x) < 2) & (y < -6) & (y > -9)].mean()),
        "foam ahead": float(foam[(abs(x) < 2) & (y > 14) & (y < 17)].mean()),
        "tilt": float(np.hypot(*pose.to_euler()[:2])),
        "along": pose.translation.y,
    }


def watch(water, boat):
    """Look at the playing shot until it has shown a wake and a tilted boat on several frames."""
    seen = {}

    def has_shown_enough():
        shown = look(water, boat)
        if shown["foam astern"] > 0.3 and shown["tilt"] > 1e-3:
            seen[shown["frame"]] = shown
        return len(seen) >= 3

    yield from wait_until(has_shown_enough, "a wake behind a boat that rides the sea", 150)
    return list(seen.values())


def take_picture(name):
    if shutil.which("scrot"):
        area().tag_redraw()
        yield from hands.pause(0.5)
        subprocess.run(["scrot", "-o", FOLDER / name])


def walk():
    yield from install_and_import()
    water = yield from add_ocean()
    boat = yield from add_boat(water)
    yield from set_two_keys()
    report.update(
        {"parts": [each.name for each in boat.children], "findings": water.waves.findings}
    )
    yield from point_at((0, 0, 0))
    yield from act("Space", hands.press("space"))
    report["previewed"] = yield from watch(water, boat)
    yield from act("Space", hands.press("space"))
    yield from hands.pause(1)
    yield from click_button("waves.bake")
    yield from wait_until(lambda: water.waves.is_baked, "the bake", 200)
    report["on one screen"] = yield from hands.scan_sidebar(0.6)
    yield from point_at((0, 0, 0))
    yield from act("Space", hands.press("space"))
    report["baked"] = yield from watch(water, boat)
    report["is_out_of_date"] = water.waves.is_out_of_date


def run():
    try:
        if shutil.which("xdotool"):
            yield from walk()
        else:
            report["lacks"] = "xdotool"
    except Exception:
        report["failure"] = traceback.format_exc()
    yield from take_picture("last.png")
    (FOLDER / "report.json").write_text(json.dumps(report), encoding="utf-8")


play(run())
