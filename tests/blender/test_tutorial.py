"""The tutorial's steps give a boat on a sea, and the labels that it names exist."""

import ast
import math
import re

import bpy
import numpy as np
from blender_scenes import activate, attribute, evaluated, key_linearly, surface
from processes import ROOT

from wave_addon.blender.demos import DEMOS
from wave_addon.blender.ui.waves.presets import library

PAGE = (ROOT / "docs" / "tutorial" / "README.md").read_text(encoding="utf-8")
TEXT = " ".join(PAGE.split())
NUMBER = r"-?\d+(?:\.\d+)?"


def stated(words):
    """The numbers that the page has at each # of `words`, where it first says them."""
    found = re.search(re.escape(words).replace(r"\#", f"({NUMBER})"), TEXT)
    assert found, f"the tutorial does not say: {words}"
    return [float(each) for each in found.groups()]


def borrow_from_the_example(scene):
    bpy.ops.waves.add_example(name="Wake")
    bpy.ops.object.select_all(action="INVERT")
    bpy.ops.object.make_links_scene(scene=scene.name)
    bpy.ops.scene.delete()
    scene.world = bpy.data.worlds["Sky"]


def animate_and_aim(scene, boat):
    scene.frame_end = int(*stated("set *End* to #"))
    boat.animation_data_clear()
    first, *start = stated("On frame #, in the *Object* properties, set *Location* to #, #, #")
    last, *finish = stated("On frame #, set *Location* to #, #, #")
    boat.rotation_euler = (0, 0, 0)
    key_linearly(boat, "location", {first: start, last: finish})
    pose = stated("Set *Location* to #, #, # and *Rotation* to #, #, #")
    scene.camera = scene.objects["Camera"]
    scene.camera.location, scene.camera.rotation_euler = pose[:3], np.radians(pose[3:])


def make_the_sea():
    bpy.ops.waves.add_ocean(size=stated("It is # m wide")[0])
    water = bpy.context.object
    bpy.ops.waves.apply_preset(name=f"Beaufort {stated('**Beaufort #**')[0]:g}", use_preview=True)
    assert water.waves.preview
    water.waves.ocean.wind_direction = math.radians(*stated("**Wind Direction** to #°"))
    return water


def add_the_boat(water, boat):
    activate(boat.children[0])
    bpy.ops.waves.add_boat(use_recommended=True)
    assert water.waves.boats[0].object == boat
    (water.waves.boats[0].strength,) = stated("**Wake Height** to #")
    water.waves.spray.enabled = True


def take_to_the_horizon(water):
    water.scale *= stated("and type <kbd>S</kbd> `#`")[0]
    water.waves.mesh.use_horizon = True


def reduce_to_draft(scene, water):
    settings, mesh = water.waves, water.waves.mesh
    settings.frame_start, settings.resolution = scene.frame_end - 1, 192
    settings.ocean.whitecap_lifetime = 0.5
    mesh.finest_cell, mesh.viewport_vertices, mesh.render_vertices = 0.4, 20_000, 20_000
    settings.spray.budget = 10_000
    scene.render.resolution_x, scene.render.resolution_y = 64, 36
    scene.cycles.samples, scene.cycles.use_denoising = 2, False


def render(scene, path):
    """The present frame in Cycles, as RGB (rows, columns, 3) from the bottom up."""
    scene.render.engine = "CYCLES"
    scene.view_settings.view_transform, scene.view_settings.look = "Filmic", "High Contrast"
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(str(path))
    image = bpy.data.images.load(str(path))
    return np.reshape(image.pixels[:], (*image.size[:][::-1], 4))[..., :3]


def test_the_steps_give_a_boat_on_a_sea(tmp_path):
    scene = bpy.context.scene
    borrow_from_the_example(scene)
    boat = scene.objects["Launch"]
    animate_and_aim(scene, boat)
    water = make_the_sea()
    add_the_boat(water, boat)
    take_to_the_horizon(water)
    reduce_to_draft(scene, water)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "boat.blend"))
    assert bpy.ops.waves.bake() == {"FINISHED"}

    assert not water.waves.baked.warnings
    assert list((tmp_path / "waves_cache").rglob("*.exr"))
    (x, y, z), foam = surface(water, scene.frame_end).T, attribute(water, "foam", scene.frame_end)
    assert np.ptp(x) > 9000
    assert np.ptp(z[(y < -8) & (np.hypot(x, y) < 40)]) > 0.2, "no sea beside the wake"
    assert foam[(abs(y) < 1.5) & (x < -5) & (x > -15)].mean() > 0.2, "no trail"
    assert np.abs(evaluated(boat, scene.frame_end).matrix_world.to_euler()).max() > 1e-3
    assert [child.name for child in water.children] == ["Ocean Spray"]

    pixels = render(scene, tmp_path / "boat.png")
    red, _, blue = np.moveaxis(pixels, -1, 0)
    assert (red > 2 * blue)[10:22, 20:56].sum() > 10, "no red hull in the middle"
    assert blue[:6].mean() > 1.5 * red[:6].mean(), "no blue water in front"
    assert pixels[-4:].mean() > 0.5, "no sky"


def interface_labels():
    """The labels of the panels, menus and buttons, and of the settings that they draw."""
    labels = {name.title() for name in DEMOS}
    labels |= {entry.preset.name for entry in library().built_in_entries()}
    for path in (ROOT / "wave_addon" / "blender" / "ui").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        labels |= {node.value for node in nodes if isinstance(node, ast.Constant)}
    water = bpy.types.Object.bl_rna.properties["waves"].fixed_type
    groups = [water, *(each.fixed_type for each in water.properties if hasattr(each, "fixed_type"))]
    labels |= {each.name for group in groups for each in group.properties if each.is_runtime}
    return {re.sub(r" \(.+\)$", "", each) for each in labels if isinstance(each, str)}  # no units


def test_the_labels_in_bold_exist():
    named = {part for bold in re.findall(r"\*\*(.+?)\*\*", TEXT) for part in bold.split(" > ")}
    assert {"Add Boat", "To the Horizon", "Bake"} <= named
    assert not named - {"bold", "+"} - interface_labels()
