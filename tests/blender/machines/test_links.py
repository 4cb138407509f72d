"""Projects that are reached through linked folders, and waters that are linked into shots."""

import bpy
import pytest
from blender_scenes import (
    assert_same_waves,
    baked,
    cache_files,
    make_water,
    reopen,
    save,
    start_afresh,
    surface,
)
from processes import evaluated_relief


def folders(root):
    return {each.parent for each in cache_files(root)}


@pytest.fixture
def names(tmp_path):
    """A .blend file's real path, and its path through a link to its folder."""
    real = tmp_path / "disk" / "show" / "shots"
    real.mkdir(parents=True)
    (tmp_path / "current").symlink_to(real, target_is_directory=True)
    return real / "shot.blend", tmp_path / "current" / "shot.blend"


@pytest.mark.parametrize("cache", ["//../cache", "//cache"])
def test_a_bake_through_a_linked_folder_plays_by_either_name(plain_wake, boat, names, cache):
    water = make_water(boat, cache_directory=cache)
    save(names[1])
    assert_same_waves(baked(water), plain_wake)
    save(names[1])
    for name in names:
        assert evaluated_relief(name, "Sea") > 0.1
        assert not reopen(name).waves.cache_problem


def test_a_bake_by_the_real_name_is_found_through_a_link(plain_wake, boat, names, tmp_path):
    water = make_water(boat, cache_directory="//../cache")
    save(names[0])
    baked(water)
    save(names[0])
    water = reopen(names[1])
    assert_same_waves(surface(water), plain_wake)
    assert not water.waves.cache_problem
    bpy.ops.waves.free_bake()
    assert not cache_files(tmp_path / "disk")


def test_a_cache_folder_that_is_a_link_keeps_the_project_movable(plain_wake, boat, tmp_path):
    (tmp_path / "scratch").mkdir()
    water = make_water(boat)
    path = save(tmp_path / "show" / "shot.blend")
    (path.parent / "waves_cache").symlink_to(tmp_path / "scratch", target_is_directory=True)
    baked(water)
    save(path)
    (tmp_path / "archive").mkdir()
    moved = path.parent.rename(tmp_path / "archive" / "show") / path.name
    assert_same_waves(surface(reopen(moved)), plain_wake)


def link_into_shot(library, shot):
    start_afresh()
    with bpy.data.libraries.load(str(library), link=True) as (_, wanted):
        wanted.objects = ["Sea"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    return save(shot)


def test_a_library_that_is_baked_again_keeps_one_cache_and_its_shot_plays_that(boat, tmp_path):
    baked(make_water(boat))
    library, shot = save(tmp_path / "assets" / "sea.blend"), tmp_path / "shots" / "010.blend"
    link_into_shot(library, shot)
    for strength in (0.8, 0.6, 0.4):
        water = reopen(library)
        water.waves.boats[0].strength = strength
        expected = baked(water)
        save(library)
        assert_same_waves(surface(reopen(shot)), expected)
        save(shot)
    assert len(folders(tmp_path)) == 1


def test_a_shot_that_appended_the_water_keeps_its_bake(plain_wake, boat, tmp_path):
    baked(make_water(boat))
    library = save(tmp_path / "assets" / "sea.blend")
    start_afresh()
    with bpy.data.libraries.load(str(library)) as (_, wanted):
        wanted.objects = ["Sea"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    shot = save(tmp_path / "shots" / "010.blend")
    water = reopen(library)
    water.waves.boats[0].strength = 0.5
    baked(water)
    save(library)
    assert_same_waves(surface(reopen(shot)), plain_wake)


def test_saving_a_shot_without_its_linked_water_leaves_the_librarys_cache(
    plain_wake, boat, tmp_path
):
    baked(make_water(boat))
    library = save(tmp_path / "assets" / "sea.blend")
    shot = link_into_shot(library, tmp_path / "shots" / "010.blend")
    linked = reopen(shot)
    bpy.data.objects.remove(linked)
    save(shot)
    assert_same_waves(surface(reopen(library)), plain_wake)
