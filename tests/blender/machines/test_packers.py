"""Projects that go through other programs' packers, and caches that lose files on the way."""

import os
import shutil
import sys
from functools import partial
from pathlib import Path

import blender_asset_tracer
import blender_scenes
import bpy
import pytest
from blender_scenes import (
    assert_same_waves,
    baked,
    cache_files,
    make_sea,
    start_afresh,
    surface,
)
from horizon_scenes import plain_sea
from processes import run
from render_node import assert_same, observe, observe_elsewhere
from rendering import light_from_the_side

from wave_addon.bake.formats.cache import MANIFEST_FILE
from wave_addon.blender.jobs import storage
from wave_addon.blender.ui.common import overview


def pack_with_tracer_1(blend, root, target):
    command = sys.executable, "-m", "blender_asset_tracer", "pack", "-p", root, blend, target
    run(*command, cwd=target.parent)


def pack_with_tracer_2(blend, root, target):
    """Do as its `pack` command does, but rewrite paths here: that starts a Blender executable."""
    from blender_asset_tracer import file_usage, path_rewriting
    from blender_asset_tracer.cli.pack import create_pack
    from blender_asset_tracer.path_rewriting_models import RewriteRequest

    bpy.ops.wm.open_mainfile(filepath=str(blend))
    found = file_usage.dependencies_of_current_blendfile(root)
    for path, file in found.file_infoes.items():
        if file.needs_path_rewriting:
            file.rewritten_file_path = target.with_name(f"rewritten-{path.name}")
            request = RewriteRequest(
                blendfile=path,
                relpath_in_root=file.relpath_in_pack,
                rewrite_rules=file.rewrite_rules,
                save_to=file.rewritten_file_path,
                pack_source_root=root,
            )
            with storage.unrecorded():
                path_rewriting.rewrite_file(request)
    create_pack(found, target)


# Each Python can install only one of the two.
TRACERS = {"1": pack_with_tracer_1, "2": pack_with_tracer_2}
VERSION = blender_asset_tracer.__version__.partition(".")[0]


save = partial(blender_scenes.save, compress=False)


def small_sea(blend, **settings):
    """Bake a sea and save it. Returns the water and its surface."""
    settings = {"frame_end": 1, "use_workers": False, **settings}
    water = plain_sea(size=48, resolution=16, ocean={"whitecaps": 0}, **settings)
    save(blend)
    waves = baked(water)
    save(blend)
    return water, waves


@pytest.mark.parametrize("version", [VERSION])
@pytest.mark.parametrize(
    "project", ["cache elsewhere", "linked", "linked Displace", "saved as", "packed"]
)
def test_blender_asset_tracer_takes_a_whole_bake(tmp_path, version, project):
    home, farm = tmp_path / "home", tmp_path / "farm"
    root = home / "film"
    settings = {"cache_directory": str(home / "disk")} if project == "cache elsewhere" else {}
    settings["output"] = "DISPLACE" if "Displace" in project else "NODES"
    blend = root / "shot.blend"
    _, expected = small_sea(blend, **settings)
    count = len(list(home.rglob("*.exr")))
    if "linked" in project:
        start_afresh()
        with bpy.data.libraries.load(str(blend), link=True) as (_, linked):
            linked.objects = ["Sea"]
        bpy.context.scene.collection.objects.link(linked.objects[0])
    if "linked" in project or project == "saved as":
        blend = save(root / "shots" / "other.blend")
    if project == "packed":
        root = home / "copy"
        bpy.ops.waves.pack_project(filepath=str(root))
        blend = root / blend.name
    TRACERS[version](blend, root, farm)
    start_afresh()
    shutil.rmtree(home)
    assert len(list(farm.rglob("*.exr"))) == count > 4
    bpy.ops.wm.open_mainfile(filepath=str(farm / blend.relative_to(root)))
    water = bpy.data.objects["Sea"]
    assert_same_waves(surface(water), expected, tolerance=0)
    assert not water.waves.cache_problem


@pytest.mark.slow
@pytest.mark.parametrize("version", [VERSION])
def test_what_blender_asset_tracer_takes_renders_the_same_foam_and_material(tmp_path, version):
    home, farm = tmp_path / "home", tmp_path / "farm"
    water = make_sea(size=48, resolution=24, frame_end=3, ocean={"whitecaps": 4})
    light_from_the_side(48)
    save(home / "shot.blend")
    baked(water)
    blend = save(home / "shot.blend")
    expected = observe([3], [3])
    assert expected["points of Scene on 3"][:, 3].max() > 0.5, "there must be foam"
    TRACERS[version](blend, home, farm)
    start_afresh()
    shutil.rmtree(home)
    assert_same(*observe_elsewhere([farm / blend.name], [3], [3]), expected)


