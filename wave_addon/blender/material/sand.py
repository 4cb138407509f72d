"""The Waves Wet Sand group, and the way that it is inserted into a terrain's material."""

from typing import Any

import bpy

from ..nodes.builder import Socket, ensure_node_tree
from ..nodes.expressions import Exprs, ShaderBuilder
from .shared_groups import SharedGroup

_DRY_SAND = (0.5, 0.4, 0.27, 1)


def _build(tree: ShaderBuilder, inputs: Exprs) -> Exprs:
    """The colour and roughness of wet ground.

    Sand stays dark long after the film of water on it has drained.
    """
    damp, film = inputs["Wetness"].smoothstep(0, 0.55), inputs["Wetness"].smoothstep(0.6, 0.97)
    # Water traps light among the grains, so wet sand is more saturated as well as darker.
    soaked = tree.node("Gamma", (inputs["Color"], inputs["Darkening"].multiply_add(0.3, 1)))[0]
    soaked *= inputs["Darkening"].multiply_add(-0.4, 1)
    gloss = (damp * 0.35 + film * 0.65) * inputs["Gloss"]
    return {
        "Color": damp.mix(inputs["Color"], soaked),
        "Roughness": gloss.mix(inputs["Roughness"], 0.07),
    }


WET_SAND = SharedGroup(
    "Waves Wet Sand",
    (
        Socket("Wetness", "Float", "From the water's Wetness group"),
        Socket("Color", "Color", "Of the dry ground", _DRY_SAND),
        Socket("Roughness", "Float", "Of the dry ground", 0.9, (0, 1)),
        Socket("Darkening", "Float", "How much darker wet ground is", 1.0, (0, 2)),
        Socket("Gloss", "Float", "How much the film of water shines", 1.0, (0, 1)),
    ),
    (Socket("Color", "Color", "For Base Color"), Socket("Roughness", "Float", "For Roughness")),
    _build,
)


def make_plain_sand() -> Any:
    """A new material of dry sand, for ground that has none."""
    material = bpy.data.materials.new("Sand")
    tree = ShaderBuilder(ensure_node_tree(material))
    shader = tree.node("BsdfPrincipled", {"Base Color": _DRY_SAND, "Roughness": 0.9})
    tree.node("OutputMaterial", shader)
    tree.arrange()
    return material


def principled_shaders(material: Any) -> list[Any]:
    """A material's Principled BSDF nodes; none if it is linked, and so cannot be edited."""
    tree = material.node_tree if material and not material.library else None
    return [node for node in tree.nodes if node.type == "BSDF_PRINCIPLED"] if tree else []


def insert_wet_sand(material: Any, wetness_group: Any) -> None:
    """Insert the Wet Sand group before each Principled BSDF that lacks it.

    `wetness_group` is the water's node group that says where the ground is wet.
    """
    tree = material.node_tree
    for shader in principled_shaders(material):
        sockets = {"Color": shader.inputs["Base Color"], "Roughness": shader.inputs["Roughness"]}
        if any(WET_SAND.is_used_by(link.from_node) for link in sockets["Color"].links):
            continue
        source, sand = (tree.nodes.new("ShaderNodeGroup") for _ in range(2))
        source.node_tree, sand.node_tree = wetness_group, WET_SAND.ensure()
        x, y = shader.location
        source.location, sand.location = (x - 400, y + 260), (x - 200, y + 260)
        tree.links.new(source.outputs[0], sand.inputs["Wetness"])
        for name, socket in sockets.items():
            sand.inputs[name].default_value = socket.default_value
            for link in socket.links:
                tree.links.new(link.from_socket, sand.inputs[name])
            tree.links.new(sand.outputs[name], socket)
