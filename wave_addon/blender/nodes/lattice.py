"""Bilinear interpolation between points that stand for a tile's pixels.

Where a mesh has more vertices than the tile has pixels under it, the frames are blended once for
each pixel. Interpolating the result is quicker than three Image Texture nodes are in Blender 4.
"""

import math
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from ...solvers.core.grids import Grid
from .builder import NodeBuilder


def window_under(tile: Grid, water: Grid) -> Grid:
    """The tile's samples that the water needs, with one to spare on each side: a period at most."""
    (x0, nx), (y0, ny) = (
        (
            origin + tile.cell * (math.floor((low - origin) / tile.cell) - 1),
            min(math.ceil((high - low) / tile.cell) + 4, count + 2),
        )
        for origin, count, low, high in zip(
            tile.low, (tile.nx, tile.ny), water.low, water.high, strict=True
        )
    )
    return replace(tile, x0=x0, y0=y0, nx=nx, ny=ny)


def add_points(tree: NodeBuilder, window: Grid) -> Any:
    """A point on each sample of `window`, row by row."""
    index = tree.node("GeometryNodeInputIndex")[0]
    row = tree.math("FLOOR", tree.math("DIVIDE", tree.math("ADD", index, 0.5), window.nx))
    column = tree.math("MULTIPLY_ADD", row, -window.nx, index)
    place = tree.node("ShaderNodeCombineXYZ", (column, row))[0]
    place = tree.vector_math("MULTIPLY_ADD", place, (window.cell,) * 3, (*window.low, 0))
    return tree.node("GeometryNodePoints", (window.nx * window.ny, place))[0]


def build_corners_group(name: str, tile: Grid, window: Grid) -> Any:
    """Build a group that gives the indices of the four points round a place, then their weights."""
    outputs = {
        f"{word} {corner}": kind
        for word, kind in (("Index", "Int"), ("Weight", "Float"))
        for corner in range(4)
    }
    tree = NodeBuilder(name, {"Place": "Vector"}, outputs)
    scale, shift = (1 / tile.cell, 1 / tile.cell, 0), (*(-e / tile.cell for e in window.low), 0)
    place = tree.vector_math("MULTIPLY_ADD", tree.inputs[0], scale, shift)
    if window.nx > tile.nx or window.ny > tile.ny:
        place = tree.vector_math("WRAP", place, (tile.nx, tile.ny, 1), (0, 0, 0))
    whole = tree.vector_math("FLOOR", place)
    first = tree.measure("DOT_PRODUCT", whole, (1, window.nx, 0))
    indices = first, *(tree.math("ADD", first, step) for step in (1, window.nx, window.nx + 1))
    x, y, _ = tree.node("ShaderNodeSeparateXYZ", [tree.vector_math("SUBTRACT", place, whole)])
    north_east = tree.math("MULTIPLY", x, y)
    east, north = (tree.math("SUBTRACT", each, north_east) for each in (x, y))
    own = tree.math("SUBTRACT", tree.math("SUBTRACT", 1, x), north)
    return tree.finish(*indices, own, east, north, north_east)


def interpolate(tree: NodeBuilder, points: Any, vectors: Any, corners: list[Any]) -> Any:
    """A field of `vectors` on the `points`, mixed by the outputs of a corners group."""
    terms = (
        tree.vector_math("SCALE", tree.sample_index(points, vectors, index), weight)
        for index, weight in zip(corners[:4], corners[4:], strict=True)
    )
    return reduce(partial(tree.vector_math, "ADD"), terms)
