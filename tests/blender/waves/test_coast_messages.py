"""Refusals, warnings and the out-of-date mark, for terrain and splash sources."""

import json
import math

import bpy
import pytest
from blender_scenes import activate, baked, cache_files, key_linearly, link, make_water, sail
from coast_scenes import add_splash, add_terrain, beach, box, falling_rock, scatter

from wave_addon.bake import budget


@pytest.fixture
def bay(tmp_path):
    water = make_water(resolution=32, frame_end=1, cache_directory=str(tmp_path))
    add_terrain(water, box())
    add_splash(water, shortest=5, longest=8)
    return water


def named(name):
    return bpy.data.objects[name]


def source(**values):
    return lambda bay: [setattr(bay.waves.splashes[0], *each) for each in values.items()]


def moved(name, **values):
    return lambda bay: [setattr(named(name), *each) for each in values.items()]


def terrain(make, *shape, **more):
    return lambda bay: add_terrain(bay, make("Land", *shape, **more))


def rock(x=(0, 3), z=(-1, 2), sinks=0.0):
    def add(bay):
        key_linearly(body := box("Rock", x, x, z), "location", {0: 0, 2: -sinks}, 2)
        add_splash(bay, body)

    return add


def edit_wall(bay):
    activate(named("Wall"))
    bpy.ops.object.mode_set(mode="EDIT")


def upright_train(bay):
    bay.waves.splashes[0].kind, named("Source").rotation_euler.y = "TRAIN", math.pi / 2


REFUSALS = {
    "deleted terrain": (
        lambda _: bpy.data.objects.remove(named("Wall")),
        '"Wall" has been deleted',
    ),
    "no faces": (lambda _: named("Wall").data.clear_geometry(), '"Wall" has no faces. Give'),
    "broken": (lambda _: setattr(named("Wall").data.vertices[0].co, "x", math.nan), "no finite"),
    "edited": (edit_wall, '"Wall" is being edited'),
    "boat too": (lambda _: bpy.ops.waves.add_boat(object_name="Wall"), '"Wall" is terrain.*a boat'),
    "solid block": (terrain(box, (-30, 30)), '"Land" covers all of the water. Lower'),
    "raised ground": (terrain(beach, shore=-30), '"Land" covers all of the water'),
    "deleted source": (lambda _: bpy.data.objects.remove(named("Source")), "Splashes list"),
    "contact": (source(kind="CONTACT"), '"Source" has no faces.*Choose a Type'),
    "bad frames": (source(frames="1, soon"), '"Source": "soon" is not a frame.*1, 30, 50-60'),
    "min above max": (source(shortest=9), '"Source": Wavelength Min, 9 m, is above Max, 8 m'),
    "upright train": (upright_train, '"Source" is upright.*Turn it'),
}


@pytest.mark.parametrize(("spoil", "message"), REFUSALS.values(), ids=REFUSALS)
def test_a_bake_is_refused_and_the_last_is_kept(bay, tmp_path, spoil, message):
    baked(bay)
    files = cache_files(tmp_path)
    spoil(bay)
    with pytest.raises(RuntimeError, match=f'"Sea": .*{message}') as refusal:
        bpy.ops.waves.bake()
    assert "Traceback" not in str(refusal.value)
    assert cache_files(tmp_path) == files
    assert bay.waves.is_baked


def test_a_packet_budget_beyond_the_memory_is_refused(bay, monkeypatch):
    monkeypatch.setattr(budget, "installed_memory", lambda: 2e9)
    baked(bay)
    bay.waves.packet_budget = 6_000_000
    with pytest.raises(RuntimeError, match="GB of memory.*Wavelet Limit"):
        bpy.ops.waves.bake()


@pytest.mark.parametrize(
    ("operator", "name", "message"),
    [
        ("add_terrain", "Sea", "cannot be terrain"),
        ("add_terrain", "Source", "has no faces"),
        ("add_terrain", "", "No terrain is selected"),
        ("add_splash", "Buoy", 'no object named "Buoy"'),
        ("remove_terrain", "Source", "not one of its terrains: Wall"),
    ],
)
def test_a_change_to_a_list_is_refused(bay, operator, name, message):
    with pytest.raises(RuntimeError, match=message):
        getattr(bpy.ops.waves, operator)(object_name=name)
    assert len(bay.waves.terrains) == len(bay.waves.splashes) == 1


