"""Keep what the guides need to know of the active water, and draw its boats'.

A redraw only reads what a timer found once edits paused. Nothing is added to the scene.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ....bake.errors import UserError
from ....solvers.core.arrays import Floats
from ...gather.source import gather_frames
from ...jobs.status import read_as_shown
from ...scene.arrays import transform_points
from ...scene.object_lists import is_in_scene
from ...scene.ownership import original_mesh
from ...scene.waters import WaterObject, is_water, unit_scale
from ...viewport.guides.boats import BoatGuide
from ...viewport.guides.drawing import Labels
from ...viewport.rendering import RETRY_INTERVAL, is_rendering
from ..common import running
from ..common.base import active_water

_PAUSE = 0.15  # s without an edit, after which the guides are read anew


@dataclass(frozen=True, eq=False)
class Guides:
    """What is known of the active water. It holds names, as Undo frees the objects themselves."""

    water_name: str
    state: object  # of the water, when `local_middle` was found
    local_middle: Floats  # of its surface, in its own space
    boats: dict[str, BoatGuide]  # by their objects' names

    def middle(self, water: WaterObject) -> Floats:
        """The middle (3,) of the surface in the world, which follows the water as it is moved."""
        return transform_points(self.local_middle, np.array(water.matrix_world))


_guides: Guides | None = None
_handles: list[Any] = []
labels = Labels()  # of the viewport that is being drawn: the arrows', and the boats'


def shown(context: Any) -> tuple[WaterObject, Guides] | None:
    """The water whose guides are to be drawn, with those."""
    water = _guides and context.scene.objects.get(_guides.water_name)
    return (water, _guides) if _guides and _has_guides(water) else None


def refresh_soon() -> None:
    """Read the guides anew once the artist has paused."""
    _stop_timer()
    if not bpy.app.background:
        bpy.app.timers.register(_refresh_when_idle, first_interval=_PAUSE, persistent=True)


def refresh() -> None:
    """Read the active water's guides, keeping whatever is slow to read and has not changed."""
    global _guides
    context: Any = bpy.context
    last, _guides, water, scene = _guides, None, active_water(context), context.scene
    if not (water and _has_guides(water)):
        return
    state, boats = _describe_surface(water, scene), {}
    with suppress(UserError):  # which the panel reports
        middle = last.local_middle if last and last.state == state else _find_middle(water)
        frames, depsgraph = gather_frames(water, scene), context.evaluated_depsgraph_get()
        for entry in (each for each in water.waves.boats if is_in_scene(each, scene)):
            before = last.boats.get(entry.object.name) if last else None
            with suppress(UserError):
                boats[entry.object.name] = BoatGuide.read(entry, frames, depsgraph, before)
        _guides = Guides(water.name, state, middle, boats)


def reset() -> None:
    """Forget the guides, as when another file is opened."""
    global _guides
    _stop_timer()
    _guides = None


def register() -> None:
    """Start drawing, if there is a window."""
    if not bpy.app.background:
        add = bpy.types.SpaceView3D.draw_handler_add
        _handles.append(add(_draw_lines, (), "WINDOW", "POST_VIEW"))
        _handles.append(add(_draw_speeds, (), "WINDOW", "POST_PIXEL"))
        refresh_soon()


def unregister() -> None:
    reset()
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")


def _has_guides(obj: Any) -> bool:
    return is_water(obj) and obj.waves.show_guides and obj.visible_get()


def _describe_surface(water: WaterObject, scene: Any) -> object:
    """Something cheap that changes with the water's middle and its level."""
    mesh, shore = original_mesh(water), water.waves.shore
    corners = [each.co[:] for each in mesh.vertices[:4]]
    stack = [(each.name, each.show_viewport) for each in water.modifiers]
    sea = shore.enabled, shore.tide
    place = np.array(water.matrix_world).tolist(), unit_scale(scene)
    return water.session_uid, place, water.mode, len(mesh.vertices), corners, stack, sea


def _find_middle(water: WaterObject) -> Floats:
    source = read_as_shown(water)
    grid = source.surface.grid
    middle = np.append(np.add(grid.low, grid.high) / 2, 0)
    return transform_points(middle, np.linalg.inv(source.to_sea @ np.array(water.matrix_world)))


def _refresh_when_idle() -> float | None:
    """Refresh, but not while something else reads the scene, nor over and over in playback."""
    windows = [window for manager in bpy.data.window_managers for window in manager.windows]
    is_playing = bool(_guides) and any(each.screen.is_animation_playing for each in windows)
    if is_rendering() or running.bake is not None or is_playing:
        return RETRY_INTERVAL
    had_guides = bool(_guides)
    refresh()
    for area in (area for each in windows for area in each.screen.areas):
        if area.type == "VIEW_3D" and (had_guides or _guides):
            area.tag_redraw()
    return None


def _stop_timer() -> None:
    if bpy.app.timers.is_registered(_refresh_when_idle):
        bpy.app.timers.unregister(_refresh_when_idle)


def _shown_boats(context: Any) -> list[tuple[BoatGuide, float]]:
    """The guide of each boat that this viewport shows, with the water's level."""
    if not (context.space_data.overlay.show_overlays and (found := shown(context))):
        return []
    water, guides = found
    level, objects = float(guides.middle(water)[2]), context.scene.objects
    carriers = ((each, objects.get(each.hull.carrier_name)) for each in guides.boats.values())
    space = context.space_data
    return [(each, level) for each, obj in carriers if obj and obj.visible_get(viewport=space)]


def _draw_lines() -> None:
    labels.clear()  # this is the first of the guides to be drawn
    for boat, level in _shown_boats(bpy.context):
        boat.draw_lines(bpy.context.scene, level)


def _draw_speeds() -> None:
    for boat, level in _shown_boats(bpy.context):
        boat.draw_speeds(bpy.context, level, labels)
