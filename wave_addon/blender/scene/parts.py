"""Tell which parts of a body the water meets: those that a render shows.

Cutters, rig widgets, proxies and fog are left out. A body of which nothing ever renders is a
stand-in, and counts as the viewport has it.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ...bake.slices import remembered
from ...solvers.core.arrays import Floats
from .arrays import transform_points
from .dependencies import changing_curves, driver_curves, keyed_curves

_SWITCHES = {"hide_render": True, "visible_camera": False}  # with the value that hides an object
_SURFACES = ("CURVE", "FONT", "META", "SURFACE")
# Modifiers whose object or collection is a tool, and no part of what is modelled.
_TOOL_USERS = ("BOOLEAN", "DATA_TRANSFER", "MESH_DEFORM", "SHRINKWRAP", "SURFACE_DEFORM")
_FEW = 20  # parts
_MIN_COVER = 0.5  # of a hidden parent's length, that its children must span to take its place


def hierarchy(body: Any) -> list[Any]:
    """The object and all its descendants, except any descendant that is water."""
    return [body, *_descendants(body)]


@remembered
def _descendants(body: Any) -> list[Any]:
    return [each for each in body.children_recursive if not each.waves.version]


class Parts:
    """The parts of a body that count, out of `members`: the listed object, then its children."""

    def __init__(self, members: Sequence[Any], scene: Any) -> None:
        collections = rendered_collections(scene)
        solids = [each for each in members if may_have_faces(each)]
        solids = [each for each in solids if not is_fog(each)] or solids
        if len(solids) > _FEW:  # asking each for its collections would search them all
            linked = {each for collection in collections for each in collection.objects}
            rendered = [each for each in solids if each in linked and not _is_unseen(each)]
        else:
            rendered = [each for each in solids if may_render(each, collections)]
        self.is_stand_in = not rendered
        if self.is_stand_in:
            tools = set(_tools(members)) - {members[0]}
            self.possible = [each for each in solids if each not in tools] or [members[0]]
        elif members[0] in solids and _stands_in(members[0], rendered):
            self.possible = [members[0], *rendered]
        else:
            self.possible = rendered
        self.has_faces = bool(solids)
        self._switches = [(each, name) for each in self.possible for name in _keyed_switches(each)]

    def shown(self, depsgraph: Any = None) -> list[Any]:
        """The parts that count on the depsgraph's frame, or with none on the present one."""
        hidden = {
            each
            for each, name in self._switches
            if getattr(each.evaluated_get(depsgraph) if depsgraph else each, name)
            == _SWITCHES[name]
        }
        return [each for each in self.possible if each not in hidden]


def rendered_parts(members: Sequence[Any], scene: Any) -> list[Any]:
    """Those of `members` that count on the present frame. The first is the listed object."""
    return Parts(members, scene).shown()


def may_render(obj: Any, collections: set[Any]) -> bool:
    """Whether a camera sees an object on any frame, if only `collections` are rendered."""
    return not (collections.isdisjoint(obj.users_collection) or _is_unseen(obj))


def _is_unseen(obj: Any) -> bool:
    hiding = (name for name, value in _SWITCHES.items() if getattr(obj, name) == value)
    return any(name not in _keyed_switches(obj) for name in hiding) or is_invisible(obj)


@remembered
def _keyed_switches(obj: Any) -> list[str]:
    return [name for name in _SWITCHES if changing_curves(obj, name)]


def rendered_collections(scene: Any) -> set[Any]:
    """The collections that some view layer renders."""

    def descend(layer: Any) -> Iterator[Any]:
        if not layer.collection.hide_render:
            if not layer.exclude:
                yield layer.collection
            for child in layer.children:
                yield from descend(child)

    layers = [each for each in scene.view_layers if each.use] or scene.view_layers
    return {each for layer in layers for each in descend(layer.layer_collection)}


