"""Baking and freeing on disks that hold files, have no links or locks, or ignore case."""

import errno
import math
import sys

import bpy
import pytest
from blender_scenes import (
    assert_same_waves,
    baked,
    cache_files,
    make_sea,
    make_water,
    reopen,
    save,
    surface,
)
from other_systems import forbid_hard_links, guard_open_files, scan_files, spell_otherwise
from processes import ROOT, run

from wave_addon.bake.formats import held_files, locks
from wave_addon.bake.formats.cache import Cache
from wave_addon.blender.jobs import bake


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(held_files, "PATIENCE", 0.05)
    monkeypatch.setattr(held_files, "DELETING_PATIENCE", 0.05)


def stop_half_way(water, folder):
    steps, before = bake.bake_steps(water, bpy.context.scene), len(cache_files(folder))
    while len(cache_files(folder)) < before + 3:
        next(steps)
    steps.close()


def test_a_scanner_that_holds_every_file_for_a_moment_stops_nothing(
    plain_wake, water, tmp_path, monkeypatch
):
    tries = scan_files(monkeypatch, tmp_path)
    stop_half_way(water, tmp_path)
    assert_same_waves(baked(water), plain_wake)
    assert len(cache_files(tmp_path)) == 6
    assert max(tries.values()) > 2
    bpy.ops.waves.free_bake()
    assert not list((tmp_path / "cache").iterdir())


def test_a_file_that_stays_held_is_named_and_the_last_bake_stands(
    plain_wake, water, tmp_path, monkeypatch, impatient
):
    baked(water)
    water.waves.boats[0].strength = 0.5
    with monkeypatch.context() as patch:
        scan_files(patch, tmp_path, math.inf, ".exr")
        with pytest.raises(RuntimeError, match=r'another program may be holding "wakes?_\d+.exr'):
            bpy.ops.waves.bake()
    assert_same_waves(surface(water), plain_wake)
    assert baked(water)[:, 2].std() == pytest.approx(plain_wake[:, 2].std() / 2, rel=0.1)
    assert len(cache_files(tmp_path)) == 6


def test_what_free_bake_could_not_delete_goes_with_the_next_bake(
    water, tmp_path, monkeypatch, impatient
):
    baked(water)
    with monkeypatch.context() as patch:
        scan_files(
            patch, tmp_path / "cache", math.inf, ("_0002.exr", *(f"{n:x}" for n in range(16)))
        )
        assert bpy.ops.waves.free_bake() == {"FINISHED"}
    assert sorted(each.suffix for each in cache_files(tmp_path)) == [".exr", ".json"]
    water.waves.boats[0].strength = 0.5
    baked(water)
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_no_file_is_renamed_or_deleted_while_the_add_on_has_it_open(
    water, output, tmp_path, monkeypatch, impatient
):
    refused = guard_open_files(monkeypatch)
    water.waves.output = output
    stop_half_way(water, tmp_path)
    baked(water)
    water.waves.boats[0].strength = 0.5
    water.waves.workers = 2
    baked(water)
    bpy.ops.waves.free_bake()
    assert not refused
    assert not list((tmp_path / "cache").iterdir())


def test_without_hard_links_frames_are_still_reused_and_brought_to_the_file(
    boat, tmp_path, monkeypatch
):
    forbid_hard_links(monkeypatch)
    water = make_sea(boat)
    baked(water)
    path = save(tmp_path / "shot.blend")
    water.waves.boats[0].strength = 0.5
    solved = []
    write = Cache.write
    monkeypatch.setattr(
        Cache, "write", lambda c, layer, *rest: (solved.append(layer), write(c, layer, *rest))
    )
    expected = baked(water)
    assert solved and not any(layer.is_ocean for layer in solved)
    assert_same_waves(surface(reopen(save(path))), expected)
    assert {each.stat().st_nlink for each in cache_files(tmp_path)} == {1}


def test_on_a_share_without_locks_a_bake_resumes_but_spares_one_that_is_running(
    plain_wake, water, tmp_path, monkeypatch
):
    def refuse(file):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locks, "_lock", refuse)
    stop_half_way(water, tmp_path)
    running = bake.bake_steps(water, bpy.context.scene)
    while len(cache_files(tmp_path)) < 5:
        next(running)
    (folder,) = (tmp_path / "cache").iterdir()
    assert_same_waves(baked(water), plain_wake)
    assert len(cache_files(folder)) == 5
    running.close()


