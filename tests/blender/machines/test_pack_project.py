"""A packed project plays and renders as the original did, once that is gone."""

import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_scenes import (
    activate,
    baked,
    hull,
    key_linearly,
    link,
    make_sea,
    sail,
    save,
    start_afresh,
)
from coast_scenes import box
from horizon_scenes import plain_sea
from processes import ROOT, run
from render_node import assert_same, observe, observe_elsewhere
from rendering import light_from_the_side
from surf_scenes import bake, coast

from wave_addon.bake.budget import format_bytes
from wave_addon.bake.errors import UserError
from wave_addon.bake.formats import png
from wave_addon.blender.jobs import storage
from wave_addon.blender.jobs.packing import job
from wave_addon.blender.jobs.packing.sizes import measure_bakes
from wave_addon.blender.jobs.steps import run_to_end
from wave_addon.blender.nodes.builder import GEOMETRY, NodeBuilder, ensure_node_tree


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def state():
    """What packing might change in the open file."""
    blocks = sorted((each.id_type, each.name_full) for each in bpy.data.user_map())
    images = [(each.filepath, bool(each.packed_file)) for each in bpy.data.images]
    return bpy.data.filepath, blocks, images, bpy.utils.blend_paths(), bpy.data.use_autopack


def pack_and_move(tmp_path, names=("folder", "single.blend")):
    """Pack the project that is in `home`, delete that, and move the copies. Returns their files."""
    home, sent, farm = tmp_path / "home", tmp_path / "sent", tmp_path / "far" / "away"
    before = state(), contents(home)
    for name in names:
        assert bpy.ops.waves.pack_project(filepath=str(sent / name)) == {"FINISHED"}
    assert (state(), contents(home)) == before
    assert {each.name for each in sent.iterdir()} == set(names)
    start_afresh()
    shutil.rmtree(home, ignore_errors=True)
    farm.parent.mkdir()
    sent.rename(farm)
    copies = (farm / name for name in names)
    return [each if each.is_file() else next(each.glob("*.blend")) for each in copies]


def assert_travels(tmp_path, frames, rendered, metres=1e-5):
    expected = observe(frames, rendered)
    renders = [expected[f"render of {frame}"] for frame in rendered]
    change = np.abs(renders[0] - renders[1]).mean()
    assert change > 0.002, "the frames must differ"
    folder, single = blends = pack_and_move(tmp_path)
    from_folder, from_single = observe_elsewhere([folder, single], frames, rendered)
    assert_same(from_folder, expected)
    # Cycles reads the smallest half floats of a file and of a packed image a little differently.
    assert_same(from_single, expected, metres, light=change / 10)
    return blends


def write_picture(path, seed):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(png.encode(np.random.default_rng(seed).random((4, 4, 3))))
    return str(path)


def sign(name, image, x):
    """A plate above the water that glows with an image. Returns it, and its image node."""
    bpy.ops.mesh.primitive_plane_add(size=8, location=(x, 14, 6))
    plate, material = bpy.context.object, bpy.data.materials.new(name)
    plate.name, plate.active_material, tree = name, material, ensure_node_tree(material)
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    output = next(each for each in tree.nodes if each.type == "OUTPUT_MATERIAL")
    tree.links.new(node.outputs[0], output.inputs[0])
    return plate, node


@pytest.mark.slow
def test_surf_rain_spray_a_floater_and_wet_sand_render_the_same(tmp_path):
    water = coast(resolution=40, frame_end=3, ocean={"whitecaps": 4}, preset="Beaufort 6")
    waves = water.waves
    waves.rain.enabled = waves.spray.enabled = True
    waves.spray.budget = 2000
    crate = box("Crate", (-3, 3), (-3, 3), (-1, 1))
    bpy.ops.waves.add_floater(object_name=crate.name)
    ensure_node_tree(bpy.data.materials["Sand"])
    bpy.ops.waves.add_wet_sand()
    light_from_the_side(80, centre=(20, 0)).render.use_motion_blur = True
    save(tmp_path / "home" / "beach.blend")
    bake(water)
    assert len(waves.baked.images) > 8 and waves.baked.wetness.users > 1
    assert_travels(tmp_path, [3, 1, 1.5, 2.75], [1, 3])


