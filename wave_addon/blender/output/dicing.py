"""A node group that cuts a coarse mesh up, leaving the artist's own as it is."""

from typing import Any

from ..gather.surface import Dicing, whole_cells
from .trees import GEOMETRY, Tree


def diced(tree: Tree, dicing: Dicing) -> Any:
    """The tree's input geometry, diced if it needs to be."""
    return tree.use(dice_group(dicing), tree.inputs[0])[0] if dicing.is_needed else tree.inputs[0]


def dice_group(dicing: Dicing) -> Any:
    tree = Tree("Waves Dice", GEOMETRY, GEOMETRY)
    if dicing.quad_cells:
        mesh = _grid_over_quad(tree, dicing.quad_cells, dicing.uv_maps)
    else:
        mesh = _subdivided(tree, dicing.levels)
    return tree.finish(tree.node("GeometryNodeSetShadeSmooth", [mesh])[0])


def _subdivided(tree: Tree, levels: int) -> Any:
    mesh = tree.inputs[0]
    while levels > 0:
        mesh = tree.node("GeometryNodeSubdivideMesh", (mesh, min(levels, 6)))[0]
        levels -= 6  # the node's own limit
    return mesh


def _grid_over_quad(tree: Tree, cells: tuple[float, float], uv_maps: tuple[str, ...]) -> Any:
    """Blender dices anew on every frame, and makes a grid far faster than it subdivides."""
    quad = tree.inputs[0]
    nx, ny = map(whole_cells, cells)
    grid = tree.node("GeometryNodeMeshGrid", (nx, ny, nx + 1, ny + 1))[0]
    grid = _with_materials_of(tree, quad, grid)
    # Whole cells from the first corner on, so that vertices fall on the bake's pixels. The last
    # row and column take up what is left.
    index = tree.vector("ADD", tree.position(), (nx / 2, ny / 2, 0), label="Column and Row")
    even = tree.vector("DIVIDE", index, (*cells, 1))
    last = tree.vector("FLOOR", tree.vector("DIVIDE", index, (nx - 0.5, ny - 0.5, 1)))
    part = tree.vector("MINIMUM", tree.vector("MAXIMUM", even, last), (1, 1, 0))
    grid = tree.move(grid, "Position", part, "Unit Square")
    blend = _corner_blend_group()
    for name in uv_maps:
        uv = tree.node("GeometryNodeInputNamedAttribute", [name], data_type="FLOAT_VECTOR")[0]
        grid = tree.store(grid, name, tree.use(blend, quad, uv)[0], "FLOAT2", "CORNER")
    return tree.move(grid, "Position", tree.use(blend, quad, tree.position())[0], "Fit to Quad")


def _with_materials_of(tree: Tree, quad: Any, grid: Any) -> Any:
    """Joining is the only way to take over material slots, and so follow later changes to them."""
    slot = tree.node("GeometryNodeInputMaterialIndex")[0]
    slot = tree.node("GeometryNodeSampleIndex", (quad, slot, 0), data_type="INT", domain="FACE")[0]
    joined = tree.node("GeometryNodeJoinGeometry", [grid], "Take Materials")[0]
    tree.group.links.new(quad, joined.node.inputs[0])
    count = tree.node("GeometryNodeAttributeDomainSize", [quad])[0]
    is_quad = tree.math("LESS_THAN", tree.node("GeometryNodeInputIndex")[0], count)
    grid = tree.node("GeometryNodeDeleteGeometry", (joined, is_quad), "Drop the Quad")[0]
    return tree.node("GeometryNodeSetMaterialIndex", {0: grid, "Material Index": slot})[0]


def _corner_blend_group() -> Any:
    """A value at a quad's four corners, blended over the unit square."""
    tree = Tree("Waves Blend Corners", {"Quad": "Geometry", "Value": "Vector"}, {"Value": "Vector"})
    first, second, third, fourth = (
        tree.node(
            "GeometryNodeSampleIndex",
            (tree.inputs[0], tree.inputs[1], corner),
            f"Corner {corner + 1}",
            data_type="FLOAT_VECTOR",
            domain="CORNER",
        )[0]
        for corner in range(4)
    )
    along, across, _ = tree.node("ShaderNodeSeparateXYZ", [tree.position()])
    near, far = tree.mix("VECTOR", along, first, second), tree.mix("VECTOR", along, fourth, third)
    return tree.finish(tree.mix("VECTOR", across, near, far))
