"""What every demo needs: a scene, water, daylight, a camera and a still."""

import math
import os
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from ..waters import WaterObject
from .materials import add_node, empty_tree, water_material
from .shapes import link, mesh_object, open_scene

Point = tuple[float, float, float]
# Radiance of a clear sky against the sine of the elevation.
SKY = (
    (0.0, (1.0, 1.0, 1.0)),
    (0.12, (0.85, 1.02, 1.2)),
    (0.35, (0.42, 0.75, 1.15)),
    (0.8, (0.12, 0.28, 0.6)),
)


def empty_scene() -> bpy.types.Scene:
    """Replace the open file with an empty one that renders in Cycles."""
    # Unlike read_factory_settings, this keeps the preferences, and so the extension enabled.
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = open_scene()
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    scene.cycles.samples = 16
    scene.cycles.max_bounces = 4
    scene.cycles.caustics_reflective = False
    scene.view_settings.view_transform = "Standard"
    return scene


def add_water(size: float, resolution: int) -> WaterObject:
    """A four-vertex square made into water, and left active."""
    square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    water = mesh_object("Water", square * size / 2, [(0, 1, 2, 3)], water_material())
    water.data.shade_smooth()
    water.select_set(True)
    open_scene().view_layers[0].objects.active = water
    bpy.ops.waves.make_water()  # type: ignore[attr-defined]
    water.waves.resolution = resolution
    water.waves.frame_start = open_scene().frame_start
    water.waves.frame_end = open_scene().frame_end
    return water


def add_daylight(azimuth: float, elevation: float) -> None:
    """A clear sky, and a sun whose bearing is counted from +X toward +Y. Angles in radians."""
    open_scene().world = bpy.data.worlds.new("Sky")
    tree = empty_tree(open_scene().world)
    direction = add_node(tree, "TexCoord", (-3, 0)).outputs["Generated"]
    height = add_node(tree, "SeparateXYZ", (-2, 0), {0: direction}).outputs[2]
    gradient = add_node(tree, "ValToRGB", (-1, 0), {0: height})
    stops = gradient.color_ramp.elements
    stops.remove(stops[1])
    for position, colour in SKY:
        (stops.new(position) if position else stops[0]).color = (*colour, 1)
    background = add_node(tree, "Background", (0, 0), {"Color": gradient.outputs[0]})
    add_node(tree, "OutputWorld", (1, 0), {"Surface": background.outputs[0]})

    sun = link("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy = 3.0
    sun.data.color = (1.0, 0.92, 0.8)
    sun.rotation_euler = (math.pi / 2 - elevation, 0, azimuth + math.pi / 2)


def add_camera(position: Point, target: Point, lens: float = 35.0) -> bpy.types.Object:
    """The scene's camera. `lens` is in millimetres."""
    camera = link("Camera", bpy.data.cameras.new("Camera"))
    camera.data.lens = lens
    camera.location = position
    camera.rotation_euler = (Vector(target) - Vector(position)).to_track_quat("-Z", "Y").to_euler()
    open_scene().camera = camera
    return camera


def render_still(path: Path) -> None:
    bpy.ops.render.render()
    # Saved by hand: the scene's output path would read '#' and '{}' in a folder as patterns.
    bpy.data.images["Render Result"].save_render(os.fspath(path))
