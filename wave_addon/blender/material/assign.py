"""Assign the water material, and keep it in step with the water's bakes.

A bake auto-assigns the material to a water that has none. Until the artist edits it, it yields to
any other material, and is removed when the bake is freed.
"""

from collections.abc import Iterator
from typing import Any

import bpy

from ...bake.display.shading import Shading, compute_shading
from ...bake.hashing import digest
from ...bake.shot import Shot
from ...solvers.core.layers import Layer
from ..gather.source import scene_frames
from ..nodes.builder import ensure_node_tree
from ..nodes.expressions import ShaderBuilder
from ..output.preview.modifier import count_uses
from ..output.rest_mesh import count_copies_with, follow_materials
from ..scene.ownership import (
    drop_name_suffixes,
    is_ours,
    mark_ours,
    original_mesh,
    owned_blocks,
    remove_unused,
)
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject, all_waters, scene_of, unit_scale
from . import sea
from .lookups import BakedInputs
from .water import WATER

# A custom property of an auto-assigned material: its hash as it was made.
_AUTO_ASSIGNED = "waves_lent"


def update_after_bake(
    water: WaterObject, shot: Shot, surface: RestSurface, layer_images: dict[Layer, Any]
) -> None:
    """Rebuild the water's Sea group, and assign the material if the water has none.

    Call once the bake has been attached.
    """
    metres_per_unit = float(surface.world_to_sea[0, 0])
    _make_sea_group_single_user(water)
    shading, has_horizon = compute_shading(shot), bool(surface.finest_cell)
    inputs = BakedInputs(
        shading, shot.frames, metres_per_unit, surface.to_sea, layer_images, has_horizon
    )
    _rebuild_sea_group(water, inputs)
    drop_name_suffixes([water.waves.baked.sea])
    follow_materials()
    if has_no_material(water):
        has_slot = bool(water.material_slots)
        material = assign_material(water)
        if not has_slot:  # the artist's own slot must not be taken away again
            material[_AUTO_ASSIGNED] = _hash_material(material)


def clear_after_free(water: WaterObject) -> None:
    """Remove an auto-assigned material, and reset the Sea group, when a bake is freed.

    The group stays, showing calm water, for as long as a material uses it.
    """
    if _is_auto_assigned(material := next(iter(water.data.materials), None)):
        _unassign(water, material)
    baked = water.waves.baked
    if (group := baked.sea) is None:
        return
    if _is_foreign(group, water):
        baked.sea = None
    elif group.users > 1:
        _rebuild_sea_group(water, _unbaked_inputs(water))
    else:
        baked.sea = None
        remove_unused([group])


def has_no_material(water: WaterObject) -> bool:
    """Whether every slot is empty, on a mesh that is not linked and so can be given one."""
    return not any(slot.material for slot in water.material_slots) and not water.data.library


def assign_material(water: WaterObject) -> Any:
    """Put a new water material in the active slot. One that was there stays in the file."""
    if water.waves.baked.sea is None:
        _rebuild_sea_group(water, _unbaked_inputs(water))
    material = _new_material(water.waves.baked.sea)
    old = water.active_material
    if old and old.users == 1 + count_copies_with(water, old) + count_uses(water, old):
        old.use_fake_user = True  # or saving would drop it
    water.active_material = material
    follow_materials()
    return material


def yield_to_user_material() -> None:
    """Remove the auto-assigned material from each water that has been given another.

    A script that adds its material after baking expects it in the first slot.
    """
    for water in all_waters():
        materials = water.data.materials
        if len(materials) > 1 and any(materials[1:]) and _is_auto_assigned(materials[0]):
            _unassign(water, materials[0])


def control_nodes(water: WaterObject) -> list[Any]:
    """The nodes whose inputs the panel shows: the Water group's, and then the Sea group's.

    They are from the first material that uses the Water group. The list is empty if none does.
    """
    for material in (water.active_material, *(slot.material for slot in water.material_slots)):
        if found := [node for node in _nodes(material) if WATER.is_used_by(node)]:
            return [found[0], *list(_sea_nodes(material))[:1]]
    return []


