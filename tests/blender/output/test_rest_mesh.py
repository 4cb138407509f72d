"""The diced mesh is kept between frames, and yet follows every change to the artist's quad."""

import bpy
import numpy as np
import pytest
from blender_scenes import attribute, baked, evaluated, make_sea, surface

import wave_addon
from wave_addon.blender.output import rest_mesh, sampling


def uses_the_copy(water):
    """Whether the water plays the kept mesh, told by marking that with an attribute."""
    mesh = bpy.data.objects[".Waves Rest Mesh"].data
    if "mark" not in mesh.attributes:
        mesh.attributes.new("mark", "FLOAT", "POINT")
    mesh.update()
    return "mark" in evaluated(water, 2).data.attributes


def shown_material(water):
    mesh = evaluated(water, 2).data
    return mesh.materials[mesh.polygons[0].material_index].original


@pytest.fixture
def sea(boat):
    water = make_sea(boat, size=48.0)
    baked(water)
    return water


@pytest.mark.parametrize("density", [1, 0.75, 2])
def test_the_kept_mesh_plays_as_one_that_is_diced_on_every_frame(sea, density):
    def play():
        frames = 2, 2.25
        return [surface(sea, f) for f in frames] + [attribute(sea, "velocity", f) for f in frames]

    sea.waves.mesh.viewport_density = density
    kept, foam = play(), attribute(sea, "foam", 2)
    assert uses_the_copy(sea)
    sea.data.uv_layers[0].data[0].uv.x = 0.25
    assert not uses_the_copy(sea)
    np.testing.assert_allclose(play(), kept, atol=1e-4)
    np.testing.assert_allclose(attribute(sea, "foam", 2), foam, atol=1e-4)
    assert evaluated(sea, 2).data.uv_layers[0].data[0].uv.x == pytest.approx(0.25)


@pytest.mark.parametrize(("size", "place"), [(24.0, (-70, 31, 0)), (96.0, (5, 400, 0))])
def test_frames_blended_on_the_pixels_match_those_blended_on_the_mesh(size, place, monkeypatch):
    monkeypatch.setattr(sampling, "has_slow_image_lookup", lambda: True)
    water, played = make_sea(size=size, resolution=128), []
    water.location = place
    for limit in (0, 1000):
        monkeypatch.setattr(sampling, "_MAX_WINDOW", limit)
        baked(water)
        assert any(each.name.endswith("Between") for each in bpy.data.node_groups) == bool(limit)
        played.append([attribute(water, n, f) for n in ("position", "velocity") for f in (2, 2.3)])
    assert np.abs(played[0][2]).max() > 0.3
    np.testing.assert_allclose(*played, atol=1e-3)


def test_a_moved_corner_shows_at_once(sea):
    sea.data.vertices[0].co.x = -30
    assert attribute(sea, "waves_rest", 2)[:, 0].min() == pytest.approx(-30)


def test_a_new_material_shows_and_the_mesh_is_still_kept(sea):
    sea.data.materials[0] = own = bpy.data.materials.new("Own")
    assert shown_material(sea) == own and uses_the_copy(sea)
    bpy.ops.waves.free_bake()
    assert own.users == 1 and ".Waves Quad" not in bpy.data.meshes


def test_a_new_material_shows_without_the_add_on(sea):
    wave_addon.unregister()
    try:
        sea.data.materials[0] = own = bpy.data.materials.new("Own")
        assert shown_material(sea) == own and not uses_the_copy(sea)
    finally:
        wave_addon.register()


def test_a_duplicate_keeps_a_material_of_its_own(sea):
    twin, first = sea.copy(), sea.data.materials[0]
    twin.data = sea.data.copy()
    twin.data.materials[0] = own = bpy.data.materials.new("Own")
    bpy.context.scene.collection.objects.link(twin)
    rest_mesh.follow_materials()
    assert (shown_material(sea), shown_material(twin)) == (first, own)
