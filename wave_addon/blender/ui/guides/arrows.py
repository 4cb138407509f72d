"""The gizmo by which the wind, the swell and the current are turned in the viewport."""

import math
from dataclasses import dataclass
from typing import Any

import bpy

from ...viewport.guides.compass import Compass
from ...viewport.guides.flows import Flow, flows_in_use
from ..common import running
from . import overlay

_SNAP = math.radians(15)  # with Ctrl held
_PRECISION = 0.1  # of the mouse's turn, with Shift held


@dataclass
class _Drag:
    """An arrow that is being turned. Angles are in radians."""

    ring: int
    compass: Compass
    start: float  # the direction before the drag
    mouse: float  # the direction in which the mouse last lay
    turn: float = 0.0  # so far; it may be over a full turn, as between two keys


class WAVES_GT_arrows(bpy.types.Gizmo):
    """All the arrows of a water, which are drawn together so that their labels keep apart."""

    bl_idname = "WAVES_GT_arrows"
    __slots__ = ("_drag", "_hovered")

    def setup(self) -> None:
        self._drag: _Drag | None = None
        self._hovered = -1

    def draw(self, context: Any) -> None:
        if not (found := _arrows_in_view(context)):
            return
        compass, flows = found
        lit = self._drag.ring if self._drag else self._hovered if self.is_highlight else -1
        for ring, flow in enumerate(flows):
            compass.draw_arrow(flow, ring, ring == lit)
        for ring, flow in enumerate(flows):
            compass.draw_label(flow, ring, ring == lit, overlay.labels)

    def test_select(self, context: Any, location: Any) -> int:
        """The ring of the arrow under the mouse, or −1."""
        self._hovered = -1
        if running.bake is None and (found := _arrows_in_view(context)):
            compass, flows = found
            for ring, flow in enumerate(flows):
                is_locked = flow.settings.is_property_readonly(flow.name)  # as on a linked water
                if not is_locked and compass.is_on_arrow(
                    complex(*location), ring, flow.direction()
                ):
                    self._hovered = ring
        return self._hovered

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if not ((found := _arrows_in_view(context)) and 0 <= self._hovered < len(found[1])):
            return {"CANCELLED"}
        compass, flow = found[0], found[1][self._hovered]
        self._drag = _Drag(self._hovered, compass, flow.direction(), _mouse_at(compass, event))
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any, tweak: Any) -> set[Any]:
        if (drag := self._drag) and (flow := _dragged_flow(context, drag)):
            before, drag.mouse = drag.mouse, _mouse_at(drag.compass, event)
            step = math.remainder(drag.mouse - before, math.tau)
            drag.turn += step * (_PRECISION if "PRECISE" in tweak else 1)
            direction = drag.start + drag.turn
            flow.turn_to(_SNAP * round(direction / _SNAP) if "SNAP" in tweak else direction)
            context.area.tag_redraw()
        return {"RUNNING_MODAL"}

    def exit(self, context: Any, cancel: bool | None) -> None:
        drag, self._drag = self._drag, None
        if not (drag and (flow := _dragged_flow(context, drag))) or flow.direction() == drag.start:
            return
        if cancel:
            flow.turn_to(drag.start)
        else:
            flow.auto_key(context)
            bpy.ops.ed.undo_push(message=f"Turn {flow.style.name}")


class WAVES_GGT_arrows(bpy.types.GizmoGroup):
    bl_idname = "WAVES_GGT_arrows"
    bl_label = "Waves Arrows"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}  # and not 3D: it is drawn in pixels

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT" and overlay.shown(context) is not None

    def setup(self, context: Any) -> None:
        self.gizmos.new(WAVES_GT_arrows.bl_idname).use_draw_modal = True


def _arrows_in_view(context: Any) -> tuple[Compass, list[Flow]] | None:
    if not ((found := overlay.shown(context)) and (flows := flows_in_use(found[0]))):
        return None
    water, guides = found
    return Compass.in_view(guides.middle(water), context.region, context.region_data), flows


def _dragged_flow(context: Any, drag: _Drag) -> Flow | None:
    flows = flows_in_use(found[0]) if (found := overlay.shown(context)) else []
    return flows[drag.ring] if drag.ring < len(flows) else None


def _mouse_at(compass: Compass, event: Any) -> float:
    return compass.direction_at(complex(event.mouse_region_x, event.mouse_region_y))


_CLASSES: tuple[Any, ...] = (WAVES_GT_arrows, WAVES_GGT_arrows)


def register() -> None:
    """Add the gizmo and the boats' overlay."""
    for each in _CLASSES:
        bpy.utils.register_class(each)
    overlay.register()


def unregister() -> None:
    overlay.unregister()
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
