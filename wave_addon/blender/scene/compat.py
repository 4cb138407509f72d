"""Wrappers for the parts of Blender's API that differ between 4.2 and 5.3."""

from collections.abc import Callable
from typing import Any

import bpy

# The options of a path property that may begin with "//".
PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def action_curves(player: Any) -> list[Any]:
    """The F-curves that an animation data block or an NLA strip plays."""
    if player is None or player.action is None:
        return []
    if bpy.app.version < (4, 4):
        return list(player.action.fcurves)
    strips = (strip for layer in player.action.layers for strip in layer.strips)
    bags = (strip.channelbag(player.action_slot) for strip in strips if player.action_slot)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def node_modifier_inputs(modifier: Any) -> list[Any]:
    """The values typed into a Geometry Nodes modifier."""
    if not hasattr(modifier, "properties"):
        return list(modifier.values())
    inputs = getattr(modifier.properties, "inputs", None)
    names = inputs.bl_rna.properties.keys() if inputs else []
    return [getattr(getattr(inputs, name), "value", None) for name in names]


def filtered_access(
    name: str,
    default: Any,
    on_read: Callable[[Any, Any], Any],
    before_write: Callable[[Any], None],
) -> dict[str, Any]:
    """Arguments for a property that is stored as usual, but read by `on_read(group, value)`."""

    def transform(group: Any, value: Any, *_: Any) -> Any:
        before_write(group)
        return value

    def write(group: Any, value: Any) -> None:
        group[name] = transform(group, value)

    if bpy.app.version < (5, 0, 0):
        return {"get": lambda group: on_read(group, group.get(name, default)), "set": write}
    return {
        "get_transform": lambda group, value, _is_set: on_read(group, value),
        "set_transform": lambda group, value, _old, _is_set: transform(group, value),
    }


def drop_stale_settings(water: Any) -> None:
    """Delete the copy of an older file's settings that Blender 5 leaves as a custom property.

    The copy would hold on to a freed bake's images, whose files are gone.
    """
    if bpy.app.version >= (5, 0, 0) and "baked" in getattr(water.get("waves"), "keys", tuple)():
        del water["waves"]


def has_slow_image_lookup() -> bool:
    """Whether Geometry Nodes interpolate an image slowly. Blender 5.3 is three times as quick."""
    return bool(bpy.app.version < (5,))
