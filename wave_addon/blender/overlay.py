"""The chart of the sea bed in the viewport. It is only drawn: nothing is added to the scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import bpy
import numpy as np

from ..bake.chart import Chart, draw_up
from ..bake.refusal import Refusal
from ..solvers.arrays import Floats
from .gather.fingerprint import fingerprint
from .gather.shore import at_tide
from .gather.shot import gather_surface
from .gather.terrain import gather_terrains
from .overlay_drawing import Drawing
from .waters import WaterObject, check_editable, is_water

_PAUSE = 0.3  # s without an edit, after which the chart is made anew
_CHARTED = ("settings", "scene", "water", "terrain", "shore")  # of the fingerprint


@dataclass
class _Shown:
    state: object  # of the scene that was charted
    chart: Chart | None = None
    to_world: Floats | None = None
    problem: str = ""

    @cached_property
    def drawing(self) -> Drawing | None:
        """Made on the first redraw, as only then is there a graphics context."""
        if self.chart is None or self.to_world is None:
            return None
        return Drawing(self.chart, self.to_world)


_shown: dict[int, _Shown] = {}
_handlers: list[Any] = []


def chart(water: WaterObject) -> Chart | None:
    shown = _shown.get(water.session_uid)
    return shown.chart if shown else None


def problem(water: WaterObject) -> str:
    """Why there is no chart to show."""
    shown = _shown.get(water.session_uid)
    return shown.problem if shown else ""


def refresh_soon() -> None:
    _stop_timer()
    if not bpy.app.background:
        bpy.app.timers.register(refresh, first_interval=_PAUSE)


def refresh() -> None:
    """Chart the waters that ask for it, where anything that the chart shows has changed."""
    scene: Any = bpy.context.scene
    waters = [each for each in scene.objects if is_water(each) and each.waves.show_seabed]
    now = {each.session_uid: _current(each, scene) for each in waters}
    if now.keys() == _shown.keys() and all(now[key] is _shown[key] for key in now):
        return
    forget()
    _shown.update(now)
    if _shown:
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def forget() -> None:
    _stop_timer()
    _shown.clear()
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")
    for window in (window for manager in bpy.data.window_managers for window in manager.windows):
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()


def _stop_timer() -> None:
    if bpy.app.timers.is_registered(refresh):
        bpy.app.timers.unregister(refresh)


def _current(water: WaterObject, scene: Any) -> _Shown:
    last, parts = _shown.get(water.session_uid), fingerprint(water)
    place = np.array(water.matrix_world).tolist()  # the fingerprint leaves out sea level
    state = [parts[name] for name in _CHARTED], place, bpy.context.mode.startswith("EDIT")
    if last and last.state == state:
        return last
    try:
        check_editable(water)
        surface = gather_surface(water, scene)
        body, to_sea = at_tide(water, surface)
        terrains = gather_terrains(water, scene, to_sea)
        return _Shown(state, draw_up(body, terrains), np.linalg.inv(to_sea))
    except Refusal as refusal:
        return _Shown(state, problem=str(refusal))


def _draw() -> None:
    context: Any = bpy.context
    if not context.space_data.overlay.show_overlays:
        return
    for obj in context.visible_objects:
        if (shown := _shown.get(obj.session_uid)) and shown.drawing:
            shown.drawing.draw(context)
