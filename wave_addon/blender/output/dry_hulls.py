"""A modifier that cuts the water out of open boats, wherever they are on the present frame.

The faces near each hull are set aside and subdivided. Those wholly inside it are deleted, and the
inner vertices of the rest move onto its skin, so that no gap opens outside.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solvers.bodies.interior import VOXELS, HullInterior
from ..gather.open_boats import OpenBoat, gather_open_boats
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..scene.ownership import make_data_object
from ..scene.surface import RestSurface
from .densities import add_fast_switch
from .lod import CELL

_NEAR = "waves_near_hull"  # temporary attribute: whether a point is near any hull
_NEAR_DISTANCE = 1.0  # cells; any face that a hull passes through has a vertex as near as this
# In voxels. Faces this small leave no water to be seen in the point of a bow.
_TARGET_SPACING = VOXELS / 56
_FAST_SPACING = VOXELS / 18  # likewise, in the Fast viewport, where a few specks are no matter
_MAX_LEVELS = 5  # of subdivision
_CAPSIZED_COSINE = 0.2  # the cosine of the heel from which a boat is left to fill
_FOR_EVER = 1e7  # frames
_HULL_INPUTS = {"Geometry": "Geometry", "To Hull": "Matrix", "Spacing": "Float"}


@dataclass(frozen=True)
class _HullGroups:
    """The node groups that query one boat's interior. Positions are in its voxels."""

    is_inside: Any
    nearest: Any
    shape: tuple[int, int]  # (ny, nx) voxels


def build(water: Any, surface: RestSurface) -> dict[str, Any]:
    """Make the modifier's node group, by the modifier's name; nothing if no boat is open."""
    if not (boats := gather_open_boats(water)):
        return {}
    tree = NodeBuilder("Waves Dry Hulls", GEOMETRY, GEOMETRY)
    mesh, cuts = tree.inputs[0], []
    # Shape keys have no attributes.
    cell = tree.attribute(CELL, "FLOAT")
    cell = tree.switch("FLOAT", cell, surface.dicing.cell, cell)
    for boat in boats:
        hull = _HullGroups(
            _build_inside_group(boat.interior),
            _build_nearest_group(boat.interior),
            boat.interior.floor.shape,
        )
        to_hull, is_upright = tree.use(_build_transform_group(boat, surface), label=boat.name)
        spacing = tree.math("DIVIDE", cell, boat.voxel_size * surface.world_to_sea[0, 0])
        marked = tree.use(_build_mark_group(hull), mesh, to_hull, spacing)[0]
        mesh = tree.switch("GEOMETRY", is_upright, mesh, marked)
        cuts.append((_build_cut_group(hull), to_hull, spacing, is_upright))
    near, far = _separate_faces(tree, mesh, tree.attribute(_NEAR, "BOOLEAN"))
    for group, to_hull, spacing, is_upright in cuts:
        near = tree.switch("GEOMETRY", is_upright, near, tree.use(group, near, to_hull, spacing)[0])
    mesh = tree.join(*(tree.remove_attribute(each, _NEAR) for each in (far, near)))
    return {"Waves Dry Hulls": tree.finish(mesh)}


def _boolean_math(tree: NodeBuilder, operation: str, *inputs: Any) -> Any:
    return tree.node("FunctionNodeBooleanMath", inputs, operation=operation)[0]


def _separate_faces(tree: NodeBuilder, mesh: Any, selection: Any) -> tuple[Any, Any]:
    """Split a mesh into the faces that have any selected vertex, and the others."""
    is_clear = tree.evaluate_on_points(_boolean_math(tree, "NOT", selection), "BOOLEAN")
    # Each half would otherwise work the field out for itself.
    capture = tree.node("GeometryNodeCaptureAttribute", [mesh], domain="FACE")[0].node
    capture.capture_items.new("BOOLEAN", "Is Clear")
    tree.group.links.new(is_clear, capture.inputs["Is Clear"])
    inputs = capture.outputs[0], capture.outputs["Is Clear"]
    clear, touching = tree.node("GeometryNodeSeparateGeometry", inputs, domain="FACE")
    return touching, clear


def _is_near(tree: NodeBuilder, hull: _HullGroups, position: Any) -> Any:
    """Whether a position is inside a hull or close to it. The tree must have `_HULL_INPUTS`."""
    distance = tree.use(hull.nearest, position)[1]
    limit = tree.math("MULTIPLY", tree.inputs[2], _NEAR_DISTANCE)
    is_close = tree.math("LESS_THAN", distance, limit)
    return _boolean_math(tree, "OR", is_close, tree.use(hull.is_inside, position)[0])


