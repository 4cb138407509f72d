"""The preview's group that sums its layers, each from the image of one frame.

A sequence could not mix frames of two passes and of several edits, so each image is pointed at
another file as the frame changes.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import bpy

from ....bake.hashing import digest
from ....solvers.core.layers import Layer
from ....solvers.shore.solver import SURF
from ...nodes.builder import NodeBuilder, new_group
from ...nodes.gains import control_value
from ...scene.bake_controls import SURF_FOAM, WAKE_FOAM, WAKE_HEIGHT, foam_control, is_wake
from ...scene.ownership import mark_ours, remove_unused
from ..images import image_coordinates
from ..lod import REST, visible_fraction

CONTROLS = WAKE_HEIGHT, WAKE_FOAM, SURF_FOAM  # which act on it too, once a bake has added them
_OUTPUTS = {"Sea": "Vector", "Sea Foam": "Float", "Others": "Vector", "Other Foam": "Float"}
# Custom properties of the group: a hash of its layers, and whether they fade with distance.
_LAYERS, _FADES = "waves_layers", "waves_fades"


def add_node(tree: NodeBuilder, water: Any, fades: bool) -> Any:
    """Add a node with no layers yet. It gives the ocean's offset and foam, then the others'."""
    inputs = dict.fromkeys(CONTROLS, "Float")
    group = new_group("Waves Preview Layers", "GeometryNodeTree", inputs, _OUTPUTS)
    group[_FADES] = fades
    _rebuild(group, {})
    gains = (control_value(tree, water, name) if name in water else 1 for name in CONTROLS)
    return tree.use(group, *gains)


def show(preview: Any, files: Mapping[Layer, Path]) -> None:
    """Have the preview's group show these files. Its nodes change only if the layers do."""
    group, files = _group_in(preview), dict(sorted(files.items(), key=lambda each: each[0].name))
    old = images_of(preview)
    if group[_LAYERS] != digest(list(files)) or len(old) != len(files):
        _rebuild(group, {layer: _new_image(layer, path) for layer, path in files.items()})
        remove_unused(old)
        return
    for image, path in zip(old, files.values(), strict=True):
        if image.filepath != str(path):
            image.filepath = str(path)


def images_of(preview: Any) -> list[Any]:
    """The images that the preview's group shows, in the order of their layers' names."""
    nodes = (each for each in _group_in(preview).nodes if each.type == "IMAGE_TEXTURE")
    images = (node.inputs[0].default_value for node in sorted(nodes, key=lambda each: each.label))
    return [each for each in images if each]


def _group_in(preview: Any) -> Any:
    groups = (getattr(node, "node_tree", None) for node in preview.nodes)
    return next(each for each in groups if each and _LAYERS in each)


def _new_image(layer: Layer, path: Path) -> Any:
    image: Any = mark_ours(bpy.data.images.load(str(path)))
    image.name = f".Waves Preview {layer.name}"  # the dot keeps it out of Blender's menus
    image.is_runtime_data = image.colorspace_settings.is_data = True
    image.alpha_mode = "CHANNEL_PACKED"
    return image


def _rebuild(group: Any, images: Mapping[Layer, Any]) -> None:
    tree = NodeBuilder.rebuild(group)
    gains = dict(zip(CONTROLS, tree.node("NodeGroupInput"), strict=False))
    rest = tree.attribute(REST, "FLOAT_VECTOR")
    shore = next((layer.grid for layer in images if layer.name == SURF), None)
    has_surf = any(foam_control(layer) == SURF_FOAM for layer in images)
    sums: list[Any] = [(0, 0, 0), 0, (0, 0, 0), 0]
    for layer, image in images.items():
        inputs = image, image_coordinates(tree, layer, rest)
        extension = "REPEAT" if layer.repeats else "EXTEND"
        offset, foam = tree.node(
            "GeometryNodeImageTexture", inputs, layer.name, extension=extension
        )
        first = 0 if layer.is_ocean else 2
        if layer.moves:
            if group[_FADES]:
                offset = tree.vector_math(
                    "SCALE", offset, visible_fraction(tree, layer, rest, shore)
                )
            if is_wake(layer) and not has_surf:  # which cancels it on land just as it is
                offset = tree.vector_math("SCALE", offset, gains[WAKE_HEIGHT])
            sums[first] = tree.vector_math("ADD", sums[first], offset)
        if layer.foams and (gain := gains.get(foam_control(layer))):
            sums[3] = tree.math("MULTIPLY_ADD", foam, gain, sums[3])
        elif layer.foams:
            sums[first + 1] = tree.math("ADD", sums[first + 1], foam)
    tree.finish(*sums)
    group[_LAYERS] = digest(list(images))
