"""A bake that the button runs: in slices, with its finished frames on view and its time left."""

import time

import bpy
import numpy as np
import pytest
from blender_scenes import assert_same_waves, baked, cache_files, sail, surface
from floater_scenes import crate, float_on
from surf_scenes import coast

from validation.live_preview import data_blocks, shown
from wave_addon.bake import slices
from wave_addon.bake.run.progress import TimeLeft, format_duration
from wave_addon.blender.jobs.bake import bake_steps
from wave_addon.solvers.terrain import seabed


def test_finished_frames_show_and_cancelling_takes_them_off(water):
    water.waves.use_workers, water.waves.frame_end = False, 8
    bpy.context.scene.frame_set(2)
    blocks, steps = data_blocks(), bake_steps(water, bpy.context.scene, is_watched=True)
    while not next(steps).text.startswith("Frame 6"):
        pass
    found = shown(water), surface(water, 3), surface(water, 8)
    assert not (water.waves.is_baked or water.waves.preview or np.ptp(found[2][:, 2]))
    steps.close()
    assert data_blocks() == blocks
    assert_same_waves(found[0], baked(water, 2), 1e-4)
    assert_same_waves(found[1], surface(water, 3), 1e-4)


def test_the_thinnest_slices_give_the_same_files_with_terrain_surveyed_elsewhere(
    boat, tmp_path, monkeypatch
):
    water = coast(frame_end=2, resolution=32, cache_directory=str(tmp_path / "whole"))
    bpy.ops.waves.add_boat(object_name=sail(boat, 0, 4, speed=30).name)
    float_on(water, crate(at=(0, 9, 0)))
    baked(water)
    expected = {each.name: each.read_bytes() for each in cache_files(tmp_path)}
    bpy.ops.waves.free_bake()
    water.waves.use_workers = False
    surveys, trace = [], seabed.trace_waterline
    monkeypatch.setattr(seabed, "trace_waterline", lambda *a: surveys.append(1) or trace(*a))
    monkeypatch.setattr(slices, "SLICE", 0)
    slicer, steps, count = slices.Slicer(), bake_steps(water, bpy.context.scene), 0
    while True:
        with slicer.slice(0):
            if (progress := next(steps, None)) is None:
                break
        if progress.text in ("Starting", "Reading the animation"):
            count += 1
            assert not surveys
            time.sleep(0.002)
    assert count > 50
    found = {each.name: each.read_bytes() for each in cache_files(tmp_path)}
    assert len(found) > 10 and found == expected


def test_the_time_left_follows_the_recent_pace():
    clock = TimeLeft()
    assert clock.update(0.0, 100) is None and clock.update(0.01, 100.1) is None
    for second in range(1, 6):  # a tenth a second
        left = clock.update(second / 10, 100 + second)
    assert left == pytest.approx(5)
    for second in range(1, 21):  # and then a hundredth
        left = clock.update(0.5 + second / 100, 105 + second)
    assert left == pytest.approx(30)


def test_durations_are_rounded_as_one_would_say_them():
    found = map(format_duration, (0.2, 8.4, 33, 58, 250, 7790))
    assert list(found) == ["1 s", "8 s", "35 s", "1 min", "4 min", "2 h 10 min"]