def _new_material(sea_group: Any) -> Any:
    material = mark_ours(bpy.data.materials.new("Water"))
    material.diffuse_color, material.roughness = (0.08, 0.3, 0.45, 1), 0.15  # for Solid view
    material.use_transparent_shadow = True
    tree = ShaderBuilder(ensure_node_tree(material))
    shaders = tree.use_matching(WATER.ensure(), tree.use(sea_group))
    for shader, target in zip(shaders.values(), ("CYCLES", "EEVEE"), strict=False):
        tree.node("OutputMaterial", [shader], target=target)
    tree.arrange()
    return material


def _rebuild_sea_group(water: WaterObject, inputs: BakedInputs) -> None:
    baked = water.waves.baked
    baked.sea = baked.sea or sea.make_group(f"{water.name} Sea")
    old_blocks = owned_blocks(baked.sea)[1:]
    sea.rebuild_group(baked.sea, inputs)
    remove_unused(old_blocks)


def _unbaked_inputs(water: WaterObject) -> BakedInputs:
    """The inputs for deep, calm water with no bake."""
    scene = scene_of(water)
    frames = scene_frames(scene, 1, 1)
    return BakedInputs(Shading(), frames, unit_scale(scene))


def _make_sea_group_single_user(water: WaterObject) -> None:
    """Give a duplicated water a Sea group of its own, in copies of the materials that use it.

    A duplicate comes with the original water's group.
    """
    baked = water.waves.baked
    used = (node.node_tree for slot in water.material_slots for node in _sea_nodes(slot.material))
    unshared = (each for each in (baked.sea, *used) if each and not _is_foreign(each, water))
    baked.sea = next(unshared, None) or sea.make_group(f"{water.name} Sea")
    for slot in water.material_slots:
        material = slot.material
        if not any(_is_foreign(node.node_tree, water) for node in _sea_nodes(material)):
            continue
        copy = material.copy()
        for node in _sea_nodes(copy):
            node.node_tree = baked.sea
        if any(each != water and each.data == water.data for each in all_waters()):
            slot.link = "OBJECT"
        slot.material = copy


def _is_foreign(group: Any, water: WaterObject) -> bool:
    """Whether a Sea group is linked from a library, or belongs to another water."""
    others = (each for each in all_waters() if each != water and each.users)
    return bool(group.library) or any(each.waves.baked.sea == group for each in others)


def _nodes(material: Any) -> list[Any]:
    return list(material.node_tree.nodes) if material and material.node_tree else []


def _sea_nodes(material: Any) -> Iterator[Any]:
    groups = (node for node in _nodes(material) if getattr(node, "node_tree", None))
    return (node for node in groups if sea.MARK in node.node_tree)


def _is_auto_assigned(material: Any) -> bool:
    """Whether a bake assigned the material, and the artist has not edited it since."""
    return (
        is_ours(material)
        and _AUTO_ASSIGNED in material
        and material[_AUTO_ASSIGNED] == _hash_material(material)
    )


def _hash_material(material: Any) -> str:
    """A hash of what an artist would edit, leaving out the groups that each bake rebuilds."""
    rebuilt = {each for node in _sea_nodes(material) for each in owned_blocks(node.node_tree)}
    groups = (each for each in owned_blocks(material) if each.id_type == "NODETREE")
    state: list[Any] = [material.diffuse_color[:], material.surface_render_method]
    for tree in (material.node_tree, *(each for each in groups if each not in rebuilt)):
        inputs = (socket for node in tree.nodes for socket in node.inputs if socket.enabled)
        values: Iterator[Any] = (getattr(socket, "default_value", 0) for socket in inputs)
        state += [each[:] if hasattr(each, "__len__") else each for each in values]
        state += [len(tree.nodes), len(tree.links), bool(tree.animation_data)]
    return digest(repr(state))


def _unassign(water: WaterObject, material: Any) -> None:
    """Remove the first slot if it holds `material`, and delete the material if it is unused."""
    for mesh in {water.data, original_mesh(water)}:
        slots = mesh.materials
        if len(slots) and slots[0] == material:
            for index, following in enumerate(slots[1:]):  # faces keep their numbers
                slots[index] = following
            slots.pop()
    for each in (each for each in bpy.data.objects if each.data == water.data):
        each.data = each.data  # or it would keep an empty slot
    follow_materials()
    remove_unused([material])
