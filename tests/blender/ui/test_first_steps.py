"""An ocean in one step, presets that show, Quality, the range, examples and wet sand."""

import bpy
import numpy as np
import pytest
from blender_scenes import activate, baked, hull, make_sea, make_water, sail, surface
from check_scenes import cure

from wave_addon.blender.ui.waves.presets import library


def recommended_water(size):
    bpy.ops.mesh.primitive_plane_add(size=size)
    bpy.ops.waves.make_water(use_recommended=True)
    return bpy.context.object


def shown(water, frame):
    bpy.context.scene.frame_set(frame)
    return surface(water, frame)


@pytest.mark.parametrize(("size", "unit"), [(200, 1), (200, 0.01), (12, 1)])
def test_add_ocean_gives_a_moving_sea_with_nothing_to_mend(size, unit):
    bpy.context.scene.unit_settings.scale_length = unit
    assert bpy.ops.waves.add_ocean(size=size) == {"FINISHED"}
    water = bpy.context.object
    first, later = shown(water, 1) * unit, shown(water, 12) * unit
    assert np.ptp(first[:, 0]) == pytest.approx(size, rel=0.03)
    assert size / 500 < np.ptp(first[:, 2]) < size / 20
    assert np.std(later[:, 2] - first[:, 2]) > 0.3 * np.std(first[:, 2])
    assert water.waves.findings == () and water.waves.estimated_size < 2e9


def test_a_preset_shows_over_an_empty_bake():
    water = make_water(size=100)
    assert "Nothing makes waves" in water.waves.findings[0]
    bpy.ops.waves.bake()
    bpy.context.window_manager.waves_sea = "Beaufort 5"
    assert np.ptp(shown(water, 2)[:, 2]) > 1
    assert not [each for each in water.waves.findings if "Nothing makes waves" in each]


def test_a_preset_on_the_default_plane_is_cured_with_one_button():
    water = recommended_water(2)
    bpy.ops.waves.apply_preset(name="Beaufort 5")
    cure(water, "too small")


def test_every_built_in_preset_has_a_description_and_a_small_picture_of_its_own():
    entries = library().built_in_entries()
    assert all(each.preset.description for each in entries)
    pictures = [each.thumbnail.read_bytes() for each in entries]
    assert len(set(pictures)) == len(entries) and max(map(len, pictures)) < 12_000


def test_the_range_follows_the_scene_until_it_is_set():
    scene, water = bpy.context.scene, recommended_water(40)
    settings = water.waves
    bpy.ops.waves.apply_preset(name="Beaufort 3")
    settings.resolution, settings.ocean.whitecaps = 32, 0
    scene.frame_start, scene.frame_end = 300, 303
    baked(water)
    assert settings.baked.summary.startswith("Frames 300 to 303") and not settings.is_out_of_date
    scene.frame_start, scene.frame_end = 301, 302
    assert not settings.is_out_of_date
    scene.frame_start, scene.frame_end = 300, 305
    assert settings.frame_end == 305 and settings.is_out_of_date
    settings.frame_end = 304
    scene.frame_start = 1
    assert (settings.frame_start, settings.frame_end, settings.use_scene_range) == (300, 304, False)


def test_a_script_keeps_its_range_and_its_resolution():
    bpy.ops.mesh.primitive_plane_add(size=900)
    bpy.ops.waves.make_water()
    bpy.ops.waves.apply_preset(name="Beaufort 2")
    bpy.context.scene.frame_end = 400
    settings = bpy.context.object.waves
    assert settings.estimated_size and (settings.frame_end, settings.resolution) == (250, 512)


@pytest.mark.parametrize("scale", [0.05, 1, 30])
@pytest.mark.parametrize(("quality", "cells"), [("DRAFT", 12), ("GOOD", 32), ("FINAL", 64)])
def test_quality_gives_a_boat_of_any_size_its_cells(scale, quality, cells):
    water = make_water(sail(hull(scale=scale)), size=100 * scale)
    water.waves.quality = quality
    assert cells <= 8 * water.waves.resolution / 100 < 2 * cells


def test_quality_follows_the_scene_into_the_bake_until_a_resolution_is_set():
    water = make_sea(preset="Beaufort 4", size=50, frame_end=1)
    water.waves.quality = "DRAFT"
    before = water.waves.resolution
    water.scale *= 8
    assert len(baked(water, 1)) == (water.waves.resolution + 1) ** 2 > (before + 1) ** 2
    assert not water.waves.is_out_of_date
    water.waves.resolution = 20
    assert len(baked(water, 1)) == 21**2 and water.waves.quality == "CUSTOM"


def test_an_example_from_the_menu_opens_with_its_waves():
    bpy.ops.waves.add_example(name="ocean", use_preview=True)
    water = next(each for each in bpy.context.scene.objects if each.waves.is_water)
    assert np.ptp(shown(water, 3)[:, 2]) > 1


def test_wet_sand_gives_bare_ground_a_material():
    bpy.ops.mesh.primitive_plane_add(size=30, rotation=(0.1, 0, 0))
    ground, water = bpy.context.object, make_water()
    bpy.ops.waves.add_terrain(object_name=ground.name)
    activate(water)
    assert bpy.ops.waves.add_wet_sand() == {"FINISHED"}
    nodes = ground.active_material.node_tree.nodes
    (output,) = (each for each in nodes if each.type == "OUTPUT_MATERIAL")
    shader = output.inputs[0].links[0].from_node
    assert shader.inputs["Base Color"].links[0].from_node.node_tree.name == "Waves Wet Sand"
