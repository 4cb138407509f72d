"""Find the data-blocks that can move or shape an object, and their animation."""

from collections.abc import Iterable, Iterator
from typing import Any

import bpy

from ...bake.slices import remembered
from .compat import action_curves, node_modifier_inputs
from .ownership import is_ours, original_mesh, own_constraints, rest_modifiers

_TRANSFORM_PATHS = ("location", "rotation", "scale")  # how such data paths begin


def find_dependencies(objects: Iterable[Any]) -> list[Any]:
    """The objects and all the data-blocks that they depend on, in a repeatable order.

    What the add-on made is left out.
    """
    found = dict.fromkeys(objects)
    pending = list(found)
    while pending:
        for block in _used_blocks(pending.pop()):
            if block not in found:
                found[block] = None
                pending.append(block)
    return list(found)


def nla_strips(block: Any) -> list[Any]:
    """The strips of a data-block's NLA tracks, less those of muted tracks."""
    animation = getattr(block, "animation_data", None)
    tracks = animation.nla_tracks if animation else []
    return [strip for track in tracks if not track.mute for strip in track.strips]


def keyed_curves(block: Any) -> list[Any]:
    """The F-curves of a data-block's action and of its NLA strips."""
    players = [getattr(block, "animation_data", None), *nla_strips(block)]
    return [curve for player in players for curve in action_curves(player)]


def driver_curves(block: Any) -> list[Any]:
    """The F-curves of a data-block's drivers."""
    animation = getattr(block, "animation_data", None)
    return list(animation.drivers) if animation else []


def property_curves(block: Any, path: str) -> list[Any]:
    """The keyed and driven F-curves of one of a data-block's properties, less the muted."""
    curves = keyed_curves(block) + driver_curves(block)
    return [curve for curve in curves if curve.data_path == path and not curve.mute]


def changing_curves(block: Any, path: str) -> list[Any]:
    """A property's F-curves, or none if they give it the same value on every frame."""
    curves = property_curves(block, path)
    keyed = [curve for curve in curves if not curve.driver]
    values = {(each.array_index, key.co.y) for each in keyed for key in each.keyframe_points}
    changes = any(_may_change(c.driver) if c.driver else c.modifiers for c in curves)
    return curves if changes or len(values) > len(dict(values)) else []


def _may_change(driver: Any) -> bool:
    """Whether a driver reads the time, or anything that is animated."""
    if "frame" in driver.expression or not (driver.is_simple_expression or driver.variables):
        return True
    for variable in driver.variables:
        for target in variable.targets:
            if variable.type in ("SINGLE_PROP", "CONTEXT_PROP") and target.data_path.endswith('"]'):
                if property_curves(target.id, target.data_path):
                    return True
            else:
                return True
    return False


def first_keyframe(blocks: Iterable[Any]) -> float:
    """The frame on which the blocks' earliest animation begins, or infinity if they have none."""
    frames = [float("inf")]
    for block in blocks:
        curves = action_curves(getattr(block, "animation_data", None))
        frames += [curve.keyframe_points[0].co.x for curve in curves if curve.keyframe_points]
        frames += [strip.frame_start for strip in nla_strips(block)]
    return min(frames)


def animated_ancestor(obj: Any) -> Any:
    """The object or its nearest parent whose transform is keyed or driven, or None."""
    paths = (curve.data_path for curve in keyed_curves(obj) + driver_curves(obj))
    if any(path.removeprefix("delta_").startswith(_TRANSFORM_PATHS) for path in paths):
        return obj
    return obj.parent and animated_ancestor(obj.parent)


def constraints_and_modifiers(obj: Any) -> list[Any]:
    """An object's constraints, its bones' constraints, and its modifiers ahead of any bake."""
    bones = obj.pose.bones if obj.pose else []
    of_bones = [constraint for bone in bones for constraint in bone.constraints]
    return [*own_constraints(obj), *of_bones, *rest_modifiers(obj)]


@remembered
def _used_blocks(block: Any) -> list[Any]:
    used = _direct_dependencies(block)
    return [each for each in used if isinstance(each, bpy.types.ID) and not is_ours(each)]


def _direct_dependencies(block: Any) -> Iterator[Any]:
    """Yield what `block` refers to, mixed with Nones and plain values for the caller to drop."""
    for curve in driver_curves(block):
        yield from (target.id for each in curve.driver.variables for target in each.targets)
    yield getattr(block, "shape_keys", None)
    if isinstance(block, bpy.types.GeometryNodeTree):
        yield from _node_tree_dependencies(block)
    if isinstance(block, bpy.types.Collection):
        yield from block.all_objects
    if isinstance(block, bpy.types.Object):
        yield from (block.parent, original_mesh(block), block.instance_collection)
        for item in constraints_and_modifiers(block):
            pointers = (each for each in item.bl_rna.properties if each.type == "POINTER")
            yield from (getattr(item, each.identifier) for each in pointers)
            yield from (each.target for each in getattr(item, "targets", []))
            if item.type == "NODES":
                yield from node_modifier_inputs(item)


_NODE_PROPERTIES = {each.identifier for each in bpy.types.Node.bl_rna.properties} - {"mute"}
_ID_PROPERTIES = {each.identifier for each in bpy.types.ID.bl_rna.properties}
# Properties of nodes and textures, such as names and layout, that have no effect on a mesh.
COSMETIC_PROPERTIES = _NODE_PROPERTIES | _ID_PROPERTIES | {"active_index"}


def value_sockets(tree: Any) -> list[Any]:
    """The sockets of a node tree that hold a typed-in value.

    These are inputs, except on Value and colour nodes, which keep theirs on the output.
    """
    sockets = (each for node in tree.nodes for each in node.inputs or node.outputs)
    return [each for each in sockets if hasattr(each, "default_value")]


def _node_tree_dependencies(tree: Any) -> Iterator[Any]:
    """Yield a tree's nested groups, and the objects and collections that its nodes point at."""
    yield from (getattr(node, "node_tree", None) for node in tree.nodes)
    yield from (each.default_value for each in value_sockets(tree))


def node_links(tree: Any) -> list[tuple[object, ...]]:
    """A node tree's links as plain tuples, for hashing: the two ends, and whether it is muted."""
    return [
        (
            *(link.from_node.name, link.from_socket.identifier),
            *(link.to_node.name, link.to_socket.identifier, link.is_muted),
        )
        for link in tree.links
    ]
