"""Everything that the add-on adds to Blender."""

import atexit
from typing import Any

import bpy

from . import handlers, properties
from .ui import bake_operators, panels, setup_operators

CLASSES: tuple[Any, ...] = (
    *properties.CLASSES,
    *setup_operators.CLASSES,
    *bake_operators.CLASSES,
    *panels.CLASSES,
)
_Object: Any = bpy.types.Object


def register() -> None:
    if CLASSES[0].is_registered:
        return
    for each in CLASSES:
        bpy.utils.register_class(each)
    _Object.waves = bpy.props.PointerProperty(type=properties.WavesSettings)
    handlers.register()
    if not bpy.app.binary_path:
        # As a Python module, Blender shuts down only once nothing refers to it; handlers do, and
        # the process would never end.
        atexit.register(unregister)


def unregister() -> None:
    if not CLASSES[0].is_registered:
        return
    atexit.unregister(unregister)
    handlers.unregister()
    del _Object.waves
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