def boat_and_source(bay):
    rock(sinks=1)(bay)
    bpy.ops.waves.add_boat(object_name="Rock")


WARNINGS = {
    "above": (moved("Wall", location=(0, 0, 33)), '"Wall" is wholly above the water, by 3 m'),
    "beside": (moved("Wall", location=(30, 0, 0)), '"Wall" lies beside the water'),
    "animated": (lambda _: sail(named("Wall"), speed=1), '"Wall" where it is on frame 1'),
    "far off": (moved("Source", location=(99, 0, 0)), '"Source" never comes onto the water'),
    "ashore": (moved("Source", location=(7, 0, 0)), '"Source" is on land'),
    "too late": (source(frames="50-60"), '"Source" has no frame in'),
    "too short": (source(shortest=1, longest=2), "too short for cells of 1.5 m. Raise the Res"),
    "in the air": (rock(z=(5, 8), sinks=1), '"Rock" never touches the water'),
    "sunk": (rock(z=(-8, -5), sinks=1), '"Rock" stays under the water'),
    "still": (rock(), '"Rock" neither rises nor falls'),
    "a pebble": (rock((0, 0.1), (0, 0.1), sinks=1), '"Rock" is too small for cells'),
    "twice": (boat_and_source, '"Rock" splashes twice'),
}


@pytest.mark.parametrize(("spoil", "message"), WARNINGS.values(), ids=WARNINGS)
def test_a_bake_warns(bay, spoil, message):
    spoil(bay)
    baked(bay)
    (warning,) = bay.waves.baked.warnings.splitlines()
    assert message in warning


@pytest.mark.slow
def test_a_sound_scene_has_no_warning(bay):
    add_terrain(bay, beach())
    add_terrain(bay, box("Pool Side", (24, 26)))
    add_splash(bay, falling_rock(lands=-5))
    baked(bay)
    assert bay.waves.baked.warnings == ""


CHANGES = {
    "terrain's place": moved("Wall", location=(1, 0, 0)),
    "terrain's mesh": lambda _: setattr(named("Wall").data.vertices[0].co, "x", 5),
    "a new part": lambda _: box("Pile", parent=named("Wall")),
    "reflectivity": lambda bay: setattr(bay.waves.terrains[0], "reflectivity", 0.5),
    "deleted terrain": lambda _: bpy.data.objects.remove(named("Wall")),
    "removed terrain": lambda _: bpy.ops.waves.remove_terrain(),
    "source's place": moved("Source", location=(1, 0, 0)),
    "frames": source(frames="-3"),
    "kind": source(kind="TRAIN"),
    "budget": lambda bay: setattr(bay.waves, "packet_budget", 500),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_marks_the_bake(bay, change):
    baked(bay)
    bay.waves.show_seabed, bay.waves.splashes[0].width = True, 5  # neither changes a wave
    assert not bay.waves.is_out_of_date
    change(bay)
    assert bay.waves.is_out_of_date


def test_the_textures_and_nodes_that_shape_terrain_mark_it_too(bay):
    texture = bpy.data.textures.new("Dunes", "CLOUDS")
    named("Wall").modifiers.new("Dunes", "DISPLACE").texture = texture
    row, pile = link("Row", bpy.data.meshes.new("Row")), box("Pile", (-9, -8), (0, 1))
    line = scatter(row, pile, count=2)
    key_linearly(line.inputs["Start Location"], "default_value", {1: 0, 9: 1}, 0)
    add_terrain(bay, row)
    for find, name in (
        (lambda: texture, "noise_scale"),
        (lambda: line.inputs["Count"], "default_value"),
        (lambda: pile.data.vertices[0].co, "x"),  # Blender moves a mesh's arrays as they are read
    ):
        baked(bay)
        line.location.x += 50
        bpy.context.scene.frame_set(5)
        assert not bay.waves.is_out_of_date
        setattr(find(), name, getattr(find(), name) + 1)
        assert bay.waves.is_out_of_date


def test_a_bake_from_before_there_was_terrain_is_marked_only_once_some_is_added(water):
    baked(water)
    parts = json.loads(water.waves.baked.fingerprint)
    older = {name: parts[name] for name in ("settings", "scene", "water", "boats")}
    water.waves.baked.fingerprint = json.dumps(older)
    assert not water.waves.is_out_of_date
    add_terrain(water, box())
    assert water.waves.is_out_of_date
