"""The Add Boat button finds the whole boat, floats it, guesses its waterline and measures it."""

import bpy
import numpy as np
import pytest
from blender_scenes import (
    activate,
    evaluated,
    hull,
    link,
    make_sea,
    make_water,
    sail,
    surface,
)
from boat_models import FISHING_BOAT, import_boat
from check_scenes import cure

from wave_addon.blender.checks.lists import whole_of
from wave_addon.blender.checks.sketch.assemblies import assemblies_round
from wave_addon.blender.demos.boat import LINES, add_launch
from wave_addon.blender.jobs.status import read_as_shown
from wave_addon.blender.ui.common import overview


def press_add_boat(water, *selected):
    activate(selected[0])
    for each in selected:
        each.select_set(True)
    assert bpy.ops.waves.add_boat(use_recommended=True) == {"FINISHED"}
    return water.waves.boats[-1]


def block(name, location, size):
    bpy.ops.mesh.primitive_cube_add(size=1, location=location, scale=size)
    bpy.context.object.name = name
    return bpy.context.object


def places(objects, frame):
    return np.array([evaluated(each, frame).matrix_world for each in objects])


def figures(water):
    overview.invalidate()
    return overview.overview_of(water).boat_figures(water)


@pytest.mark.parametrize("clicked", ["Boat", "Mast", "Rudder", "all"])
def test_loose_parts_become_one_boat_and_stay_where_they_are(clicked):
    parts = [hull(), block("Mast", (0, 0, 2), (0.2, 0.2, 4))]
    parts.append(block("Rudder", (-3.9, 0, -0.3), (0.6, 0.1, 0.9)))
    buoy, before = block("Buoy", (0, 9, 0), (1, 1, 1)), places(parts, 1)
    water = make_water()
    boat = press_add_boat(water, *(e for e in parts if clicked in (e.name, "all")))
    assert len(water.waves.boats) == 1 and set(boat.object.children) == set(parts)
    assert buoy.parent is None and bpy.context.object == boat.object
    assert boat.floats and boat.waterline == 0 and boat.use_auto_lifetimes
    np.testing.assert_allclose(places(parts, 1), before, atol=1e-6)


def test_the_warning_about_an_unlisted_boat_adds_it_whole():
    parts = {hull(), block("Mast", (0, 0, 2), (0.2, 0.2, 4))}
    water = make_sea(preset="Beaufort 3", size=48, resolution=256)
    cure(water, '"Boat" lies in the water', "add it to the Boats")
    assert set(water.waves.boats[0].object.children) == parts


@pytest.mark.parametrize("clicked", [0, 1])
@pytest.mark.parametrize("ground", [((0, 4.9, 0), (60, 7, 6)), ((0, 0, -2), (90, 40, 8))])
def test_a_quay_or_a_basin_is_no_part_of_the_boat(ground, clicked):
    parts = [hull(), block("Mast", (0, 0, 2), (0.2, 0.2, 4))]
    block("Ground", *ground)
    assert set(press_add_boat(make_water(size=200), parts[clicked]).object.children) == set(parts)


def test_a_light_that_was_clicked_by_mistake_is_refused():
    water, light = make_water(), link("Lamp", bpy.data.lights.new("Lamp", "POINT"))
    with pytest.raises(RuntimeError, match='"Lamp" is a light'):
        press_add_boat(water, light)


def test_two_selected_boats_stay_two():
    first, second = hull("First"), hull("Second")
    second.location.y = 6
    water = make_water()
    press_add_boat(water, first, second)
    assert {each.object for each in water.waves.boats} == {first, second}


def test_a_rail_that_is_wider_than_the_hull_is_not_taken_for_it():
    launch, water = add_launch("Launch", colour=(1, 0, 0)), make_water()
    assert press_add_boat(water, launch.children[0]).waterline == 0
    assert figures(water).draught == pytest.approx(LINES.draught, abs=0.05)
    bpy.ops.waves.remove_boat()
    launch.location.z = 3
    assert press_add_boat(water, launch).waterline == pytest.approx(3, abs=0.25)


def test_a_script_still_lists_just_what_it_names():
    boat, mast = hull(), block("Mast", (0, 0, 2), (0.2, 0.2, 4))
    boat.location.z = 1
    entry = make_water(boat).waves.boats[0]
    assert entry.object == boat and not entry.floats and not boat.constraints and not mast.parent


