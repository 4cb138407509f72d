"""`blender --command waves`, for the installed extension."""

from typing import Any

import bpy

from ..cli import main

_handles: list[Any] = []


def register() -> None:
    handle = bpy.utils.register_cli_command("waves", main)  # type: ignore[func-returns-value]
    _handles.append(handle)


def unregister() -> None:
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