@pytest.mark.slow
def test_a_looping_horizon_and_the_other_outputs_play_the_same_in_each_scene(tmp_path):
    """The loop is longer than a page of packed frames. Time is stretched, and nothing saved."""
    scene = light_from_the_side(40)
    scene.render.frame_map_new = 50
    ocean = {"loop": True, "whitecaps": 4}
    sea = make_sea(size=400, resolution=16, frame_start=-2, frame_end=17, ocean=ocean)
    mesh = sea.waves.mesh
    mesh.use_horizon, mesh.finest_cell = True, 4
    mesh.viewport_vertices = mesh.render_vertices = 4000
    baked(sea)
    other = bpy.data.scenes.new("Other")
    for output in ("DISPLACE", "SHAPE_KEYS"):
        pond = plain_sea(size=48, resolution=16, output=output, ocean={"whitecaps": 0})
        pond.location.z = -len(output)
        baked(pond)
        if output == "SHAPE_KEYS":
            other.collection.objects.link(pond)
            scene.collection.objects.unlink(pond)
    assert_travels(tmp_path, [2, -9, 1, 16.5, 41], [12, 13, 41, -4], metres=2e-4)


@pytest.mark.slow
def test_a_linked_water_an_override_and_the_artists_own_files_come_along(tmp_path):
    home = tmp_path / "home"
    boat = sail(hull())
    water = plain_sea(boat, size=48, resolution=24, ocean={"loop": True, "whitecaps": 0})
    water.waves.output, water.waves.cache_directory = "DISPLACE", str(home / "disk" / "cache")
    plate, _ = sign("Plate", bpy.data.images.load(write_picture(home / "set" / "a.png", 0)), -16)
    cutter = box("Cutter", (-17, -15), (13, 15), (0, 9))
    plate.modifiers.new("Hole", "BOOLEAN").object = cutter
    bpy.context.scene.collection.objects.unlink(cutter)
    sign("Board", plate.active_material.node_tree.nodes[-1].image, -8)
    save(home / "set" / "set.blend")
    baked(water)
    bpy.ops.file.make_paths_relative()
    save(home / "set" / "set.blend")

    start_afresh()
    with bpy.data.libraries.load(str(home / "set" / "set.blend"), link=True) as (_, linked):
        linked.objects = ["Sea", "Plate", "Board"]
    group = bpy.data.collections.new("Set")
    for each in linked.objects[:2]:
        group.objects.link(each)
    instance = link("Instance")
    instance.instance_type, instance.instance_collection = "COLLECTION", group
    bpy.context.scene.collection.objects.link(linked.objects[2])
    board = linked.objects[2].override_create(remap_local_usages=True)
    board.location.y -= 3
    sign("Namesake", bpy.data.images.load(write_picture(home / "Set" / "a.png", 1)), 0)
    film = [write_picture(home / "film" / f"海_{n:03d}.png", n) for n in (2, 3, 4)]
    _, node = sign("Screen", bpy.data.images.load(film[0]), 8)
    node.image.source, node.image_user.frame_duration = "SEQUENCE", 3
    node.image_user.frame_offset = 1
    tiles = bpy.data.images.load(write_picture(home / "skin.1001.png", 5))
    tiles.source = "TILED"
    sign("Tiled", tiles, 16)
    light_from_the_side(48)
    save(home / "shots" / "shot.blend")
    bpy.data.use_autopack = True
    for blend in assert_travels(tmp_path, [1, 2.5, -7, 9], [1, 3], metres=2e-4):
        bpy.ops.wm.open_mainfile(filepath=str(blend))
        water = bpy.data.objects["Sea"]
        assert not bpy.data.libraries and water.waves.is_baked and not water.waves.cache_problem
        bpy.context.scene.collection.objects.link(water)
        activate(water)
        assert bpy.ops.waves.free_bake() == {"FINISHED"} and not water.modifiers


