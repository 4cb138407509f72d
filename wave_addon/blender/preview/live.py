"""Turn live previews on and off, and advance them from a timer.

Whether one is on is kept here and not in the file, so neither saving nor Undo changes it.
"""

import time
import traceback
from typing import Any

import bpy

from ..output.preview import modifier
from ..scene.staleness import tag_for_update
from ..scene.waters import WaterObject, all_waters, scene_of
from ..viewport import preview
from ..viewport.rendering import RETRY_INTERVAL, is_rendering
from ..viewport.sidebars import redraw_sidebars
from . import stage
from .session import Session, is_bake_current

_INTERVAL = 0.005  # s between two steps, in which Blender handles events and draws
_FILLING_INTERVAL = 0.05  # s between two looks at the workers' files, once the frame is shown
_STATUS_INTERVAL = 0.5  # s for which the panel's line about a preview stands

_statuses: dict[int, tuple[float, str]] = {}  # when each water's line was made, and the line
_is_resting = False  # while a bake runs
_is_stepping = False


def is_enabled(water: WaterObject) -> bool:
    """Whether the water's live preview is on, though it may be leaving the mesh to the bake."""
    return water.session_uid in preview.feeds


def set_enabled(water: WaterObject, on: bool, has_timer: bool | None = None) -> None:
    """Turn the live preview on or off.

    With a window it `has_timer`, which does all the work. With none, only the ocean shows, at once.
    """
    if not on:
        preview.set_enabled(water, False)
        _statuses.pop(water.session_uid, None)
        stage.remove()
        return
    session = _session_of(water) or Session(is_shown=False)
    preview.feeds[water.session_uid] = session
    session.is_edited = True
    if not bpy.app.background if has_timer is None else has_timer:
        session.is_shown |= not water.waves.is_baked
        wake()
    else:
        session.is_shown = not is_bake_current(water)
        preview.refresh(water)


def update_now(water: WaterObject, refines: bool = False) -> str:
    """Turn the preview on, and put the present frame on the mesh before returning.

    Returns a note of what it leaves out, or "". Raises UserError if it cannot be shown.
    """
    session = _session_of(water) or Session(is_shown=False)
    preview.feeds[water.session_uid] = session
    tag_for_update(water, with_actions=False)
    session.finish_frame(water, scene_of(water), refines)
    bpy.context.evaluated_depsgraph_get()
    wake()
    return session.note


def problem(water: WaterObject) -> str:
    """Why the water's preview is not shown, or what it leaves out; empty if all is well."""
    session = _session_of(water)
    if session and not session.is_shown:
        return ""
    return (session and (session.problem() or session.note)) or preview.last_error(water)


def is_current(water: WaterObject) -> bool:
    """Whether the preview has the newest edit on the present frame, if only coarsely."""
    session = _session_of(water)
    return session is not None and session.is_current(scene_of(water).frame_current)


def activity(water: WaterObject) -> str:
    """What the water's preview is doing, as of the last step; empty if nothing."""
    return _statuses.get(water.session_uid, (0, ""))[1]


def is_stepping() -> bool:
    """Whether a preview is taking a step, so that any change to the scene is its own."""
    return _is_stepping


def note_edit() -> None:
    """Have the previews look at the scene again, as soon as Blender has time."""
    for session in _sessions().values():
        session.is_edited = True
    wake()


def wake() -> None:
    """Start the timer, if any preview is on. With no window there are no timers."""
    is_wanted = preview.feeds and not (bpy.app.background or _is_resting)
    if is_wanted and not bpy.app.timers.is_registered(_on_timer):
        bpy.app.timers.register(_on_timer)


def step() -> float | None:
    """Advance every preview a little. Returns the seconds until the next step, or None."""
    global _is_stepping
    bpy.context.evaluated_depsgraph_get()  # to hear of the artist's last edit first
    _is_stepping = True
    try:
        is_busy = _advance_all()
        if not any(each.is_reading or each.is_edited for each in _sessions().values()):
            stage.remove()
        bpy.context.evaluated_depsgraph_get()
    finally:
        _is_stepping = False
    if not is_busy:
        return None
    scene: Any = bpy.context.scene
    shown = (each for each in _sessions().values() if each.is_shown)
    is_awaited = not all(each.is_current(scene.frame_current) for each in shown)
    return _INTERVAL if is_awaited else _FILLING_INTERVAL


def set_resting(is_resting: bool) -> None:
    """Stop all work on previews while a bake runs, or take it up again."""
    global _is_resting
    _is_resting = is_resting
    if is_resting:
        _stop_timer()
        for session in _sessions().values():
            session.rest()
        stage.remove()
    else:
        note_edit()


def stop_reading() -> None:
    """Let go of the scene's data, as before Undo or a save. The previews go on afterwards."""
    for session in _sessions().values():
        session.stop_reading()
    stage.remove()


def close() -> None:
    """End every preview's workers and delete its files, as before another file is opened."""
    _stop_timer()
    while preview.feeds:
        preview.feeds.popitem()[1].close()
    _statuses.clear()
    stage.remove()


def _sessions() -> dict[int, Session]:
    return {uid: each for uid, each in preview.feeds.items() if isinstance(each, Session)}


def _session_of(water: WaterObject) -> Session | None:
    return _sessions().get(water.session_uid)


def _stop_timer() -> None:
    if bpy.app.timers.is_registered(_on_timer):
        bpy.app.timers.unregister(_on_timer)


def _on_timer() -> float | None:
    return RETRY_INTERVAL if is_rendering() else step()


def _advance_all() -> bool:
    """Take a step with each preview in the present scene. Returns whether any has more to do."""
    scene, is_busy = bpy.context.scene, False
    waters = {each.session_uid: each for each in all_waters()}
    for uid in set(modifier.discard_deleted()) & waters.keys():
        preview.set_enabled(waters[uid], False)
    for water in filter(modifier.is_duplicate, waters.values()):
        preview.feeds.setdefault(water.session_uid, Session(is_shown=True))
    for uid, session in _sessions().items():
        if uid not in waters or scene not in waters[uid].users_scene:
            session.close()  # it starts afresh if its water comes back
        else:
            is_busy |= _advance(waters[uid], scene, session)
    return is_busy


def _advance(water: WaterObject, scene: Any, session: Session) -> bool:
    windows = (each for manager in bpy.data.window_managers for each in manager.windows)
    is_playing = any(each.screen.is_animation_playing for each in windows)
    try:
        is_busy = session.advance(water, scene, is_playing)
    except Exception:  # else every edit would print it again
        traceback.print_exc()
        set_enabled(water, False)
        return False
    made, line = _statuses.get(water.session_uid, (0.0, ""))
    if not (is_busy and line) or time.monotonic() > made + _STATUS_INTERVAL:
        now = session.activity(scene.frame_current) if is_busy else ""
        _statuses[water.session_uid] = time.monotonic(), now
        if now != line or not is_busy:
            redraw_sidebars()
    return is_busy
