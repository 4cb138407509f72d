"""A launch runs along a quay, past a breakwater, an island and a pier on piles."""

import math
from typing import Any

import bpy

from ..compat import action_curves
from . import coast, stage
from .boat import add_launch
from .shapes import open_scene

SPEED = 4.2  # m/s
LANE = 10.0  # m, the boat's Y
FINISH = 29.0  # m, its X on the last frame
QUAY = 21.0  # m, the wall's Y
DEPTH = 6.0  # m


def build() -> None:
    scene = open_scene()
    scene.frame_start, scene.frame_end = 1, 96
    launch = add_launch("Launch", colour=(0.45, 0.025, 0.015))
    _steer(launch, scene)
    terrain = [
        coast.add_quay(QUAY, DEPTH),
        coast.add_island((-4.0, -13.0), radius=9.0, depth=DEPTH),
        coast.add_pier((-1.0, -9.0), (13.0, 3.0), DEPTH),
        coast.add_breakwater((-52.0, -36.0), (-29.0, 0.0), DEPTH),
    ]
    water = stage.add_water(size=136.0, resolution=640)
    water.scale.y, water.location.y = 0.45, QUAY - 25
    water.waves.depth = DEPTH
    operators: Any = bpy.ops.waves  # type: ignore[attr-defined]
    operators.add_boat(object_name=launch.name)
    for each in terrain:
        operators.add_terrain(object_name=each.name)
    rubble = water.waves.terrains[-1]
    rubble.reflectivity, rubble.roughness = 0.5, 0.8
    stage.add_daylight(azimuth=math.radians(-30), elevation=math.radians(35))
    # The quay hides the water's far edge, and the others are out of the picture.
    stage.add_camera(position=(0.0, -55.0, 23.0), target=(0.0, 0.0, 0.0), lens=34.0)


def _steer(boat: Any, scene: Any) -> None:
    """Key a straight run. The boat is at speed on its first key, so its wake is whole."""
    for frame in (scene.frame_start, scene.frame_end + 2):
        boat.location.xy = FINISH + SPEED * (frame - scene.frame_end) / scene.render.fps, LANE
        boat.keyframe_insert("location", frame=frame)
    for curve in action_curves(boat.animation_data):
        for key in curve.keyframe_points:
            key.interpolation = "LINEAR"
