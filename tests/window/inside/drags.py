"""Drags the arrows with the real mouse inside a Blender with a window, and writes report.json.

Blender is started on this file, in a folder that also holds a copy of the add-on. Its window must
lie in the screen's lower left corner. It needs xdotool and scrot, and leaves its screenshots there.
"""

import cmath
import json
import math
import shutil
import subprocess
import sys
import time
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Euler, Vector

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER))
COLOURS = {
    "wind": (1, 1, 1),
    "swell": (1, 0.72, 0.2),
    "current": (0.3, 1, 0.6),
    "waterline": (0.2, 0.85, 1),
    "path": (1, 0.55, 0.75),
}
RINGS = {"wind": 66, "swell": 131, "current": 196}  # pixels out to the middle of each arrow


def window():
    return bpy.context.window_manager.windows[0]


def area():
    return next(each for each in window().screen.areas if each.type == "VIEW_3D")


def region():
    return next(each for each in area().regions if each.type == "WINDOW")


def in_viewport():
    return bpy.context.temp_override(window=window(), area=area(), region=region())


def water():
    return bpy.data.objects["Sea"]


def pause(seconds=0.3):
    end = time.monotonic() + seconds
    for _ in range(4):
        yield
    while time.monotonic() < end:
        yield


def xdotool(*arguments):
    subprocess.run(["xdotool", *map(str, arguments)], check=True)
    yield from pause(0.1)


def seen_at(offset=0j):
    """The pixel of the water's middle, or of a point on the water that far from it."""
    point = water().location + Vector((offset.real, offset.imag, 0))
    return complex(*location_3d_to_region_2d(region(), region().data, point))


def move_to(degrees, pixels):
    """Put the mouse the way that a world direction looks, about so far from the water's middle."""
    step = region().data.view_distance / 100
    along = seen_at(cmath.rect(step, math.radians(degrees))) - seen_at()
    across = seen_at(cmath.rect(step, region().data.view_rotation.to_euler().z)) - seen_at()
    pixel = seen_at() + along / abs(across) * pixels + complex(region().x, region().y)
    screen_height = int(subprocess.check_output(["xdotool", "getdisplaygeometry"]).split()[1])
    yield from xdotool("mousemove", round(pixel.real), round(screen_height - 1 - pixel.imag))


def drag(name, *degrees, hold=None, end=()):
    yield from move_to(degrees[0], RINGS[name] - 3)
    yield from move_to(degrees[0], RINGS[name])
    yield from xdotool("mousedown", 1)
    yield from move_to(degrees[0], RINGS[name] + 20)
    if hold:
        yield from xdotool("keydown", hold)
    for each in degrees[1:]:
        yield from move_to(each, 200)
    for key in end:
        yield from xdotool("key", key)
    yield from xdotool("mouseup", 1)
    if hold:
        yield from xdotool("keyup", hold)
    yield from pause()


def directions():
    ocean, current = water().waves.ocean, water().waves.current_direction
    return np.degrees([ocean.wind_direction, ocean.swell_direction, current]).tolist()


def count_colours(name):
    """The number of the viewport's pixels that have each guide's colour."""
    yield from pause(0.8)
    subprocess.run(["scrot", "-o", FOLDER / f"{name}.png"], check=True)
    image, view = bpy.data.images.load(str(FOLDER / f"{name}.png")), region()
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(image.size[1], -1, 4)[..., :3]
    pixels = pixels[view.y : view.y + view.height - 80, view.x : view.x + view.width]
    bpy.data.images.remove(image)
    return {key: int((abs(pixels - each).max(axis=2) < 0.1).sum()) for key, each in COLOURS.items()}


def build_scene():
    """A turned and stretched water away from the origin, seen askew, with a boat on a bend."""
    import wave_addon
    from wave_addon.solvers.bodies.hull import simple_hull

    wave_addon.register()
    bpy.data.batch_remove(list(bpy.data.objects))
    with in_viewport():
        bpy.ops.mesh.primitive_plane_add(location=(300, -40, 5), rotation=(0, 0, 0.7))
        sea = bpy.context.object
        sea.name, sea.scale = "Sea", (60, -35, 2)
        bpy.ops.waves.make_water()
        points = simple_hull(12, 4, 1.2).triangles.reshape(-1, 3)
        mesh = bpy.data.meshes.new("Boat")
        mesh.from_pydata(points.tolist(), [], np.arange(len(points)).reshape(-1, 3).tolist())
        bpy.context.scene.collection.objects.link(boat := bpy.data.objects.new("Boat", mesh))
        for frame, place in {1: (275, -62, 5), 120: (305, -63, 5), 250: (332, -30, 5)}.items():
            boat.location = place
            boat.keyframe_insert("location", frame=frame)
        bpy.context.scene.frame_set(90)
        bpy.ops.waves.add_boat(object_name="Boat")
    sea.waves.ocean.enabled, sea.waves.ocean.swell_height, sea.waves.current_speed = True, 1.5, 0.8
    space, view = area().spaces.active, region().data
    space.show_gizmo_navigate = space.overlay.show_text = space.overlay.show_cursor = False
    space.show_region_toolbar = space.overlay.show_floor = False
    space.overlay.show_object_origins = space.overlay.show_outline_selected = False
    view.view_location, view.view_distance = sea.location, 100
    view.view_rotation = Euler((0.9, 0, 0.4)).to_quaternion()


def play(report):
    yield from pause(1)
    build_scene()
    report["shown"] = yield from count_colours("shown")
    with in_viewport():
        bpy.ops.ed.undo_push(message="Scene")
    for name, path in {"wind": (0, 60, 130, 200), "swell": (29, -45), "current": (0, 100)}.items():
        yield from drag(name, *path)
    report["dragged"] = directions()
    yield from count_colours("dragged")
    yield from xdotool("key", "ctrl+z")
    yield from pause(1)
    report["undone"] = directions()
    yield from drag("swell", -45, -90, end=["Escape"])
    report["cancelled"] = directions()
    yield from drag("current", 0, 20, 41, hold="ctrl")
    report["snapped"] = directions()

    water().waves.preview, water().waves.ocean.preview_resolution = True, 32
    water().waves.ocean.keyframe_insert("wind_direction", frame=1)
    for is_auto in (False, True):
        bpy.context.scene.tool_settings.use_keyframe_insert_auto = is_auto
        yield from drag("wind", 200, 250)
        yield from pause(1)  # in which the preview reads the animation
        turned = directions()[0]
        bpy.context.scene.frame_set(90)
        report[f"auto keying {is_auto}"] = turned, directions()[0]

    yield from count_colours("preview")
    water().waves.show_guides = water().waves.preview = False
    report["hidden"] = yield from count_colours("hidden")
    water().waves.show_guides, water().waves.current_speed = True, 0
    view = region().data
    view.view_location, view.view_distance = bpy.data.objects["Boat"].location, 20
    view.view_rotation = Euler((1.45, 0, -1.2)).to_quaternion()
    report["close"] = yield from count_colours("close")


def run():
    report = {}
    try:
        report["has tools"] = all(map(shutil.which, ("xdotool", "scrot")))
        if report["has tools"]:
            yield from play(report)
    except Exception:
        report["failure"] = traceback.format_exc()
    (FOLDER / "report.json").write_text(json.dumps(report), encoding="utf-8")
    bpy.ops.wm.quit_blender()


view_preferences = bpy.context.preferences.view
view_preferences.show_splash = view_preferences.use_save_prompt = False
bpy.context.preferences.system.viewport_aa = "OFF"
_steps = run()
bpy.app.timers.register(lambda: next(_steps, None) or 0.02, persistent=True)
