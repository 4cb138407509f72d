"""The live preview beside a whole bake, and the longest that either holds the interface.

The wake is that of one 8 m boat on 100 m, at frame 200 of 250, after its keys have changed. A step
is one call of a timer, a setter or a frame's handlers, with the evaluation that it causes.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import bpy

import wave_addon
from validation.live_preview import correlation, shown
from wave_addon.blender import demos
from wave_addon.blender.demos import boat, stage
from wave_addon.blender.jobs.bake import bake_steps
from wave_addon.blender.preview import live
from wave_addon.blender.scene.compat import action_curves
from wave_addon.blender.scene.waters import all_waters
from wave_addon.blender.ui.common import running

from .harness import machine

SIZE, LENGTH, SPEED = 100.0, 8.0, 5.0  # m, m and m/s
RESOLUTION, FRAMES, FRAME = 512, 250, 200
EDITS = 5
WATCHED = 2.0  # s for which a preview's steps are timed after each edit


def compare_wakes(scratch: Path) -> None:
    """Print the time from an edit to its preview, by script and by the timer, beside a bake's."""
    stage.empty_scene().frame_end = FRAMES
    launch = boat.add_launch("Launch", colour=(0.5, 0.5, 0.5))
    launch.scale = (LENGTH / boat.LENGTH,) * 3
    water = _put_to_sea(launch, scratch)
    bpy.ops.waves.update_preview()
    times, previews = {}, {}
    waits = {"`update_preview`": bpy.ops.waves.update_preview, "In a window": _await_change}
    for name, wait in waits.items():
        runs = []
        for number in range(EDITS):
            if wait is _await_change:
                _run_timer(1.0)  # so that the workers are busy filling in, as they would be
            _move_last_key(launch, 4.0 if number % 2 else -4.0)
            runs.append(_seconds(wait))
        times[name], previews[name] = statistics.median(runs), shown(water)
    water.waves.preview = False
    bake = _seconds(bpy.ops.waves.bake)
    print("| Case | Seconds | Bake over this | Correlation |\n|---|--:|--:|--:|")
    print(f"| Whole bake | {bake:.2f} | 1 | 1 |")
    for name, seconds in times.items():
        fit = correlation(previews[name], shown(water))
        print(f"| {name} | {seconds:.3f} | {bake / seconds:.0f} | {fit:.3f} |")


def time_steps(name: str, scratch: Path) -> None:
    """Print the longest step of a scene's preview, and of its bake until the workers have it."""
    water = _open(name, scratch)
    scene, settings = bpy.context.scene, water.waves
    bpy.context.evaluated_depsgraph_get()
    first = [_seconds(lambda: live.set_enabled(water, True, has_timer=True)), *_run_timer(WATCHED)]
    edits = []
    for _ in range(2):
        if settings.boats:
            settings.boats[0].object.delta_location.y += 0.5
        edits += [_seconds(lambda: _nudge_wind(water)), *_run_timer(WATCHED)]
    frames = [_seconds(lambda n=n: scene.frame_set(scene.frame_end - n)) for n in range(5)]
    job = running.RunningBake(water.name, bake_steps(water, scene, is_watched=True))
    start = [_seconds(lambda: running.start(job))]
    while running.bake and not job.progress.is_waiting:
        time.sleep(0.01)
        start.append(_seconds(running.step))
    running.stop()
    settings.preview = False
    longest = (f"{1e3 * max(each):.0f}" for each in (first, edits, frames, start))
    print(f"| {Path(name).stem} | {' | '.join(longest)} |", flush=True)


def _open(name: str, scratch: Path) -> bpy.types.Object:
    """Build an example, or put the boat of an FBX file to sea. Returns the water."""
    scene = stage.empty_scene()
    if name in demos.DEMOS:
        demos.DEMOS[name]()
        scene.frame_set(scene.frame_end)
        (water,) = all_waters()
        water.waves.cache_directory = str(scratch)
        return water
    bpy.ops.import_scene.fbx(filepath=name)
    root = bpy.data.objects.new("Boat", None)
    for part in (each for each in scene.objects if each.parent is None):
        part.parent = root
    scene.collection.objects.link(root)
    water = _put_to_sea(root, scratch)
    bpy.ops.waves.apply_preset(name="Beaufort 3")
    water.waves.boats[0].floats = True
    return water


def _put_to_sea(hull: bpy.types.Object, scratch: Path) -> bpy.types.Object:
    scene = bpy.context.scene
    for frame in (1, FRAMES):
        hull.location.x = SPEED * (frame - FRAMES / 2) / scene.render.fps
        hull.keyframe_insert("location", frame=frame)
    for key in (key for each in action_curves(hull.animation_data) for key in each.keyframe_points):
        key.interpolation = "LINEAR"
    water = stage.add_water(SIZE, RESOLUTION)
    water.waves.cache_directory = str(scratch)
    bpy.ops.waves.add_boat(object_name=hull.name)
    scene.frame_set(FRAME)
    return water


def _move_last_key(hull: bpy.types.Object, y: float) -> None:
    curve = action_curves(hull.animation_data)[1]
    curve.keyframe_points[-1].co.y = y
    curve.update()
    hull.update_tag()


def _nudge_wind(water: bpy.types.Object) -> None:
    water.waves.ocean.wind_speed += 0.1


def _await_change() -> None:
    """Take the timer's steps until the newest edit's wake is on the mesh."""
    (water,) = all_waters()
    bpy.context.evaluated_depsgraph_get()
    while (interval := live.step()) and not live.is_current(water):
        time.sleep(interval)
    live.step()  # which shows it, if it came after the last step had looked


def _run_timer(seconds: float) -> list[float]:
    """Take the preview's steps for some time, or until it has none. Returns how long each took."""

    def steps() -> Iterator[float]:
        while time.monotonic() < deadline and intervals[-1] is not None:
            time.sleep(intervals[-1])
            yield _seconds(lambda: intervals.append(live.step()))

    deadline, intervals = time.monotonic() + seconds, [0.0]
    return list(steps())


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    bpy.context.evaluated_depsgraph_get()
    return time.perf_counter() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help='any of "ratio", the examples, and FBX files')
    cases = parser.parse_args().cases or ["ratio", *demos.DEMOS]
    wave_addon.register()
    print(f"\n{machine()}\n")
    with tempfile.TemporaryDirectory() as folder:
        if "ratio" in cases:
            compare_wakes(Path(folder))
        if scenes := [each for each in cases if each != "ratio"]:
            print("\n| Longest step, ms | Turning on | An edit | A frame | A bake's start |")
            print("|---|--:|--:|--:|--:|")
            for each in scenes:
                time_steps(each, Path(folder))
