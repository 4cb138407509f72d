"""What a user does with the mouse and the keyboard, as simulated events.

Functions that wait for Blender are generators, to be called with `yield from`.
"""

import bpy
import gpu
import numpy as np
import spies
from bpy_extras.view3d_utils import location_3d_to_region_2d
from screen import area, in_viewport, region, settle, wait_until, window

_mouse = {"x": 0, "y": 0}


def move(x, y):
    _mouse.update(x=int(x), y=int(y))
    window().event_simulate("MOUSEMOVE", "NOTHING", **_mouse)
    yield from settle()


def move_over(point):
    """Put the mouse where the viewport shows a point of the world."""
    view = region()
    x, y = location_3d_to_region_2d(view, view.data, point)
    yield from move(view.x + x, view.y + y)


def send(key, value):
    window().event_simulate(key, value, **_mouse)
    yield from settle()


def press(key):
    yield from send(key, "PRESS")
    yield from send(key, "RELEASE")


def open_waves_tab():
    """Fill the window with a wireframe viewport, which is quick to draw, and show the tab."""
    yield from settle()
    with in_viewport():
        bpy.ops.screen.screen_full_area()
    yield from settle()
    space = area().spaces.active
    space.shading.type, space.show_region_ui = "WIREFRAME", True
    space.overlay.show_floor = space.show_gizmo = space.show_region_toolbar = False

    def show_tab():
        sidebar = region("UI")
        if not sidebar.is_property_readonly("active_panel_category"):  # until it has been drawn
            sidebar.active_panel_category = "Waves"
        sidebar.tag_redraw()
        return spies.drawn or spies.exceptions

    yield from wait_until(show_tab, "the Waves tab")


def look_at_sidebar():
    """Redraw the tab. Returns the buttons of everything that was drawn, by "Class.method"."""
    yield from settle()
    yield from _redraw(region("UI").tag_redraw)
    return dict(spies.drawn)


def look_at_menu(name):
    """Open a menu and close it again. Returns the buttons of everything that was drawn."""

    def open_menu():
        with in_viewport():
            bpy.ops.wm.call_menu(name=name)

    yield from move_over((0, 0, 0))
    yield from _redraw(open_menu)
    seen = dict(spies.drawn)
    yield from press("ESC")
    return seen


def _redraw(start):
    spies.drawn.clear()
    before = len(spies.exceptions)
    start()
    yield from wait_until(lambda: spies.drawn or len(spies.exceptions) > before, "a redraw")


def hover(operator, across=0.3, rows=20):
    """Find an operator's button near the top of the tab, `across` of the way from its left.

    The mouse goes down until Copy Python Command names the operator. That uses the clipboard.
    """
    sidebar, manager = region("UI"), bpy.context.window_manager
    step = round(14 * bpy.context.preferences.system.ui_scale)  # pixels; a button is 20 high
    clipboard = manager.clipboard
    try:
        for row in range(2, rows):
            yield from move(
                sidebar.x + across * sidebar.width, sidebar.y + sidebar.height - row * step
            )
            with in_viewport("UI"):
                if bpy.ops.ui.copy_python_command_button.poll():
                    bpy.ops.ui.copy_python_command_button()
                    if manager.clipboard.startswith(f"bpy.ops.{operator}("):
                        return
    finally:
        manager.clipboard = clipboard
    raise AssertionError(f"there is no button for {operator}")


def click(operator, across=0.3, rows=20):
    yield from hover(operator, across, rows)
    yield from press("LEFTMOUSE")


def invoke(operator, **arguments):
    """Start an operator as a shortcut in the viewport would."""
    yield from move_over((0, 0, 0))
    with in_viewport():
        operator("INVOKE_DEFAULT", **arguments)
    yield from settle()


def choose_file(folder, name=None):
    """Accept the open file browser, with its own suggestion if no `name`. Returns that one."""
    yield from wait_until(lambda: area("FILE_BROWSER"), "the file browser")
    browser = area("FILE_BROWSER")
    yield from wait_until(lambda: browser.spaces.active.params, "the file browser's settings")
    params = browser.spaces.active.params
    suggested = params.filename
    params.directory, params.filename = bytes(folder), name or suggested
    yield from settle()
    with bpy.context.temp_override(window=window(), area=browser):
        bpy.ops.file.execute()
    yield from wait_until(lambda: not area("FILE_BROWSER"), "the file browser to close")
    yield from settle()
    return suggested


def white_share_of_overlays():
    """Redraw the viewport, and return the share of it that is covered in white by overlays."""
    shares = []

    def read():
        size = gpu.state.viewport_get()
        buffer = gpu.state.active_framebuffer_get().read_color(*size, 4, 0, "FLOAT")
        shares.append(float((np.array(buffer.to_list()).min(axis=-1) > 0.6).mean()))

    yield from settle()
    handler = bpy.types.SpaceView3D.draw_handler_add(read, (), "WINDOW", "POST_VIEW")
    area().tag_redraw()
    yield from wait_until(lambda: shares, "a redraw")
    bpy.types.SpaceView3D.draw_handler_remove(handler, "WINDOW")
    return shares[-1]
