"""Find the sidebars that may show the Waves tab."""

from typing import Any

import bpy


def regions() -> list[Any]:
    """The sidebar of every 3D viewport."""
    windows = (window for manager in bpy.data.window_managers for window in manager.windows)
    areas = (area for window in windows for area in window.screen.areas if area.type == "VIEW_3D")
    return [region for area in areas for region in area.regions if region.type == "UI"]


def redraw_sidebars() -> None:
    """Ask for the sidebar of every 3D viewport to be redrawn."""
    for region in regions():
        region.tag_redraw()
