"""Pieces of coast. Each is one object with its children, and sea level is z = 0."""

from typing import Any

import bmesh
import bpy
import numpy as np
from numpy.typing import NDArray

from .materials import Colour, add_node, empty_tree, paint
from .shapes import block, landscape, loft, tube

Place = tuple[float, float]
_QUAY_TOP, _DECK_TOP = 1.8, 1.7  # m
_SHED_COLOURS = ((0.35, 0.07, 0.04), (0.7, 0.66, 0.55), (0.08, 0.17, 0.25), (0.55, 0.36, 0.1))


def add_quay(wall: float, depth: float) -> Any:
    """An upright wall along X at y = `wall`, with an apron and sheds behind it."""
    stone = _ground(
        "Quay", {0.0: (0.03, 0.035, 0.02), 0.6: (0.2, 0.18, 0.14), 1.8: (0.3, 0.28, 0.25)}
    )
    outline = [(-200, wall), (200, wall), (200, wall + 200), (-200, wall + 200)]
    quay = loft("Quay", [[(*each, z) for each in outline] for z in (-depth, _QUAY_TOP)], stone)
    iron, random = paint("Iron", (0.02, 0.02, 0.02), 0.5), np.random.default_rng(2)
    for x in range(-60, 61, 8):
        ends = [(x, wall + 0.7, _QUAY_TOP + rise) for rise in (0, 0.6)]
        tube("Bollard", ends, 0.22, iron).parent = quay
    for row, back in enumerate((9, 33, 57)):
        for index, x in enumerate(range(-105 + 7 * row, 106, 15)):
            colour = _SHED_COLOURS[(index + row) % len(_SHED_COLOURS)]
            size = random.uniform((4.5, 13, 3.5), (6.5, 18, 6))
            _shed((x, wall + back + random.uniform(0, 3)), size, colour).parent = quay
    return quay


def add_island(centre: Place, radius: float, depth: float) -> Any:
    """A green hump with a beach, on a shoal that falls to `depth`."""
    count, reach = 121, 2.2
    along = np.linspace(-reach, reach, count)
    x, y = np.meshgrid(along, along)
    angle = np.arctan2(y, x)
    out = np.hypot(x, y) / (1 + 0.13 * np.cos(2 * angle - 0.6) + 0.07 * np.sin(3 * angle + 1))
    z = np.interp(out, (0, 0.3, 0.7, 1, 1.4, 2), (2.6, 2.3, 0.7, 0, -1.2, -depth))
    z += 0.25 * np.sin(7 * x + 2 * np.sin(5 * y)) * np.sin(6 * y) * np.clip(1 - out, 0, 1)
    bands = {0.0: (0.2, 0.15, 0.08), 0.3: (0.52, 0.42, 0.26), 0.6: (0.52, 0.42, 0.26)}
    material = _ground("Island", bands | {0.9: (0.09, 0.14, 0.03)})
    points = np.stack([radius * x, radius * y, z], axis=-1)
    island = landscape("Island", points, material)
    island.location.xy = centre
    return island


def add_pier(start: Place, end: Place, depth: float) -> Any:
    """A deck, which lets waves by, on piles, which do not."""
    x, y = np.subtract(end, start)
    length, timber = float(np.hypot(x, y)), paint("Timber", (0.3, 0.22, 0.14), 0.8)
    deck = block("Pier", (0, length), 2.6, (_DECK_TOP - 0.2, _DECK_TOP), timber)
    tarred = paint("Tarred Timber", (0.05, 0.035, 0.025), 0.7)
    for along in np.linspace(3, length - 0.4, 5):
        for side in (-1.5, 1.5):
            ends = [(along, side, -depth), (along, side, _DECK_TOP + 0.6)]
            tube("Pile", ends, 0.3, tarred).parent = deck
    deck.location.xy, deck.rotation_euler.z = start, np.arctan2(y, x)
    return deck


