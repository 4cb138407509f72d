"""Bake and render every built-in preset, and lay the pictures out as docs/images/presets.jpg.

python -m tools.contact_sheet
"""

import math
import tempfile
from pathlib import Path

import bpy
import numpy as np

import wave_addon
from wave_addon.bake.presets import Preset
from wave_addon.blender.demos import ocean, stage
from wave_addon.blender.scene.settings_bridge import read_settings
from wave_addon.blender.ui.waves.presets import library
from wave_addon.solvers.ocean.sea_state import SeaState
from wave_addon.solvers.ocean.settings import OceanSettings

SHEET = Path(__file__).resolve().parents[1] / "docs" / "images" / "presets.jpg"
WIDTH, HEIGHT = 400, 225  # pixels, of one tile
COLUMNS = 4
SAMPLES = 8
BASE_SEA = "Harbour Chop"  # the sea on which the choppiness presets are shown


def add_sea(preset: Preset, resolution: int) -> tuple[bpy.types.Object, float]:
    """Add water 1 m wide with a preset on it, for one frame. Returns it, and its waves' height."""
    bpy.context.scene.frame_end = 1
    water = stage.add_water(size=1, resolution=resolution)
    for name in [BASE_SEA] * (preset.kind != "sea") + [preset.name]:
        bpy.ops.waves.apply_preset(name=name)
    water.waves.ocean.wind_direction, water.waves.ocean.swell_direction = -2.8, -2.1
    sea = SeaState(read_settings(OceanSettings, water.waves.ocean), math.inf)
    return water, sea.significant_height()


def render_tile(preset: Preset, folder: Path) -> np.ndarray:
    """Render one preset with the add-on's material. Returns RGBA (HEIGHT, WIDTH, 4), bottom up.

    The camera rises and the water widens with the waves, so that every sea fills the view.
    """
    scene = stage.empty_scene()
    water, height = add_sea(preset, 640)
    eye = 1.8 + 1.3 * height  # m above the sea
    water.scale = (36 * eye,) * 3
    ocean.look_across(water.scale.x, eye)
    bpy.ops.waves.bake()
    _add_caption(scene, f"{preset.name}: {height:.2f} m, seen from {eye:.1f} m")
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.cycles.samples = SAMPLES
    stage.render_still(folder / "tile.png")
    return np.reshape(bpy.data.images.load(str(folder / "tile.png")).pixels[:], (HEIGHT, WIDTH, 4))


def _add_caption(scene: bpy.types.Scene, text: str) -> None:
    for name in dir(scene.render):
        if name.startswith("use_stamp"):
            setattr(scene.render, name, name in ("use_stamp", "use_stamp_note"))
    scene.render.stamp_note_text, scene.render.stamp_font_size = text, 15
    scene.render.stamp_background = (0, 0, 0, 0.8)


def main() -> None:
    wave_addon.register()
    presets = [entry.preset for entry in library().built_in_entries()]
    presets.sort(key=lambda preset: not preset.name.startswith("Beaufort"))
    rows = math.ceil(len(presets) / COLUMNS)
    sheet = np.ones((rows, HEIGHT, COLUMNS, WIDTH, 4), np.float32)
    with tempfile.TemporaryDirectory() as folder:
        for index, preset in enumerate(presets):
            sheet[-1 - index // COLUMNS, :, index % COLUMNS] = render_tile(preset, Path(folder))
    image = bpy.data.images.new("Presets", COLUMNS * WIDTH, rows * HEIGHT)
    image.pixels.foreach_set(sheet.ravel())
    image.file_format = "JPEG"
    SHEET.parent.mkdir(exist_ok=True)
    image.save(filepath=str(SHEET), quality=80)


if __name__ == "__main__":
    main()
