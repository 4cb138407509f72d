"""The Fast viewport: a lighter mesh of the same water, which no render or export ever gets."""

import bpy
import numpy as np
import pytest
from blender_scenes import activate, attribute, baked, evaluated, hull, make_sea, sail, surface
from horizon_scenes import add_camera, wide_sea
from rendering import render_frame, set_up_studio
from scipy.interpolate import griddata
from surf_scenes import SHORE, bake, coast, slope

from wave_addon.bake.kinds import proxies
from wave_addon.blender.jobs import storage
from wave_addon.blender.output.spray import spray_of

SIDE = 49  # vertices, at the resolution of 48


@pytest.fixture(autouse=True)
def small_proxies(monkeypatch):
    """So that a quick bake has them too."""
    monkeypatch.setattr(proxies, "_CELLS", 24**2)


def every_other(values, side=SIDE):
    """Of values on a diced square, those on the vertices that half the density has."""
    return values.reshape(side, side, -1)[::2, ::2].reshape(-1, *values.shape[1:])


def play(water, quality, frame=2):
    water.waves.mesh.viewport_quality = quality
    return surface(water, frame)


def test_a_script_gets_full_and_the_button_fast():
    for is_recommended, quality in ((False, "FULL"), (True, "FAST")):
        bpy.ops.mesh.primitive_plane_add()
        bpy.ops.waves.make_water(use_recommended=is_recommended)
        assert bpy.context.object.waves.mesh.viewport_quality == quality


@pytest.mark.parametrize("height", [1.0, 0.4])
def test_fast_has_a_quarter_of_fulls_vertices_in_their_places_with_their_foam(boat, height):
    water = make_sea(boat, preset="Beaufort 6", size=48.0)
    baked(water)
    water["ocean_height"] = height
    water.update_tag()
    full, foam = play(water, "FULL"), attribute(water, "foam", 2)
    assert "velocity" in evaluated(water, 2).data.attributes
    np.testing.assert_allclose(play(water, "FAST"), every_other(full), atol=0.003)
    assert "velocity" not in evaluated(water, 2).data.attributes
    assert foam.max() > 0.3
    np.testing.assert_allclose(attribute(water, "foam", 2), every_other(foam), atol=0.003)
    assert not water.waves.is_out_of_date


@pytest.mark.parametrize("output", ["NODES", "DISPLACE"])
def test_a_duplicates_viewport_leaves_the_original_alone(output):
    water = make_sea(preset="Beaufort 6", size=48.0, output=output)
    baked(water)
    full, groups = play(water, "FULL"), len(bpy.data.node_groups)
    activate(water)
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    np.testing.assert_allclose(play(copy, "FAST"), every_other(full), atol=0.003)
    np.testing.assert_array_equal(surface(water, 2), full)
    copy["ocean_height"] = 0.0
    copy.update_tag()
    assert np.ptp(surface(copy, 2)[:, 2]) == 0 < np.ptp(surface(water, 2)[:, 2])
    bpy.ops.waves.free_bake()
    assert len(bpy.data.node_groups) == groups
    np.testing.assert_array_equal(surface(water, 2), full)


@pytest.mark.parametrize(("turn", "narrowing"), [(0.05, 1), (0.6, 1), (np.pi, 0.6), (0, 0.77)])
def test_fast_follows_full_on_water_that_is_turned_or_oblong(turn, narrowing):
    water = make_sea(preset="Beaufort 6", size=48.0, ocean={"choppiness": 0})
    water.rotation_euler.z, water.scale.y = turn, narrowing
    full = baked(water)
    fast = play(water, "FAST")
    expected = griddata(full[:, :2], full[:, 2], fast[:, :2], "nearest")
    assert np.std(fast[:, 2] - expected) < 0.15 * expected.std()


def test_fast_reads_only_the_proxies_and_full_none_of_them(boat):
    water = make_sea(boat, size=48.0)
    baked(water)
    expected = {quality: play(water, quality) for quality in ("FULL", "FAST")}
    files = {each: each.read_bytes() for each in storage.attached_folder(water).glob("*.exr")}
    for quality, points in expected.items():
        for file, content in files.items():
            file.write_bytes(content * (file.name.startswith("proxy") == (quality == "FAST")))
        for image in bpy.data.images:
            image.reload()
        np.testing.assert_array_equal(play(water, quality), points)


