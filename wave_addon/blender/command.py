"""`blender --command waves`, for the installed extension."""

from typing import Any

import bpy

from ..cli import main

_handles: list[Any] = []


def register() -> None:
    _handles.append(bpy.utils.register_cli_command("waves", main))


def unregister() -> None:
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
