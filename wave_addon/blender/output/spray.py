"""Spray as an object of its own, a child of the water, that makes points from the cache's tables.

Each record of a table is a particle cluster, which the nodes scatter into droplets. The water's
mesh stays as it is. The object outlasts a new bake, with all that the artist has set on it. Its own
space is sea space, so drops are round however the water is scaled.
"""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...bake.shot import Frames
from ...solvers.core.layers import Layer
from ...solvers.spray.flight import CLUSTER_SIZE
from ...solvers.spray.solver import MAX_SPREAD, ROLE
from ..nodes.builder import GEOMETRY, NodeBuilder, arrange, ensure_node_tree
from ..nodes.clock import build_clock_group
from ..scene.ownership import (
    SPRAY_PROPERTY,
    is_spray,
    mark_ours,
    modifier_source,
    our_modifiers,
    remove_unused,
)
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject
from .densities import add_fast_switch, update_densities

_WHITE = (0.92, 0.96, 1.0, 1.0)


def spray_of(water: WaterObject) -> Any:
    """The water's spray object, or None."""
    return next(filter(is_spray, water.children), None)


def attach(
    water: WaterObject, layer_images: dict[Layer, Any], frames: Frames, surface: RestSurface
) -> None:
    """Make or update the spray object, or remove it if the cache has no spray.

    Call once the cache is attached to the water.
    """
    tables = [(layer, image) for layer, image in layer_images.items() if layer.role == ROLE]
    if not tables:
        detach(water)
        return
    spray = spray_of(water) or _make_object(water)
    spray.matrix_parent_inverse = Matrix(np.linalg.inv(surface.to_sea).tolist())
    modifier = next(iter(our_modifiers(spray)), None) or spray.modifiers.new("Spray", "NODES")
    old = _used_blocks(spray)
    settings = water.waves.spray
    settings.material = settings.material or _make_material()
    modifier.node_group = _build_group(tables, frames, settings.material)
    remove_unused(old)
    modifier.node_group.name = "Waves Spray"
    update_densities(water)


def detach(water: WaterObject) -> None:
    """Delete the water's spray object, if it has one."""
    if (spray := spray_of(water)) is None:
        return
    made = [*_used_blocks(spray), spray.data]
    bpy.data.objects.remove(spray)
    remove_unused(made)


def update_material(water: WaterObject) -> None:
    """Copy the Spray panel's material into the spray's nodes."""
    for socket in _sockets(spray, "MATERIAL") if (spray := spray_of(water)) else ():
        socket.default_value = water.waves.spray.material


def _sockets(spray: Any, kind: str) -> list[Any]:
    """The input sockets of one type, on the nodes of the spray's modifiers."""
    nodes = (node for modifier in our_modifiers(spray) for node in modifier_source(modifier).nodes)
    return [socket for node in nodes for socket in node.inputs if socket.type == kind]


def _used_blocks(spray: Any) -> list[Any]:
    """The spray's node groups, and the images that they read."""
    images = (socket.default_value for socket in _sockets(spray, "IMAGE"))
    return [*map(modifier_source, our_modifiers(spray)), *images]


def _make_object(water: WaterObject) -> Any:
    mesh = mark_ours(bpy.data.meshes.new(f"{water.name} Spray"))
    spray: Any = bpy.data.objects.new(mesh.name, mesh)
    spray[SPRAY_PROPERTY] = True
    spray.parent = water
    # Real spray is white from light that it scatters many times. Points in shadow would be grey.
    spray.visible_shadow = False
    for collection in water.users_collection:
        collection.objects.link(spray)
    return spray


def _build_group(tables: Sequence[tuple[Layer, Any]], frames: Frames, material: Any) -> Any:
    """Build the spray's node group. `tables` alternate between positions and velocities."""
    tree = NodeBuilder("Waves Spray", GEOMETRY, GEOMETRY)
    pairs = zip(tables[::2], tables[1::2], strict=True)
    point_clouds = [
        _read_points(tree, frames, layer, positions, velocities)
        for (layer, positions), (_, velocities) in pairs
    ]
    joined = tree.node("GeometryNodeJoinGeometry")[0]
    for points in point_clouds:
        tree.group.links.new(points, joined.node.inputs[0])
    return tree.finish(tree.node("GeometryNodeSetMaterial", {0: joined, "Material": material})[0])


