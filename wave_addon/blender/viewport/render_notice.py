"""Say, as a render starts, which water will not look in it as the artist may expect."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import bpy

from ...bake.run.progress import say
from ..scene.waters import WaterObject, is_water
from . import preview

_DELAY = 0.5  # s, in which Blender opens the render's window


def announce(scene: Any) -> None:
    """Print the notices, and have them shown. It changes nothing, so a render may call it."""
    if notices := list(find_notices(scene)):
        for notice in notices:
            say(f"Waves: {notice}")
        if not bpy.app.background:
            bpy.app.timers.register(partial(_pop_up, notices), first_interval=_DELAY)


def find_notices(scene: Any) -> Iterator[str]:
    """A line for each water that has waves but no bake, or shows a preview in place of its bake."""
    for water in (each for each in scene.objects if is_water(each) and not each.hide_render):
        if not water.waves.is_baked and _has_waves(water):
            yield f'"{water.name}" is not baked, so it renders with no waves. Press Bake'
        elif water.waves.is_baked and preview.is_enabled(water):
            yield f'"{water.name}" renders its last bake, and not the preview. Press Bake'


def _has_waves(water: WaterObject) -> bool:
    settings = water.waves
    lists = settings.boats, settings.splashes, settings.pokes, settings.stirrers, settings.floaters
    is_on = settings.ocean.enabled or settings.rain.enabled or settings.shore.swell_height
    return bool(is_on or any(map(len, lists)))


def _pop_up(notices: list[str]) -> None:
    def draw(menu: Any, _context: Any) -> None:
        for notice in notices:
            menu.layout.label(text=notice, translate=False)

    manager: Any = bpy.context.window_manager
    with bpy.context.temp_override(window=manager.windows[-1]):  # the render's, if it has its own
        manager.popup_menu(draw, title="Waves", icon="ERROR")
