"""An artist directs a boat with the live preview on. Writes report.json, and quits."""

import itertools
import json
import sys
import traceback
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER))

import scenes  # noqa: E402
import screen  # noqa: E402
import spies  # noqa: E402
import user  # noqa: E402

from wave_addon.blender.preview import live  # noqa: E402
from wave_addon.blender.ui.common import running  # noqa: E402


def wake_centre(water):
    """The X and Y round which the waves on the mesh lie; None if it is flat."""
    mesh = water.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = np.empty((len(mesh.vertices), 3), np.float32)
    mesh.attributes["position"].data.foreach_get("vector", points.ravel())
    weights = points[:, 2] ** 2
    return np.average(points[:, :2] * water.scale.x, 0, weights).tolist() if weights.any() else None


def build_scene():
    """A boat on a curve over calm water, and an actor with a keyed place."""
    water = scenes.add_water(frame_end=60, resolution=64)
    water.scale, water.waves.ocean.enabled = (4, 4, 4), False
    with screen.in_viewport():
        bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 12, 3))
        actor = bpy.context.object
        actor.keyframe_insert("location")
        bpy.ops.mesh.primitive_uv_sphere_add(segments=12, ring_count=6, scale=(2, 1, 0.5))
        bpy.ops.waves.add_boat(object_name=bpy.context.object.name)
        bpy.ops.curve.primitive_nurbs_path_add(radius=6)
    water.waves.boats[0].curve = bpy.context.object
    bpy.context.scene.frame_end = 60
    bpy.context.scene.frame_set(50)
    return water, actor


def drag_the_path(water, actor):
    yield from screen.settle()
    actor.location.z = 5
    water.waves.preview = True
    yield from screen.wait_until(lambda: wake_centre(water), "the wake")
    facts = {"before": wake_centre(water)}
    yield from user.move_over((0, 0, 0))
    yield from user.press("G")
    yield from user.move_over((0, 5, 0))
    yield from screen.wait_until(lambda: wake_centre(water)[1] > 3, "the wake to follow the drag")
    facts["dragging"] = [each.bl_idname for each in screen.window().modal_operators]
    yield from user.press("ESC")
    yield from screen.wait_until(lambda: abs(wake_centre(water)[1]) < 1, "the wake to go back")
    return facts | {
        "actor": actor.matrix_world.translation.z,
        "frame": bpy.context.scene.frame_current,
    }


def play(water):
    yield from screen.wait_until(lambda: not live.activity(water), "the frames to be filled in")
    scene, places = bpy.context.scene, {}
    scene.frame_set(1)
    with screen.in_viewport():
        bpy.ops.screen.animation_play()
    while len(places) < 45:
        places[scene.frame_current] = wake_centre(water)
        yield
    with screen.in_viewport():
        bpy.ops.screen.animation_cancel()
    return [places[frame] for frame in sorted(places)]


def autosave():
    """The data in an autosave that Blender writes by itself, which it does a minute from now."""
    preferences = bpy.context.preferences.filepaths
    preferences.auto_save_time = 1
    yield from screen.wait_until(lambda: list(FOLDER.glob("*autosave.blend")), "an autosave")
    with bpy.data.libraries.load(str(next(FOLDER.glob("*autosave.blend")))) as (saved, _):
        return [*saved.objects, *saved.meshes, *saved.images, *saved.node_groups, *saved.scenes]


def watch_a_bake(water):
    water.waves.preview = False
    water.waves.frame_end = bpy.context.scene.frame_end = 20_000
    bpy.context.scene.frame_set(30)
    yield from user.invoke(bpy.ops.waves.bake)
    yield from screen.wait_until(lambda: wake_centre(water), "a finished frame")
    yield from screen.wait_until(lambda: "left" in running.bake.progress.text, "the time left")
    job, steps = running.bake, running.bake.steps
    facts = {"text": job.progress.text}
    # However quick the machine is, the bake must outlast the autosave's minute.
    job.steps = itertools.repeat(replace(job.progress, is_waiting=True))
    facts["autosaved"] = yield from autosave()
    facts["was running"], job.steps = running.bake is not None, steps
    yield from user.press("ESC")
    yield from scenes.wait_for_modal_end()
    return facts | {"modifiers after": water.modifiers.keys()}


def direct():
    report = {}
    try:
        spies.register_add_on()
        yield from user.open_waves_tab()
        yield from scenes.reset()
        view = screen.region().data
        view.view_rotation, view.view_distance = (1, 0, 0, 0), 50
        water, actor = build_scene()
        report["drag"] = yield from drag_the_path(water, actor)
        report["play"] = yield from play(water)
        report["bake"] = yield from watch_a_bake(water)
        report["exceptions"] = spies.exceptions
    except Exception:
        report["failure"] = traceback.format_exc()
    (FOLDER / "report.json").write_text(json.dumps(report), encoding="utf-8")


screen.play(direct())