def test_the_panel_has_the_length_the_draught_and_the_speed():
    water = make_water()
    boat = press_add_boat(water, sail(hull(size=(8, 2.5, 0.6), heading=0.0), speed=4))
    found = figures(water)
    assert (found.length, found.draught, found.speed) == pytest.approx((8, 0.6, 4), rel=0.03)
    boat.waterline = 0.25
    assert figures(water).draught == pytest.approx(0.85, rel=0.03)


def test_the_remove_button_undoes_the_add_button():
    boat = sail(hull())
    boat.location.z = 2
    water, before = make_water(), places([boat], 2)
    objects = set(bpy.data.objects)
    assert press_add_boat(water, boat).waterline > 1.4
    bpy.ops.waves.remove_boat(stop_floating=True)
    water.waves.preview = False
    assert not water.waves.floaters and not boat.constraints[:]
    assert {each for each in set(bpy.data.objects) - objects if each.type == "EMPTY"} == set()
    np.testing.assert_array_equal(places([boat], 2), before)


@pytest.mark.parametrize("size", [200, 2])
def test_every_part_of_the_fishing_boat_leads_to_all_of_it(size):
    parts = import_boat(FISHING_BOAT)
    source = read_as_shown(make_water(size=size))
    for part in parts:
        (assembly,) = assemblies_round(source, [part])
        assert set(whole_of(source, assembly)) == set(parts), part.name


@pytest.mark.parametrize("is_parented", [True, False])
def test_the_fishing_boat_floats_in_one_piece(is_parented):
    parts, empty = import_boat(FISHING_BOAT), link("Rig")
    for each in parts if is_parented else ():
        each.parent = empty
    water = make_sea(preset="Beaufort 4", size=100, resolution=128)
    boat = press_add_boat(water, *(parts[:1] if is_parented else parts))
    assert len(water.waves.boats) == len(water.waves.floaters) == 1 and boat.waterline == 0
    assert (boat.object == empty) == is_parented
    sail(boat.object, first=1, speed=3)
    before = places(parts, 3)
    assert bpy.ops.waves.bake() == {"FINISHED"}
    moves = places(parts, 3) @ np.linalg.inv(before)
    assert np.abs(moves[0] - np.eye(4)).max() > 1e-3
    np.testing.assert_allclose(moves, moves[[0] * len(moves)], atol=2e-3)


# The height (m) of each model's lowest deck or gunwale, or of the top of its floats.
@pytest.mark.parametrize(
    ("name", "deck"),
    [
        ("WAM-V-Base_converted.glb", 0.42),
        ("kenney/boat-row-small.glb", 0.6),
        ("kenney/boat-speed-a.glb", 0.7),
        ("kenney/boat-tug-a.glb", 0.8),
        ("kenney/ship-cargo-a.glb", 1.1),
    ],
)
def test_a_model_that_stands_on_its_keel_is_sunk_to_a_likely_draught(name, deck):
    parts, water = import_boat(name), make_water()
    boat = press_add_boat(water, parts[-1])
    assert {boat.object, *boat.object.children_recursive} == set(parts)
    assert 0.2 * deck < -surface(parts[0], 1)[:, 2].min() < 0.7 * deck
    assert not [each for each in water.waves.findings if "clear of" in each]


@pytest.mark.parametrize(
    ("name", "bow"),
    [
        (FISHING_BOAT, (0, 1)),
        ("WAM-V-Base_converted.glb", (1, 0)),
        ("kenney/boat-row-small.glb", (0, -1)),
        ("kenney/boat-speed-a.glb", (0, -1)),
        ("kenney/boat-tug-a.glb", (0, -1)),
        ("kenney/ship-cargo-a.glb", (0, -1)),
    ],
)
def test_a_model_goes_along_a_curve_bow_first(name, bow):
    parts, water = import_boat(name), make_water(size=100)
    boat = press_add_boat(water, parts[0])
    before = places(parts[:1], 1)[0]
    bpy.ops.curve.primitive_nurbs_path_add(radius=20)  # along +X
    boat.curve = bpy.context.object
    turn = places(parts[:1], 20)[0] @ np.linalg.inv(before)
    np.testing.assert_allclose(turn[:2, :2] @ bow, (1, 0), atol=0.03)


def test_loose_parts_with_keys_of_their_own_are_sunk_together():
    parts = [hull(), block("Mast", (0, 0, 2), (0.2, 0.2, 4))]
    for each in parts:
        sail(each).location.z += 2
    before = places(parts, 3)
    boat = press_add_boat(make_water(), parts[1])
    before[:, 2, 3] -= boat.waterline
    assert 1.5 < boat.waterline < 2.2
    np.testing.assert_allclose(places(parts, 3), before, atol=1e-5)
