"""The shape key output. The keys go on a stand-in mesh, and the artist's own is kept aside."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
import numpy as np

from ...bake.key_runs import Run
from ...solvers.arrays import Floats
from ..compat import action_curves
from ..gather.arrays import read_array, vertex_positions
from ..gather.surface import Dicing
from ..gather.timeline import shown
from .dicing import dice_group, diced
from .ocean_gain import calm_weight
from .owned import at_rest, mark, remove_unused, rest_mesh
from .trees import GEOMETRY, Tree

_CALM = "waves_calm"


def rest_positions(water: Any, scene: Any, dicing: Dicing) -> Floats:
    """(n, 3): the vertices that the keys will move, in the object's own space."""
    with _diced_at_rest(water, scene, dicing) as evaluated:
        return vertex_positions(evaluated.data)


def calm_weights(water: Any, scene: Any, dicing: Dicing) -> Floats:
    """(n, 1), or a single zero where no vertex group calms the ocean."""
    if not (name := water.waves.ocean.calm_group):
        return np.zeros(1, np.float32)
    tree = Tree("Waves Calm", GEOMETRY, GEOMETRY)
    mesh = tree.store(diced(tree, dicing), _CALM, calm_weight(tree, name, dicing.replaces), "FLOAT")
    with _at_rest_under(water, scene, tree.finish(mesh)) as evaluated:
        return read_array(evaluated.data.attributes[_CALM].data, "value").reshape(-1, 1)


def diced_copy(water: Any, scene: Any, dicing: Dicing) -> Any:
    """A new mesh of the water at rest, with the artist's modifiers applied."""
    with _diced_at_rest(water, scene, dicing) as evaluated:
        return _applied(evaluated)


def _applied(evaluated: Any) -> Any:
    depsgraph = bpy.context.evaluated_depsgraph_get()
    return bpy.data.meshes.new_from_object(
        evaluated, preserve_all_data_layers=True, depsgraph=depsgraph
    )


def stand_in(water: Any, scene: Any, dicing: Dicing) -> tuple[Any, bool]:
    """A mesh for the keys, and whether the artist's modifiers are already applied to it."""
    own = rest_mesh(water)
    with _diced_at_rest(water, scene, dicing) as evaluated:
        is_applied = len(evaluated.data.vertices) != len(own.vertices)
        if is_applied:
            mesh = _applied(evaluated)
            _drop_spare_slots(own, mesh)
        else:
            mesh = own.copy()
    mesh.name = f"{own.name} Waves"
    return mark(mesh), is_applied


def add_keys(water: Any, run: Run) -> None:
    """One key a frame. The run's offsets are emptied on the way, so that none is held twice."""
    if water.data.shape_keys is None:
        water.shape_key_add(name="Basis", from_mix=False)
    keys = water.data.shape_keys
    _give_own_action(keys, water.waves.baked.own_mesh.shape_keys)
    basis = read_array(keys.reference_key.data, "co", 3)
    paths = set()
    for index, frame in enumerate(run.frames):
        key = water.shape_key_add(name=f"{run.name} {frame}", from_mix=False)
        key.data.foreach_set("co", (basis + run.offsets.pop(0)).astype(np.float32).ravel())
        paths.add(key.path_from_id("value"))
        for near, value in run.fades(index).items():
            key.value = value
            key.keyframe_insert("value", frame=near)
    for curve in action_curves(keys.animation_data):
        for point in curve.keyframe_points if curve.data_path in paths else []:
            point.interpolation = "LINEAR"
        if run.period and curve.data_path in paths:
            curve.modifiers.new("CYCLES")


def _give_own_action(keys: Any, own_keys: Any) -> None:
    """A copy may share the artist's action, and left to itself Blender would key the object's."""
    animation = keys.animation_data or keys.animation_data_create()
    if animation.action is None:
        animation.action = bpy.data.actions.new("Waves")
    elif own_keys and animation.action == own_keys.animation_data.action:
        animation.action = animation.action.copy()
    mark(animation.action)


def _drop_spare_slots(own: Any, mesh: Any) -> None:
    """Dicing adds an empty slot, which is not the artist's."""
    while len(mesh.materials) > len(own.materials) and mesh.materials[-1] is None:
        mesh.materials.pop()


def _diced_at_rest(water: Any, scene: Any, dicing: Dicing) -> Any:
    return _at_rest_under(water, scene, dice_group(dicing) if dicing.is_needed else None)


@contextmanager
def _at_rest_under(water: Any, scene: Any, group: Any) -> Iterator[Any]:
    """The evaluated water with a node group, if any, in place of its bake. The group is used up."""
    with at_rest(water), shown(scene, [water]), ExitStack() as stack:
        if group:
            stack.callback(remove_unused, [group])
            modifier = water.modifiers.new("Waves Dice", "NODES")
            stack.callback(water.modifiers.remove, modifier)
            modifier.node_group = group
        yield water.evaluated_get(bpy.context.evaluated_depsgraph_get())
