"""The real mouse and keyboard, worked by xdotool. Blender's window must be at the screen's corner.

Functions that wait for Blender are generators, to be called with `yield from`.
"""

import subprocess
import time

import bpy
from screen import in_viewport, region, settle, window

_ROW = 14  # pixels between the places that are tried in the sidebar; a button is 20 high


def pause(seconds):
    deadline = time.monotonic() + seconds
    yield from settle()
    while time.monotonic() < deadline:
        yield


def xdotool(*arguments):
    subprocess.run(["xdotool", *map(str, arguments)], check=True)
    yield from settle()


def move(x, y):
    """Put the mouse at a place in the window, which Blender counts from the bottom left."""
    yield from xdotool("mousemove", int(x), int(window().height - y))


def click():
    yield from xdotool("click", 1)
    yield from pause(0.3)


def press(*keys):
    for key in keys:
        yield from xdotool("key", key)


def scan_sidebar(across, until=None, below=None):
    """Go down the sidebar without scrolling. Returns the buttons that the mouse passes over.

    Each is an operator's name or a property's path. It stops on the one called `until`, or on the
    first such that is below the one called `below`.
    """
    sidebar, found = region("UI"), []
    for y in range(sidebar.y + sidebar.height - _ROW, sidebar.y, -_ROW):
        yield from move(sidebar.x + across * sidebar.width, y)
        if name := _button_under_mouse():
            found.append(name)
            if name == until and (below is None or below in found):
                return found
    assert until is None, f"there is no button for {until} among {found}"
    return found


def _button_under_mouse():
    manager = bpy.context.window_manager
    with in_viewport("UI"):
        if bpy.ops.ui.copy_python_command_button.poll():
            bpy.ops.ui.copy_python_command_button()
            return manager.clipboard.removeprefix("bpy.ops.").partition("(")[0]
        return bpy.context.property and bpy.context.property[1]
