"""Tell the data that the add-on made ("ours") from the artist's, set it aside, and remove it."""

import itertools
import json
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
import numpy as np

_OWNERSHIP_PROPERTY = "waves_made"  # a custom property, which outlasts renaming and duplicating
SPRAY_PROPERTY = "waves_spray"  # likewise, of the object that shows a water's spray
FLOAT_CONSTRAINT = "Waves Floating"  # the name of the constraint that moves a floater


def mark_ours(block: Any) -> Any:
    """Mark a data-block as made by the add-on, and return it."""
    block[_OWNERSHIP_PROPERTY] = True
    return block


def make_data_object(name: str, points: Any = (), faces: Any = ()) -> Any:
    """Make an object that is in no scene, and holds a mesh for Geometry Nodes to read."""
    # The dot keeps it out of Blender's menus.
    mesh = mark_ours(bpy.data.meshes.new(f".Waves {name}"))
    mesh.from_pydata(np.asarray(points).tolist(), [], np.asarray(faces).tolist())
    return mark_ours(bpy.data.objects.new(mesh.name, mesh))


def is_ours(block: Any) -> bool:
    """Whether the add-on made this data-block. False for None."""
    return block is not None and _OWNERSHIP_PROPERTY in block


def is_spray(obj: Any) -> bool:
    """Whether this is the object that shows a water's spray."""
    return SPRAY_PROPERTY in obj


def modifier_source(modifier: Any) -> Any:
    """The node group or the texture that a modifier uses, or None."""
    return getattr(modifier, "node_group", None) or getattr(modifier, "texture", None)


def our_modifiers(obj: Any) -> list[Any]:
    """The object's modifiers whose node group or texture the add-on made."""
    return [modifier for modifier in obj.modifiers if is_ours(modifier_source(modifier))]


def our_constraints(obj: Any) -> list[Any]:
    """The object's constraints that add a floater's baked motion.

    One whose target empty has been deleted is known by its name.
    """
    return [
        each
        for each in obj.constraints
        if each.type == "COPY_TRANSFORMS"
        and (is_ours(each.target) if each.target else each.name.startswith(FLOAT_CONSTRAINT))
    ]


def waterline_constraints(obj: Any) -> list[Any]:
    """The object's constraint that sinks it to a boat's waterline, in a list of one or none."""
    return [e for e in obj.constraints if e.type == "COPY_LOCATION" and is_ours(e.target)]


def sinkage(obj: Any) -> float:
    """How far the Waterline setting sinks an object, in the scene's units."""
    return float(
        sum(-each.target.location.z for each in waterline_constraints(obj) if each.enabled)
    )


def own_constraints(obj: Any) -> list[Any]:
    """The object's constraints, less those that float it or sink it."""
    ours = our_constraints(obj) + waterline_constraints(obj)
    return [each for each in obj.constraints if each not in ours]


def rest_modifiers(obj: Any) -> list[Any]:
    """The artist's modifiers above the bake, which shape the water at rest.

    On any other object, all of the artist's modifiers count.
    """
    if not obj.waves.version:
        return [each for each in obj.modifiers if not is_ours(modifier_source(each))]
    found = list(
        itertools.takewhile(lambda each: not is_ours(modifier_source(each)), obj.modifiers)
    )
    if above := obj.waves.baked.above:  # shape keys have no modifier to mark their place
        while found and found[-1].persistent_uid not in json.loads(above):
            found.pop()
    return found


def original_mesh(obj: Any) -> Any:
    """The object's data as the artist made it, even while a mesh with shape keys stands in."""
    return (is_ours(obj.data) and obj.waves.baked.own_mesh) or obj.data


def muted_modifiers(obj: Any) -> dict[Any, bool]:
    """The modifiers that are off because the baked shape keys include their effect.

    Each maps to whether it was enabled in renders before.
    """
    muted = json.loads(obj.waves.baked.muted or "{}")
    return {
        modifier: muted[key]
        for modifier in obj.modifiers
        if (key := str(modifier.persistent_uid)) in muted
    }


@contextmanager
def override(struct: Any, name: str, value: Any) -> Iterator[None]:
    """Set a property for the length of the block. One that has the value already is not touched."""
    before = getattr(struct, name)
    if before == value:
        yield
        return
    setattr(struct, name, value)
    try:
        yield
    finally:
        setattr(struct, name, before)


