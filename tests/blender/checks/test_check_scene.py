"""Checks of the sea, the coast, rigs and the scene's settings, and how findings are told."""

import math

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
    make_water,
    mesh_object,
    sail,
    surface,
)
from check_scenes import add, cure, only_finding
from coast_scenes import beach, box, falling_rock

from wave_addon.blender.checks.finding import gist
from wave_addon.blender.demos import DEMOS
from wave_addon.blender.jobs import findings
from wave_addon.blender.jobs.bake import bake_steps
from wave_addon.blender.scene.dependencies import keyed_curves
from wave_addon.blender.ui.common import overview


def ground(height, name="Ground"):
    x, y = np.meshgrid(*[np.linspace(-50, 50, 51)] * 2)
    index = np.arange(x.size).reshape(x.shape)
    faces = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1)
    points = np.stack([x, y, np.clip(height(x, y), -6, 3)], -1).reshape(-1, 3)
    return mesh_object(name, points, faces.reshape(-1, 4).tolist())


def coast(land, **ocean):
    return add(make_sea(ocean=ocean), "terrain", land)


@pytest.mark.parametrize("name", DEMOS)
def test_the_examples_have_no_finding(name):
    bpy.ops.waves.add_example(name=name)
    water = bpy.context.object
    for frame in (1, bpy.context.scene.frame_end):
        bpy.context.scene.frame_set(frame)
        assert water.waves.findings == ()


@pytest.mark.parametrize("turn", [0, 130, -90])
def test_a_swell_that_goes_out_to_sea_is_turned_to_the_shore(turn):
    onshore = math.radians(turn)
    land = ground(lambda x, y: 0.1 * (x * math.cos(onshore) + y * math.sin(onshore) - 10))
    water = coast(land, wind_direction=onshore, swell_height=1, swell_direction=onshore + 3)
    cure(water, 'swell heads away from the shore of "Ground"')
    assert water.waves.ocean.swell_direction == pytest.approx(onshore, abs=0.05)


def test_so_are_the_wind_and_the_simple_swell():
    water = coast(beach(), wind_direction=3)
    cure(water, "The wind heads away")
    water.waves.ocean.enabled = False
    water.waves.shore.swell_height, water.waves.shore.swell_direction = 1, 3
    cure(water, "The swell heads away")


@pytest.mark.parametrize(
    ("height", "ocean"),
    [
        (lambda x, y: x / 10, dict(wind_direction=3, swell_height=1, swell_direction=0)),
        (lambda x, y: x / 10, dict(wind_direction=math.pi / 2)),
        (lambda x, y: 2 - np.hypot(x - 20, y) / 8, dict(wind_direction=3)),
        (lambda x, y: np.hypot(x - 5, y) / 10 - 3, dict(wind_direction=3)),
    ],
    ids=["offshore wind on a swell", "along the shore", "an island", "a lake"],
)
def test_a_sea_that_reaches_a_shore_is_left_alone(height, ocean):
    assert coast(ground(height), **ocean).waves.findings == ()


def test_moving_the_shore_changes_the_finding():
    water = coast(land := beach())
    assert water.waves.findings == ()
    land.rotation_euler.z = math.pi
    assert only_finding(water, "heads away", "180°")


def river(height, direction=0.0):
    water = make_water(size=96, current_speed=2, current_direction=direction)
    water.waves.rain.enabled = True
    return add(water, "terrain", ground(height, "Banks"))


def test_a_current_across_a_straight_river_is_turned_along_it():
    water = river(lambda x, y: abs(y - x) / 2 - 6)
    cure(water, 'Current runs into the bank of "Banks"')
    assert water.waves.current_direction == pytest.approx(math.pi / 4, abs=0.01)


def test_a_current_in_a_bend_is_named_and_one_past_an_islet_is_not():
    bend = river(lambda x, y: abs(np.hypot(x + 48, y - 48) - 50) - 8)
    assert only_finding(bend, "follows no bend").cure is None
    bpy.data.batch_remove(list(bpy.data.objects))
    assert river(lambda x, y: 2 - np.hypot(x, y) / 4).waves.findings == ()


def test_a_current_in_a_water_that_is_bent_itself_is_named():
    turns = np.exp(1j * np.linspace(0, np.pi / 2, 9))[:, None] * (40, 50)
    points = np.column_stack([turns.real.ravel(), turns.imag.ravel(), np.zeros(18)])
    ribbon = mesh_object("River", points, [(n, n + 1, n + 3, n + 2) for n in range(0, 16, 2)])
    water = make_water(mesh=ribbon, current_speed=2)
    water.waves.rain.enabled = True
    only_finding(water, 'runs into the side of "River"')


