"""The scenes that the scenarios start from, and ways to read them and wait for them."""

import hashlib
import threading
from contextlib import contextmanager

import bpy
import numpy as np
import spies
import user
from screen import FOLDER

from wave_addon.blender.ui.common import running

LONG_BAKE = 400  # frames; more than can be solved before the bake is cancelled
waves = bpy.ops.waves


def reset():
    """Empty the scene, and end whatever a failed scenario has left open."""
    yield from user.press("ESC")
    running.stop()
    bpy.data.batch_remove(list(bpy.data.objects))
    bpy.context.scene.frame_set(1)
    yield from user.settle()


def add_plane():
    with user.in_viewport():
        bpy.ops.mesh.primitive_plane_add(size=8)
        return bpy.context.object


def add_water(**settings):
    """A small plane as water, with an ocean."""
    water = add_plane()
    with user.in_viewport():
        waves.make_water()
    usual = {
        "frame_end": 3,
        "resolution": 32,
        "workers": 1,
        "cache_directory": str(FOLDER / "cache"),
    }
    for name, value in (usual | settings).items():
        setattr(water.waves, name, value)
    water.waves.ocean.enabled, water.waves.ocean.whitecap_lifetime = True, 0.5
    return water


def add_baked_water(**settings):
    water = add_water(**settings)
    with user.in_viewport():
        waves.bake()
    return water


def add_full_water():
    """Water with an entry in every list, and every feature that shows more settings turned on."""
    water = add_water(show_seabed=True)
    settings = water.waves
    with user.in_viewport():
        for index, noun in enumerate(("boat", "floater", "terrain", "splash", "stirrer")):
            bpy.ops.mesh.primitive_cube_add(size=0.5, location=(index - 2, 2, 0))
            getattr(waves, f"add_{noun}")(object_name=bpy.context.object.name)
        waves.add_poke(x=0, y=0)
        waves.add_material()
    settings.shore.enabled = settings.rain.enabled = settings.spray.enabled = True
    settings.boats[0].use_size = settings.boats[0].use_fade = settings.ocean.use_height = True
    settings.ocean.swell_height = 0.1
    return water


def describe(water):
    """All that a bake changes on the water."""
    mesh = water.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = np.array([vertex.co for vertex in mesh.vertices])
    return {
        "is_baked": water.waves.is_baked,
        "summary": water.waves.baked.summary,
        "modifiers": [each.name for each in water.modifiers],
        "images": [each.image.filepath for each in water.waves.baked.images],
        "relief": float(np.ptp(points[:, 2])),
        "points": hashlib.sha256(points.tobytes()).hexdigest(),
    }


def recommendations(water):
    mesh = water.waves.mesh
    return [mesh.use_dry_hulls, mesh.use_pinned_wakes, water.active_material is not None]


def modal_operators():
    return [each.bl_idname for each in user.window().modal_operators if "WAVES" in each.bl_idname]


def wait_for_modal_end():
    """Returns the last call of the operator, or of the one that ends a bake."""
    yield from user.wait_until(lambda: not (running.bake or modal_operators()), "it to end")
    return spies.calls[-1]


def start_long_bake(water):
    """Press Bake, and wait until frames are being solved."""
    before = set(FOLDER.glob("cache/**/*.exr"))
    water.waves.ocean.wind_speed, water.waves.frame_end = 9, LONG_BAKE
    yield from user.click("waves.bake")
    yield from user.wait_until(
        lambda: running.bake is None or set(FOLDER.glob("cache/**/*.exr")) - before, "a frame"
    )
    assert running.bake is not None, "the bake ended by itself"


@contextmanager
def held_render():
    """A render as F12 starts it, whose thread waits after its frame until the block ends.

    Yields a function that tells whether it has got that far.
    """
    scene, arrived, let_go = bpy.context.scene, threading.Event(), threading.Event()
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x = scene.render.resolution_y = 8
    bpy.context.preferences.view.render_display_type = "NONE"
    bpy.app.handlers.render_post.append(lambda *_: (arrived.set(), let_go.wait()))
    try:
        with user.in_viewport():
            bpy.ops.render.render("INVOKE_DEFAULT")
        # Nothing may be drawn meanwhile. Python panels and Cycles each save and restore Blender's
        # one read-only flag, and if their calls overlap it stays set for good.
        arrived.wait(15)
        yield arrived.is_set
    finally:
        let_go.set()
        bpy.app.handlers.render_post.pop()
