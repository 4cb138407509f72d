"""Render the thumbnail of every built-in preset, into the folder `thumbnails` beside its file.

python -m tools.preset_thumbnails
"""

import wave_addon
from tools.contact_sheet import bake_preset
from wave_addon.bake.presets import PresetEntry
from wave_addon.blender.demos import stage
from wave_addon.blender.ui.waves.presets import library

SIDE = 128  # pixels
SAMPLES = 16
RESOLUTION = 384  # cells along the water


def render_thumbnail(entry: PresetEntry) -> None:
    """Bake one preset and write its thumbnail."""
    scene = stage.empty_scene()
    bake_preset(entry.preset, RESOLUTION)
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.camera.data.lens, scene.cycles.samples = 50, SAMPLES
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
