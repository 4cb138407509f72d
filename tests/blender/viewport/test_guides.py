"""What the viewport's guides would draw, against closed forms and the played animation."""

import math

import bpy
import numpy as np
import pytest
from blender_scenes import hull, key_linearly, link, make_water, sail

from wave_addon.blender.ui.guides import overlay
from wave_addon.blender.viewport.guides import hull_line
from wave_addon.blender.viewport.guides.flows import flows_in_use

KNOT = 1852 / 3600


def guides():
    bpy.context.view_layer.update()
    overlay.refresh()
    return overlay.shown(bpy.context)[1]


def waterline(water, name="Boat"):
    found = guides()
    return found.boats[name].waterline(bpy.context.scene, found.middle(water)[2])


def test_only_what_is_in_use_has_an_arrow():
    water = make_water()
    settings = water.waves

    def names():
        return [(each.style.name, each.settings.path_from_id()) for each in flows_in_use(water)]

    settings.ocean.swell_height = 1
    assert names() == []
    settings.shore.swell_height = settings.current_speed = 1
    assert names() == [("Swell", "waves.shore"), ("Current", "waves")]
    settings.ocean.enabled, settings.current_speed = True, 0
    assert names() == [("Wind", "waves.ocean"), ("Swell", "waves.ocean")]


@pytest.mark.parametrize("unit", [1.0, 0.01])
def test_the_waterline_is_a_wigley_hulls_at_the_depth_that_it_is_sunk_to(unit):
    bpy.context.scene.unit_settings.scale_length = unit
    boat = hull(scale=1 / unit)
    water = make_water(boat, size=48 / unit)
    water.location.z, water.rotation_euler.z, water.scale.z = 3 / unit, 0.5, 4
    boat.location.z, water.waves.shore.tide = 3.6 / unit, 0.15
    water.waves.boats[0].waterline = 0.15  # which leaves half of the draught clear of the water
    x, y, z = waterline(water).T * unit
    np.testing.assert_allclose(z, 3.15, atol=1e-4)
    np.testing.assert_allclose(np.abs(y), 1.25 * (1 - (x / 4) ** 2) * (1 - 0.5**2), atol=0.005)
    assert np.ptp(x) == pytest.approx(8, abs=0.01)
    water.waves.boats[0].waterline = -1
    assert not len(waterline(water))


def test_a_heavy_boat_is_read_once_and_cut_as_a_lighter_one(monkeypatch):
    bpy.ops.mesh.primitive_uv_sphere_add(segments=220, ring_count=110, radius=2)
    boat = sail(bpy.context.object)
    boat.name, boat.location.z = "Boat", 1
    water = make_water(boat)
    first = guides().boats["Boat"].hull
    bpy.context.scene.frame_set(30)
    boat.rotation_euler.x = 0.6
    line = waterline(water) - boat.location
    assert guides().boats["Boat"].hull is first
    np.testing.assert_allclose(np.hypot(*line.T[:2]), math.sqrt(3), rtol=0.005)
    assert 100 < len(line) < 800
    boat.modifiers.new("Fewer", "DECIMATE").ratio = 0.1
    monkeypatch.setattr(hull_line, "_merge_vertices", None)  # it is no longer needed
    assert guides().boats["Boat"].hull is not first


def test_a_boat_that_deforms_never_shows_another_frames_waterline():
    water = make_water(boat := hull())
    boat.shape_key_add()
    moved = boat.shape_key_add()
    for point in moved.data:
        point.co.y += 5
    key_linearly(moved, "value", {1: 0, 11: 1})
    stale = guides().boats["Boat"]
    bpy.context.scene.frame_set(11)
    assert not len(stale.waterline(bpy.context.scene, 0))
    assert waterline(water)[:, 1].mean() == pytest.approx(5, abs=0.05)


def test_a_simple_hull_lies_along_its_path_whatever_its_height():
    boat = link("Boat")
    key_linearly(boat, "location", {1: (0, 0, 7), 25: (0, 9, 7)})
    water = make_water(boat, frame_end=25)
    water.waves.boats[0].use_size = True
    np.testing.assert_allclose(np.ptp(waterline(water), axis=0), (2.5, 8, 0), atol=1e-3)


def by_keys(boat, _entry):
    boat.parent = link("Rig")
    key_linearly(boat.parent, "rotation_euler", {1: 0, 60: 1.5}, 2)
    for frame, x in ((1, 5), (60, 15)):
        boat.location.x = x
        boat.keyframe_insert("location", frame=frame)


def add_curve(primitive):
    primitive(radius=10, location=(3, 1, 0), rotation=(0, 0, 1))
    bpy.context.object.data.resolution_u = 64
    return bpy.context.object


def by_follow_curve(_boat, entry):
    entry.curve, entry.knots = add_curve(bpy.ops.curve.primitive_bezier_curve_add), 12


def by_offset_factor(boat, _entry):
    rule = boat.constraints.new("FOLLOW_PATH")
    rule.target, rule.use_fixed_location = add_curve(bpy.ops.curve.primitive_nurbs_path_add), True
    key_linearly(rule, "offset_factor", {1: 0.1, 60: 0.7})


def by_path_animation(boat, _entry):
    rule = boat.constraints.new("FOLLOW_PATH")
    rule.target, rule.offset = add_curve(bpy.ops.curve.primitive_bezier_circle_add), -70
    key_linearly(rule.target.data, "eval_time", {1: 0, 60: 50})


@pytest.mark.parametrize("steer", [by_keys, by_follow_curve, by_offset_factor, by_path_animation])
def test_the_path_and_its_knots_are_those_of_the_played_animation(steer):
    scene, boat = bpy.context.scene, hull()
    scene.render.fps = 30
    water = make_water(boat, frame_end=60)
    steer(boat, water.waves.boats[0])
    changes = []
    bpy.app.handlers.frame_change_pre.append(lambda *_: changes.append(1))
    path = guides().boats["Boat"].path
    bpy.app.handlers.frame_change_pre.pop()
    assert not changes
    played = []
    for frame in range(1, 61):
        scene.frame_set(frame)
        played.append(boat.matrix_world.translation[:2])
    np.testing.assert_allclose(path.places, played, atol=0.02)
    knots = np.linalg.norm(np.gradient(played, axis=0), axis=1) * 30 / KNOT
    np.testing.assert_allclose(np.hypot(*path.velocities.T)[1:-1], knots[1:-1], rtol=0.02)


def test_a_boat_that_is_moored_or_driven_has_a_waterline_and_no_path():
    water = make_water(boat := hull())
    assert guides().boats["Boat"].path is None
    boat.driver_add("location", 0).driver.expression = "frame"
    assert guides().boats["Boat"].path is None
    assert len(waterline(water))


def test_the_switch_hides_them_and_they_add_nothing_to_the_file(boat):
    water = make_water(boat)
    bpy.ops.waves.bake()
    blocks = set(bpy.data.user_map())
    assert guides().boats
    water.waves.show_guides = False
    assert overlay.shown(bpy.context) is None
    assert set(bpy.data.user_map()) == blocks
    assert not water.waves.is_out_of_date
