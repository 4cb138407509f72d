"""Everything that the add-on adds to Blender."""

import atexit
import sys
import typing
from typing import Any

import bpy

from . import handlers, properties, ui
from .scene.settings_bridge import OVERRIDABLE
from .ui.guides import arrows

CLASSES: tuple[Any, ...] = (*properties.CLASSES, *ui.CLASSES)
_Object: Any = bpy.types.Object


def register() -> None:
    if CLASSES[0].is_registered:
        return
    for each in CLASSES:
        bpy.utils.register_class(each)
    _Object.waves = bpy.props.PointerProperty(type=properties.WavesSettings, **OVERRIDABLE)  # type: ignore[func-returns-value]
    handlers.register()
    arrows.register()
    if not bpy.app.binary_path:
        atexit.unregister(_release_bpy)
        atexit.register(_release_bpy)


def unregister() -> None:
    if not CLASSES[0].is_registered:
        return
    arrows.unregister()
    handlers.unregister()
    del _Object.waves
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)


def _release_bpy() -> None:
    """Drop the references to the bpy module that would outlast Python's clean-up at exit.

    As a Python module, Blender shuts down only when that module is freed. Otherwise its static
    destructors run with its threads alive: 4.5 waits for ever on the audio thread, and 4.2 crashes.
    """
    unregister()
    bpy.app.driver_namespace.clear()  # it holds bpy, for Python drivers
    # `typing` remembers each class in an annotation such as `Cls | None`, and so its module.
    for clear_cache in getattr(typing, "_cleanups", ()):
        clear_cache()
    # 4.2 never frees a property group, nor so the globals of the functions that it holds.
    declared = (each for group in properties.CLASSES for each in group.__annotations__.values())
    callbacks = [value for each in declared for value in each.keywords.values() if callable(value)]
    for module in {each.__module__ for each in (*properties.CLASSES, *callbacks)}:
        if module.startswith(f"{__package__}."):
            vars(sys.modules[module]).clear()
