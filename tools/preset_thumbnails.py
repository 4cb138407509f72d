"""Render the thumbnail of every built-in preset, into the folder `thumbnails` beside its file.

python -m tools.preset_thumbnails
"""

import bpy

import wave_addon
from tools.contact_sheet import add_sea
from wave_addon.bake.presets import PresetEntry
from wave_addon.blender.demos import ocean, stage
from wave_addon.blender.demos.boat import add_launch
from wave_addon.blender.ui.waves.presets import library

SIDE = 128  # pixels
SAMPLES = 16
RESOLUTION = 384  # cells along the water


def render_thumbnail(entry: PresetEntry) -> None:
    """Bake one preset and write its thumbnail. A launch that floats on it gives the scale."""
    scene = stage.empty_scene()
    water, height = add_sea(entry.preset, RESOLUTION)
    eye = 3 + 1.1 * height  # m above the sea
    water.scale = (40 * eye,) * 3
    ocean.look_across(water.scale.x, eye)
    launch = add_launch("Launch", colour=(0.45, 0.025, 0.015))
    launch.location.xy = [each + 3.6 * eye for each in scene.camera.location.xy]
    launch.rotation_euler.z = 0.1
    bpy.ops.waves.add_floater(object_name=launch.name)
    water.waves.floaters[0].travel, water.waves.floaters[0].rings = "PATH", 0
    bpy.ops.waves.bake()
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.camera.data.lens, scene.cycles.samples = 42, SAMPLES
    settings = scene.render.image_settings
    settings.file_format, settings.quality = "JPEG", 85
    entry.thumbnail.parent.mkdir(exist_ok=True)
    stage.render_still(entry.thumbnail)


def main() -> None:
    wave_addon.register()
    for entry in library().built_in_entries():
        render_thumbnail(entry)


if __name__ == "__main__":
    main()
