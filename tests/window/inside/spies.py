"""Records what Blender calls on the add-on's classes, what they draw and what they raise.

Blender only prints an exception from such a call, and goes on.
"""

import traceback

import bpy

import wave_addon
from wave_addon.blender import registration

DRAW_METHODS = ("draw", "draw_header", "draw_header_preset", "draw_item")
EVENT_METHODS = ("invoke", "modal")

drawn = {}  # "Class.method": the buttons that it last drew, in the order of first drawing
calls = []  # of operators' methods, less those that leave a modal operator running
exceptions = []


def register_add_on():
    """Register it with every panel open and spied on. Returns each "Class.method" of each sort."""
    registered = {"draw": [], "event": []}
    for cls in registration.CLASSES:
        if issubclass(cls, bpy.types.Panel):
            cls.bl_options = set(getattr(cls, "bl_options", ())) - {"DEFAULT_CLOSED"}
        for name in filter(lambda each: hasattr(cls, each), (*DRAW_METHODS, *EVENT_METHODS)):
            label = f"{cls.__name__}.{name}"
            registered["draw" if name in DRAW_METHODS else "event"].append(label)
            setattr(cls, name, _wrap(label, getattr(cls, name)))
    wave_addon.register()
    bpy.types.VIEW3D_MT_add.append(_wrap("VIEW3D_MT_add.draw", lambda menu, context: None))
    return registered


def _wrap(label, method):
    """`method`, spied on. Blender counts a method's arguments, so `*args` will not do."""

    def call(*arguments):
        try:
            return method(*arguments)
        except Exception:
            exceptions.append(f"{label}: {traceback.format_exc()}")
            raise

    def draw(self, context):
        call(self, context)
        drawn[label] = list(_buttons(self.layout.introspect()))

    def draw_item(self, context, layout, data, item, icon, owner, active):
        call(self, context, layout, data, item, icon, owner, active)
        drawn[label] = list(_buttons(layout.introspect()))

    def handle(self, context, event):
        given = [
            each.identifier
            for each in self.properties.bl_rna.properties
            if each.is_runtime and self.properties.is_property_set(each.identifier)
        ]
        result = call(self, context, event)
        if label.endswith(".invoke") or result & {"FINISHED", "CANCELLED"}:
            calls.append({"method": label, "given": given, "result": sorted(result)})
        return result

    wrappers = {"draw": draw, "draw_item": draw_item} | dict.fromkeys(DRAW_METHODS[1:3], draw)
    return wrappers.get(label.partition(".")[2], handle)


def _buttons(items):
    """Each button of a layout as its Python command, or else its property, or else its text."""
    for item in items:
        if "items" in item:
            yield from _buttons(item["items"])
        elif text := item.get("operator") or item.get("rna") or item.get("draw_string"):
            yield text
