"""Caches through saving, copying, duplicating, cancelling and undoing."""

import shutil
import sys

import bpy
import numpy as np
import pytest
from blender_scenes import (
    activate,
    assert_same_waves,
    baked,
    cache_files,
    make_water,
    reopen,
    save,
    surface,
)
from processes import ROOT, run

from wave_addon.blender.jobs import bake

PLAY_WITHOUT_THE_ADD_ON = """
import sys, bpy, numpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
assert not hasattr(bpy.types.Object, "waves")
played = {}
for frame in (3, 1, 2):
    bpy.context.scene.frame_set(frame)
    for name in ("NODES", "DISPLACE", "SHAPE_KEYS"):
        mesh = bpy.data.objects[name].evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        played[f"{name} {frame}"] = numpy.array([vertex.co for vertex in mesh.vertices])
numpy.savez("played.npz", **played)
"""


def test_a_copied_project_plays_without_the_add_on(boat, tmp_path):
    expected = {}
    for output in ("NODES", "DISPLACE", "SHAPE_KEYS"):
        water = make_water(boat, output=output)
        water.name = output
        baked(water)
        expected |= {f"{output} {frame}": surface(water, frame) for frame in (1, 2, 3)}
    save(tmp_path / "here" / "shot.blend")
    shutil.move(tmp_path / "here", tmp_path / "there")
    run(sys.executable, "-c", PLAY_WITHOUT_THE_ADD_ON, tmp_path / "there/shot.blend", cwd=tmp_path)
    with np.load(tmp_path / "played.npz") as played:
        for name, points in expected.items():
            assert_same_waves(played[name], points, tolerance=1e-5)


@pytest.mark.parametrize("output", ["NODES", "DISPLACE"])
@pytest.mark.parametrize(
    "folder", ["//a\\b\\", "//mer agitée 海/", "//take_0012", "//{v} #1 %d", ""]
)
def test_awkward_cache_paths_work(plain_wake, boat, tmp_path, output, folder):
    water = make_water(boat, output=output, cache_directory=folder)
    water.name = "Sea/ö.001"
    save(tmp_path / "shot.blend")
    assert_same_waves(baked(water), plain_wake)
    expected = tmp_path / (folder[2:].replace("\\", "/") or "waves_cache")
    assert {path.parent.parent for path in cache_files(tmp_path)} == {expected}


def test_save_as_then_free_and_bake_leaves_the_first_file_whole(boat, tmp_path):
    water = make_water(boat)
    expected = baked(water)
    first = save(tmp_path / "first" / "shot.blend")
    files = cache_files(first.parent)
    assert len(files) == 6
    second = save(tmp_path / "second" / "shot.blend")
    assert_same_waves(surface(water), expected)
    bpy.ops.waves.free_bake()
    water.waves.boats[0].strength = 0.5
    baked(water)
    save(second)
    assert (cache_files(first.parent), len(cache_files(second.parent))) == (files, 6)
    assert_same_waves(surface(reopen(first)), expected)
    assert not bpy.data.objects["Sea"].waves.is_out_of_date
    bpy.ops.waves.free_bake()
    assert not cache_files(first.parent)


def test_a_copy_made_outside_blender_does_not_free_the_originals_cache(boat, tmp_path):
    expected = baked(make_water(boat))
    original = save(tmp_path / "shot.blend")
    reopen(shutil.copy(original, tmp_path / "copy.blend"))
    bpy.ops.waves.free_bake()
    assert_same_waves(surface(reopen(original)), expected)


def test_save_copy_of_an_unsaved_file_leaves_both_playing(boat, tmp_path):
    water = make_water(boat)
    expected = baked(water)
    copy = save(tmp_path / "copy.blend", copy=True)
    assert_same_waves(surface(water), expected)
    assert_same_waves(surface(reopen(copy)), expected)


