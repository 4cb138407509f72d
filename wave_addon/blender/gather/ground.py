"""Read the objects of the terrain one by one, and join them with the sea bed that they lack."""

import zlib
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...bake.errors import UserError
from ...bake.slices import recall
from ...solvers.core.arrays import Floats, Ints
from ...solvers.core.water import Water
from ...solvers.terrain.made_bed import with_made_bed
from ...solvers.terrain.plan_view import plan_bounds
from ...solvers.terrain.settings import Terrain, TerrainSettings
from ..scene.arrays import triangle_corners, vertex_positions
from ..scene.meshes import instance_owner, mesh_instances
from ..scene.parts import rendered_parts

_MIN_GROUND = 0.01  # of the widest object's area in plan; a smaller one only stands on the ground


@dataclass(frozen=True, eq=False)
class Ground:
    """One object of a terrain, or all of its small ones together."""

    root: Any  # the listed object that it comes with
    part: Terrain
    to_sea: Floats | None = None  # (4, 4) from its own space, if it can be given a modifier


@dataclass
class _InstancedMesh:
    """One mesh, read once however often it is instanced."""

    points: Floats  # (n, 3)
    corners: Ints  # (triangles, 3)
    matrices: list[Floats] = field(default_factory=list)

    def triangles(self, to_sea: Floats) -> Floats:
        matrices = to_sea @ np.array(self.matrices, float)
        points = self.points @ matrices[:, :3, :3].transpose(0, 2, 1) + matrices[:, None, :3, 3]
        return points.astype(np.float32).take(self.corners, axis=1).reshape(-1, 3, 3)


# By the listed object, the part and whether they are its instances; then by the mesh's address.
Meshes = dict[tuple[Any, Any, bool], dict[int, _InstancedMesh]]


def describe_ground(parts: Mapping[Any, list[Any]], depsgraph: Any) -> Hashable:
    """What changes whenever `read_meshes`'s result would, at a small part of its cost."""
    roots, checksums, found = _rendered_roots(parts, depsgraph), {}, []
    for instance in mesh_instances(roots, depsgraph):
        mesh, owner = instance.object.data, instance_owner(instance)
        if (key := mesh.as_pointer()) not in checksums:
            checksums[key] = zlib.crc32(vertex_positions(mesh).tobytes()), len(mesh.loops)
        place = np.array(instance.matrix_world).tobytes()
        found.append((roots[owner].name, owner.name_full, checksums[key], place))
    return tuple(found)


def _rendered_roots(parts: Mapping[Any, list[Any]], depsgraph: Any) -> dict[Any, Any]:
    """The listed object of each part that a render shows."""
    return {part: root for root in parts for part in rendered_parts(parts[root], depsgraph.scene)}


def read_meshes(parts: Mapping[Any, list[Any]], depsgraph: Any) -> Meshes:
    """The meshes that a render shows of some listed objects' `parts`."""
    roots = _rendered_roots(parts, depsgraph)
    meshes: Meshes = defaultdict(dict)
    for instance in mesh_instances(roots, depsgraph):
        mesh, owner = instance.object.data, instance_owner(instance)
        known = meshes[roots[owner], owner, instance.is_instance]
        if (key := mesh.as_pointer()) not in known:
            corners = triangle_corners(mesh)
            known[key] = _InstancedMesh(vertex_positions(mesh), corners)
        known[key].matrices.append(np.array(instance.matrix_world))
    return meshes


def make_ground(
    meshes: Meshes, settings: Mapping[Any, TerrainSettings], to_sea: Floats
) -> list[Ground]:
    """The ground in sea space, in the order of `settings`, which are by the listed object."""
    found: dict[Any, list[Ground]] = {root: [] for root in settings}
    for (root, owner, is_instance), known in meshes.items():
        make = partial(_make_part, root, owner, is_instance, known, settings[root], to_sea)
        found[root].append(recall((make_ground, id(known)), make))
    return [
        each
        for ground in found.values()
        if ground
        for each in recall((_pool_small, id(ground[0])), partial(_pool_small, ground))
    ]


def _make_part(
    root: Any,
    owner: Any,
    is_instance: bool,
    meshes: dict[int, _InstancedMesh],
    settings: TerrainSettings,
    to_sea: Floats,
) -> Ground:
    pieces = [each.triangles(to_sea) for each in meshes.values()]
    part = replace(make_terrain(root.name, pieces, settings), name=owner.name)
    own_space = to_sea @ next(iter(meshes.values())).matrices[0]
    is_fixed = is_instance or owner.library or owner.type != "MESH" or not np.linalg.det(own_space)
    return Ground(root, part, None if is_fixed else own_space)


def _pool_small(ground: list[Ground]) -> list[Ground]:
    """One terrain's objects with the small ones joined, so that a town is quick to examine."""
    areas = np.array([np.ptp(plan_bounds([each.part]), axis=0).prod() for each in ground])
    is_small = areas < _MIN_GROUND * areas.max()
    small = [ground[index].part for index in np.flatnonzero(is_small)]
    if not small:
        return ground
    root, settings = ground[0].root, replace(small[0].settings, sea_bed="KEEP")
    pooled = make_terrain(root.name, [each.triangles for each in small], settings)
    return [*(ground[index] for index in np.flatnonzero(~is_small)), Ground(root, pooled)]


def join_ground(
    ground: Sequence[Ground], body: Water | None = None, tide: float = 0.0, is_rough: bool = False
) -> tuple[Terrain, ...]:
    """One terrain for each listed object. With a `body` of water, a bed that is made follows."""
    parts, bed = [each.part for each in ground], None
    if body and ground:
        parts, bed = with_made_bed(parts, body, tide, is_rough)
    by_root: dict[Any, list[Terrain]] = defaultdict(list)
    for each, part in zip(ground, parts, strict=True):
        by_root[each.root].append(part)
    terrains = tuple(
        make_terrain(root.name, [each.triangles for each in own], own[0].settings)
        for root, own in by_root.items()
    )
    if not (bed and bed.made):
        return terrains
    owners = [each for each in ground if each.part.name in bed.made.objects]
    placements = tuple((each.part.name, each.to_sea) for each in owners if each.to_sea is not None)
    return *terrains, replace(bed, made=replace(bed.made, placements=placements))


def make_terrain(name: str, pieces: list[Floats], settings: TerrainSettings) -> Terrain:
    """A terrain of these triangles. Raises UserError if there are none, or they are broken."""
    try:
        return Terrain(name, np.concatenate([np.empty((0, 3, 3), np.float32), *pieces]), settings)
    except ValueError as error:
        raise UserError(str(error)) from error