def instanced_contents(obj: Any) -> dict[Any, bool]:
    """The collections and objects that `obj` instances, each with whether it may render."""
    found: dict[Any, bool] = {}

    def descend(collection: Any, renders: bool) -> None:
        found[collection] = renders or found.get(collection, False)
        for each in collection.objects:
            shows = renders and may_render(each, {collection}) and not is_fog(each)
            found[each] = shows or found.get(each, False)
            if instanced_collection(each):
                descend(each.instance_collection, shows)
        for child in collection.children:
            descend(child, renders and not child.hide_render)

    if instanced_collection(obj):
        descend(obj.instance_collection, True)
    return found


def instanced_collection(obj: Any) -> Any:
    """The collection that the object shows, or None."""
    return obj.instance_collection if obj.instance_type == "COLLECTION" else None


@remembered
def is_fog(obj: Any) -> bool:
    """Whether all of an object's materials are volumes with no surface, as mist or a beam is."""
    outputs = _material_outputs(obj)
    return bool(outputs) and all(
        each and each.inputs[1].is_linked and not each.inputs[0].is_linked for each in outputs
    )


@remembered
def is_invisible(obj: Any) -> bool:
    """Whether all of an object's materials are plainly and always transparent."""
    outputs = _material_outputs(obj)
    return bool(outputs) and all(each and _is_clear(each.inputs[0]) for each in outputs)


def _material_outputs(obj: Any) -> list[Any]:
    """The output node of each of an object's materials, or None where there is none."""
    trees = (slot.material and slot.material.node_tree for slot in obj.material_slots)
    return [tree and tree.get_output_node("ALL") for tree in trees]


def _is_clear(surface: Any) -> bool:
    if not surface.is_linked or keyed_curves(surface.id_data) or driver_curves(surface.id_data):
        return False
    shader = surface.links[0].from_node
    if shader.type == "BSDF_TRANSPARENT":
        return not shader.inputs[0].is_linked and min(shader.inputs[0].default_value[:3]) > 0.99
    alpha = next((each for each in shader.inputs if each.identifier == "Alpha"), None)
    is_principled = shader.type == "BSDF_PRINCIPLED"
    return bool(is_principled and alpha and not alpha.is_linked and alpha.default_value == 0)


@remembered
def may_have_faces(obj: Any) -> bool:
    """Whether an object could give faces, as an Empty, a bare path or a wire widget cannot."""
    if instanced_collection(obj) or any(each.type == "NODES" for each in obj.modifiers):
        return True
    if obj.type == "MESH":
        return bool(obj.data.polygons or obj.modifiers or obj.instance_type != "NONE")
    if obj.type == "CURVE" and not obj.modifiers:
        curve = obj.data
        is_filled = curve.dimensions == "2D" and curve.fill_mode != "NONE"
        return bool(is_filled or curve.bevel_depth or curve.extrude or curve.bevel_object)
    return obj.type in _SURFACES


def _tools(members: Iterable[Any]) -> Iterator[Any]:
    """Yield what the members are cut, wrapped or posed with."""
    for obj in members:
        yield from (bone.custom_shape for bone in (obj.pose.bones if obj.pose else []))
        for modifier in (each for each in obj.modifiers if each.type in _TOOL_USERS):
            yield from (getattr(modifier, name, None) for name in ("object", "target"))
            yield from getattr(getattr(modifier, "collection", None), "all_objects", ())


def _stands_in(parent: Any, rendered: Sequence[Any]) -> bool:
    """Whether a hidden parent is the body itself, and what renders only rides on it.

    A collision box round a boat is not; a plain hull with a crew or a sail on it is.
    """
    if parent in rendered:
        return False
    own, others = _corners(parent), [_corners(each) for each in rendered]
    if not all(np.ptp(each, axis=0).any() for each in (own, *others)):
        return False  # instances have no bounds to judge by
    riders = np.concatenate(others)
    is_small = np.ptp(riders, axis=0)[:2].max() < _MIN_COVER * np.ptp(own, axis=0)[:2].max()
    return bool(is_small or riders[:, 2].min() > own[:, 2].mean())


def _corners(obj: Any) -> Floats:
    """The corners (8, 3) of an object's bounding box, in the world."""
    return transform_points(np.array(obj.bound_box), np.array(obj.matrix_world))
