"""The live preview follows the scene, and shows what a bake would."""

import bpy
import numpy as np
import pytest
from blender_scenes import (
    activate,
    assert_same_waves,
    attribute,
    baked,
    hull,
    key_linearly,
    link,
    make_sea,
    make_water,
    rms,
    sail,
    surface,
)

from validation.live_preview import correlation, previewed, shown
from wave_addon.blender.scene.compat import action_curves


@pytest.mark.parametrize("speed", [2.5, 5])
def test_after_its_keys_change_a_wake_is_that_of_the_bake(speed):
    boat = sail(hull(), 1, 250, -8 * speed, speed)
    water = make_water(boat, size=100, under_way=True, resolution=512, frame_end=250)
    bpy.context.scene.frame_set(200)
    before = previewed(water)
    key_linearly(boat, "location", {1: -10, 250: 8}, 1)
    key_linearly(boat, "rotation_euler", {1: 1.7 / speed}, 2)
    after = previewed(water)
    assert attribute(water, "foam", 200).max() > 0.1
    water.waves.frame_start = water.waves.frame_end = 200  # a frame is the same in any range
    expected = baked(water, 200)
    assert correlation(before, expected) < 0.5
    assert correlation(after, expected) >= 0.9
    assert after[:, 2].std() == pytest.approx(expected[:, 2].std(), rel=0.2)


def on_a_curve():
    curve = bpy.data.curves.new("Course", "CURVE")
    points = curve.splines.new("POLY").points
    points.add(1)
    points[0].co, points[1].co = (-10, 0, 0, 1), (10, 0, 0, 1)
    boat = hull()
    follow = boat.constraints.new("FOLLOW_PATH")
    follow.target, follow.use_fixed_location = link("Course", curve), True
    key_linearly(follow, "offset_factor", {-47: 0, 49: 1})
    return boat, lambda: setattr(points[1], "co", (8, 12, 0, 1))


def under_a_parent():
    parent = sail(link("Rig"))
    return hull(parent=parent), lambda: setattr(parent, "delta_location", (0, 6, 0))


def on_a_driver():
    boat = hull()
    driver = boat.driver_add("location", 0).driver
    driver.expression = "frame / 5"
    return boat, lambda: setattr(driver, "expression", "frame / 5 - 6")


def in_a_hidden_collection():
    boat, collection = sail(hull()), bpy.data.collections.new("Hidden")
    bpy.context.scene.collection.children.link(collection)
    bpy.context.scene.collection.objects.unlink(boat)
    collection.objects.link(boat)
    collection.hide_viewport = boat.hide_viewport = True
    return boat, lambda: setattr(boat, "delta_location", (0, 6, 0))


def vanishing():
    boat = sail(hull())
    return boat, lambda: key_linearly(boat, "hide_render", {-47: False, -35: True, -5: False})


@pytest.mark.parametrize(
    "rig", [on_a_curve, under_a_parent, on_a_driver, in_a_hidden_collection, vanishing]
)
def test_it_follows_whatever_moves_a_boat(rig):
    boat, edit = rig()
    water = make_water(boat, resolution=64, under_way=rig is on_a_driver)
    bpy.context.scene.frame_set(2)
    before = previewed(water, use_fine=True)
    edit()
    after = previewed(water, use_fine=True)
    assert rms(after - before) > 0.003
    assert_same_waves(after, baked(water))


def test_reading_the_scene_keeps_the_frame_and_unkeyed_changes(water, boat):
    other, frames = sail(link("Actor")), []
    bpy.context.scene.frame_set(2)
    other.location.x = boat.location.x = 99
    bpy.app.handlers.frame_change_pre.append(lambda scene, _: frames.append(scene.frame_current))
    assert np.ptp(previewed(water)[:, 2]) > 0.1
    assert other.matrix_world.translation.x == boat.matrix_world.translation.x == 99
    assert not frames and len(bpy.data.scenes) == 1
    bpy.context.scene.frame_set(3)
    assert frames == [3]


def test_a_sea_a_wake_and_keyed_wind_add_up_as_in_a_bake(boat):
    water = make_sea(boat, preset="Beaufort 3", size=48, resolution=64)
    key_linearly(water.waves.ocean, "wind_speed", {1: 4, 3: 6})
    bpy.context.scene.frame_set(2)
    coarse, fine = previewed(water), previewed(water, use_fine=True)
    foam = attribute(water, "foam", 2)
    expected = baked(water)
    assert correlation(coarse, expected) > 0.95
    assert_same_waves(fine, expected, 0.004)
    np.testing.assert_allclose(foam, attribute(water, "foam", 2), atol=0.01)


def test_the_horizon_sea_is_shown_on_its_own_mesh(boat):
    water = make_sea(boat, size=4000, resolution=64)
    water.waves.mesh.use_horizon, water.waves.mesh.viewport_vertices = True, 10_000
    water.waves.mesh.focus = link("Eye")
    bpy.context.scene.frame_set(2)
    assert_same_waves(previewed(water), baked(water), 0.01)


def test_it_gives_way_to_a_bake_until_that_is_out_of_date(water, boat, output):
    water.waves.output, water.waves.preview = output, True
    expected = baked(water)
    assert_same_waves(previewed(water), expected, 0)
    assert water.waves.preview and "Waves Preview" not in water.modifiers
    for curve in action_curves(boat.animation_data):
        curve.keyframe_points[1].co.y += 4
    assert rms(previewed(water) - expected) > 0.01
    water.waves.preview = False
    assert_same_waves(surface(water), expected, 0)


def test_the_controls_of_the_last_bake_act_on_it(water, boat):
    baked(water)
    sail(boat, start=-4)
    whole, foam = previewed(water), attribute(water, "foam", 2)
    water["wake_height"], water["wake_foam"] = 2.0, 0.5
    np.testing.assert_allclose(previewed(water)[:, 2], 2 * whole[:, 2], atol=1e-5)
    np.testing.assert_allclose(attribute(water, "foam", 2), foam / 2, atol=1e-5)
    assert foam.max() > 0.1 < np.ptp(whole[:, 2])


def test_a_preset_shows_over_the_bake_that_it_puts_out_of_date():
    water = make_water(size=96)
    baked(water)
    bpy.ops.waves.apply_preset(name="Beaufort 5")
    water.waves.preview = True
    assert np.ptp(shown(water)[:, 2]) > 1


def test_two_waters_have_previews_of_their_own(boat):
    lake, sea = make_water(boat), make_sea()
    bpy.context.scene.frame_set(2)
    found = previewed(lake, use_fine=True), previewed(sea)
    sea.waves.preview = False
    assert np.ptp(found[1][:, 2]) > 1 and not np.ptp(shown(sea)[:, 2])
    assert_same_waves(shown(lake), found[0], 0)
    assert_same_waves(found[0], baked(lake))


def test_a_deleted_boat_is_named_and_the_preview_comes_back_once_it_is_unlisted(water, boat):
    bpy.ops.waves.add_boat(object_name=sail(hull("Other"), start=-12).name)
    previewed(water)
    bpy.context.scene.collection.objects.unlink(boat)
    with pytest.raises(RuntimeError, match='boat "Boat" has been deleted'):
        previewed(water)
    water.waves.boats.remove(0)
    assert np.ptp(previewed(water)[:, 2]) > 0.1


def test_a_body_that_only_a_bake_can_follow_is_named(water, boat, capsys):
    activate(boat)
    bpy.ops.rigidbody.object_add()
    previewed(water)
    assert 'cannot follow "Boat"' in capsys.readouterr().out
