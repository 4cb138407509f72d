"""Bring the Waves tab into view."""

from typing import Any

import bpy

from ...viewport.sidebars import regions

TAB = "Waves"
_INTERVAL, _TRIES = 0.05, 100  # s between tries to choose the tab, and how many are made
_waiting: dict[int, int] = {}  # the tries that are left, by the address of a sidebar


def open_tab(context: Any) -> Any:
    """Open the sidebar of the context's 3D viewport at the tab. Returns that space, or None."""
    if context.area is None or context.area.type != "VIEW_3D":
        return None
    context.space_data.show_region_ui = True
    _waiting.update({e.as_pointer(): _TRIES for e in context.area.regions if e.type == "UI"})
    if not bpy.app.timers.is_registered(_choose_tab):
        bpy.app.timers.register(_choose_tab, first_interval=_INTERVAL)
    return context.space_data


def stop() -> None:
    """Give up waiting for any sidebar."""
    _waiting.clear()
    if bpy.app.timers.is_registered(_choose_tab):
        bpy.app.timers.unregister(_choose_tab)


def _choose_tab() -> float | None:
    """A sidebar has no tabs to choose from until it has been drawn."""
    tries = dict(_waiting)
    _waiting.clear()
    for region in (each for each in regions() if tries.get(each.as_pointer())):
        try:
            region.active_panel_category = TAB
        except (AttributeError, TypeError):
            _waiting[region.as_pointer()] = tries[region.as_pointer()] - 1
        region.tag_redraw()
    return _INTERVAL if _waiting else None
