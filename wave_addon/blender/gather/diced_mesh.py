"""Read the water's mesh with no bake on it, before dicing and after."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...bake.slices import take_batch
from ...solvers.core.arrays import Floats
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.depth_fade import ABOVE, BELOW, store_depths
from ..nodes.dicing import build_dice_group, dice_input
from ..nodes.gains import calm_weight
from ..scene.arrays import read_array, vertex_positions
from ..scene.ownership import at_rest, temporary_modifier
from ..scene.surface import Dicing, RestSurface
from ..scene.timeline import evaluate_frame, force_visible, without_bakes

_CALM_ATTRIBUTE = "waves_calm"


@dataclass(frozen=True, eq=False)
class DicedPoints:
    """The diced water's vertices on one frame, with no bake on them."""

    positions: Floats  # (n, 3), in the object's own space
    depths: tuple[Floats, ...]  # of a block: metres (n,) below its top, and above its floor


@contextmanager
def water_at_rest(water: Any, scene: Any, frame: int | None) -> Iterator[Any]:
    """Yield the evaluated water with no bake on it: on `frame`, or if None on the present one."""
    if frame is None:
        with at_rest(water), force_visible(scene, [water]):
            yield water.evaluated_get(bpy.context.evaluated_depsgraph_get())
    else:
        with without_bakes(scene, [water]):
            yield water.evaluated_get(evaluate_frame(scene, frame))


def sample_water(
    water: Any,
    scene: Any,
    frames: Sequence[int],
    read: Callable[[Any], None],
    prepare: Callable[[Any], AbstractContextManager[Any]],
) -> Generator[float, None, None]:
    """Call `read` with the evaluated water on each frame, inside the context `prepare(water)`.

    Yields the fraction done whenever it pauses, with the scene as the artist left it.
    """
    pending = list(reversed(frames))
    while pending:
        with without_bakes(scene, [water]), prepare(water):
            for frame in take_batch(pending):
                read(water.evaluated_get(evaluate_frame(scene, frame)))
        yield 1 - len(pending) / len(frames)


def sample_diced_points(
    water: Any, scene: Any, surface: RestSurface, frames: Sequence[int]
) -> Generator[float, None, list[DicedPoints]]:
    """The diced vertices on each frame. Yields the fraction done.

    Water that does not deform is read once, and that result stands for every frame.
    """

    def add_dicing(water: Any) -> AbstractContextManager[None]:
        tree = NodeBuilder("Waves Points", GEOMETRY, GEOMETRY)
        mesh = store_depths(tree, dice_input(tree, surface.dicing), surface.block)
        return temporary_modifier(water, "Waves Dice", tree.finish(mesh))

    def read(evaluated: Any) -> None:
        mesh, names = evaluated.data, (BELOW, ABOVE) if surface.block else ()
        depths = [read_array(mesh.attributes[name].data, "value").ravel() for name in names]
        found.append(DicedPoints(vertex_positions(mesh), tuple(depths)))

    found: list[DicedPoints] = []
    if surface.deforms:
        yield from sample_water(water, scene, frames, read, add_dicing)
        return found
    with water_at_rest(water, scene, surface.dicing.frame), add_dicing(water):
        read(water.evaluated_get(bpy.context.evaluated_depsgraph_get()))
    return found * len(frames)


def rest_positions(water: Any, scene: Any, dicing: Dicing) -> Floats:
    """The diced vertices (n, 3) that shape keys will move, in the object's own space."""
    with diced_at_rest(water, scene, dicing) as evaluated:
        return vertex_positions(evaluated.data)


def calm_weights(water: Any, scene: Any, dicing: Dicing) -> Floats:
    """Each diced vertex's weight (n, 1) in the calm group, or a single zero if there is none."""
    if not (name := water.waves.ocean.calm_group):
        return np.zeros(1, np.float32)
    tree = NodeBuilder("Waves Calm", GEOMETRY, GEOMETRY)
    mesh = dice_input(tree, dicing)
    mesh = tree.store(mesh, _CALM_ATTRIBUTE, calm_weight(tree, name, dicing.replaces_mesh), "FLOAT")
    with _evaluate_at_rest(water, scene, dicing.frame, tree.finish(mesh)) as evaluated:
        return read_array(evaluated.data.attributes[_CALM_ATTRIBUTE].data, "value").reshape(-1, 1)


def make_diced_copy(water: Any, scene: Any, dicing: Dicing) -> Any:
    """Make a new mesh of the diced water at rest, with the artist's modifiers applied."""
    with diced_at_rest(water, scene, dicing) as evaluated:
        return mesh_from_evaluated(evaluated)


def mesh_from_evaluated(evaluated: Any) -> Any:
    """Make a new mesh from an evaluated object, keeping all its attributes."""
    depsgraph = bpy.context.evaluated_depsgraph_get()
    return bpy.data.meshes.new_from_object(
        evaluated, preserve_all_data_layers=True, depsgraph=depsgraph
    )


def diced_at_rest(water: Any, scene: Any, dicing: Dicing) -> Any:
    """A context manager that gives the evaluated water, diced and with no bake on it."""
    group = build_dice_group(dicing) if dicing.is_needed else None
    return _evaluate_at_rest(water, scene, dicing.frame, group)


@contextmanager
def _evaluate_at_rest(water: Any, scene: Any, frame: int | None, group: Any) -> Iterator[Any]:
    """Yield the evaluated water with a node group, if any, in place of its bake.

    The group is deleted afterwards.
    """
    with water_at_rest(water, scene, frame), ExitStack() as stack:
        if group:
            stack.enter_context(temporary_modifier(water, "Waves Dice", group))
        yield water.evaluated_get(bpy.context.evaluated_depsgraph_get())