def test_a_file_opened_in_another_case_is_the_same_file(boat, tmp_path, monkeypatch):
    expected = baked(make_water(boat))
    path = save(tmp_path / "Shots" / "shot.blend")
    water = reopen(spell_otherwise(monkeypatch, path.parent, "SHOTS") / path.name)
    assert_same_waves(surface(water), expected)
    water.waves.boats[0].strength = 0.5
    baked(water)
    bpy.ops.wm.save_mainfile()
    assert len(cache_files(path.parent)) == 6
    bpy.ops.waves.free_bake()
    assert not cache_files(path.parent)


def test_waters_whose_names_differ_only_in_case_or_accents_share_no_path(boat, tmp_path):
    for name in ("Sea", "sea", "Se\u0301a", "S\u00e9a", "CON", "海"):
        water = make_water(boat, cache_directory=str(tmp_path), resolution=16)
        water.name = name
        baked(water)
    paths = [str(each.relative_to(tmp_path)) for each in cache_files(tmp_path)]
    assert len({each.casefold() for each in paths}) == 36
    assert all(each.isascii() for each in paths)


def test_a_cache_path_that_is_too_long_is_named_before_the_bake(water, tmp_path):
    water.waves.cache_directory = str(tmp_path.joinpath(*["folder" * 20] * 6))
    assert any("too long" in each for each in water.waves.findings)
    with pytest.raises(RuntimeError, match=r"Cache folder .* \d+ characters too long"):
        bpy.ops.waves.bake()
    assert not list(tmp_path.iterdir())


def test_a_drive_of_windows_is_refused_elsewhere_and_makes_no_folder(water, tmp_path):
    save(tmp_path / "shot.blend")
    water.waves.cache_directory = "Z:\\cache" if sys.platform != "win32" else "//what?"
    with pytest.raises(RuntimeError, match="Cache folder .* cannot be used: .*Windows"):
        bpy.ops.waves.bake()
    assert [each.name for each in tmp_path.iterdir()] == ["shot.blend"]


@pytest.mark.parametrize(
    "left", ["blender_tx/{stem}.exr.8f3a.tx", ".DS_Store", "Thumbs.db", "._{stem}.exr"]
)
def test_free_bake_takes_what_other_programs_left_in_the_cache(water, tmp_path, left):
    baked(water)
    image = cache_files(tmp_path)[0]
    litter = image.parent / left.format(stem=image.stem)
    litter.parent.mkdir(exist_ok=True)
    litter.write_bytes(b"litter")
    bpy.ops.waves.free_bake()
    assert not list((tmp_path / "cache").iterdir())


def test_free_bake_spares_the_texture_cache_of_another_image(water, tmp_path):
    baked(water)
    other = cache_files(tmp_path)[0].parent / "blender_tx" / "plate_0001.exr.8f3a.tx"
    other.parent.mkdir()
    other.write_bytes(b"the artist's")
    bpy.ops.waves.free_bake()
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [other]


def test_no_text_is_read_or_written_in_the_systems_own_encoding(tmp_path):
    """That is cp1252 on most Windows machines, and cannot hold 海."""
    script = """
import os, bpy, wave_addon
wave_addon.register()
bpy.ops.mesh.primitive_plane_add(size=64)
water = bpy.context.object
water.name = "海"
bpy.ops.waves.make_water()
bpy.ops.waves.apply_preset(name="Beaufort 4")
water.waves.resolution, water.waves.frame_end = 16, 2
bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("shot.blend"))
bpy.ops.waves.save_preset(name="海")
bpy.ops.waves.apply_preset(name="海")
bpy.ops.waves.export_farm_job()
bpy.ops.waves.bake()
bpy.ops.wm.save_mainfile()
bpy.ops.waves.free_bake()
print("FREED")
"""
    command = sys.executable, "-X", "warn_default_encoding", "-W", "always::EncodingWarning"
    done = run(*command, "-c", ascii_only(script), cwd=tmp_path, PYTHONPATH=ROOT)
    assert "FREED" in done.stdout
    assert not [line for line in done.stderr.splitlines() if "wave_addon" in line]


def ascii_only(script):
    return script.encode("ascii", "backslashreplace").decode()