def _build_mark_group(hull: _HullGroups) -> Any:
    """Build a group that marks the points near a hull. Only those in a ball round it are tested."""
    tree = NodeBuilder("Waves Near Hull", _HULL_INPUTS, GEOMETRY)
    position = tree.transform_point(tree.position(), tree.inputs[1])
    ny, nx = hull.shape
    centre = nx / 2, ny / 2, 0
    squashed = tree.vector_math("MULTIPLY", position, (1, 1, 0.25))
    distance = tree.measure("DISTANCE", squashed, centre)
    radius = tree.math(
        "MULTIPLY_ADD", tree.inputs[2], _NEAR_DISTANCE, math.hypot(nx, ny, VOXELS / 2) / 2
    )
    is_near = _boolean_math(
        tree, "OR", _is_near(tree, hull, position), tree.attribute(_NEAR, "BOOLEAN")
    )
    mesh = tree.store(tree.inputs[0], _NEAR, is_near, "BOOLEAN")
    tree.group.links.new(tree.math("LESS_THAN", distance, radius), mesh.node.inputs[1])
    return tree.finish(mesh)


def _build_cut_group(hull: _HullGroups) -> Any:
    """Build a group that subdivides the water near a hull, and cuts the interior out of it."""
    tree = NodeBuilder("Waves Cut Hull", _HULL_INPUTS, GEOMETRY)
    position = tree.transform_point(tree.position(), tree.inputs[1])
    mesh, others = _separate_faces(tree, tree.inputs[0], _is_near(tree, hull, position))
    inputs = {0: mesh, "Attribute": tree.inputs[2]}
    spacing = tree.node("GeometryNodeAttributeStatistic", inputs, data_type="FLOAT")[0]
    target = add_fast_switch(tree, "FLOAT", _TARGET_SPACING, _FAST_SPACING)
    excess = tree.math("DIVIDE", spacing, target)
    levels = tree.math("CEIL", tree.math("LOGARITHM", excess, 2))
    levels = tree.node("ShaderNodeClamp", (levels, 0, _MAX_LEVELS))[0]
    mesh = tree.node("GeometryNodeSubdivideMesh", (mesh, levels))[0]
    # Half of a quad could otherwise lie flat on the skin, and show through it.
    mesh = tree.node("GeometryNodeTriangulate", [mesh])[0]
    is_inside = tree.evaluate_on_points(tree.use(hull.is_inside, position)[0], "BOOLEAN")
    mesh = tree.delete_faces(mesh, is_inside)
    from_hull = tree.node("FunctionNodeInvertMatrix", [tree.inputs[1]])[0]
    on_skin = tree.transform_point(tree.use(hull.nearest, position)[0], from_hull)
    mesh = tree.node("GeometryNodeSetPosition", (mesh, is_inside, on_skin), "Onto the Skin")[0]
    return tree.finish(tree.join(others, mesh))


def _build_inside_group(interior: HullInterior) -> Any:
    """Build a group that tests whether a position is in a hull's interior.

    The columns on the rim of the voxel grid are empty, so a position beyond it can take the nearest
    column.
    """
    tree = NodeBuilder("Waves Inside Hull", {"Place": "Vector"}, {"Is Inside": "Bool"})
    ny, nx = interior.floor.shape
    spans = np.stack([interior.floor, interior.ceiling, 0 * interior.floor], axis=-1).reshape(-1, 3)
    column = tree.vector_math("MAXIMUM", tree.vector_math("FLOOR", tree.inputs[0]), (0, 0, 0))
    column = tree.vector_math("MINIMUM", column, (nx - 1, ny - 1, 0))
    index = tree.measure("DOT_PRODUCT", column, (1, nx, 0))
    table = tree.geometry_of(make_data_object("Hull Interior", spans))
    span = tree.sample_index(table, tree.position(), index)
    floor, ceiling, _ = tree.node("ShaderNodeSeparateXYZ", [span])
    height = tree.measure("DOT_PRODUCT", tree.inputs[0], (0, 0, 1))
    tests = tree.math("GREATER_THAN", height, floor), tree.math("LESS_THAN", height, ceiling)
    return tree.finish(_boolean_math(tree, "AND", *tests))