@pytest.fixture
def project(tmp_path):
    water = plain_sea(size=48, resolution=16, frame_end=1, ocean={"whitecaps": 0})
    water.name = "海"
    save(tmp_path / "home" / "shot.blend")
    baked(water)
    save(tmp_path / "home" / "shot.blend")
    return water


def add_mesh_cache(folder):
    """A triangle that a PC2 file lifts by 5 m."""
    header = b"POINTCACHE2\0" + np.array([1, 3, 0, 0x3F800000, 1], "<i4").tobytes()
    (folder / "flag.pc2").write_bytes(header + (np.eye(3) + (0, 0, 5)).astype("<f4").tobytes())
    flag = link("Flag", bpy.data.meshes.new("Flag"))
    flag.data.from_pydata(np.eye(3).tolist(), [], [(0, 1, 2)])
    modifier = flag.modifiers.new("Flutter", "MESH_CACHE")
    modifier.cache_format, modifier.filepath = "PC2", "//flag.pc2"


def add_alembic(path):
    """A cube that rises, played from an Alembic file."""
    cube = box("Cube")
    key_linearly(cube, "location", {1: 0, 5: 4}, 2)
    activate(cube)
    bpy.ops.wm.alembic_export(filepath=str(path), selected=True, end=5, as_background_job=False)
    bpy.data.objects.remove(cube)
    bpy.ops.wm.alembic_import(filepath=str(path), as_background_job=False)


def add_simulations():
    """A falling cloth and a falling node simulation, each baked to disk."""
    cloth = box("Cloth")
    cache = cloth.modifiers.new("Cloth", "CLOTH").point_cache
    cache.use_disk_cache, cache.frame_end = True, 5
    with bpy.context.temp_override(point_cache=cache, object=cloth):
        bpy.ops.ptcache.bake(bake=True)
    tree = NodeBuilder("Fall", GEOMETRY, GEOMETRY)
    start, end = (tree.group.nodes.new(f"GeometryNodeSimulation{s}") for s in ("Input", "Output"))
    start.pair_with_output(end)
    tree.group.links.new(tree.inputs[0], start.inputs[0])
    lowered = tree.set_position(start.outputs["Geometry"], "Offset", (0, 0, -1))
    tree.group.links.new(lowered, end.inputs["Geometry"])
    stone = box("Stone", z=(0, 1))
    modifier = stone.modifiers.new("Fall", "NODES")
    modifier.node_group = tree.finish(end.outputs[0])
    del tree.group["waves_made"]
    modifier.bake_directory = "//stone"
    if bpy.app.version >= (4, 3):
        modifier.bake_target = "DISK"
    bpy.context.scene.frame_end = 5
    activate(stone)
    bpy.context.view_layer.update()
    bpy.ops.object.simulation_nodes_cache_bake(selected=True)


@pytest.mark.slow
def test_a_file_that_cannot_be_packed_is_named_and_goes_in_a_folder(project, tmp_path):
    add_mesh_cache(tmp_path / "home")
    with pytest.raises(RuntimeError, match='"Flutter" of "Flag" cannot go inside.*as a folder'):
        bpy.ops.waves.pack_project(filepath=str(tmp_path / "sent" / "one.blend"))
    add_alembic(tmp_path / "home" / "cube.abc")
    add_simulations()
    expected = observe([5, 2], [])
    (blend,) = pack_and_move(tmp_path, ["folder"])
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    assert_same(observe([5, 2], []), expected)