def _read_points(
    tree: NodeBuilder, frames: Frames, layer: Layer, positions: Any, velocities: Any
) -> Any:
    """Make the droplets of one pair of tables, on the present frame.

    Between frames, the nearest one's drops fly straight on, so the same drops are there for as long
    as the shutter is open.
    """
    _, file, _, subframe, rate = tree.use(build_clock_group(frames, layer.loops))
    pixel = _record_coordinates(tree, layer)
    (position, seed_and_spread), (velocity, radius) = (
        tree.node("GeometryNodeImageTexture", (image, pixel, file), label, interpolation="Closest")
        for image, label in ((positions, "Places"), (velocities, "Speeds"))
    )
    seconds = tree.math("DIVIDE", subframe, frames.rate, label="Seconds Past the Frame")
    position = tree.vector_math("MULTIPLY_ADD", velocity, seconds, position, label="Fly On")
    is_playing = tree.math("GREATER_THAN", rate, 0, label="Is Playing")
    count = tree.math("MULTIPLY", is_playing, layer.grid.nx * layer.grid.ny, label="Records")
    clusters = tree.node("GeometryNodePoints", (count, position, radius), "Clusters")[0]
    if frames.stretch != 1:  # motion blur takes it by the second of playback
        velocity = tree.vector_math("SCALE", velocity, frames.stretch, label="Time Stretching")
    clusters = tree.store(clusters, "velocity", velocity, "FLOAT_VECTOR")
    clusters = tree.store(clusters, "puff", seed_and_spread, "FLOAT")
    return _scatter_droplets(tree, clusters)


def _record_coordinates(tree: NodeBuilder, layer: Layer) -> Any:
    """The texture coordinates of the centre of the pixel that holds each point's record."""
    index, (rows, columns) = tree.node("GeometryNodeInputIndex")[0], layer.grid.shape
    column = tree.math("FLOORED_MODULO", index, columns, label="Column")
    row = tree.math("FLOOR", tree.math("DIVIDE", index, columns), label="Row")
    scale = (1 / columns, 1 / rows, 0)
    corner = tree.node("ShaderNodeCombineXYZ", (column, row))[0]
    return tree.vector_math("MULTIPLY_ADD", corner, scale, np.divide(scale, 2), label="Pixel")


def _scatter_droplets(tree: NodeBuilder, clusters: Any) -> Any:
    """Replace each cluster by droplets, which its seed scatters the same way on every frame.

    The whole part of the "puff" attribute is the seed, and its fraction the spread over MAX_SPREAD.
    """
    radius = tree.node("GeometryNodeInputRadius")[0]
    is_used = tree.math("GREATER_THAN", radius, 0, label="Is Used")
    count = add_fast_switch(tree, "INT", CLUSTER_SIZE, 1)
    points, nth = tree.node("GeometryNodeDuplicateElements", (clusters, is_used, count), "Droplets")
    seed_and_spread = tree.attribute("puff", "FLOAT")
    seed = tree.math("FLOOR", seed_and_spread, label="Seed")
    key = tree.node("ShaderNodeCombineXYZ", (seed, nth))[0]
    noise = tree.node("ShaderNodeTexWhiteNoise", [key], noise_dimensions="3D")[1]
    spread = tree.math("MULTIPLY", tree.math("FRACT", seed_and_spread), MAX_SPREAD, label="Spread")
    offset = tree.vector_math("SCALE", tree.vector_math("SUBTRACT", noise, (0.5, 0.5, 0.5)), spread)
    points = tree.set_position(points, "Offset", offset, "Scatter")
    grade = tree.node("ShaderNodeTexWhiteNoise", [noise], noise_dimensions="3D")[0]
    factor = tree.math("MULTIPLY_ADD", tree.math("POWER", grade, 3), 1.2, 0.6, label="Few Large")
    sized = {0: points, "Radius": tree.math("MULTIPLY", radius, factor)}
    points = tree.node("GeometryNodeSetPointRadius", sized)[0]
    return tree.remove_attribute(points, "puff")


def _make_material() -> Any:
    """Make the material that spray gets unless the artist chooses another.

    It is opaque on purpose. Mist comes from many points smaller than a pixel, as clear ones would
    soon use up a render's transparent bounces, and turn black.
    """
    material: Any = bpy.data.materials.new("Spray")
    material.diffuse_color = _WHITE
    tree = NodeBuilder.rebuild(ensure_node_tree(material))
    colour = tree.node("ShaderNodeRGB", (), "Colour")[0]
    colour.default_value = _WHITE
    # A point stands for a cloud of clear drops, which is as bright against the light as with it.
    front = tree.node("ShaderNodeBsdfDiffuse", [colour])[0]
    through = tree.node("ShaderNodeBsdfTranslucent", [colour])[0]
    cloud = tree.node("ShaderNodeMixShader", (0.4, front, through), "Scatter Both Ways")[0]
    shine = tree.node("ShaderNodeBsdfAnisotropic", {"Color": (1, 1, 1, 1), "Roughness": 0.3})[0]
    surface = tree.node("ShaderNodeMixShader", (0.08, cloud, shine), "Glint")[0]
    tree.node("ShaderNodeOutputMaterial", [surface])
    arrange(tree.group)
    return material
