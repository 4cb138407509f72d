"""Bad input gets a message with the object and the cure, and changes nothing."""

import math
import signal
from contextlib import contextmanager

import bpy
import pytest
from blender_scenes import activate, assert_same_waves, baked, cache_files, link, surface

from wave_addon.bake import budget


def setting(**values):
    def spoil(water):
        for name, value in values.items():
            setattr(water if hasattr(water, name) else water.waves, name, value)

    return spoil


def delete_boat(water):
    activate(bpy.data.objects["Boat"])
    bpy.ops.object.delete()
    activate(water)


def spoil_vertex(name):
    def spoil(water):
        bpy.data.objects[name].data.vertices[0].co.x = math.nan

    return spoil


def edit_boat(water):
    activate(bpy.data.objects["Boat"])
    bpy.ops.object.mode_set(mode="EDIT")


def file_in_the_way(water):
    water.waves.cache_directory = f"{water.waves.baked.images[0].image.filepath}/inside"


CASES = {
    "on edge": (setting(rotation_euler=(math.pi / 2, 0, 0)), "on edge. Turn it"),
    "tilted": (setting(rotation_euler=(0.3, 0, 0)), "tilted by 17°. Turn it"),
    "no width": (setting(scale=(1, 0, 1)), "zero size along Y. Give it"),
    "a speck": (setting(scale=(1e-6, 1e-6, 1)), "zero size. Scale it"),
    "no faces": (lambda water: water.data.clear_geometry(), "no faces. Use a plane"),
    "broken water": (spoil_vertex("Sea"), "no valid position. Delete"),
    "empty range": (setting(frame_start=9), "9 to 3 is empty. Set End"),
    "deleted boat": (delete_boat, '"Boat" has been deleted.*Remove it'),
    "removed boat": (
        lambda _: bpy.data.objects.remove(bpy.data.objects["Boat"]),
        '"Boat" has been',
    ),
    "no hull": (lambda _: bpy.data.meshes["Boat"].clear_geometry(), '"Boat" has no faces.*Simple'),
    "broken boat": (spoil_vertex("Boat"), '"Boat" has vertices with no valid position'),
    "edited boat": (edit_boat, '"Boat" is being edited. Switch'),
    "unwritable": (file_in_the_way, "Cannot write to .*inside.* Choose another Cache folder"),
    "cells": (setting(resolution=65536), "limit is 268,435,456. Lower the Resolution"),
    "frames": (setting(frame_end=10**6), "limit is 100,000. Shorten it"),
    "key count": (setting(output="SHAPE_KEYS", frame_end=40_000), "limit is 32,000.*Frame Step"),
    "memory": (setting(resolution=16384), "of memory.*Lower the Resolution"),
    "packets": (setting(packet_budget=6_000_000), "of memory.*Wavelet Limit"),
    "keys": (setting(output="SHAPE_KEYS", resolution=1024, frame_end=999), "raise Frame Step"),
    "disk": (setting(resolution=2048, frame_end=10**5), "TB on disk.*shorten the range"),
    "newer file": (setting(version=2), "newer version of Waves. Update"),
    "edit mode": (lambda _: bpy.ops.object.mode_set(mode="EDIT"), "Switch to Object Mode"),
}


@pytest.mark.parametrize(("spoil", "message"), CASES.values(), ids=CASES)
def test_a_bake_is_refused(water, tmp_path, spoil, message, monkeypatch):
    monkeypatch.setattr(budget, "installed_memory", lambda: 4e9)

    def state():
        played = [(each.name, each.show_viewport, each.node_group) for each in water.modifiers]
        return played, cache_files(tmp_path), bpy.context.scene.frame_current, bpy.data.images[:]

    baked(water)
    spoil(water)
    before = state()
    with pytest.raises(RuntimeError, match=f'"Sea": .*{message}') as refusal:
        bpy.ops.waves.bake()
    assert "Traceback" not in str(refusal.value)
    assert state() == before


@contextmanager
def files_limited_to(size):
    """Writes past `size` bytes fail, as they do on a full disk."""
    resource = pytest.importorskip("resource")
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def test_a_disk_that_fills_up_spares_the_last_bake_and_the_next_try_works(water, tmp_path):
    expected, files = baked(water), cache_files(tmp_path)
    water.waves.resolution = 256
    with files_limited_to(400_000), pytest.raises(RuntimeError, match="Cannot write.*make room"):
        bpy.ops.waves.bake()
    assert cache_files(tmp_path) == files
    assert_same_waves(surface(water), expected, tolerance=0)
    assert len(baked(water)) == 257**2


@pytest.mark.parametrize(
    ("name", "message"),
    [("Tug", 'no object named "Tug"'), ("Sea", "cannot be a boat"), ("", "No boat is selected")],
)
def test_adding_a_boat_is_refused(water, name, message):
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.waves.add_boat(object_name=name)
    assert len(water.waves.boats) == 1


def test_a_greyed_button_says_why():
    activate(link("Empty"))
    with pytest.raises(RuntimeError, match="Select a mesh"):
        bpy.ops.waves.make_water()
    with pytest.raises(RuntimeError, match="press Make Water"):
        bpy.ops.waves.bake()
