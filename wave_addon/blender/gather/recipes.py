"""The parts of textures and node trees that shape a mesh."""

from collections.abc import Iterator
from typing import Any

import bpy

_OF_ANY_NODE = {each.identifier for each in bpy.types.Node.bl_rna.properties} - {"mute"}
_OF_ANY_BLOCK = {each.identifier for each in bpy.types.ID.bl_rna.properties}
IDLE = _OF_ANY_NODE | _OF_ANY_BLOCK | {"active_index"}


def open_inputs(tree: Any) -> list[Any]:
    """The sockets whose values are typed in. Value and colour nodes keep theirs on the output."""
    sockets = (each for node in tree.nodes for each in node.inputs or node.outputs)
    return [each for each in sockets if hasattr(each, "default_value")]


def used_by(tree: Any) -> Iterator[Any]:
    """Nested groups, and the objects and collections that nodes point at."""
    yield from (getattr(node, "node_tree", None) for node in tree.nodes)
    yield from (each.default_value for each in open_inputs(tree))


def wiring(tree: Any) -> list[tuple[object, ...]]:
    return [
        (
            *(link.from_node.name, link.from_socket.identifier),
            *(link.to_node.name, link.to_socket.identifier, link.is_muted),
        )
        for link in tree.links
    ]
