"""The nodes that apply the controls that act after baking."""

from collections.abc import Iterator
from typing import Any

from ..scene import bake_controls
from ..scene.ownership import modifier_source, our_modifiers, owned_blocks
from .builder import NodeBuilder

_CALM_NAME = "waves_calm_name"  # marks the node that holds the vertex group's name


def ocean_gain(
    tree: NodeBuilder, water: Any, is_replaced: bool, has_surf: bool = False
) -> list[Any]:
    """Two fields on the mesh at rest: the gain of the ocean's XYZ displacement, and of its foam.

    They follow the water's Height, Choppiness, Calm and Whitecaps. `is_replaced` says that the mesh
    is not the tree's input, as in `calm_weight`. With surf, Height is held to 1, to keep the sea
    off the land.
    """
    gains: list[Any] = tree.use(
        _build_gain_group(water, is_replaced, has_surf), tree.inputs[0], label="Ocean Controls"
    )
    return gains


def update_calm_group(water: Any) -> None:
    """Tell the bake and the preview which vertex group calms the sea."""
    for node in _calm_name_nodes(water):
        if node.string != water.waves.ocean.calm_group:
            node.string = water.waves.ocean.calm_group


def _calm_name_nodes(water: Any) -> Iterator[Any]:
    for modifier in our_modifiers(water):
        for block in owned_blocks(modifier_source(modifier)):
            yield from (node for node in getattr(block, "nodes", []) if _CALM_NAME in node)


def _build_gain_group(water: Any, is_replaced: bool, has_surf: bool) -> Any:
    tree = NodeBuilder(
        "Waves Ocean Controls", {"Mesh": "Geometry"}, {"Gain": "Vector", "Foam": "Float"}
    )
    height = control_value(tree, water, bake_controls.HEIGHT)
    if has_surf:
        height = tree.math("MINIMUM", height, 1, label="Keep Off the Land")
    choppiness = control_value(tree, water, bake_controls.CHOPPINESS)
    calm = calm_weight(tree, water.waves.ocean.calm_group, is_replaced)
    height = tree.math("MULTIPLY", height, tree.math("SUBTRACT", 1, calm), label="Calmed")
    sideways = tree.math("MULTIPLY", height, choppiness, label="Sideways")
    gain = tree.node("ShaderNodeCombineXYZ", (sideways, sideways, height))[0]
    amount = control_value(tree, water, bake_controls.OCEAN_FOAM)
    foam = tree.math("MULTIPLY", tree.math("MINIMUM", height, 1), amount, label="Foam")
    return tree.finish(gain, foam)


def control_value(tree: NodeBuilder, water: Any, property_name: str) -> Any:
    """Give the water a control, and add a Value node that copies it by a driver with no Python."""
    bake_controls.add_controls(water, [property_name])
    value = tree.node("ShaderNodeValue", (), property_name.replace("_", " ").title())[0]
    value.default_value = water[property_name]
    driver = value.driver_add("default_value").driver
    driver.type = "AVERAGE"
    target = driver.variables.new().targets[0]
    target.id, target.data_path = water, bake_controls.PATHS[property_name]
    return value


def calm_weight(tree: NodeBuilder, group_name: str, is_replaced: bool) -> Any:
    """The weight in the vertex group that calms the sea, as a field from 0 to 1.

    A mesh that replaces the tree's input (`is_replaced`) has no vertex groups, so it samples the
    nearest point of that input.
    """
    name = tree.node("FunctionNodeInputString", (), "Calm Group", string=group_name)[0]
    name.node[_CALM_NAME] = True
    weight = tree.node("GeometryNodeInputNamedAttribute", [name], data_type="FLOAT")[0]
    if is_replaced:
        inputs = {0: tree.inputs[0], "Value": weight}
        weight = tree.node("GeometryNodeSampleNearestSurface", inputs, data_type="FLOAT")[0]
    weight = tree.node("ShaderNodeClamp", [weight])[0]
    # With no group the gain is one number, and costs next to nothing.
    has_name = tree.node("FunctionNodeStringLength", [name])[0]
    return tree.node("GeometryNodeSwitch", (has_name, 0, weight), input_type="FLOAT")[0]
