"""Floaters and surf in the live preview, and the workers that fill its frames in."""

import os
import signal
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_scenes import assert_same_waves, baked, rms, sail, surface
from floater_scenes import bake, crate, matrices, sea_with
from surf_scenes import coast

from validation.live_preview import previewed, run_timer, shown
from wave_addon.bake.preview import passes
from wave_addon.blender.preview import live
from wave_addon.blender.scene.compat import action_curves

needs_proc = pytest.mark.skipif(not Path("/proc/self").exists(), reason="finds workers in /proc")


def folders():
    return list(Path(bpy.app.tempdir).glob("waves_preview_*"))


def workers():
    """The ids of the processes that work in this Blender's previews."""
    children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return [
        int(e) for e in children if b"preview.worker" in Path(f"/proc/{e}/cmdline").read_bytes()
    ]


def shift_course(boat, metres):
    for key in action_curves(boat.animation_data)[0].keyframe_points:
        key.co.y += metres
    boat.update_tag()


def test_play_shows_the_floaters_and_the_sea_of_the_bake():
    water = sea_with(first := crate(), second := crate("Other", at=(9, 4, 0)))
    second.rotation_euler.z = 1
    water.waves.preview = True
    run_timer()
    found = matrices(first), matrices(second), surface(water, 7)
    bake(water)
    assert np.ptp(found[0][:, 2, 3]) > 0.05
    np.testing.assert_allclose(found[0], matrices(first), atol=2e-3)
    np.testing.assert_allclose(found[1], matrices(second), atol=2e-3)
    assert_same_waves(found[2], surface(water, 7), 0.004)
    assert len(first.constraints) == 1


def test_a_floater_rides_the_preview_in_the_viewport_and_its_bake_in_a_render():
    water = sea_with(body := crate())
    bake(water)
    old = matrices(body, [9])[0]
    water.waves.ocean.seed += 1
    previewed(water)
    in_viewport, rendered = matrices(body, [9])[0], []

    def note(_scene, depsgraph):
        if depsgraph.mode == "RENDER":
            rendered.append(np.array(body.evaluated_get(depsgraph).matrix_world))

    scene = bpy.context.scene
    bpy.ops.object.camera_add()
    scene.camera, scene.render.engine = bpy.context.object, "CYCLES"
    scene.render.resolution_percentage = scene.cycles.samples = 1
    scene.cycles.use_denoising = False
    bpy.app.handlers.frame_change_post.append(note)
    bpy.ops.render.render()
    np.testing.assert_allclose(rendered[-1], old, atol=1e-5)
    bake(water)
    assert np.abs(in_viewport - old).max() > 0.05
    np.testing.assert_allclose(in_viewport, matrices(body, [9])[0], atol=2e-3)


def test_the_surf_and_the_tide_are_the_bakes():
    water = coast(frame_end=4, resolution=48)
    water.waves.shore.tide = 0.3
    bpy.context.scene.frame_set(3)
    water.waves.preview = True
    open_sea = shown(water)
    run_timer()
    found = shown(water)
    assert rms(found - open_sea) > 0.2
    assert_same_waves(found, baked(water, 3), 0.005)


def test_the_newest_edit_wins_and_older_files_go(water, boat):
    bpy.context.scene.frame_set(2)
    water.waves.preview = True
    for _ in range(5):
        shift_course(boat, 1)
        bpy.context.evaluated_depsgraph_get()
        live.step()
    run_timer()
    found = shown(water)
    assert len(list(folders()[0].iterdir())) == 1 and not live.activity(water)
    assert_same_waves(found, baked(water))


def test_its_own_changes_are_not_taken_for_edits():
    water = sea_with(body := sail(crate()))
    water.waves.preview = True
    run_timer()
    assert [each.name for each in folders()[0].iterdir()] == ["0"]
    matrices(body)
    assert live.is_current(water), "nor is playing"


def test_a_long_range_is_filled_only_as_far_as_there_is_room(monkeypatch):
    monkeypatch.setattr(passes, "MAX_BYTES", 40_000)
    water = sea_with(body := crate(), frame_end=30)
    bpy.context.scene.frame_set(30)
    previewed(water)
    assert body.matrix_world.translation.length > 0.01
    assert sum(each.stat().st_size for each in folders()[0].rglob("*.exr")) < 80_000


@needs_proc
def test_a_worker_that_dies_is_replaced_and_one_that_keeps_dying_is_named(water, boat):
    water.waves.preview = True
    run_timer()
    before = shown(water)
    for worker in workers():
        os.kill(worker, signal.SIGKILL)
    shift_course(boat, 4)
    run_timer()
    assert rms(shown(water) - before) > 0.01 and not live.problem(water)
    shift_course(boat, 4)
    run_timer(until=lambda: any(os.kill(worker, signal.SIGKILL) for worker in workers()))
    assert "keeps stopping" in live.problem(water)


@needs_proc
@pytest.mark.parametrize(
    "end",
    [
        lambda water: setattr(water.waves, "preview", False),
        lambda water: water.modifiers.remove(water.modifiers["Waves Preview"]),
        lambda water: bpy.data.objects.remove(water),
        lambda water: bpy.ops.waves.remove_water(),
        lambda water: bpy.ops.wm.read_homefile(use_empty=True),
        lambda water: bpy.ops.waves.bake(),
    ],
    ids=["off", "modifier deleted", "water deleted", "water removed", "another file", "baked"],
)
def test_no_worker_file_or_node_outlasts_it(water, end):
    water.waves.preview = True
    run_timer(until=lambda: live.is_current(water))
    assert workers() and folders()
    end(water)
    run_timer()
    assert not workers() and not folders()
    data = *bpy.data.node_groups, *bpy.data.images, *bpy.data.objects, *bpy.data.scenes
    assert not [each.name for each in data if "Preview" in each.name]