def test_the_default_plane_is_widened_for_its_sea():
    water = make_sea(size=2, resolution=256)
    water.location, camera = (5, 0, 3), link("Camera", parent=water)
    camera.location = (1, 1, 1)
    cure(water, '"Sea" is 2 m across, too small for waves')
    corners = surface(water)
    np.testing.assert_allclose(corners.mean(axis=0), (5, 0, 3), atol=1e-3)
    assert 150 < np.ptp(corners[:, 0]) < 400
    np.testing.assert_allclose(camera.matrix_world.translation, (6, 1, 4), atol=1e-4)


def test_a_range_is_named_only_when_the_scene_has_outgrown_it():
    scene, water = bpy.context.scene, make_sea()
    assert water.waves.frame_end < scene.frame_end and water.waves.findings == ()
    scene.frame_end = 400
    water.waves.frame_start, water.waves.resolution = 2, 64
    cure(water, "bakes frames 2 to 3", "plays 1 to 400")
    assert (water.waves.frame_start, water.waves.frame_end) == (1, 400)
    scene.frame_end = 500
    assert water.waves.frame_end == 500 and water.waves.findings == ()
    water.waves.frame_end = 400
    scene.frame_start = 0
    only_finding(water, "plays 0 to 500")
    water.waves.ocean.loop = True
    assert water.waves.findings == ()


def test_gravity_is_named_unless_it_is_the_earths():
    scene, water = bpy.context.scene, make_sea()
    scene.gravity.z = -1.62
    only_finding(water, "gravity")
    scene.unit_settings.scale_length = 0.5
    for scene.gravity.z in (-9.81, -19.62):
        assert not [each for each in water.waves.findings if "gravity" in each]


def test_keys_on_a_setting_that_is_read_once_are_named():
    water = make_sea()
    key_linearly(water.waves.ocean, "wind_speed", {1: 8, 3: 9})
    assert water.waves.findings == ()
    keyed_curves(water)[0].data_path = "waves.depth"
    only_finding(water, 'Depth (m) of "Sea" is keyed')


def test_rigid_bodies_are_baked_first():
    bpy.context.scene.frame_end = 20
    activate(rock := box("Rock", (0, 3), (0, 3), (0.2, 3)))
    bpy.ops.rigidbody.object_add()
    cure(add(make_water(), "splash", rock), 'rigid body physics of "Rock" has no baked cache')


def rigged(bones, keyed):
    rig, body = link("Rig", bpy.data.armatures.new("Rig")), hull("Whale")
    activate(rig)
    bpy.ops.object.mode_set(mode="EDIT")
    parent = None
    for name in bones:
        bone = rig.data.edit_bones.new(name)
        bone.tail, bone.parent, parent = (0, 1, 0), parent, bone
        body.vertex_groups.new(name=name).add(range(len(body.data.vertices)), 1, "ADD")
    bpy.ops.object.mode_set(mode="OBJECT")
    body.modifiers.new("Armature", "ARMATURE").object = rig
    key_linearly(rig.pose.bones[keyed], "location", {1: 0, 9: 2}, 0)
    return body


def test_a_body_that_bends_is_named_and_one_that_a_rig_carries_is_not():
    assert make_water(rigged(["Root", "Tail"], "Root")).waves.findings == ()
    bpy.data.batch_remove(list(bpy.data.objects))
    only_finding(make_water(rigged(["Root", "Tail"], "Tail")), '"Whale" changes shape by the arm')


def test_a_flag_does_not_make_its_boat_bend_but_a_cloth_hull_does():
    boat = sail(hull())
    box("Flag", (0, 1), (0, 0.01), (0.5, 1), boat).modifiers.new("Cloth", "CLOTH")
    water = make_water(boat)
    assert water.waves.findings == ()
    boat.modifiers.new("Cloth", "CLOTH")
    cache, shape = water.waves.findings
    assert 'cloth physics of "Boat"' in cache and '"Boat" changes shape' in shape


def test_ground_that_a_constraint_moves_is_named():
    water = coast(land := beach())
    land.constraints.new("COPY_LOCATION").target = link("Handle")
    assert water.waves.findings == ()
    sail(land.constraints[0].target, speed=0.1)
    only_finding(water, '"Beach" moves by a constraint')


def spray_as_shape_keys():
    water = make_sea(output="SHAPE_KEYS")
    water.waves.spray.enabled = True
    return water


def late_poke():
    water = make_water()
    bpy.ops.waves.add_poke(x=0, y=0, frame=90, radius=4)
    return water


def moved(obj, *place):
    obj.location = place
    return obj


