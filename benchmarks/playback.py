"""Playback of a sea with a boat: Full and Fast, with a dry hull, floaters, spray and a horizon.

python -m benchmarks.playback
"""

import math
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

import bpy
import numpy as np

import wave_addon
from wave_addon.blender.scene.arrays import vertex_positions
from wave_addon.solvers.bodies.hull import simple_hull
from wave_addon.solvers.core.arrays import Floats
from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.core.resample import resample

from .harness import machine

FRAMES = 12
RESOLUTION = 512
FLOATERS = 25


def _empty_scene() -> Any:
    wave_addon.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


def _ocean_modifier() -> Any:
    _empty_scene()
    bpy.ops.mesh.primitive_plane_add()
    water: Any = bpy.context.object
    ocean = water.modifiers.new("Ocean", "OCEAN")
    ocean.viewport_resolution, ocean.use_foam, ocean.foam_layer_name = 23, True, "foam"  # 529²
    for frame in (0, 24):
        ocean.time = frame / 24
        ocean.keyframe_insert("time", frame=frame)
    return water


def _add_floaters(water: Any) -> None:
    operators: Any = bpy.ops
    context: Any = bpy.context
    for row, column in (divmod(number, 5) for number in range(FLOATERS)):
        operators.mesh.primitive_cube_add(size=1, location=(10 * column - 30, 10 * row - 20, 0))
        name, context.view_layer.objects.active = context.object.name, water
        operators.waves.add_floater(object_name=name)


def _add_gale_with_spray(water: Any) -> None:
    operators: Any = bpy.ops
    operators.waves.apply_preset(name="Beaufort 9")
    water.waves.spray.enabled = True


def _sea(size: float, folder: str, *extras: Callable[[Any], None], **mesh: bool) -> Any:
    scene, hull = _empty_scene(), bpy.data.meshes.new("Boat")
    points = simple_hull(5, 1.8, 0.4).triangles.reshape(-1, 3).tolist()
    hull.from_pydata(points, [], [range(first, first + 3) for first in range(0, len(points), 3)])
    boat = bpy.data.objects.new("Boat", hull)
    scene.collection.objects.link(boat)
    for frame in range(FRAMES + 2):
        boat.location.x = 30 + 5 * frame / 24
        boat.keyframe_insert("location", frame=frame)
    bpy.ops.object.camera_add(location=(0, -8, 2))
    scene.camera = bpy.context.object
    scene.camera.parent = boat
    bpy.ops.mesh.primitive_plane_add(size=size)
    water: Any = bpy.context.object
    operators: Any = bpy.ops
    operators.waves.make_water()
    operators.waves.add_boat(object_name="Boat")
    operators.waves.apply_preset(name="Beaufort 4")
    settings = water.waves
    settings.frame_end, settings.resolution, settings.cache_directory = FRAMES, RESOLUTION, folder
    for add in extras:
        add(water)
    settings.ocean.whitecap_lifetime = 0.5  # it only lengthens the bake
    for name, value in mesh.items():
        setattr(settings.mesh, name, value)
    operators.waves.bake()
    return water


def _played(water: Any) -> tuple[int, float]:
    """The vertices, and the median processor time (s) of a frame whose files are still to read."""
    scene: Any = bpy.context.scene
    for image in bpy.data.images:
        image.buffers_free()
    times = []
    for frame in range(1, FRAMES + 1):
        start = time.process_time()
        scene.frame_set(frame)
        times.append(time.process_time() - start)
    return len(_heights(water)), statistics.median(times[2:])


def _heights(water: Any) -> Floats:
    mesh = water.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    return vertex_positions(mesh)[:, 2]


def _both_qualities(water: Any, title: str) -> Iterator[tuple[str, tuple[int, float]]]:
    for quality in ("FULL", "FAST"):
        water.waves.mesh.viewport_quality = quality
        yield f"{title}, {quality.title()}", _played(water)


def _likeness(water: Any) -> float:
    """The correlation of Full's heights with Fast's, interpolated to every vertex of Full."""
    maps = []
    for quality in ("FULL", "FAST"):
        water.waves.mesh.viewport_quality = quality
        heights = _heights(water)
        side = math.isqrt(len(heights))
        maps.append((heights.reshape(side, side), Grid(0, 0, 1 / (side - 1), side, side)))
    (full, fine), (fast, coarse) = maps
    return float(np.corrcoef(full.ravel(), resample(fast, coarse, fine).ravel())[0, 1])


def _run() -> tuple[dict[str, tuple[int, float]], float]:
    rows = {"Ocean modifier": _played(_ocean_modifier())}
    with tempfile.TemporaryDirectory() as folder:
        water = _sea(100, folder, use_dry_hulls=True)
        water.modifiers[-1].show_viewport = False
        rows.update(_both_qualities(water, "100 m"))
        likeness = _likeness(water)
        water.modifiers[-1].show_viewport = True
        rows.update(_both_qualities(water, "With a dry hull"))
        for title, add in (
            (f"With {FLOATERS} floaters", _add_floaters),
            ("Beaufort 9 with spray", _add_gale_with_spray),
        ):
            water = _sea(100, folder, add)
            water.waves.mesh.viewport_quality = "FAST"
            rows[f"{title}, Fast"] = _played(water)
        rows.update(_both_qualities(_sea(5000, folder, use_horizon=True), "To the horizon, 5 km"))
    return rows, likeness


def main() -> None:
    runs = [_run() for _ in range(3)]
    print(f"\n{machine()}\n")
    print("| Case | Vertices | Processor ms a frame | Times as fast |\n|---|--:|--:|--:|")
    for name, (vertices, _) in runs[0][0].items():
        seconds = statistics.median(rows[name][1] for rows, _ in runs)
        ratio = statistics.median(rows["Ocean modifier"][1] / rows[name][1] for rows, _ in runs)
        print(f"| {name} | {vertices:,} | {1e3 * seconds:.0f} | {ratio:.1f} |")
    print(f"\nOn 100 m, Fast's heights correlate with Full's at {runs[0][1]:.4f}.")


if __name__ == "__main__":
    main()
