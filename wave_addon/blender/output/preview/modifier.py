"""The preview's modifier, which shows in the viewport only.

It swaps the water for a copy that is diced once and is in no scene, or for the horizon mesh, and
moves that by the present frame's images. The copy's points carry the ocean while it is summed on
the spot. All of its data is runtime data, which Blender writes to no file, not even an autosave.
"""

import json
from dataclasses import asdict, dataclass
from typing import Any

import bpy
import numpy as np

from ....bake.display.depth_fade import mean_wavenumber
from ....bake.preview.pictures import Picture
from ....solvers.core.arrays import Floats
from ....solvers.core.grids import Grid
from ....solvers.core.layers import FOAM, Z
from ...gather.diced_mesh import make_diced_copy
from ...nodes.builder import GEOMETRY, NodeBuilder
from ...nodes.depth_fade import build_share_group, is_on_top, keep_in_block, store_depths
from ...nodes.dicing import dice_input
from ...nodes.gains import ocean_gain
from ...scene.arrays import read_array, transform_points, vertex_positions
from ...scene.ownership import (
    mark_ours,
    modifier_source,
    our_modifiers,
    owned_blocks,
    remove_unused,
    rest_modifiers,
)
from ...scene.surface import RestSurface
from ..clipmap import build_horizon_group
from ..densities import update_densities
from ..lod import CELL, REST, store_gain
from . import floaters, layers

_NAME = "Waves Preview"
# Custom properties of the node group.
_LAYOUT, _GRID, _STYLE, _WATER = "waves_layout", "waves_grid", "waves_style", "waves_water"
_OFFSET = "waves_offset"  # attribute of the copy: the ocean's displacement, in sea space
_WAVENUMBER = "waves_wavenumber"  # attribute of a block's copy: how fast its waves fade (rad/m)
_DEPTH = "waves_depth"  # custom property of that copy: the block's depth (m)


@dataclass(frozen=True)
class Style:
    """What a preview's modifier is built to show."""

    is_whole: bool  # whether it shows every kind of wave, and not the ocean alone
    has_ocean: bool
    has_horizon: bool


def modifier_of(water: Any) -> Any:
    """The water's preview modifier, or None."""
    return next((each for each in our_modifiers(water) if _LAYOUT in modifier_source(each)), None)


def is_built_for(water: Any, layout: str) -> bool:
    """Whether there is a preview that was built for `layout`, and no duplicate shares it."""
    modifier = modifier_of(water)
    return bool(
        modifier
        and modifier_source(modifier)[_LAYOUT] == layout
        and modifier_source(modifier).users == 1
    )


def is_duplicate(water: Any) -> bool:
    """Whether the water shares the preview of every kind of wave that was built for another."""
    style = style_of(water)
    return bool(style and style.is_whole and _group_of(water).users > 1)


def count_uses(water: Any, material: Any) -> int:
    """How many of a material's users are only the preview's copy of this water."""
    style = style_of(water)
    if style is None or style.has_horizon:
        return 0
    return int(_copy_of(_group_of(water)).data.materials[:].count(material))


def grid_of(water: Any) -> Grid:
    """The grid on which the water's preview takes its field."""
    return Grid(**json.loads(_group_of(water)[_GRID]))


def style_of(water: Any) -> Style | None:
    """The style of the water's preview, or None if it has none."""
    return Style(**json.loads(_group_of(water)[_STYLE])) if modifier_of(water) else None


def add(water: Any, scene: Any, surface: RestSurface, style: Style, layout: str) -> None:
    """Hide the bake in the viewport, and put a flat preview in its place.

    `layout` is any text that identifies what the preview was built from.
    """
    copy = None if style.has_horizon else _make_copy(water, scene, surface)
    group = _build_group(water, copy, surface, style)
    group[_LAYOUT], group[_WATER] = layout, water.session_uid
    group[_GRID], group[_STYLE] = (json.dumps(asdict(each)) for each in (surface.grid, style))
    for block in owned_blocks(group):
        block.is_runtime_data = True
    baked = our_modifiers(water)
    index = water.modifiers.find(baked[-1].name) + 1 if baked else len(rest_modifiers(water))
    water.waves.baked.hidden = json.dumps([m.persistent_uid for m in baked if m.show_viewport])
    for modifier in baked:
        modifier.show_viewport = False
    active = water.modifiers.active
    modifier = water.modifiers.new(_NAME, "NODES")
    modifier.node_group = group
    modifier.show_render = modifier.show_in_editmode = False
    if (added_at := water.modifiers.find(modifier.name)) > index:
        water.modifiers.move(added_at, index)
    if active:
        water.modifiers.active = active
    if style.has_horizon:
        update_densities(water)