def _build_nearest_group(interior: HullInterior) -> Any:
    """Build a group that gives the nearest point on a hull's skin, and the distance to it."""
    tree = NodeBuilder(
        "Waves Nearest Skin", {"Place": "Vector"}, {"Place": "Vector", "Distance": "Float"}
    )
    points, corners = np.unique(interior.skin.reshape(-1, 3), axis=0, return_inverse=True)
    skin = tree.geometry_of(make_data_object("Skin", points, corners.reshape(-1, 3)))
    found = tree.node("GeometryNodeProximity", {0: skin, "Sample Position": tree.inputs[0]})
    return tree.finish(*found[:2])


def _build_transform_group(boat: OpenBoat, surface: RestSurface) -> Any:
    """Build a group that follows a boat on the present frame, whatever has moved it.

    It gives the matrix from the water's own space to the interior's voxels, and whether the boat is
    there and upright.
    """
    tree = NodeBuilder("Waves Follow Hull", {}, {"To Hull": "Matrix", "Is Upright": "Bool"})
    space = "ORIGINAL" if boat.instancer else "RELATIVE"
    info = tree.node("GeometryNodeObjectInfo", [boat.carrier], transform_space=space)
    carrier, _, _, scale, mesh = info
    if boat.corners:
        frame = tree.use(_build_corner_frame_group(boat.corners), mesh)[0]
        carrier = _multiply(tree, carrier, frame) if boat.instancer else frame
    if boat.instancer:
        instancer, from_collection = boat.instancer
        info = tree.node("GeometryNodeObjectInfo", [instancer], transform_space="RELATIVE")
        placed = _multiply(tree, info[0], tree.matrix(from_collection, "From the Collection"))
        carrier, scale = _multiply(tree, placed, carrier), info[3]
    from_hull = _multiply(tree, carrier, tree.matrix(boat.to_carrier, "From Voxels"))
    up = tree.transform_direction((0, 0, 1), from_hull)
    up = tree.transform_direction(up, tree.matrix(surface.to_sea, "To Metres"))
    cosine = tree.measure("DOT_PRODUCT", tree.vector_math("NORMALIZE", up), (0, 0, 1))
    exists = tree.math("SIGN", tree.measure("LENGTH", scale), label="Not Deleted")
    if boat.spans != OpenBoat.spans:
        exists = tree.math("MULTIPLY", exists, _is_within(tree, boat.spans), label="Is There")
    is_upright = tree.math("GREATER_THAN", tree.math("MULTIPLY", cosine, exists), _CAPSIZED_COSINE)
    return tree.finish(tree.node("FunctionNodeInvertMatrix", [from_hull])[0], is_upright)


def _multiply(tree: NodeBuilder, left: Any, right: Any) -> Any:
    return tree.node("FunctionNodeMatrixMultiply", (left, right))[0]


def _is_within(tree: NodeBuilder, spans: tuple[tuple[float, float], ...]) -> Any:
    """1 while the animation's frame is in any of the `spans`, and otherwise 0."""
    frame, within = tree.node("GeometryNodeInputSceneTime")[1], 0
    for span in spans:
        start, stop = np.clip(span, -_FOR_EVER, _FOR_EVER).tolist()
        has_begun = tree.math("SUBTRACT", 1, tree.math("LESS_THAN", frame, start))
        within = tree.math("MULTIPLY_ADD", has_begun, tree.math("LESS_THAN", frame, stop), within)
    return within


def _build_corner_frame_group(corners: tuple[int, ...]) -> Any:
    """Build a group that gives the coordinate frame of three vertices, as `OpenBoat` defines it."""
    tree = NodeBuilder("Waves Corner Frame", {"Mesh": "Geometry"}, {"Frame": "Matrix"})
    first, *others = (
        tree.sample_index(tree.inputs[0], tree.position(), index) for index in corners
    )
    along, across = (tree.vector_math("SUBTRACT", each, first) for each in others)
    normal = tree.vector_math("CROSS_PRODUCT", tree.vector_math("NORMALIZE", along), across)
    columns = [
        tree.node("ShaderNodeSeparateXYZ", [each]) for each in (along, across, normal, first)
    ]
    values = [value for column in columns for value in (*column, 0)]
    return tree.finish(tree.node("FunctionNodeCombineMatrix", [*values[:-1], 1])[0])
