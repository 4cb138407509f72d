"""The values in a bake's nodes that follow the Mesh panel, with no new bake."""

import math
from typing import Any

from ...bake.settings import DensitySettings
from ..nodes.builder import NodeBuilder
from ..scene.ownership import copy_for, is_spray, modifier_source, our_modifiers, owned_blocks
from ..scene.settings_bridge import read_settings

_QUANTITY = "waves_density"  # marks such a node, with a value such as "render:Density"
_SIZE = "waves_size"  # on the same node: the `size` that it was made with
_STEP = "waves_step"  # likewise, the `step`
_FOCUS = "waves_focus"  # marks the switch between the scene's camera and another object
_FAST_SHARE = 0.5  # of the horizon mesh's vertices, which the Fast viewport has
_MAX_VERTICES = 16_000_000  # a density gives no more, unless the Resolution alone does


def add_density_value(tree: NodeBuilder, name: str, size: float, step: int = 1) -> Any:
    """Add a number that follows the Mesh panel: one value in the viewport, another in a render.

    `name` is "Density" for a diced mesh, and `size` is then its vertex count at a density of 1. For
    the clipmap it is "Half Width" or "Rings", and `size` is the water's length in finest cells.
    The Fast viewport holds a density to 1, and divides it by `step`.
    """
    render, viewport = (
        tree.node("ShaderNodeValue", (), f"{mode} {name}")[0] for mode in ("Render", "Viewport")
    )
    for value, mode in ((render, "render"), (viewport, "viewport")):
        value.node[_QUANTITY], value.node[_SIZE] = f"{mode}:{name}", float(size)
        value.node[_STEP] = step
        _update_node(value.node, DensitySettings())
    is_viewport = tree.node("GeometryNodeIsViewport")[0]
    return tree.node("GeometryNodeSwitch", (is_viewport, render, viewport), input_type="FLOAT")[0]


def add_fast_switch(tree: NodeBuilder, kind: str, full: Any, fast: Any) -> Any:
    """Add a Switch that gives `fast` in a Fast viewport. The other side then costs nothing."""
    return tree.switch(kind, add_density_value(tree, "Is Fast", 0), full, fast)


def add_focus_switch(tree: NodeBuilder) -> Any:
    """Add a switch that gives the Mesh panel's focus object, or else the scene's camera."""
    camera = tree.node("GeometryNodeInputActiveCamera")[0]
    chosen = tree.node("GeometryNodeSwitch", (False, camera), "Focus", input_type="OBJECT")[0]
    chosen.node[_FOCUS] = True
    return chosen


def follow_mesh_panel(water: Any) -> None:
    """Carry out an edit in the Mesh panel. A duplicate first gets nodes of its own."""
    for modifier in _modifiers_of(water):
        group = getattr(modifier, "node_group", None)
        if group and group.users > 1 and not (group.library or group.is_runtime_data):
            modifier.node_group = copy_for(group, water)
    update_densities(water)


def update_densities(water: Any) -> None:
    """Copy the Mesh panel's densities and focus into the nodes of the water's bake."""
    settings = water.waves.mesh
    sources = map(modifier_source, _modifiers_of(water))
    blocks = [block for each in sources for block in owned_blocks(each)]
    for node in (node for block in blocks for node in getattr(block, "nodes", [])):
        if _QUANTITY in node:
            _update_node(node, read_settings(DensitySettings, settings))
        elif _FOCUS in node:
            switch, _, chosen = (socket for socket in node.inputs if socket.enabled)
            switch.default_value, chosen.default_value = bool(settings.focus), settings.focus


def clipmap_size(vertices: int, cells: float) -> tuple[int, int]:
    """The half width (cells) and the number of levels of a clipmap with a budget of `vertices`.

    It must reach `cells` of its finest cells from its centre. The first level is a whole square,
    and each further one has cells twice as wide round a hole.
    """
    levels = 1
    while True:
        half_width = 2 * int(math.sqrt(vertices / (3 * levels + 1)) / 2)
        if half_width >= cells / 2 ** (levels - 1) + 3:  # snapping and the seam take up a few
            return half_width, levels
        levels += 1


def _modifiers_of(water: Any) -> list[Any]:
    owners = water, *filter(is_spray, water.children)
    return [each for obj in owners for each in our_modifiers(obj)]


def _update_node(node: Any, densities: DensitySettings) -> None:
    mode, name = node[_QUANTITY].split(":")
    value = _compute_value(densities, mode, name, node[_SIZE], node.get(_STEP, 1))
    if node.outputs[0].default_value != value:
        node.outputs[0].default_value = value


def _compute_value(
    densities: DensitySettings, mode: str, name: str, size: float, step: int
) -> float:
    is_fast = mode == "viewport" and densities.viewport_quality == "FAST"
    if name == "Is Fast":
        return float(is_fast)
    if name == "Density":
        limit = max(math.sqrt(_MAX_VERTICES / size), 1)
        density = float(min(getattr(densities, f"{mode}_density"), limit))
        return min(density, 1) / step if is_fast else density
    vertices = getattr(densities, f"{mode}_vertices") * (_FAST_SHARE if is_fast else 1)
    half_width, levels = clipmap_size(round(vertices), size)
    return half_width if name == "Half Width" else levels
