"""Film the live preview for the README: python tools/preview_animation.py BLENDER

BLENDER is an executable with a window, on a screen of at least 1000 by 640 pixels with `scrot`. It
runs this file again, drags a boat's path with simulated events, and presses Play. Each picture
waits for the preview, so that the film is the same on any machine.
"""

import shutil
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve()
WIDTH, HEIGHT = 1000, 640  # pixels, of the window
FILM_WIDTH, PICTURE_TIME = 640, 140  # pixels, and ms
FRAME, DRAG_STEPS, PLAY_STEP = 150, 10, 8
COURSE = (-32, -8), (-12, -8), (6, -8), (30, -4)  # m
DRAGGED, DRAGGED_TO = 1, (-12, 16)


def make_film(blender: str) -> None:
    from PIL import Image

    root = HERE.parents[1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("wave_addon", "presets"):
            shutil.copytree(root / part, folder / part)
        shutil.copy(HERE, folder)
        options = f"--factory-startup --enable-event-simulate -p 0 0 {WIDTH} {HEIGHT} --python"
        subprocess.run([blender, *options.split(), HERE.name], cwd=folder, check=True)
        size = FILM_WIDTH, FILM_WIDTH * HEIGHT // WIDTH
        first, *rest = (
            Image.open(each).convert("RGB").resize(size, Image.Resampling.LANCZOS)
            for each in sorted(folder.glob("*.png"))
        )
    path = root / "docs" / "preview" / "live.webp"
    first.save(path, save_all=True, append_images=rest, duration=PICTURE_TIME, loop=0, quality=55)
    print(f"{path}: {path.stat().st_size / 1e3:.0f} kB")


def build_scene(bpy: Any) -> Any:
    """A launch on a curve that is being edited, with one point selected. Returns the water."""
    from wave_addon.blender.demos import boat

    bpy.data.batch_remove(list(bpy.data.objects))
    bpy.context.scene.frame_end = FRAME + 60
    launch = boat.add_launch("Launch", colour=(0.8, 0.3, 0.1))
    bpy.ops.waves.add_ocean(size=80)
    water = bpy.context.object
    bpy.ops.waves.apply_preset(name="Beaufort 2")
    bpy.ops.waves.add_boat(object_name=launch.name)
    curve = bpy.data.curves.new("Course", "CURVE")
    curve.dimensions, spline = "3D", curve.splines.new("NURBS")
    spline.points.add(len(COURSE) - 1)
    for index, (point, place) in enumerate(zip(spline.points, COURSE, strict=True)):
        point.co, point.select = (*place, 0, 1), index == DRAGGED
    spline.use_endpoint_u, spline.order_u = True, 4
    course = bpy.data.objects.new("Course", curve)
    course.show_in_front = True
    bpy.context.scene.collection.objects.link(course)
    water.waves.boats[0].curve, water.waves.boats[0].knots = course, 12
    bpy.context.scene.frame_set(FRAME)
    bpy.context.space_data.show_region_ui = False
    water.select_set(False)
    course.select_set(True)
    bpy.context.view_layer.objects.active = course
    bpy.ops.object.mode_set(mode="EDIT")
    return water


def perform(bpy: Any) -> Iterator[None]:
    """Drag the path and then play, taking a picture whenever the preview has caught up."""
    from bpy_extras.view3d_utils import location_3d_to_region_2d
    from mathutils import Euler, Vector

    from wave_addon.blender.preview import live

    window, pictures = bpy.context.window_manager.windows[0], iter(range(1000))
    area = next(each for each in window.screen.areas if each.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.screen.screen_full_area()
    yield
    area = next(each for each in window.screen.areas if each.type == "VIEW_3D")
    view = next(each for each in area.regions if each.type == "WINDOW")
    space = area.spaces.active
    space.overlay.show_floor = space.show_gizmo = space.show_region_toolbar = False
    space.overlay.show_axis_x = space.overlay.show_axis_y = space.overlay.show_cursor = False
    view.data.view_rotation = Euler((0.75, 0, 0)).to_quaternion()
    view.data.view_distance, view.data.view_location = 62, (6, -4, 0)
    with bpy.context.temp_override(window=window, area=area, region=view):
        water = build_scene(bpy)

    def send(place: Any, *keys: tuple[str, str]) -> None:
        x, y = location_3d_to_region_2d(view, view.data, (*place, 0))
        for key in (("MOUSEMOVE", "NOTHING"), *keys):
            window.event_simulate(*key, x=round(view.x + x), y=round(view.y + y))

    def shoot() -> Iterator[None]:
        yield from [None] * 3
        while not live.is_current(water):
            yield
        yield from [None] * 2
        top = _screen_height() - window.y - HEIGHT
        box = f"{window.x},{top},{WIDTH},{HEIGHT}"
        subprocess.run(["scrot", "-a", box, f"{next(pictures):03d}.png"], check=True)

    yield from shoot()
    send(COURSE[DRAGGED], ("G", "PRESS"), ("G", "RELEASE"))
    yield from [None] * 3
    send(COURSE[DRAGGED], ("Y", "PRESS"), ("Y", "RELEASE"))
    for step in range(1, DRAG_STEPS + 1):
        send(Vector(COURSE[DRAGGED]).lerp(DRAGGED_TO, step / DRAG_STEPS))
        yield from shoot()
    send(DRAGGED_TO, ("LEFTMOUSE", "PRESS"), ("LEFTMOUSE", "RELEASE"))
    yield from shoot()
    for frame in range(FRAME - 96, FRAME + 1, PLAY_STEP):
        bpy.context.scene.frame_set(frame)
        yield from shoot()


def _screen_height() -> int:
    said = subprocess.run(["xdotool", "getdisplaygeometry"], capture_output=True, check=True)
    return int(said.stdout.split()[1])


def run_in_blender() -> None:
    import bpy

    sys.path.insert(0, str(HERE.parent))
    import wave_addon

    wave_addon.register()
    bpy.context.preferences.view.show_splash = False
    bpy.context.preferences.system.viewport_aa = "OFF"
    steps = perform(bpy)

    def take_step() -> float | None:
        try:
            next(steps)
        except Exception as error:
            if not isinstance(error, StopIteration):
                traceback.print_exc()
            bpy.context.preferences.view.use_save_prompt = False
            bpy.ops.wm.quit_blender()
            return None
        return 0.03

    bpy.app.timers.register(take_step, first_interval=1)


if __name__ == "__main__":
    if "bpy" in sys.modules:
        run_in_blender()
    else:
        make_film(sys.argv[1])