EARLY = {
    "Nothing makes waves": make_water,
    "carry only": lambda: make_sea(size=2000, preset="Beaufort 3"),
    "no spray": spray_as_shape_keys,
    "Every poke comes after": late_poke,
    "lies beside the water": lambda: coast(moved(box(), 99, 0, 0)),
    "never touches": lambda: add(make_water(), "splash", moved(falling_rock(lands=90), 0, 0, 0)),
    "is on land": lambda: add(coast(box()), "splash", moved(link("Drip"), 7, 0, 0)),
    "never comes onto": lambda: add(make_water(), "stirrer", moved(sail(hull()), 0, 90, 0)),
    "is not over the water": lambda: add(make_water(), "floater", moved(hull(), 0, 90, 0)),
}


@pytest.mark.parametrize("words", EARLY)
def test_what_a_bake_would_say_is_said_before_it_and_only_once(words):
    water = EARLY[words]()
    water.waves.shore.enabled = False
    message = only_finding(water, words).message
    baked(water)
    assert water.waves.baked.warnings == message


def test_a_bake_warns_before_it_reads_the_animation(water, boat):
    boat.location.z, said, frames = 3, [], []
    bpy.app.handlers.frame_change_post.append(count := lambda *_: frames.append(1))
    try:
        list(bake_steps(water, bpy.context.scene, warn=lambda _: said.append(len(frames))))
    finally:
        bpy.app.handlers.frame_change_post.remove(count)
    assert said == [0] and frames


def test_checking_changes_nothing_and_reports_to_a_script(water, boat, capfd):
    boat.location.z, changes = 3, []
    bpy.context.view_layer.update()
    lists = bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_pre
    for each in lists:
        each.append(lambda *_: changes.append(1))
    try:
        message = only_finding(water).message
        bpy.context.view_layer.update()
    finally:
        for each in lists:
            each.pop()
    assert not changes
    bpy.ops.waves.check()
    assert capfd.readouterr().out.count(f"Warning: {message}") == 1


def test_the_panel_keeps_a_warning_that_only_the_bake_could_give(water, boat):
    boat.driver_add("location", 2).driver.expression = "5"
    assert water.waves.findings == ()
    baked(water)
    (kept,) = overview.overview_of(water).findings
    assert "clear of the water" in kept.message


def test_an_ignored_warning_stays_away_until_it_is_asked_for(water, boat):
    boat.location.z = 3
    bpy.ops.waves.ignore_warning(message=water.waves.findings[0])
    baked(water)
    assert not (water.waves.findings or water.waves.baked.warnings or water.waves.is_out_of_date)
    bpy.ops.waves.ignore_warning()
    only_finding(water, "clear of the water")


def test_a_gist_drops_figures_and_remedies_but_keeps_names():
    said = 'Cells of {} m blur "St. Anne {}". {}'.format
    assert gist(said(0.5, 1, "Raise it")) == gist(said("1.2e+02", 1, "Lower it"))
    assert gist(said(0.5, 1, "Raise it")) != gist(said(0.5, 2, "Raise it"))


@pytest.mark.parametrize(
    ("kind", "data", "cure"),
    [
        ("CURVE", lambda: bpy.data.curves.new("Guide", "CURVE"), "Follow Path"),
        ("LATTICE", lambda: bpy.data.lattices.new("Guide"), 'Parent "Guide"'),
        ("HOOK", lambda: None, 'Parent "Guide"'),
    ],
)
def test_a_floater_that_would_leave_a_modifiers_object_behind_is_named(kind, data, cure):
    root, guide = link("Launch"), link("Guide", data())
    hull(parent=root).modifiers.new("Shape", kind).object = guide
    water = add(make_water(resolution=128), "floater", root)
    only_finding(water, '"Launch" leaves "Guide" behind', '"Shape" of "Boat"', cure)
    guide.parent = root
    assert water.waves.findings == ()


def test_a_boolean_that_keeps_a_boat_dry_gives_way_to_dry_hulls():
    boat = sail(hull())
    cutter = box("Cutter", (-3, 3), (-0.5, 0.5), (-0.3, 1), boat)
    water = make_water(boat, resolution=128)
    cutter.hide_render, water.modifiers.new("Cut", "BOOLEAN").object = True, cutter
    cure(water, '"Cut" cuts "Boat" out of "Sea"')
    assert water.waves.mesh.use_dry_hulls
    assert (baked(water)[:, 0] < 0).sum() == pytest.approx(129 * 64, rel=0.05)


def test_a_check_that_fails_is_reported_and_stops_no_bake(water, monkeypatch, capfd):
    monkeypatch.setattr(findings, "CHECKS", (lambda source: {}["Boat"],))
    assert np.ptp(baked(water)[:, 2]) > 0.1
    assert "A check failed with KeyError('Boat')" in water.waves.baked.warnings
    assert "Traceback" in capfd.readouterr().err