@pytest.mark.slow
def test_the_command_tells_the_size_and_the_warnings_in_any_encoding(project, tmp_path):
    size = sum(each.stat().st_size for each in storage.attached_folder(project).glob("*.exr"))
    assert measure_bakes().files == size
    project.waves.ocean.seed += 1
    sign("Lost", bpy.data.images.load(write_picture(tmp_path / "lost.png", 0)), 0)
    (tmp_path / "lost.png").unlink()
    save(tmp_path / "home" / "shot.blend")
    before = contents(tmp_path / "home")
    command = sys.executable, "-m", "wave_addon", "pack", "home/shot.blend", "--out", "海.blend"
    said = run(*command, cwd=tmp_path, PYTHONPATH=ROOT, PYTHONIOENCODING="cp1252").stdout
    assert f"The bakes take {format_bytes(size)} of memory" in said
    assert r'The bake of "\u6d77" is out of date' in said
    assert 'The image "lost.png" is missing here too' in said
    assert (tmp_path / "海.blend").is_file() and contents(tmp_path / "home") == before


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("", "no place"),
        ("//", "not an empty folder"),
        ("//shot.blend", "part of the project itself"),
        ("//shot.blend1", "not an empty folder"),
        ("//other.blend", "exists already"),
        ("//other.blend/inside", "Cannot write to"),
        ("//cache.blend", "is a folder"),
        ("//" + "deep/" * 200, "characters too long"),
    ],
    ids=lambda text: text[:20],
)
def test_nothing_is_written_over(tmp_path, path, message):
    save(tmp_path / "home" / "shot.blend")
    (tmp_path / "home" / "shot.blend1").write_text("a backup")
    (tmp_path / "home" / "cache.blend").mkdir()
    (tmp_path / "home" / "other.blend").write_text("the artist's")
    before = contents(tmp_path)
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.waves.pack_project(filepath=path, overwrite=path == "//shot.blend")
    assert contents(tmp_path) == before


def test_what_cannot_work_is_refused_before_anything_is_copied(project, tmp_path, monkeypatch):
    def assert_refused(message):
        with pytest.raises(RuntimeError, match=message):
            bpy.ops.waves.pack_project(filepath=str(tmp_path / "one.blend"))
        assert [each.name for each in tmp_path.iterdir()] == ["home"]

    monkeypatch.setattr(job, "installed_memory", lambda: measure_bakes().files - 1)
    assert_refused("of memory.*this computer has.*Pack it as a folder")
    _, node = sign("Painted", bpy.data.images.new("Paint", 2, 2), 0)
    node.image.pixels[0] = 1
    assert_refused('"Paint" has changes that are not saved')
    activate(project)
    next(storage.attached_folder(project).glob("*.exr")).unlink()
    assert_refused('"海".*is missing')


@pytest.mark.parametrize("ending", ["cancelled", "killed"])
def test_a_job_that_ends_early_leaves_no_worker_and_no_file(tmp_path, monkeypatch, ending):
    workers, start = [], subprocess.Popen

    def start_and_note(*arguments, **options):
        workers.append(start(*arguments, **options))
        return workers[-1]

    monkeypatch.setattr(subprocess, "Popen", start_and_note)
    steps = job.pack_steps(tmp_path / "one.blend")
    next(each for each in steps if each.is_waiting)
    if ending == "killed":
        workers[0].kill()
        with pytest.raises(UserError, match="stopped.*If memory ran out"):
            run_to_end(steps)
    steps.close()
    assert workers[0].returncode and not list(tmp_path.iterdir())


def test_a_held_copy_is_awaited_and_what_stays_behind_is_named_and_still_found(
    tmp_path, monkeypatch
):
    picture = write_picture(tmp_path / "board.png", 0)
    save(tmp_path / "shot.blend")
    editor = bpy.context.scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    strips.new_image("Board", "//board.png", 1, 1)
    holds, rename = [PermissionError()] * 2, Path.rename

    def rename_when_free(path, target):
        if holds:
            raise holds.pop()
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_when_free)
    (warning,) = run_to_end(job.pack_steps(tmp_path / "copy"))
    assert f'"{picture}" was not copied' in warning and not holds
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "copy" / "shot.blend"))
    assert [Path(each) for each in bpy.utils.blend_paths(absolute=True)] == [Path(picture)]
