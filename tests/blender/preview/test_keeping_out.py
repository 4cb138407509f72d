"""A live preview reaches no saved file, harms no bake, and is owned up to in a render."""

import bpy
import numpy as np
import pytest
from blender_scenes import assert_same_waves, baked, cache_files, make_sea, rms, sail, surface
from floater_scenes import crate, float_on, matrices

import wave_addon
from validation.live_preview import data_blocks, previewed, run_timer, shown
from wave_addon.blender import handlers
from wave_addon.blender.preview import live


@pytest.fixture
def outdated(boat, tmp_path):
    """A water whose preview shows over its bake, and what the file was with only the bake."""
    water = make_sea(boat, size=48, resolution=32, cache_directory=str(tmp_path / "cache"))
    float_on(water, crate(at=(0, 9, 0)))
    expected = baked(water), matrices(bpy.data.objects["Crate"], [2]), data_blocks()
    sail(boat, start=-9)
    water.waves.ocean.seed += 1
    assert rms(previewed(water) - expected[0]) > 0.1
    return water, expected


def assert_only_the_bake(expected):
    assert_same_waves(surface(bpy.data.objects["Sea"]), expected[0], 0)
    np.testing.assert_array_equal(matrices(bpy.data.objects["Crate"], [2]), expected[1])
    assert data_blocks() == expected[2]


def test_turning_it_off_gives_back_the_bake_and_its_files(outdated, tmp_path):
    water, expected = outdated
    files = {path: path.read_bytes() for path in cache_files(tmp_path)}
    water.waves.preview = False
    assert_only_the_bake(expected)
    assert files and files == {path: path.read_bytes() for path in cache_files(tmp_path)}


@pytest.mark.parametrize("has_handlers", [True, False], ids=["save", "autosave"])
def test_a_saved_file_has_only_the_bake(outdated, tmp_path, has_handlers):
    (water, expected), path = outdated, str(tmp_path / "sea.blend")
    before = shown(water)
    if not has_handlers:  # an autosave calls none
        bpy.app.handlers.save_pre.remove(handlers._before_save)
    try:
        bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    finally:
        if not has_handlers:
            bpy.app.handlers.save_pre.append(handlers._before_save)
    assert water.waves.preview
    assert_same_waves(shown(water), before, 1e-6)
    with bpy.data.libraries.load(str(path)) as (saved, _):
        names = [*saved.objects, *saved.meshes, *saved.images, *saved.node_groups, *saved.scenes]
    assert not [each for each in names if "Preview" in each]
    bpy.ops.wm.open_mainfile(filepath=path)
    assert not bpy.data.objects["Sea"].waves.preview
    assert_only_the_bake(expected)


def test_disabling_the_add_on_gives_back_the_bake(outdated):
    wave_addon.unregister()
    wave_addon.register()
    assert_only_the_bake(outdated[1])


def test_it_follows_undo_and_is_not_brought_back_by_it(water, boat):
    blocks, before = data_blocks(), previewed(water)
    bpy.ops.ed.undo_push()
    sail(boat, start=-9)
    assert rms(previewed(water) - before) > 0.01
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    run_timer()
    assert_same_waves(shown(water := bpy.data.objects["Sea"]), before, 0)
    assert water.modifiers["Waves Preview"].node_group.is_runtime_data
    water.waves.preview = False
    bpy.ops.ed.redo()
    assert not bpy.data.objects["Sea"].waves.preview and data_blocks() == blocks


@pytest.mark.parametrize("is_in_history", [False, True])
def test_undo_of_another_objects_edit_leaves_it_whole(water, is_in_history):
    float_on(water, crate(at=(0, 9, 0)))
    blocks = data_blocks()
    if is_in_history:
        previewed(water)
    for _ in range(4):  # so that the last two steps agree on the water to the bit
        bpy.context.scene.cursor.location.x += 1
        bpy.ops.ed.undo_push()
    before = previewed(water)
    bpy.ops.ed.undo()
    water = bpy.data.objects["Sea"]
    assert all(each.node_group in bpy.data.node_groups[:] for each in water.modifiers)
    run_timer()
    assert water.waves.preview
    assert_same_waves(shown(water), before, 0)
    water.waves.preview = False
    assert data_blocks() == blocks and not bpy.data.objects["Crate"].constraints


def test_a_duplicate_gets_a_preview_of_its_own(water):
    before = previewed(water)
    bpy.ops.object.duplicate()
    twin = bpy.context.object
    twin.waves.boats[0].strength = 2
    run_timer()
    assert twin.waves.preview and not live.problem(twin)
    assert shown(twin)[:, 2].std() > 1.3 * before[:, 2].std()
    assert_same_waves(shown(water), before, 0)


def test_a_material_that_only_the_preview_still_uses_is_kept(water):
    water.data.materials.append(own := bpy.data.materials.new("Mine"))
    previewed(water)
    bpy.ops.waves.add_material()
    assert water.active_material != own and own.use_fake_user


def test_a_render_names_water_that_is_not_baked(water, boat, capsys):
    scene = bpy.context.scene
    bpy.ops.object.camera_add()
    scene.camera, scene.render.engine = bpy.context.object, "CYCLES"
    scene.render.resolution_percentage = scene.cycles.samples = 1
    scene.cycles.use_denoising = False

    def said():
        bpy.ops.render.render()
        return [line for line in capsys.readouterr().out.splitlines() if line.startswith("Waves")]

    previewed(water)
    assert said() == ['Waves: "Sea" is not baked, so it renders with no waves. Press Bake']
    baked(water)
    assert not said()
    sail(boat, start=-9)
    previewed(water)
    assert said() == ['Waves: "Sea" renders its last bake, and not the preview. Press Bake']
