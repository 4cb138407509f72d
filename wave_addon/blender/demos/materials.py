"""The demos' shaders. Nodes are found by type, since their names may be translated."""

from typing import Any

import bpy

Colour = tuple[float, float, float]


def add_node(
    tree: bpy.types.NodeTree,
    kind: str,
    at: tuple[int, int],
    inputs: dict[str | int, Any] | None = None,
    **properties: Any,
) -> Any:
    """A shader node at column and row `at`. Each input is a value, or a socket to link."""
    node: Any = tree.nodes.new(f"ShaderNode{kind}")
    node.location = (300 * at[0], -320 * at[1])
    for name, value in properties.items():
        setattr(node, name, value)
    for key, value in (inputs or {}).items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value
    return node


def empty_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if owner.node_tree is None:
        owner.use_nodes = True
    assert owner.node_tree is not None
    owner.node_tree.nodes.clear()
    return owner.node_tree


def paint(name: str, colour: Colour, roughness: float) -> bpy.types.Material:
    """A plain material, made once for each name."""
    if name in bpy.data.materials:
        return bpy.data.materials[name]
    material = bpy.data.materials.new(name)
    material.diffuse_color = (*colour, 1)
    tree = empty_tree(material)
    inputs: dict[str | int, Any] = {"Base Color": (*colour, 1), "Roughness": roughness}
    shader = add_node(tree, "BsdfPrincipled", (0, 0), inputs)
    add_node(tree, "OutputMaterial", (1, 0), {"Surface": shader.outputs[0]})
    return material


def water_material() -> bpy.types.Material:
    """Opaque sea water with fine ripples, white where the mesh's `foam` attribute says so."""
    material = bpy.data.materials.new("Water")
    material.diffuse_color = (0.02, 0.12, 0.18, 1)
    material.roughness = 0.15
    tree = empty_tree(material)
    position = add_node(tree, "NewGeometry", (-5, 1)).outputs["Position"]
    baked = add_node(tree, "Attribute", (-5, 0), attribute_name="foam").outputs["Fac"]
    # A power below 1 brings out old, thin foam.
    foam = add_node(tree, "Math", (-4, 0), {0: baked, 1: 0.6}, operation="POWER").outputs[0]
    # Bubbles under the surface scatter light back, and turn the water pale green.
    body = add_node(tree, "ValToRGB", (-1, 1), {0: foam})
    body.color_ramp.elements[0].color = (0.001, 0.02, 0.028, 1)
    body.color_ramp.elements[1].color = (0.03, 0.17, 0.18, 1)
    water = add_node(
        tree,
        "BsdfPrincipled",
        (0, 1),
        {
            "Base Color": body.outputs[0],
            "Roughness": 0.06,
            "IOR": 1.333,
            "Normal": _ripples(tree, position),
        },
    )
    white = add_node(tree, "BsdfDiffuse", (0, 0), {"Color": (0.85, 0.87, 0.88, 1)})
    layers: dict[str | int, Any] = {
        0: _lace(tree, position, foam),
        1: water.outputs[0],
        2: white.outputs[0],
    }
    surface = add_node(tree, "MixShader", (1, 0), layers)
    add_node(tree, "OutputMaterial", (2, 0), {"Surface": surface.outputs[0]})
    return material


def surf_material() -> bpy.types.Material:
    """Clear water that turns green with depth, under foam that is a sheet only on the bores."""
    material = bpy.data.materials.new("Surf")
    material.diffuse_color, material.roughness = (0.03, 0.2, 0.22, 1), 0.15
    tree = empty_tree(material)
    position = add_node(tree, "NewGeometry", (-6, 1)).outputs["Position"]
    baked = add_node(tree, "Attribute", (-6, 0), attribute_name="foam").outputs["Fac"]
    patches = add_node(tree, "TexNoise", (-6, -1), {"Vector": position, "Scale": 0.22, "Detail": 3})
    power = add_node(
        tree, "MapRange", (-5, -1), {0: patches.outputs[0], 1: 0.3, 2: 0.7, 3: 0.7, 4: 2}
    )
    foam = add_node(tree, "Math", (-4, 0), {0: baked, 1: power.outputs[0]}, operation="POWER")
    normal = _ripples(tree, position)
    mirror = add_node(tree, "BsdfAnisotropic", (0, 2), {"Roughness": 0.08, "Normal": normal})
    clear = add_node(tree, "BsdfTransparent", (0, 1))
    facing = add_node(tree, "LayerWeight", (0, 3), {"Normal": normal}).outputs["Facing"]
    fresnel = add_node(tree, "Math", (1, 3), {0: facing, 1: 5}, operation="POWER")  # Schlick's
    white = add_node(tree, "BsdfDiffuse", (1, 0), {"Color": (0.8, 0.8, 0.78, 1)})
    shaders = fresnel.outputs[0], clear.outputs[0], mirror.outputs[0]
    water = add_node(tree, "MixShader", (2, 1), dict(enumerate(shaders)))
    shaders = _lace(tree, position, foam.outputs[0]), water.outputs[0], white.outputs[0]
    surface = add_node(tree, "MixShader", (3, 0), dict(enumerate(shaders)))
    tint: dict[str | int, Any] = {"Color": (0.12, 0.7, 0.78, 1), "Density": 0.6}
    body = add_node(tree, "VolumeAbsorption", (3, 1), tint)
    add_node(tree, "OutputMaterial", (4, 0), {0: surface.outputs[0], 1: body.outputs[0]})
    return material


def _ripples(tree: bpy.types.NodeTree, position: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
    """The normal of wind ripples, which are finer than the mesh."""
    stretched = add_node(tree, "Mapping", (-3, 2), {"Vector": position, "Scale": (0.55, 1, 1)})
    noise = add_node(
        tree, "TexNoise", (-2, 2), {"Vector": stretched.outputs[0], "Scale": 1.3, "Detail": 3}
    )
    bump = add_node(tree, "Bump", (-1, 2), {"Height": noise.outputs[0], "Distance": 0.06})
    return bump.outputs[0]


def _lace(
    tree: bpy.types.NodeTree, position: bpy.types.NodeSocket, foam: bpy.types.NodeSocket
) -> bpy.types.NodeSocket:
    """How much white covers a point: a sheet where foam is thick, veins where it is thin."""
    noise = add_node(
        tree,
        "TexNoise",
        (-4, -1),
        {"Vector": position, "Scale": 1.1, "Detail": 6, "Roughness": 0.8, "Distortion": 0.3},
    )
    centred = add_node(
        tree, "Math", (-3, -1), {0: noise.outputs[0], 1: 6, 2: -3}, operation="MULTIPLY_ADD"
    )
    from_vein = add_node(tree, "Math", (-2, -1), {0: centred.outputs[0]}, operation="ABSOLUTE")
    excess = add_node(
        tree, "Math", (-1, -1), {0: foam, 1: from_vein.outputs[0]}, operation="SUBTRACT"
    )
    return add_node(tree, "MapRange", (0, -1), {0: excess.outputs[0], 1: 0, 2: 0.5}).outputs[0]
