"""A boat's Waterline and Floats, and the curve that it can be sent along."""

import bpy
import numpy as np
import pytest
from blender_scenes import (
    FPS,
    activate,
    assert_same_waves,
    attribute,
    baked,
    evaluated,
    hull,
    link,
    make_sea,
    make_water,
    sail,
    start_afresh,
    surface,
)
from check_scenes import cure, only_finding

from wave_addon.blender.scene.compat import action_curves

KNOT = 1852 / 3600  # m/s


def keys_of(obj):
    curves = action_curves(obj.animation_data)
    return [point.co[:] for curve in curves for point in curve.keyframe_points]


def position(obj, frame):
    return np.array(evaluated(obj, frame).matrix_world.translation)


def whole_shot(height, waterline):
    """The water, its foam, its spray and the hull, of an open boat that floats on a sea."""
    start_afresh()
    boat = sail(hull(), start=-10)
    boat.location.z = height
    water = make_sea(boat, preset="Beaufort 3", size=48)
    water.waves.mesh.use_dry_hulls = water.waves.spray.enabled = True
    water.waves.boats[0].floats, water.waves.boats[0].waterline = True, waterline
    found = [baked(water), attribute(water, "foam", 2), surface(boat)]
    drops = [
        (len(each.object.data.points), np.array(each.object.bound_box))
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "POINTCLOUD"
    ]
    return *found, drops[0]


def test_a_sunk_boat_gives_the_shot_of_one_that_was_placed_there():
    (water, foam, boat, spray), placed = whole_shot(0.75, 0.75), whole_shot(0, 0)
    assert_same_waves(water, placed[0])
    assert foam.max() > 0.3 and np.abs(foam - placed[1]).max() < 0.02
    np.testing.assert_allclose(boat, placed[2], atol=0.002)
    assert spray[0] > 0 and spray[0] == pytest.approx(placed[3][0], rel=0.02)
    np.testing.assert_allclose(spray[1], placed[3][1], atol=0.3)


def test_it_sinks_straight_down_in_metres_and_keeps_its_keys(tmp_path):
    bpy.context.scene.unit_settings.scale_length = 0.5
    rig = link("Rig")
    rig.rotation_euler, rig.scale = (1.5, 0, 0.3), (2, 3, 4)
    boat = sail(hull(parent=rig))
    water, keys, before = make_water(boat), keys_of(boat), surface(boat, 9)
    water.waves.boats[0].waterline = 0.3
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "boat.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "boat.blend"))
    boat, entry = bpy.data.objects["Boat"], bpy.data.objects["Sea"].waves.boats[0]
    assert entry.waterline == pytest.approx(0.3) and keys_of(boat) == keys
    np.testing.assert_allclose(surface(boat, 9), before - (0, 0, 0.6), atol=1e-4)
    bpy.ops.waves.remove_water()
    assert not boat.constraints and len(bpy.data.objects) == 3


def test_a_new_waterline_outdates_the_bake(water):
    baked(water)
    water.waves.boats[0].waterline = 0.1
    assert water.waves.is_out_of_date
    water.waves.boats[0].waterline = 0
    assert not water.waves.is_out_of_date


def test_a_duplicate_has_a_waterline_of_its_own(water, boat):
    water.waves.boats[0].waterline = 0.2
    twin = boat.copy()
    bpy.context.scene.collection.objects.link(twin)
    bpy.ops.waves.add_boat(object_name=twin.name)
    water.waves.boats[1].waterline = 0.5
    assert [position(each, 1)[2] for each in (boat, twin)] == pytest.approx([-0.2, -0.5])


def test_only_the_boat_that_leaves_the_list_is_put_back(water, boat):
    water.waves.boats[0].waterline = 0.2
    twin, other = boat.copy(), hull("Other")
    bpy.context.scene.collection.objects.link(twin)
    water.waves.boats[0].object = other
    assert [position(each, 1)[2] for each in (boat, twin)] == pytest.approx([0, -0.2])