def add_breakwater(start: Place, end: Place, depth: float) -> Any:
    """A mound with a beacon at its `end`, armoured with copies of one boulder."""
    x, y = np.subtract(end, start)
    length = float(np.hypot(x, y))
    rock = _ground("Rock", {0.0: (0.025, 0.025, 0.018), 0.7: (0.24, 0.22, 0.2)})
    mound = loft("Breakwater", [_mound_outline(length, z, 12) for z in (-depth, 1.4)], rock)
    random = np.random.default_rng(1)
    places = np.concatenate([_mound_outline(length, z, 40) for z in (-0.6, 0.1, 0.8, 1.4)])
    boulder = _boulder(rock, random)
    for place in places + random.normal(0, 0.18, places.shape):
        copy: Any = bpy.data.objects.new("Boulder", boulder)
        mound.users_collection[0].objects.link(copy)
        copy.parent, copy.location = mound, place
        copy.rotation_euler, copy.scale = random.uniform(0, 6.3, 3), random.uniform(0.55, 0.95, 3)
    for name, colour, bottom, top in (
        ("Beacon", (0.8, 0.79, 0.75), 1.4, 4.4),
        ("Lantern", (0.02, 0.3, 0.08), 4.4, 5.5),
    ):
        ends = [(length, 0, bottom), (length, 0, top)]
        tube(name, ends, 0.55, paint(name, colour, 0.4)).parent = mound
    mound.location.xy, mound.rotation_euler.z = start, np.arctan2(y, x)
    return mound


def _mound_outline(length: float, z: float, count: int) -> NDArray[np.float64]:
    """Anticlockwise at height `z`: `count` points along each side, and a round head."""
    half = 1.2 + 1.2 * (1.4 - z)
    along = np.linspace(0, length, count)
    head = length + half * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 9)[1:-1])
    ring = np.concatenate([along - 1j * half, head, along[::-1] + 1j * half])
    return np.column_stack([ring.real, ring.imag, np.full(len(ring), z)])


def _boulder(material: bpy.types.Material, random: np.random.Generator) -> bpy.types.Mesh:
    mesh, shape = bpy.data.meshes.new("Boulder"), bmesh.new()
    bmesh.ops.create_icosphere(shape, subdivisions=1, radius=1.0)
    for vertex in shape.verts:
        vertex.co *= random.uniform(0.8, 1.25)
    shape.to_mesh(mesh)
    shape.free()
    mesh.materials.append(material)
    return mesh


def _shed(front: Place, size: NDArray[np.float64], colour: Colour) -> Any:
    """`size` is half the width, the length, and the height of the eaves."""
    half, length, eaves = size
    gable = [(-half, 0), (-half, eaves), (0, eaves + half / 2), (half, eaves), (half, 0)]
    rings = [[(x, y, z) for x, z in gable] for y in (0, length)]
    shed = loft("Shed", rings, paint(f"Shed {_SHED_COLOURS.index(colour)}", colour, 0.7))
    shed.data.materials.append(slate := paint("Slate", (0.07, 0.075, 0.085), 0.6))
    shed.data.polygons[1].material_index = shed.data.polygons[2].material_index = 1
    block("Door", (-1.6, 1.6), 0.2, (0, 3.0), slate).parent = shed
    shed.location = (*front, _QUAY_TOP)
    return shed


def _ground(name: str, bands: dict[float, Colour]) -> bpy.types.Material:
    """Mottled colours that change with the height (m) above the water."""
    material, top = bpy.data.materials.new(name), max(bands)
    material.diffuse_color = (*bands[top], 1)
    tree = empty_tree(material)
    position = add_node(tree, "NewGeometry", (-4, 0)).outputs["Position"]
    height = add_node(tree, "SeparateXYZ", (-3, 0), {0: position}).outputs[2]
    part = add_node(tree, "Math", (-2, 0), {0: height, 1: top}, operation="DIVIDE")
    ramp = add_node(tree, "ValToRGB", (-1, 0), {0: part.outputs[0]})
    stops = ramp.color_ramp.elements
    stops.remove(stops[1])
    for level, colour in bands.items():
        (stops.new(level / top) if level else stops[0]).color = (*colour, 1)
    grain: dict[str | int, Any] = {"Vector": position, "Scale": 0.5, "Detail": 6, "Roughness": 0.7}
    noise = add_node(tree, "TexNoise", (-2, 1), grain)
    shade = add_node(tree, "MapRange", (-1, 1), {0: noise.outputs[0], 3: 0.4, 4: 1.6})
    mottle: dict[str | int, Any] = {"Color": ramp.outputs[0], "Value": shade.outputs[0]}
    mottled = add_node(tree, "HueSaturation", (0, 0), mottle)
    shader = add_node(tree, "BsdfDiffuse", (1, 0), {"Color": mottled.outputs[0]})
    add_node(tree, "OutputMaterial", (2, 0), {"Surface": shader.outputs[0]})
    return material