def test_a_freed_or_replaced_bake_is_not_offered_to_packers(tmp_path):
    water, _ = small_sea(tmp_path / "shot.blend")
    water.waves.ocean.seed += 1
    baked(water)
    save(tmp_path / "shot.blend")
    named = [Path(bpy.path.abspath(each.filepath)) for each in bpy.data.texts]
    assert named == [storage.attached_folder(water)]
    bpy.ops.waves.free_bake()
    save(tmp_path / "shot.blend")
    assert not bpy.data.texts and not bpy.data.images and not bpy.data.node_groups


@pytest.mark.parametrize("reopen", [False, True])
def test_a_cache_without_its_manifest_is_whole_and_is_reused_and_freed(tmp_path, reopen):
    def lose_manifest():
        (storage.attached_folder(bpy.data.objects["Sea"]) / MANIFEST_FILE).unlink()
        if reopen:
            bpy.ops.wm.open_mainfile(filepath=bpy.data.filepath)
        return bpy.data.objects["Sea"]

    def images(folder):
        return {each.name: each.stat().st_ino for each in folder.glob("*.exr")}

    small_sea(tmp_path / "shot.blend")
    water = lose_manifest()
    assert not water.waves.cache_problem and not water.waves.is_out_of_date
    first = storage.attached_folder(water)
    before = images(first)
    baked(water)
    assert images(storage.attached_folder(water)) == before, "no frame is solved again"
    assert images(first) == before, "the saved file still plays the first bake"
    save(tmp_path / "shot.blend")
    lose_manifest()
    bpy.ops.waves.free_bake()
    start_afresh()
    assert not cache_files(tmp_path)


def test_a_cache_that_lost_frames_too_is_reported_on_opening_and_rendering(tmp_path, capfd):
    water, _ = small_sea(tmp_path / "shot.blend")
    folder = storage.attached_folder(water)
    lost = sorted(folder.glob("*.exr"))[1]
    for path in (lost, folder / MANIFEST_FILE):
        path.unlink()
    capfd.readouterr()
    bpy.ops.wm.open_mainfile(filepath=bpy.data.filepath)
    assert f'"{lost}" is missing' in capfd.readouterr().out
    scene = bpy.context.scene
    scene.render.engine, scene.render.resolution_percentage, scene.cycles.samples = "CYCLES", 1, 1
    scene.cycles.use_denoising = False
    bpy.ops.object.camera_add()
    scene.camera = bpy.context.object
    bpy.ops.render.render()
    assert f'"{lost}" is missing' in capfd.readouterr().out


@pytest.mark.parametrize("way", ["automatic", "by hand"])
def test_packing_resources_is_said_to_leave_the_bake_out(tmp_path, capfd, way):
    water, _ = small_sea(tmp_path / "shot.blend")
    image = bpy.data.images.load(
        shutil.copy(next(tmp_path.rglob("*.exr")), str(tmp_path / "a.exr"))
    )
    image.use_fake_user = True
    save(tmp_path / "shot.blend")
    message = 'Pack Resources leaves out the bake of "Sea"'
    assert message not in capfd.readouterr().out + "".join(water.waves.findings)
    if way == "automatic":
        bpy.data.use_autopack = True
        assert message in "".join(water.waves.findings)
    else:
        bpy.ops.file.pack_all()
    save(tmp_path / "shot.blend")
    assert message in capfd.readouterr().out


def test_the_panel_looks_at_the_files_only_when_their_folder_changes(tmp_path):
    water, _ = small_sea(tmp_path / "shot.blend", frame_end=6)
    folder = storage.attached_folder(water)
    overview.overview_of(water)
    calls = []

    def count(frame, event, called):
        if event == "c_call" and (
            called in (os.stat, os.scandir, os.listdir)
            or isinstance(getattr(called, "__self__", None), os.DirEntry)
        ):
            calls.append(called)

    def problem_after_an_edit():
        water.waves.ocean.seed += 1
        overview.invalidate()
        calls.clear()
        sys.setprofile(count)
        try:
            return overview.overview_of(water).problem
        finally:
            sys.setprofile(None)

    images = sorted(folder.glob("*.exr"))
    assert not problem_after_an_edit() and len(calls) < 10 < len(images)
    images[0].write_bytes(b"cut short")  # which its folder does not show
    assert str(images[0]) in water.waves.cache_problem
    assert str(images[0]) in problem_after_an_edit()
    images[0].unlink()
    images[1].unlink()
    assert "1 more" in problem_after_an_edit() and len(calls) > len(images) - 2
