"""Application handlers that keep caches, previews and panels in step with the open file.

They run on loading, saving, undoing, editing and changing frame. A bake plays without them.
None changes any data while a render runs.
"""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from .jobs import storage, travel
from .material import assign
from .output import rest_mesh
from .output.controls import restore_overrides
from .output.preview.modifier import clear_remains
from .preview import live
from .scene.waters import all_waters
from .ui.common import overview, running
from .ui.guides import overlay as guides
from .viewport import (
    foam_overlay,
    image_buffers,
    poke_rings,
    preview,
    render_notice,
    seabed_overlay,
)
from .viewport.rendering import is_rendering


def _before_load(*_: Any) -> None:
    foam_overlay.invalidate()
    seabed_overlay.reset()
    poke_rings.hide()
    guides.reset()
    running.stop()
    live.close()
    storage.before_load()
    preview.reset()
    overview.invalidate()


def _after_load(*_: Any) -> None:
    guides.refresh_soon()
    storage.after_load()
    seabed_overlay.refresh_soon()
    overview.invalidate()
    for water in all_waters():
        restore_overrides(water)
        if not water.library:
            clear_remains(water)
    travel.print_problems()


def _before_undo(*_: Any) -> None:
    running.stop()  # Undo frees the objects that the bake holds
    live.stop_reading()
    preview.before_undo()


def _after_undo(*_: Any) -> None:
    guides.refresh_soon()
    foam_overlay.invalidate()
    seabed_overlay.refresh_soon()
    storage.restore_freed()
    preview.after_undo()
    live.stop_reading()  # the step may have been made in the middle of a reading
    live.note_edit()
    overview.invalidate()


def _before_save(path: str, *_: Any) -> None:
    if may_edit := not is_rendering():
        live.stop_reading()
        preview.pause()
        rest_mesh.follow_materials()
        for water in all_waters():
            restore_overrides(water)
    if path and storage.is_recording():  # the startup file has no path
        storage.before_save(path, may_edit)
        if may_edit:
            travel.prepare_for_packers()


def _after_save(path: str, *_: Any) -> None:
    if path and storage.is_recording():
        storage.after_save(path)
    preview.resume()
    live.wake()
    overview.invalidate()


def _after_failed_save(path: str, *_: Any) -> None:
    storage.after_save(path, succeeded=False)
    preview.resume()
    live.wake()


def _after_edit(*_: Any) -> None:
    foam_overlay.invalidate()
    if live.is_stepping():
        return
    guides.refresh_soon()
    seabed_overlay.refresh_soon()
    overview.invalidate_soon()
    preview.refresh_soon()
    live.note_edit()
    if not is_rendering():
        assign.yield_to_user_material()
        rest_mesh.follow_materials()


def _before_render(scene: Any, *_: Any) -> None:
    render_notice.announce(scene)
    travel.print_missing_files()


def _before_frame_change(scene: Any, *_: Any) -> None:
    image_buffers.free_old_frames(scene)


def _after_frame_change(scene: Any, *_: Any) -> None:
    foam_overlay.invalidate()
    preview.update_for_frame(scene)
    if not is_rendering():
        guides.refresh_soon()
        live.wake()
        assign.yield_to_user_material()
        rest_mesh.follow_materials()


# By the name of their list in `bpy.app.handlers`.
_HANDLERS = {
    "load_pre": _before_load,
    "load_post": _after_load,
    "undo_pre": _before_undo,
    "redo_pre": _before_undo,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
    "save_pre": _before_save,
    "save_post": _after_save,
    "save_post_fail": _after_failed_save,
    "depsgraph_update_post": _after_edit,
    "render_init": _before_render,
    "frame_change_pre": _before_frame_change,
    "frame_change_post": _after_frame_change,
}


def register() -> None:
    """Add the handlers, which stay when another file is opened."""
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).append(persistent(handler))
    foam_overlay.show()


def unregister() -> None:
    """Stop whatever is running, as on closing the file, and remove the handlers."""
    _before_load()
    preview.remove_all()
    storage.close()
    foam_overlay.hide()
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).remove(handler)
