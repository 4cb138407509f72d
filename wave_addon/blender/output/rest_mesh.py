"""The diced mesh at rest, kept from frame to frame.

Blender runs a whole modifier anew on every frame, and dicing would be a quarter of that work. So a
copy of the artist's quad is diced once, on an object that is in no scene. The water's nodes compare
the two quads on every frame, and dice for themselves if the artist's has changed.
"""

from typing import Any

import bpy
import numpy as np

from ...bake.kinds.proxies import proxy_step
from ...solvers.core.arrays import Floats
from ...solvers.core.grids import Grid
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..scene.arrays import transform_points, vertex_positions
from ..scene.ownership import mark_ours, modifier_source, original_mesh, our_modifiers
from ..scene.surface import REST, RestSurface
from ..scene.waters import all_waters
from .densities import add_density_value
from .lod import dice_with_spacing

_QUAD = "waves_quad"  # marks the node that reads the copy of the artist's quad
_SELECTIONS = ".select_vert", ".select_edge", ".select_poly"
_PIXEL_TOLERANCE = 1e-3  # pixels by which a vertex may miss a pixel's centre, and count as on it


def store_rest(tree: NodeBuilder, mesh: Any, surface: RestSurface) -> Any:
    """Store each point's present position, in sea space, as its rest position."""
    to_sea = tree.matrix(surface.to_sea, "To Metres")
    rest = tree.transform_point(tree.position(), to_sea, "Rest Position")
    return tree.store(mesh, REST, rest, "FLOAT_VECTOR")


def diced_mesh(tree: NodeBuilder, water: Any, surface: RestSurface) -> tuple[Any, Any]:
    """The tree's input diced, with its rest positions.

    Also gives a single value, which is true while every vertex is on a sample of `surface.grid`.
    """
    dice = NodeBuilder("Waves Rest Mesh", GEOMETRY, GEOMETRY)
    group = dice.finish(store_rest(dice, dice_with_spacing(dice, surface), surface))
    fresh, own = tree.use(group, tree.inputs[0])[0], original_mesh(water)
    if not _can_keep(own, surface):
        return fresh, False
    quad, diced = _make_copies(own, group)
    copy = tree.geometry_of(quad)
    copy.node[_QUAD] = True
    is_same = tree.use(_build_compare_group(own.uv_layers.keys()), tree.inputs[0], copy)[0]
    mesh = tree.switch("GEOMETRY", is_same, fresh, tree.geometry_of(diced))
    corners = transform_points(
        vertex_positions(own)[list(own.polygons[0].vertices)], surface.to_sea
    )
    if not _is_on_samples(corners, surface.dicing.quad_cells, surface.grid):
        return mesh, False
    density = add_density_value(tree, "Density", surface.dicing.vertices, proxy_step(surface.grid))
    return mesh, tree.math("MULTIPLY", is_same, tree.math("COMPARE", density, 1, 0))


def follow_materials() -> None:
    """Give each copy of a quad the materials that its water has now, so that it stays in use."""
    # Duplicates share a copy, which follows one of them.
    owners = {copy: water for water in all_waters() for copy in _copies_of(water)}
    for copy, water in owners.items():
        if copy.materials[:] != water.data.materials[:] and not copy.library:
            copy.materials.clear()
            for material in water.data.materials:
                copy.materials.append(material)
            if len(water.data.polygons) == 1:
                copy.polygons[0].material_index = water.data.polygons[0].material_index


def count_copies_with(water: Any, material: Any) -> int:
    """How many of a material's users are only the copy of this water's quad."""
    return sum(copy.materials[:].count(material) for copy in _copies_of(water))


def _copies_of(water: Any) -> list[Any]:
    groups = (modifier_source(each) for each in our_modifiers(water))
    nodes = (node for group in groups for node in getattr(group, "nodes", []) if _QUAD in node)
    return [quad.data for node in nodes if (quad := node.inputs[0].default_value)]


def _can_keep(own: Any, surface: RestSurface) -> bool:
    """Whether nodes can tell every change to a mesh. They cannot see which UV map renders."""
    is_quad = (len(own.vertices), len(own.loops)) == (4, 4)
    is_plain = not own.shape_keys and len(own.uv_layers) < 2
    return surface.dicing.replaces_mesh and not surface.block and is_quad and is_plain


def _make_copies(own: Any, dice_group: Any) -> tuple[Any, Any]:
    """Two objects in no scene that share a copy of a mesh: as it is, and diced."""
    mesh = mark_ours(own.copy())
    mesh.name, mesh.use_fake_user = ".Waves Quad", False
    mesh.animation_data_clear()
    for name in _SELECTIONS:  # or whatever copies the diced mesh would copy these too
        if name in mesh.attributes:
            mesh.attributes.remove(mesh.attributes[name])
    quad, diced = (
        mark_ours(bpy.data.objects.new(name, mesh)) for name in (".Waves Quad", ".Waves Rest Mesh")
    )
    diced.modifiers.new("Waves Rest Mesh", "NODES").node_group = dice_group
    return quad, diced


def _build_compare_group(uv_maps: list[str]) -> Any:
    """Build a group that tells whether a mesh has the corners, UVs and material of a quad."""
    sockets = {"Mesh": "Geometry", "Quad": "Geometry"}
    tree = NodeBuilder("Waves Is Unchanged", sockets, {"Is Unchanged": "Bool"})
    mesh, quad = tree.inputs[0], tree.inputs[1]
    index, slot = (tree.node(f"GeometryNodeInput{each}")[0] for each in ("Index", "MaterialIndex"))
    change: Any = 0
    for field in (tree.position(), slot, *(tree.attribute(n, "FLOAT_VECTOR") for n in uv_maps)):
        before = tree.sample_index(quad, field, index, domain="CORNER")
        change = tree.math("ADD", change, tree.measure("DISTANCE", field, before))

    def statistic(name: str, geometry: Any, field: Any, domain: str) -> Any:
        inputs = {0: geometry, "Attribute": field}
        outputs = tree.node("GeometryNodeAttributeStatistic", inputs, domain=domain)
        return next(each for each in outputs if each.identifier == name)

    # Joining gives two faces one slot only if they have the same material.
    materials = statistic("Range", tree.join(mesh, quad), slot, "FACE")
    change = tree.math("ADD", statistic("Max", mesh, change, "CORNER"), materials)
    has_four = tree.math("COMPARE", statistic("Sum", mesh, 1, "CORNER"), 4, 0)
    return tree.finish(tree.math("GREATER_THAN", has_four, tree.math("SIGN", change)))


def _is_on_samples(corners: Floats, cells: Any, grid: Grid) -> bool:
    """Whether a quad with these corners (4, 3), cut into `cells`, has its vertices on a grid's."""
    first, second, third, last = (corners[:, :2] - grid.low) / grid.cell
    whole = np.maximum(np.round(cells), 1)
    steps = np.round([(second - first) / whole[0], (last - first) / whole[1]])
    along, across = steps * whole[:, None]
    expected = np.round(first) + np.array([0 * along, along, along + across, across])
    misses = np.append([first, second, third, last] - expected, cells - whole)
    return bool(np.abs(misses).max() < _PIXEL_TOLERANCE)
