"""The horizon mesh, which is dense near the camera and sparse far off.

It is a geometry clipmap (Losasso and Hoppe 2004) welded into one mesh: a square, and round it
square rings, each level with cells twice as wide as the one inside it.

Each level moves in whole cells of its own, so a vertex only ever rests on a fixed lattice and the
waves do not swim. The spacing that fades the layers is no level's own, but a smooth bound on it.
"""

from typing import Any

import numpy as np

from ..gather.focus import FocusPath
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..scene.ownership import make_data_object
from ..scene.surface import RestSurface
from .densities import add_density_value, add_focus_switch
from .lod import CELL
from .outline import build_outline_group


def build_horizon_group(surface: RestSurface, path: FocusPath | None) -> Any:
    """Build the group that swaps the artist's mesh for the horizon mesh at rest.

    It also stores the mesh's spacing. `path` is where the camera or focus was during the bake.
    """
    tree, grid = NodeBuilder("Waves Horizon", GEOMETRY, GEOMETRY), surface.grid
    cells = grid.cell * (max(grid.shape) - 1) / surface.finest_cell
    focus = tree.use(_build_focus_group(surface, path))[0]
    # A level's cells are never wider than this fraction of their distance.
    half_width = add_density_value(tree, "Half Width", cells)
    angle = tree.math("DIVIDE", 2, tree.math("SUBTRACT", half_width, 2))
    position = tree.use(_build_placement_group(surface), focus, angle)[0]
    mesh = tree.set_position(tree.geometry_of(_make_clipmap_object(cells)), "Position", position)
    distance = tree.measure("DISTANCE", tree.position(), focus)
    cell = tree.math("MAXIMUM", tree.math("MULTIPLY", distance, angle), surface.finest_cell)
    mesh = tree.store(mesh, CELL, cell, "FLOAT")
    return tree.finish(tree.use(build_outline_group(surface), mesh, tree.inputs[0])[0])


def _build_placement_group(surface: RestSurface) -> Any:
    """Build a group that gives each clipmap vertex's rest position, in sea space.

    Its Angle input is the most that a cell's width may be, over its distance from the focus.
    """
    tree = NodeBuilder(
        "Waves Place Rings", {"Focus": "Vector", "Angle": "Float"}, {"Position": "Vector"}
    )
    focus, angle = tree.inputs[0], tree.inputs[1]
    centre = tree.vector_math("MAXIMUM", focus, (*surface.grid.low, 0))
    centre = tree.vector_math("MINIMUM", centre, (*surface.grid.high, 0), label="Nearest Water")
    # From further off every level takes the cells of one further out, and so keeps to the lattices.
    needed = tree.math("MULTIPLY", tree.measure("DISTANCE", centre, focus), angle)
    needed = tree.math("MAXIMUM", tree.math("DIVIDE", needed, surface.finest_cell), 1)
    octave = tree.math("FLOOR", tree.math("LOGARITHM", needed, 2))
    finest = tree.math(
        "MULTIPLY", tree.math("POWER", 2, octave), surface.finest_cell, label="Finest"
    )
    width = tree.measure("DOT_PRODUCT", tree.position(), (0, 0, 1), label="Own Cell")
    shift = tree.vector_math("SNAP", tree.vector_math("DIVIDE", centre, finest), width)
    flat = tree.vector_math("MULTIPLY_ADD", tree.position(), (1, 1, 0), shift)
    return tree.finish(tree.vector_math("SCALE", flat, finest))


def _build_focus_group(surface: RestSurface, path: FocusPath | None) -> Any:
    """Build a group that gives the position of the camera or focus, in sea space.

    EEVEE blurs motion by comparing vertices, so they must not change places while the shutter is
    open. A camera that still moves as it did in the bake is therefore held at each whole frame.
    """
    tree = NodeBuilder("Waves Focus", {}, {"Focus": "Vector"})
    info = tree.node("GeometryNodeObjectInfo", [add_focus_switch(tree)], transform_space="RELATIVE")
    location = next(socket for socket in info if socket.type == "VECTOR")
    now = tree.transform_point(location, tree.matrix(surface.to_sea, "To Metres"))
    if path is None:
        return tree.finish(now)
    path_points = tree.geometry_of(make_data_object("Camera Path", path.positions))
    frame = tree.node("GeometryNodeInputSceneTime")[1]
    if path.stretch != 1:
        frame = tree.math("DIVIDE", frame, path.stretch, label="Scene Frame")
    index = tree.math("ROUND", tree.math("SUBTRACT", frame, path.first_frame), label="Whole Frame")
    before, held, after = (
        tree.sample_index(path_points, tree.position(), tree.math("ADD", index, step))
        for step in (-1, 0, 1)
    )
    # The lesser, as the other may be a cut.
    step = tree.math("MINIMUM", *(tree.measure("DISTANCE", held, each) for each in (before, after)))
    tolerance = tree.math("MULTIPLY_ADD", step, 0.75, 1e-5 * float(np.abs(path.positions).max()))
    is_as_baked = tree.math("LESS_THAN", tree.measure("DISTANCE", now, held), tolerance)
    return tree.finish(tree.switch("VECTOR", is_as_baked, now, held))


