"""A scene of the preview's own, in which bodies are followed through the animation.

Stepping the artist's timeline would snatch away what is being dragged, lose every unkeyed change
and evaluate the whole set. This scene holds only the bodies. Blender pulls in whatever moves them,
and never writes its results back, as no window shows it.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy

from ..scene import timeline
from ..scene.dependencies import find_dependencies
from ..scene.ownership import mark_ours
from ..scene.parts import Parts, hierarchy
from ..scene.waters import is_water

_NAME = ".Waves Preview"  # the dot keeps it out of Blender's menus
_MARK = "waves_stage"
_TIMING = ("fps", "fps_base", "frame_map_old", "frame_map_new")


def is_stage(scene: Any) -> bool:
    return _MARK in scene


def remove() -> None:
    """Delete the scene. The next reading makes another."""
    for scene in [each for each in bpy.data.scenes if is_stage(each)]:
        bpy.data.scenes.remove(scene)


@contextmanager
def reading_aside() -> Iterator[None]:
    """Within the block, whatever steps through the animation does so on the stage."""
    with timeline.redirected(_set_stage):
        yield


@contextmanager
def _set_stage(scene: Any, objects: Sequence[Any]) -> Iterator[Any]:
    """Yield the stage, with the parts of `objects` on it and no bake on anything they depend on."""
    stage = next(filter(is_stage, bpy.data.scenes), None) or _new_stage()
    for name in _TIMING:
        if getattr(stage.render, name) != (value := getattr(scene.render, name)):
            setattr(stage.render, name, value)
    parts: dict[Any, bool] = {}  # each object, and whether its viewport keys are to be kept
    for body in objects:
        found = Parts([body] if is_water(body) else hierarchy(body), scene)
        counted = found.possible
        if found.is_stand_in and not body.hide_viewport:  # its own disabled parts are not meant
            counted = [each for each in counted if not each.hide_viewport] or counted
        parts |= dict.fromkeys(counted, found.is_stand_in and not is_water(body))
    _link_only(stage.collection.objects, parts)
    used = [each for each in find_dependencies(parts) if isinstance(each, bpy.types.Object)]
    with ExitStack() as stack:
        stack.enter_context(timeline.bakes_off(used))
        stack.enter_context(timeline.shown_as_rendered(parts, with_levels=False))
        stack.enter_context(_without_frame_handlers())
        yield stage


def _new_stage() -> Any:
    stage = mark_ours(bpy.data.scenes.new(_NAME))
    stage[_MARK] = stage.is_runtime_data = True
    return stage


def _link_only(linked: Any, objects: dict[Any, bool]) -> None:
    present = set(linked)
    for each in present.difference(objects):
        linked.unlink(each)
    for each in (each for each in objects if each not in present):
        linked.link(each)


@contextmanager
def _without_frame_handlers() -> Iterator[None]:
    """Keep frame handlers from acting on the artist's data for frames that are not shown."""
    lists = bpy.app.handlers.frame_change_pre, bpy.app.handlers.frame_change_post
    saved = [list(each) for each in lists]
    for each in lists:
        each.clear()
    try:
        yield
    finally:
        for each, handlers in zip(lists, saved, strict=True):
            each[:0] = handlers