def test_a_keyed_boat_on_its_keel_is_named_before_the_bake_and_cured_by_its_waterline(boat):
    boat.location.z = 0.6
    boat.keyframe_insert("location", index=2)
    water, keys = make_water(boat, resolution=128), keys_of(boat)
    cure(water, "clear of the water")
    assert water.waves.boats[0].waterline > 0.2 and keys_of(boat) == keys


def test_a_later_constraint_that_overrides_it_is_named(boat):
    water = make_water(boat, resolution=128)
    water.waves.boats[0].waterline = 0.2
    boat.constraints.new("COPY_LOCATION").target = sail(link("Guide"))
    cure(water, "overrides its Waterline")
    assert position(boat, 1)[2] == pytest.approx(-0.2)


def test_floats_is_the_boats_place_among_the_floaters(water, boat):
    entry = water.waves.boats[0]
    bpy.ops.waves.add_floater(object_name=boat.name)
    assert entry.floats
    entry.floats = False
    assert not water.waves.floaters
    entry.floats = entry.floats = True
    assert [each.object for each in water.waves.floaters] == [boat]


def wedge():
    """A hull away from its origin, with its sharp end toward -Y."""
    boat = hull(heading=-np.pi / 2)
    for vertex in boat.data.vertices:
        vertex.co.x *= 1 + vertex.co.y / 8
        vertex.co.x += 3
    boat.location = (5, 7, 0.1)
    return boat


def on_circle(radius=15, **settings):
    boat = wedge()
    bpy.ops.curve.primitive_bezier_circle_add(radius=radius, location=(0, 0, 4))
    curve, water = bpy.context.object, make_water(boat, resolution=128, **settings)
    water.waves.boats[0].curve, water.waves.boats[0].knots = curve, 10
    return water, boat, curve


def middles(boat, frames):
    """The middle of the hull's own bounds on each frame, as x + iy."""
    middle = np.append(np.mean(boat.bound_box, axis=0), 1)
    found = np.array([np.array(evaluated(boat, each).matrix_world) @ middle for each in frames])
    return found[:, 0] + 1j * found[:, 1]


def test_a_boat_follows_a_curve_bow_first_at_its_speed_and_its_own_height():
    water, boat, _ = on_circle()
    frames = np.arange(1, 700, 12)  # a lap and a half
    path = middles(boat, frames)
    np.testing.assert_allclose(np.abs(path), 15, rtol=0.01)
    np.testing.assert_allclose(np.abs(np.diff(path)) * FPS / 12, 10 * KNOT, rtol=0.02)
    bow = -np.array(evaluated(boat, frames[5]).matrix_world)[:2, 1]
    assert abs(np.angle(complex(*bow) / (path[6] - path[4]))) < 0.05
    assert position(boat, 40)[2] == pytest.approx(0.1, abs=1e-4)
    assert boat.animation_data is None and water.waves.findings == ()


def test_it_keeps_its_speed_on_a_longer_curve_and_leaves_a_wake():
    water, boat, curve = on_circle(radius=5, under_way=True)
    curve.scale *= 3
    assert np.ptp(baked(water)[:, 2]) > 0.2
    assert np.abs(np.diff(middles(boat, (1, 7)))) * FPS / 6 == pytest.approx(10 * KNOT, rel=0.02)
    assert not water.waves.is_out_of_date
    water.waves.boats[0].knots = 5
    assert water.waves.is_out_of_date


def test_clearing_the_curve_puts_the_boat_back():
    water, boat, _ = on_circle()
    water.waves.boats[0].curve = None
    assert position(boat, 30) == pytest.approx((5, 7, 0.1)) and len(bpy.data.objects) == 3


def test_a_curve_that_is_too_short_or_stretched_is_named():
    water, _, curve = on_circle(radius=4, frame_end=250)
    curve.data.splines[0].use_cyclic_u = False
    activate(water)
    cure(water, "runs past the end")
    curve.scale.x = 2
    bpy.context.view_layer.update()
    only_finding(water, "scaled unevenly")
