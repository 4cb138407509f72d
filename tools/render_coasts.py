"""Bake a minute of force 6 on two surveyed coasts, check that it stays stable, and render it.

WAVES_REFERENCE_DATA=FOLDER python tools/render_coasts.py OUT [duck_nc] [pacifica_ca]

The coasts are the model grids of P. Lynett's Celeris.
"""

import argparse
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import wave_addon
from wave_addon.blender.demos import beach, stage
from wave_addon.blender.demos.shapes import landscape
from wave_addon.blender.gather.arrays import read_array, vertex_positions
from wave_addon.solvers.arrays import Floats

WIND = {"duck_nc": 195.0, "pacifica_ca": 10.0}  # degrees
SECONDS, FPS = 60, 2  # the surf takes its own steps, so few frames give the same water


def build(name: str, folder: Path) -> tuple[Any, Any]:
    model = np.load(Path(os.environ["WAVES_REFERENCE_DATA"]) / "dem" / f"{name}.npz")
    rows, columns = model["z"].shape
    x, y = np.meshgrid(np.arange(columns) * model["dx"], np.arange(rows) * model["dy"])
    width, length = float(x.max()), float(y.max())
    scene = stage.empty_scene()
    scene.render.fps, scene.frame_end = FPS, SECONDS * FPS
    scene.render.resolution_percentage, scene.cycles.samples = 70, 8
    points = np.stack([x - width / 2, y - length / 2, model["z"]], axis=-1)
    terrain = landscape(name, points, beach.sand_material())
    water = stage.add_water(size=width, resolution=512)
    water.scale.y, water.waves.cache_directory = length / width, str(folder)
    operators: Any = bpy.ops
    operators.waves.apply_preset(name="Beaufort 6")
    operators.waves.add_terrain(object_name=terrain.name)
    water.waves.ocean.wind_direction = math.radians(WIND[name])
    landward = math.copysign(width, math.cos(math.radians(WIND[name])))
    stage.add_daylight(azimuth=math.radians(-60), elevation=math.radians(40))
    eye = (0.3 * landward, -0.55 * length, 0.3 * width)
    camera: Any = stage.add_camera(eye, (0.16 * landward, -0.12 * length, 0.0))
    camera.data.clip_end = 5 * width
    return water, terrain


def surface(water: Any, frame: int) -> tuple[Floats, Floats]:
    """Heights and foam."""
    water.users_scene[0].frame_set(frame)
    mesh = water.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    foam = read_array(mesh.attributes["foam"].data, "value")
    return vertex_positions(mesh)[:, 2], foam.ravel()


def report(water: Any) -> None:
    film = np.array([surface(water, frame) for frame in range(1, SECONDS * FPS + 1)])
    if not np.isfinite(film).all():
        sys.exit("The surface is not finite")
    at_sea = film[:, 0].std(axis=0) > 0.2
    for third, part in enumerate(np.array_split(film[..., at_sea], 3)):
        print(
            f"  from {third * SECONDS // 3} s: significant height {4 * part[:, 0].std():.2f} m, "
            f"highest {part[:, 0].max():.2f} m, foam {part[:, 1].mean():.1%}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("coasts", nargs="*", default=list(WIND))
    options = parser.parse_args()
    wave_addon.register()
    operators: Any = bpy.ops
    for name in options.coasts:
        water, terrain = build(name, options.out.resolve())
        foreseen, began = water.waves.estimated_size, time.perf_counter()
        operators.waves.bake()
        print(f"{name}: baked in {time.perf_counter() - began:.0f} s. {water.waves.baked.summary}")
        print(f"  foreseen: {foreseen / 1e6:.0f} MB")
        report(water)
        beach.darken_where_wet(terrain, water)
        stage.render_still(options.out / f"{name}.png")
        operators.waves.free_bake()


if __name__ == "__main__":
    main()