def remove(water: Any) -> None:
    """Take the preview off, if there is one, and show what it hid."""
    if modifier := modifier_of(water):
        group = modifier_source(modifier)
        water.modifiers.remove(modifier)
        _discard(group)
    if water.waves.baked.hidden:
        for modifier in water.modifiers:
            if modifier.persistent_uid in json.loads(water.waves.baked.hidden):
                modifier.show_viewport = True
        water.waves.baked.hidden = ""


def discard_deleted() -> list[int]:
    """Clear up after previews that were deleted by hand. Returns their waters' session_uids."""
    groups = [each for each in bpy.data.node_groups if not each.users and each.get(_STYLE)]
    waters = [group[_WATER] for group in groups]
    for group in groups:
        _discard(group)
    return waters


def clear_remains(water: Any) -> None:
    """Remove what an autosave keeps of a preview: a modifier and constraints that hold nothing."""
    for modifier in list(water.modifiers):
        is_empty = modifier.type == "NODES" and not modifier.node_group
        if is_empty and modifier.name.startswith(_NAME):
            water.modifiers.remove(modifier)
    remove(water)
    floaters.clear_remains()


def show_picture(water: Any, picture: Picture, bodies: list[Any], metres_per_unit: float) -> None:
    """Show a picture's images on the mesh, and its poses on `bodies`, the listed floaters."""
    group = _group_of(water)
    layers.show(group, picture.images)
    floaters.show(group, bodies, picture.poses, metres_per_unit)


def write_field(water: Any, field: Floats | None, grid: Grid) -> None:
    """Write an ocean to the copy's points, as (4, ny, nx) on `grid`. None makes them calm."""
    mesh = _copy_of(_group_of(water)).data
    values = np.zeros((4, len(mesh.vertices)), np.float32)
    if field is not None:
        x, y, _ = read_array(mesh.attributes[REST].data, "vector", 3).T
        values = _sample_field(field, grid, x, y)
        if _DEPTH in mesh:
            _write_wavenumber(mesh, field[Z], grid)
    mesh.attributes[_OFFSET].data.foreach_set("vector", np.stack(list(values[:FOAM]), 1).ravel())
    mesh.attributes["foam"].data.foreach_set("value", values[FOAM])
    mesh.update_tag()


def _write_wavenumber(mesh: Any, heights: Floats, grid: Grid) -> None:
    wavenumber = mean_wavenumber([heights], grid.cell, mesh[_DEPTH])
    values = np.full(len(mesh.vertices), wavenumber, np.float32)
    mesh.attributes[_WAVENUMBER].data.foreach_set("value", values)


def _group_of(water: Any) -> Any:
    return modifier_source(modifier_of(water))


def _discard(group: Any) -> None:
    """Delete a preview's group and all that is its own, unless a duplicate still shows it."""
    if not group.users:
        floaters.remove(group)
        remove_unused([group, *layers.images_of(group)])


def _sample_field(field: Floats, grid: Grid, x: Floats, y: Floats) -> Floats:
    """Sample a field at points (m), giving (4, n).

    A diced plane's vertices fall on the grid's own points, and need no interpolation.
    """
    column, row = (x - grid.x0) / grid.cell, (y - grid.y0) / grid.cell
    if max(np.abs(each - np.rint(each)).max() for each in (column, row)) > 0.01:
        return grid.sample(field, x, y)
    index = np.rint(row).astype(np.intp) * grid.nx + np.rint(column).astype(np.intp)
    return field.reshape(len(field), -1).take(index, axis=1)