def test_fast_keeps_the_surf_and_sinks_only_what_dry_land_hides():
    water = bake(coast(resolution=48, frame_end=2))
    full, fast = every_other(play(water, "FULL")), play(water, "FAST")
    is_hidden, is_inland = full[:, 2] < slope(*full.T[:2]), full[:, 0] > SHORE + 15
    np.testing.assert_allclose(fast[~is_hidden], full[~is_hidden], atol=0.005)
    np.testing.assert_allclose(fast[:, :2], full[:, :2], atol=0.005)
    assert (fast[:, 2] < full[:, 2] + 0.005).all()
    assert (fast[is_inland, 2] < full[is_inland, 2] - 0.3).all() and is_inland.any()


def test_fast_on_a_block_keeps_its_floor_still():
    bpy.ops.mesh.primitive_cube_add(size=48, location=(0, 0, -24))
    water = make_sea(mesh=bpy.context.object)
    full = baked(water)
    fast = play(water, "FAST")
    assert len(fast) < len(full) / 2 and fast[:, 2].min() == pytest.approx(-48)
    tops = [each[each[:, 2] > -1.5, 2].max() for each in (fast, full)]
    assert tops[0] == pytest.approx(tops[1], rel=0.15) and tops[0] > 0.3


def test_fast_thins_the_horizon_mesh_and_keeps_the_wake(monkeypatch):
    monkeypatch.setattr(proxies, "_CELLS", 55**2)  # half of the patch's samples each way
    add_camera((4, -4, 2))
    water = wide_sea(sail(hull()), finest=0.25, vertices=40_000, resolution=64)
    water.waves.ocean.enabled = water.waves.use_workers = False
    full = baked(water)
    fast = play(water, "FAST")
    assert 0.4 < len(fast) / len(full) < 0.6
    assert fast[:, 2].max() == pytest.approx(full[:, 2].max(), rel=0.35) and fast[:, 2].max() > 0.1


def test_fast_thins_the_spray_with_no_new_bake():
    water = make_sea(preset="Beaufort 9", frame_end=1)
    water.waves.spray.enabled, water.waves.mesh.viewport_quality = True, "FAST"
    bake(water)

    def drops():
        depsgraph = evaluated(water, 1) and bpy.context.evaluated_depsgraph_get()
        own = (e for e in depsgraph.object_instances if e.object.original == spray_of(water))
        return sum(len(getattr(each.object.data, "points", ())) for each in own)

    few = drops()
    water.waves.mesh.viewport_quality = "FULL"
    assert drops() == 8 * few > 0


def test_renders_and_exports_are_full_whatever_the_viewport_is(boat, tmp_path):
    water = make_sea(boat, size=48.0)
    full = baked(water)
    set_up_studio(30, pixels=24, tilt=1.0)
    expected = render_frame(2)
    play(water, "FAST")
    np.testing.assert_array_equal(render_frame(2), expected)
    activate(water)
    bpy.ops.waves.export_mesh(filepath=str(tmp_path / "sea.abc"))
    bpy.ops.wm.alembic_import(filepath=str(tmp_path / "sea.abc"), as_background_job=False)
    np.testing.assert_allclose(surface(bpy.context.selected_objects[0]), full, atol=1e-3)


def test_fast_plays_small_tiles_to_the_horizon_that_follow_the_full_ones():
    add_camera((4, -4, 2))
    water = wide_sea(finest=0.25, vertices=40_000, resolution=64)
    full = np.column_stack([baked(water)[:, 2], attribute(water, "waves_rest", 2)[:, :2]])
    for file in storage.attached_folder(water).glob("ocean_*.exr"):
        file.write_bytes(b"")
    for image in bpy.data.images:
        image.reload()
    fast = play(water, "FAST")[:, 2]
    expected = griddata(
        full[:, 1:], full[:, 0], attribute(water, "waves_rest", 2)[:, :2], "nearest"
    )
    assert np.corrcoef(fast, expected)[0, 1] > 0.95
    assert fast.std() == pytest.approx(expected.std(), rel=0.15)
