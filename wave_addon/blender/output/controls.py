"""The controls that act after baking: as attributes of the mesh, and on a library override."""

from collections.abc import Mapping
from typing import Any

from ...solvers.core.layers import Layer
from ...solvers.shore.solver import CARRY, has_surf
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.gains import control_value, ocean_gain, update_calm_group
from ..scene.bake_controls import WAKE_HEIGHT, allow_overrides, foam_control, is_wake
from ..scene.waters import WaterObject
from .densities import update_densities
from .images import image_coordinates
from .lod import REST, store_gain

# Of the map of the shallows. From there on, the surf's patch cancels the wake just as it was baked,
# so any other height would show on the land.
IN_SURF = 0.5


def control_attribute(name: str) -> str:
    """The point attribute that holds a control's value there."""
    return f"waves_{name}"


def store_controls(
    tree: NodeBuilder, water: Any, mesh: Any, images: Mapping[Layer, Any], is_replaced: bool
) -> tuple[Any, Any]:
    """Store on a mesh with rest positions the controls that these layers have.

    Also gives the field of the ocean's XYZ gain. `is_replaced` is as in `ocean_gain`.
    """
    gain: Any = (1, 1, 1)
    if any(layer.is_ocean for layer in images):
        gain = ocean_gain(tree, water, is_replaced, has_surf(images))[0]
        mesh = store_gain(tree, mesh, gain)
    inner = NodeBuilder("Waves Controls", GEOMETRY, GEOMETRY)
    names = dict.fromkeys(foam_control(layer) for layer in images if layer.foams)
    values = {name: control_value(inner, water, name) for name in names if name}
    if any(map(is_wake, images)):
        values[WAKE_HEIGHT] = _wake_gain(inner, water, images)
    stored = inner.inputs[0]
    for name, value in values.items():
        stored = inner.store(stored, control_attribute(name), value, "FLOAT")
    return tree.use(inner.finish(stored), mesh)[0], gain


def _wake_gain(tree: NodeBuilder, water: Any, images: Mapping[Layer, Any]) -> Any:
    """The wakes' Height, which goes back to 1 in the surf and on land."""
    height = control_value(tree, water, WAKE_HEIGHT)
    if (layer := next((each for each in images if each.role == CARRY), None)) is None:
        return height
    uv = image_coordinates(tree, layer, tree.attribute(REST, "FLOAT_VECTOR"))
    flow = tree.node("GeometryNodeImageTexture", (images[layer], uv, 1), extension="EXTEND")[0]
    shallows = tree.measure("DOT_PRODUCT", flow, (0, 0, 1), label="Shallows")
    held = tree.node("ShaderNodeMapRange", (shallows, 0, IN_SURF, height, 1), "Keep Off the Land")
    return tree.switch("FLOAT", tree.math("COMPARE", height, 1, 0), held[0], 1)


def restore_overrides(water: WaterObject) -> None:
    """Ready a water for overriding, and copy an override's own settings into its nodes.

    Blender keeps an override's settings, but takes its nodes from the library on every load.
    """
    if water.library:
        return
    allow_overrides(water)
    if water.override_library:
        update_densities(water)
        update_calm_group(water)
