"""The presets' thumbnails, as icons."""

from typing import Any

import bpy.utils.previews

from ....bake.presets import PresetEntry

_collections: list[Any] = []  # the one that holds the icons, once any has been asked for


def icon_of(entry: PresetEntry) -> int:
    """The icon of a preset's thumbnail, or 0 if it has none."""
    if not _collections:
        _collections.append(bpy.utils.previews.new())
    icons, path = _collections[0], str(entry.thumbnail)
    if path not in icons and entry.thumbnail.is_file():
        icons.load(path, path, "IMAGE")
    return int(icons[path].icon_id) if path in icons else 0


def free() -> None:
    """Give the icons back to Blender."""
    while _collections:
        bpy.utils.previews.remove(_collections.pop())