def test_the_saved_bake_is_kept_until_a_new_one_is_saved(water, tmp_path):
    expected = baked(water)
    path = save(tmp_path / "shot.blend")
    water.waves.boats[0].strength = 0.5
    baked(water)
    baked(water)
    assert len(cache_files(tmp_path)) == 12
    bpy.ops.waves.free_bake()
    water = reopen(path)
    assert_same_waves(surface(water), expected)
    baked(water)
    assert len(cache_files(tmp_path)) == 12
    save(path)
    assert len(cache_files(tmp_path)) == 6


def test_a_duplicate_bakes_and_frees_without_harm(water, output):
    water.waves.output = output
    expected = baked(water)
    for action in (bpy.ops.waves.bake, bpy.ops.waves.free_bake):
        activate(water)
        bpy.ops.object.duplicate()
        bpy.context.object.waves.boats[0].strength = 0.2
        action()
        assert_same_waves(surface(water), expected, tolerance=0)
        assert not water.waves.cache_problem
    assert len(surface(bpy.context.object)) == 4


def test_free_bake_deletes_only_its_own_files(water, tmp_path):
    baked(water)
    notes = cache_files(tmp_path)[0].with_name("notes.txt")
    notes.touch()
    bpy.ops.waves.free_bake()
    assert notes.exists()
    assert not cache_files(tmp_path)


def test_a_cancelled_bake_leaves_the_last_one_whole(water, tmp_path, output):
    expected, files = baked(water), cache_files(tmp_path)
    water.waves.output, water.waves.boats[0].strength = output, 0.2
    steps = bake.bake_steps(water, bpy.context.scene)  # as the button runs it; that needs a window
    assert [next(steps).fraction for _ in range(3)] == [0, 0.2, 0.4]
    steps.close()
    assert set(files) < set(cache_files(tmp_path)), "its own frames wait for the next bake"
    assert_same_waves(surface(water), expected, tolerance=0)
    bpy.ops.waves.free_bake()
    assert not cache_files(tmp_path)


@pytest.mark.parametrize("action", ["bake", "free_bake"])
def test_undo_brings_the_last_bake_back(boat, output, action):
    water = make_water(boat, output=output)
    bpy.ops.ed.undo_push()
    expected = baked(water)
    water.waves.boats[0].strength = 0.2
    bpy.ops.ed.undo_push()
    getattr(bpy.ops.waves, action)()
    after = surface(water)
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert_same_waves(surface(bpy.data.objects["Sea"]), expected, tolerance=0)
    assert not bpy.data.objects["Sea"].waves.cache_problem
    bpy.ops.ed.redo()
    np.testing.assert_array_equal(surface(bpy.data.objects["Sea"]), after)


def test_a_missing_file_is_reported_and_mended_by_baking(water, tmp_path, capfd):
    expected = baked(water)
    path = save(tmp_path / "shot.blend")
    lost = next(tmp_path.rglob("wakes_0003.exr"))
    lost.unlink()
    water = reopen(path)
    assert str(lost) in water.waves.cache_problem
    assert str(lost) in capfd.readouterr().out
    assert_same_waves(baked(water), expected)
    assert not water.waves.cache_problem


@pytest.mark.parametrize("turn", [0, 0.4])
def test_the_size_on_disk_is_known_beforehand(water, tmp_path, turn):
    water.scale.y, water.rotation_euler.z = 0.6, turn
    estimate = water.waves.estimated_size
    baked(water)
    size = sum(path.stat().st_size for path in cache_files(tmp_path))
    assert estimate == pytest.approx(size, rel=0.02)
    assert water.waves.estimated_size == estimate


@pytest.mark.parametrize("expression", ["frame", "frame // 1"], ids=["simple", "Python driver"])
def test_a_script_that_registers_the_add_on_ends_cleanly(tmp_path, expression):
    script = "import bpy, wave_addon; wave_addon.register(); bpy.ops.waves.make_water()"
    script += f"; bpy.context.object.driver_add('location', 0).driver.expression = {expression!r}"
    script += "; bpy.context.scene.frame_set(2); assert bpy.context.object.location.x == 2"
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=ROOT)