def _make_clipmap_object(cells: float) -> Any:
    """Make the object that holds the clipmap, reaching `cells` finest cells from its centre.

    X and Y count the finest cells, and Z is the width of a vertex's own cells. Blender would make
    it anew on every frame in the water's own modifier, so it lives on an object that is in no scene
    and does not change with time.
    """
    tree = NodeBuilder("Waves Rings", GEOMETRY, GEOMETRY)
    half_width = add_density_value(tree, "Half Width", cells)
    count = add_density_value(tree, "Rings", cells)
    square, ring = tree.use(_build_level_group(), half_width)
    points = tree.node("GeometryNodePoints", {"Count": tree.math("SUBTRACT", count, 1)})[0]
    width = tree.math("POWER", 2, tree.math("ADD", tree.node("GeometryNodeInputIndex")[0], 1))
    inputs = {0: points, "Instance": ring, "Scale": width}
    outer = tree.node("GeometryNodeInstanceOnPoints", inputs)[0]
    mesh = tree.node("GeometryNodeRealizeInstances", [tree.join(square, outer)])[0]
    is_rim = tree.math("LESS_THAN", tree.node("GeometryNodeInputMeshVertexNeighbors")[1], 4)
    inputs = {0: mesh, "Selection": is_rim, "Distance": 0.1}
    mesh = tree.node("GeometryNodeMergeByDistance", inputs, "Weld")[0]
    obj = make_data_object("Rings")
    modifier = obj.modifiers.new("Waves Rings", "NODES")
    modifier.node_group = tree.finish(tree.node("GeometryNodeSetShadeSmooth", [mesh])[0])
    return obj


def _build_level_group() -> Any:
    """Build a group that makes a square of unit cells: whole, and with a hole for a finer level."""
    shapes = {"Square": "Geometry", "Ring": "Geometry"}
    tree = NodeBuilder("Waves Square", {"Half Width": "Float"}, shapes)
    half_width = tree.inputs[0]
    side, count = (tree.math("MULTIPLY_ADD", half_width, 2, less) for less in (-1, 0))
    grid = tree.node("GeometryNodeMeshGrid", (side, side, count, count))[0]
    grid = tree.set_position(grid, "Position", tree.use(_build_seam_group(), half_width)[0])
    is_hole = tree.math("LESS_THAN", _chebyshev_distance(tree), tree.math("DIVIDE", half_width, 2))
    return tree.finish(grid, tree.delete_faces(grid, is_hole))


def _build_seam_group() -> Any:
    """Build a group that snaps a level's outermost vertices onto those of the next level.

    That widens the last row and column of faces to two cells, so that there is room for the rest to
    snap one cell further than the next level does.
    """
    tree = NodeBuilder("Waves Seam", {"Half Width": "Float"}, {"Position": "Vector"})
    inner = tree.vector_math("ADD", tree.vector_math("FLOOR", tree.position()), (0, 0, 1))
    outer = tree.vector_math("SNAP", tree.vector_math("ADD", inner, (1, 1, 1)), (2, 2, 2))
    beyond = tree.math("SUBTRACT", tree.inputs[0], 1)
    is_outer = tree.math("GREATER_THAN", _chebyshev_distance(tree), beyond)
    return tree.finish(tree.switch("VECTOR", is_outer, inner, outer))


def _chebyshev_distance(tree: NodeBuilder) -> Any:
    """max(|x|, |y|) of each element's position."""
    x, y, _ = tree.node("ShaderNodeSeparateXYZ", [tree.vector_math("ABSOLUTE", tree.position())])
    return tree.math("MAXIMUM", x, y)
