"""The preview's modifier, which shows in the viewport only.

It reads the sea from the points of a mesh that is in no scene. An image would be simpler, but
Blender would ask the artist to save it.
"""

import json
from dataclasses import asdict
from typing import Any

import bpy
import numpy as np

from ...solvers.arrays import Floats
from ...solvers.grids import Grid
from ...solvers.layers import FOAM
from ..gather.surface import Surface
from .dicing import diced
from .ocean_gain import ocean_gain
from .owned import mark, our_modifiers, remove_unused, rest_modifiers, source
from .trees import GEOMETRY, Tree

_NAME = "Waves Preview"
_LAYOUT, _GRID = "waves_layout", "waves_grid"  # custom properties of the node group


def modifier_of(water: Any) -> Any:
    return next((each for each in our_modifiers(water) if _LAYOUT in source(each)), None)


def fits(water: Any, layout: str) -> bool:
    """Whether there is a preview that was built for `layout`, and no duplicate shares it."""
    modifier = modifier_of(water)
    return bool(modifier and source(modifier)[_LAYOUT] == layout and source(modifier).users == 1)


def grid_of(water: Any) -> Grid:
    return Grid(**json.loads(source(modifier_of(water))[_GRID]))


def add(water: Any, surface: Surface, layout: str, has_shape_keys: bool) -> None:
    """Hide the bake in the viewport, and put a flat preview in its place."""
    baked = our_modifiers(water)
    place = water.modifiers.find(baked[-1].name) + 1 if baked else len(rest_modifiers(water))
    hidden = {"modifiers": [each.persistent_uid for each in baked if each.show_viewport]}
    water.waves.baked.hidden = json.dumps(hidden | {"rest": water.add_rest_position_attribute})
    for modifier in baked:
        modifier.show_viewport = False
    water.add_rest_position_attribute |= has_shape_keys
    group = _group(water, surface, has_shape_keys)
    group[_LAYOUT], group[_GRID] = layout, json.dumps(asdict(surface.grid))
    modifier = water.modifiers.new(_NAME, "NODES")
    modifier.node_group = group
    modifier.show_render = modifier.show_in_editmode = False
    if (added_at := water.modifiers.find(modifier.name)) > place:
        water.modifiers.move(added_at, place)


def remove(water: Any) -> None:
    """Take the preview off, if there is one, and show what it hid."""
    if modifier := modifier_of(water):
        group, points = source(modifier), _points_of(modifier)
        water.modifiers.remove(modifier)
        remove_unused([group, points, points.data])
    if water.waves.baked.hidden:
        hidden = json.loads(water.waves.baked.hidden)
        for modifier in water.modifiers:
            if modifier.persistent_uid in hidden["modifiers"]:
                modifier.show_viewport = True
        water.add_rest_position_attribute = hidden["rest"]
        water.waves.baked.hidden = ""


def show(water: Any, field: Floats) -> None:
    """`field` is (4, ny, nx), on the preview's grid."""
    mesh = _points_of(modifier_of(water)).data
    mesh.attributes["position"].data.foreach_set("vector", np.moveaxis(field[:FOAM], 0, -1).ravel())
    mesh.attributes["foam"].data.foreach_set("value", field[FOAM].ravel())
    mesh.update_tag()


def _points_of(modifier: Any) -> Any:
    reader = next(node for node in source(modifier).nodes if node.type == "OBJECT_INFO")
    return reader.inputs[0].default_value


def _new_points(grid: Grid) -> Any:
    mesh: Any = mark(bpy.data.meshes.new(f".{_NAME}"))
    mesh.vertices.add(grid.nx * grid.ny)
    mesh.attributes.new("foam", "FLOAT", "POINT")
    return mark(bpy.data.objects.new(f".{_NAME}", mesh))


def _group(water: Any, surface: Surface, has_shape_keys: bool) -> Any:
    tree = Tree(_NAME, GEOMETRY, GEOMETRY)
    if has_shape_keys:  # their mesh is diced already
        mesh = tree.move(
            tree.inputs[0], "Position", _attribute(tree, "rest_position", "FLOAT_VECTOR")
        )
    else:
        mesh = diced(tree, surface.dicing)
    info = tree.node("GeometryNodeObjectInfo", [_new_points(surface.grid)])
    points = next(socket for socket in info if socket.type == "GEOMETRY")
    rest = tree.point(tree.position(), tree.matrix(surface.to_sea, "To Metres"), "Rest Position")
    offset, foam = _sampled(tree, points, surface.grid, rest)
    gain, foam_gain = ocean_gain(tree, water, surface.dicing)
    to_object = tree.matrix(np.linalg.inv(surface.to_sea), "From Metres")
    offset = tree.vector("MULTIPLY", offset, gain)
    offset = tree.node("FunctionNodeTransformDirection", (offset, to_object))[0]
    mesh = tree.store(mesh, "foam", tree.math("MULTIPLY", foam, foam_gain), "FLOAT")
    return tree.finish(tree.move(mesh, "Offset", offset, "Displace"))


def _attribute(tree: Tree, name: str, kind: str) -> Any:
    return tree.node("GeometryNodeInputNamedAttribute", [name], data_type=kind)[0]


def _sampled(tree: Tree, points: Any, grid: Grid, rest: Any) -> tuple[Any, Any]:
    """The displacement and the foam, blended from the four points round a rest position."""
    start = (-grid.x0 / grid.cell, -grid.y0 / grid.cell, 0)
    place = tree.vector("MULTIPLY_ADD", rest, (1 / grid.cell, 1 / grid.cell, 0), start)
    corner = tree.vector("MAXIMUM", tree.vector("FLOOR", place), (0, 0, 0))
    corner = tree.vector("MINIMUM", corner, (grid.nx - 2, grid.ny - 2, 0))
    across, up, _ = tree.node("ShaderNodeSeparateXYZ", [tree.vector("SUBTRACT", place, corner)])
    first = tree.vector("DOT_PRODUCT", corner, (1, grid.nx, 0))
    indices = [tree.math("ADD", first, step) for step in (0, 1, grid.nx, grid.nx + 1)]

    def blended(value: Any, data_type: str, kind: str) -> Any:
        a, b, c, d = (
            tree.node("GeometryNodeSampleIndex", (points, value, index), data_type=data_type)[0]
            for index in indices
        )
        return tree.mix(kind, up, tree.mix(kind, across, a, b), tree.mix(kind, across, c, d))

    foam = blended(_attribute(tree, "foam", "FLOAT"), "FLOAT", "FLOAT")
    return blended(tree.position(), "FLOAT_VECTOR", "VECTOR"), foam
