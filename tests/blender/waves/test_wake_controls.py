"""A wake's height and the amounts of foam, changed after baking."""

import bpy
import numpy as np
import pytest
from blender_scenes import assert_same_waves, attribute, baked, hull, make_sea, sail, surface
from rendering import render_frame, set_up_studio
from surf_scenes import SHORE, bake, coast

from wave_addon.bake.kinds import proxies


def set_controls(water, **values):
    for name, value in values.items():
        assert name in water
        water[name] = value
    water.update_tag()


@pytest.mark.parametrize("tide", [0, 0.5])  # a layer that no control scales
def test_a_keyed_height_scales_the_wake_and_not_the_ocean(output, tide):
    water = make_sea(sail(hull()), size=48, output=output, ocean={"enabled": False})
    water.waves.shore.enabled, water.waves.shore.tide = True, tide
    baked(water)
    wake = np.array([surface(water, frame) for frame in (1, 2, 3)]) - (0, 0, tide)
    wake[..., :2] -= np.mgrid[-24:25, -24:25].reshape(2, -1).T  # where the vertices rest
    assert np.abs(wake[..., 2]).max() > 0.05
    water.waves.ocean.enabled = True
    baked(water)
    both = [surface(water, frame) for frame in (1, 2, 3)]
    for frame, height in enumerate(heights := (0.0, 2.0, 0.5), 1):
        set_controls(water, wake_height=height)
        water.keyframe_insert('["wake_height"]', frame=frame)
    assert water.waves.is_out_of_date == (output == "SHAPE_KEYS")
    if output == "SHAPE_KEYS":
        baked(water)
    for index, height in enumerate(heights):
        assert_same_waves(surface(water, index + 1), both[index] + (height - 1) * wake[index])
    assert not water.waves.is_out_of_date


@pytest.mark.parametrize("quality", ["FULL", "FAST"])
def test_each_control_acts_on_its_own_part_in_both_viewports(quality, monkeypatch):
    monkeypatch.setattr(proxies, "_CELLS", 24**2)
    water = make_sea(sail(hull()), preset="Beaufort 7", size=48)
    baked(water)
    water.waves.mesh.viewport_quality = quality

    def foam(**values):
        set_controls(water, **values)
        return attribute(water, "foam", 2)

    both, wake, caps = foam(), foam(ocean_foam=0.0), foam(ocean_foam=1.0, wake_foam=0.0)
    assert wake.max() > 0.2 and caps.max() > 0.2
    np.testing.assert_allclose(both, np.minimum(wake + caps, 1), atol=1e-5)
    mixed = np.minimum(3 * wake + caps / 2, 1)
    np.testing.assert_allclose(foam(ocean_foam=0.5, wake_foam=3.0), mixed, atol=1e-5)
    set_controls(water, ocean_height=0.0)
    once = surface(water, 2)[:, 2]
    set_controls(water, wake_height=2.0)
    np.testing.assert_allclose(surface(water, 2)[:, 2], 2 * once, atol=1e-5)
    assert once.max() > 0.03 and not water.waves.is_out_of_date


@pytest.mark.parametrize("output", ["NODES", "DISPLACE"])
def test_a_render_has_the_amount_of_foam(output):
    water = make_sea(sail(hull()), size=24, output=output, ocean={"enabled": False})
    baked(water)
    set_up_studio(14, pixels=24)
    brightness = []
    for amount in (0.0, 1.0, 4.0):
        set_controls(water, wake_foam=amount)
        brightness.append(render_frame(2)[..., :3].mean())
    assert 1.05 * brightness[0] < brightness[1] < brightness[2] / 1.05


def test_a_higher_wake_stays_off_the_beach_and_the_surfs_foam_has_its_own_control(output):
    boat = hull()
    boat.rotation_euler.z = np.pi / 2
    for frame in (0, 4):  # along the beach, in a metre of water
        boat.location = SHORE - 20, 2 * frame, 0
        boat.keyframe_insert("location", frame=frame)
    water = coast(height=0.3, size=96, detail=0.15, resolution=64, frame_end=3, output=output)
    bpy.ops.waves.add_boat(object_name=boat.name)
    water.waves.boats[0].under_way = False
    before = surface(bake(water), 2)
    set_controls(water, wake_height=5.0)
    after = surface(bake(water) if output == "SHAPE_KEYS" else water, 2)
    change = np.abs(after - before)[:, 2]
    assert change.max() > 0.05 and change[before[:, 0] > SHORE - 5].max() < 1e-4
    if output == "NODES":
        set_controls(water, wake_foam=0.0)
        foam = attribute(water, "foam", 2)
        set_controls(water, surf_foam=0.25)
        np.testing.assert_allclose(attribute(water, "foam", 2), foam / 4, atol=1e-5)
        assert foam.max() > 0.1


def test_free_bake_takes_away_the_controls_that_were_left_alone():
    water = make_sea(sail(hull()), size=48)
    baked(water)
    set_controls(water, wake_foam=0.5)
    bpy.ops.waves.free_bake()
    assert [name for name in water.keys() if name != "waves"] == ["wake_foam"]  # noqa: SIM118