@contextmanager
def temporary_modifier(obj: Any, name: str, group: Any) -> Iterator[None]:
    """Put a node group of ours at the end of the modifier stack, and afterwards delete both."""
    with ExitStack() as stack:
        stack.callback(remove_unused, [group])
        modifier = obj.modifiers.new(name, "NODES")
        stack.callback(obj.modifiers.remove, modifier)
        modifier.node_group = group
        yield


@contextmanager
def at_rest(water: Any) -> Iterator[None]:
    """Within the block, the water evaluates with no bake, nor any modifier below the bake."""
    with ExitStack() as stack:
        for modifier in water.modifiers[len(rest_modifiers(water)) :]:
            stack.enter_context(override(modifier, "show_viewport", False))
        copy_materials_back(water.data, original_mesh(water))
        stack.enter_context(override(water, "data", original_mesh(water)))
        for modifier in muted_modifiers(water):
            stack.enter_context(override(modifier, "show_viewport", True))
        yield


def copy_materials_back(stand_in: Any, original: Any) -> None:
    """Copy the material slots of the baked stand-in mesh to the original, unless that is linked.

    This keeps the materials that the artist gave to the water while it was baked.
    """
    if original.library:
        return
    for index, material in enumerate(stand_in.materials):
        if index >= len(original.materials):
            original.materials.append(material)
        elif original.materials[index] != material:
            original.materials[index] = material


def owned_blocks(block: Any) -> list[Any]:
    """`block` and, recursively, the data-blocks of ours that it uses. Empty if it is not ours."""
    if not is_ours(block):
        return []
    nodes = getattr(getattr(block, "node_tree", block), "nodes", [])  # a material has a tree
    used = [getattr(node, "node_tree", None) or getattr(node, "image", None) for node in nodes]
    readers = (node for node in nodes if node.bl_idname == "GeometryNodeObjectInfo")
    used += [node.inputs[0].default_value for node in readers]
    samplers = (node for node in nodes if node.bl_idname == "GeometryNodeImageTexture")
    used += [im for node in samplers if (im := node.inputs[0].default_value) and im.packed_file]
    if isinstance(block, bpy.types.Object):
        used += [block.data, *map(modifier_source, block.modifiers)]
    shape_keys = getattr(block, "shape_keys", None)
    if shape_keys and shape_keys.animation_data:
        used.append(shape_keys.animation_data.action)
    return [block, *(inner for each in dict.fromkeys(used) for inner in owned_blocks(each))]


def copy_for(group: Any, water: Any) -> Any:
    """A copy of a node group of ours and of all that it owns but images, driven by `water`."""
    blocks = (each for each in dict.fromkeys(owned_blocks(group)) if each.id_type != "IMAGE")
    copies = {each: each.copy() for each in blocks}
    for copy in copies.values():
        pointers: list[tuple[Any, str]] = []
        for node in getattr(copy, "nodes", []):
            if node.bl_idname == "GeometryNodeObjectInfo":
                pointers.append((node.inputs[0], "default_value"))
            elif node.type == "GROUP":
                pointers.append((node, "node_tree"))
        if isinstance(copy, bpy.types.Object):
            pointers += [(copy, "data"), *((each, "node_group") for each in our_modifiers(copy))]
        for holder, name in pointers:
            if (used := getattr(holder, name)) in copies:
                setattr(holder, name, copies[used])
        for curve in copy.animation_data.drivers if copy.animation_data else ():
            for target in (each.targets[0] for each in curve.driver.variables):
                if hasattr(target.id, "waves") and target.id.waves.is_water:
                    target.id = water
    return copies[group]


def remove_unused(blocks: list[Any]) -> None:
    """Remove blocks of ours, unless a duplicate or the artist's own data still uses them."""
    pending = list(dict.fromkeys(inner for block in blocks for inner in owned_blocks(block)))
    while unused := [block for block in pending if block.users == 0]:
        pending = [block for block in pending if block not in unused]
        bpy.data.batch_remove(unused)


def drop_name_suffixes(blocks: list[Any]) -> None:
    """Drop the ".001" from the names of our blocks and those they use, where the name is free.

    Blender adds such suffixes because new data is made while the old still holds its names.
    """
    for block in (inner for each in blocks for inner in owned_blocks(each)):
        plain = re.sub(r"\.\d+$", "", block.name)
        collections = {
            "IMAGE": "images",
            "MESH": "meshes",
            "ACTION": "actions",
            "TEXTURE": "textures",
        }
        collections["OBJECT"] = "objects"
        if plain not in getattr(bpy.data, collections.get(block.id_type, "node_groups")):
            block.name = plain