def _copy_of(group: Any) -> Any:
    """The object with the diced copy that a preview's group reads."""
    reader = next(node for node in group.nodes if node.type == "OBJECT_INFO")
    return reader.inputs[0].default_value


def _make_copy(water: Any, scene: Any, surface: RestSurface) -> Any:
    """Make the object with the diced copy, and the attributes that will carry the waves."""
    mesh = mark_ours(make_diced_copy(water, scene, surface.dicing))
    mesh.name = f".{_NAME}"  # the dot keeps it out of Blender's menus
    if "foam" in mesh.attributes:
        mesh.attributes.remove(mesh.attributes["foam"])
    for name, kind in (("foam", "FLOAT"), (REST, "FLOAT_VECTOR"), (_OFFSET, "FLOAT_VECTOR")):
        mesh.attributes.new(name, kind, "POINT")
    if surface.block:
        mesh.attributes.new(_WAVENUMBER, "FLOAT", "POINT")
        mesh[_DEPTH] = surface.block.depth
        _write_wavenumber(mesh, np.zeros((2, 2)), surface.grid)
    rest = transform_points(vertex_positions(mesh), surface.to_sea).astype(np.float32)
    mesh.attributes[REST].data.foreach_set("vector", rest.ravel())
    return mark_ours(bpy.data.objects.new(mesh.name, mesh))


def _build_group(water: Any, copy: Any, surface: RestSurface, style: Style) -> Any:
    tree = NodeBuilder(_NAME, GEOMETRY, GEOMETRY)
    mesh = _mesh_at_rest(tree, copy, surface)
    sea, sea_foam, offset, foam = layers.add_node(tree, water, style.has_horizon)
    if style.has_ocean:
        if copy:
            sea = tree.vector_math("ADD", sea, tree.attribute(_OFFSET, "FLOAT_VECTOR"))
            sea_foam = tree.math("ADD", sea_foam, tree.attribute("foam", "FLOAT"))
        gain, foam_gain = ocean_gain(tree, water, is_replaced=True)
        mesh = store_gain(tree, mesh, gain)
        offset = tree.vector_math("MULTIPLY_ADD", sea, gain, offset)
        foam = tree.math("MULTIPLY_ADD", sea_foam, foam_gain, foam)
    foam = tree.math("MINIMUM", foam, 1)
    if surface.block:
        mesh = store_depths(tree, mesh, surface.block)
        share = tree.use(build_share_group(), tree.attribute(_WAVENUMBER, "FLOAT"))[0]
        offset = keep_in_block(tree, tree.vector_math("SCALE", offset, share), offset)
        foam = tree.math("MULTIPLY", foam, is_on_top(tree))
    to_object = tree.matrix(np.linalg.inv(surface.to_sea), "From Metres")
    mesh = tree.store(mesh, "foam", foam, "FLOAT")
    mesh = tree.set_position(
        mesh, "Offset", tree.transform_direction(offset, to_object), "Displace"
    )
    # With no spacing stored, a material takes the mesh's foam and not that of a bake's images.
    return tree.finish(tree.remove_attribute(mesh, CELL) if style.has_horizon else mesh)


def _mesh_at_rest(tree: NodeBuilder, copy: Any, surface: RestSurface) -> Any:
    """The diced `copy`, or with none the horizon mesh."""
    if copy is None:
        mesh = tree.use(build_horizon_group(surface, None), tree.inputs[0])[0]
        rest = tree.transform_point(tree.position(), tree.matrix(surface.to_sea, "To Metres"))
        return tree.store(mesh, REST, rest, "FLOAT_VECTOR")
    mesh = tree.geometry_of(copy)
    if not surface.deforms:
        return mesh
    live = dice_input(tree, surface.dicing)  # the copy would hold the artist's animation still
    counts = (tree.node("GeometryNodeAttributeDomainSize", [each])[0] for each in (live, mesh))
    moved = tree.sample_index(live, tree.position(), tree.node("GeometryNodeInputIndex")[0])
    inputs = mesh, tree.math("COMPARE", *counts, 0, label="Is the Same Mesh"), moved
    return tree.node("GeometryNodeSetPosition", inputs, "Own Motion")[0]
