"""Node groups that sample a cache's layers at rest positions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

from ...solvers.core.grids import Grid
from ...solvers.core.layers import Layer
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.clock import FILES
from .images import image_coordinates, layer_title
from .lod import REST

TILES = "waves_tiles"  # temporary attribute: the sum of the horizon's tiles
WAVE_OUTPUTS = {"Displacement": "Vector", "Foam": "Float", "Velocity": "Vector"}
# Gives the fraction of a layer that the mesh shows at a rest position. None shows all of it.
Fade = Callable[[NodeBuilder, Layer, Any], Any] | None


@dataclass(frozen=True)
class Playback:
    """How a branch reads its layers."""

    clocks: Mapping[bool, Any]  # the clock group, by whether the layers loop
    blends: Callable[[str], Any]  # gives the group that blends frames, for a kind of value
    is_fast: bool  # whether it reads only the nearest frame, and so gives no velocity
    is_aligned: bool  # whether the Fast mesh is spaced and turned as proxies' pixels are
    grid: Grid | None  # the water's, if the vertices can be on its samples


def build_waves_group(
    name: str, images: Mapping[Layer, Any], playback: Playback, fade: Fade
) -> Any:
    """Build a group that gives the summed displacement, foam and velocity of layers.

    The layers share one clock. Three frames are read, so that a whole frame's velocity favours
    neither side.
    """
    is_fast = playback.is_fast
    inputs = {"Rest Position": "Vector", "On Grid": "Bool"}
    tree = NodeBuilder(f"Waves {'Fast ' * is_fast}{name}", inputs, WAVE_OUTPUTS)
    loops = any(layer.loops for layer in images)
    *numbers, subframe, rate = tree.use(playback.clocks[loops])
    files = {"Nearest": numbers[1]} if is_fast else dict(zip(FILES, numbers, strict=True))
    samples = {
        layer: _sample_frames(tree, layer, image, files, playback)
        for layer, image in images.items()
    }
    displacements = {layer: [each[0] for each in samples[layer]] for layer in images if layer.moves}
    for layer in displacements if fade else ():
        fraction = fade and fade(tree, layer, tree.inputs[0])
        displacements[layer] = [
            tree.vector_math("SCALE", each, fraction, label="Fade") for each in displacements[layer]
        ]
    offsets = _sum_by_frame(tree.vector_math, list(displacements.values()))
    foams = _sum_by_frame(
        tree.math, [[s[1] for s in samples[each]] for each in images if each.foams]
    )
    if is_fast:
        return tree.finish(*offsets or [(0, 0, 0)], *foams or [0], (0, 0, 0))
    foam = tree.use(playback.blends("Float"), *foams, subframe)[0] if foams else 0
    if not offsets:
        return tree.finish((0, 0, 0), foam, (0, 0, 0))
    offset, velocity = tree.use(playback.blends("Vector"), *offsets, subframe, rate)
    return tree.finish(offset, foam, velocity)


def _sample_frames(
    tree: NodeBuilder, layer: Layer, image: Any, files: dict[str, Any], playback: Playback
) -> list[Any]:
    """Sample a layer in each of the `files`, and return the colour and alpha of each.

    Vertices that fall on pixels need no interpolating, which takes three times as long.
    """
    uv = image_coordinates(tree, layer, tree.inputs[0])

    def sample(label: str, method: str) -> Any:
        options = {"extension": "REPEAT" if layer.repeats else "EXTEND", "interpolation": method}
        return tree.node("GeometryNodeImageTexture", (image, uv, files[label]), label, **options)

    def sample_either(label: str) -> Any:
        pairs = zip(
            ("RGBA", "FLOAT"), sample(label, "Linear"), sample(label, "Closest"), strict=True
        )
        return [tree.switch(kind, tree.inputs[1], *both) for kind, *both in pairs]

    if layer.replaces and playback.is_aligned:
        return [sample(label, "Closest") for label in files]
    if layer.grid == playback.grid and not layer.replaces:
        return [sample_either(label) for label in files]
    return [sample(label, "Linear") for label in files]


def _sum_by_frame(operator: Any, samples: list[list[Any]]) -> list[Any]:
    """Sum `samples[layer][frame]` over the layers, with `operator` adding the Math nodes."""
    return [reduce(partial(operator, "ADD"), frame) for frame in zip(*samples, strict=True)]


def build_tiles_group(images: Mapping[Layer, Any], playback: Playback, fade: Fade) -> Any:
    """Build a group that stores the faded sum of tiles as TILES, for the Fast viewport.

    A field is worked out on every point. Storing can leave out those where a tile has faded away,
    which on the horizon mesh are more than half.
    """
    assert fade is not None
    tree = NodeBuilder("Waves Fast Tiles", GEOMETRY, GEOMETRY)
    mesh = tree.inputs[0]
    for layer, image in images.items():
        title = layer_title(layer)
        one = NodeBuilder(f"Waves Add {title}", GEOMETRY, GEOMETRY)
        rest = one.attribute(REST, "FLOAT_VECTOR")
        fraction, files = fade(one, layer, rest), one.use(playback.clocks[layer.loops])
        inputs = image, image_coordinates(one, layer, rest), files[1]
        offset = one.node("GeometryNodeImageTexture", inputs, extension="REPEAT")[0]
        total = one.attribute(TILES, "FLOAT_VECTOR")
        total = one.vector_math("MULTIPLY_ADD", offset, fraction, total)
        stored = one.store(one.inputs[0], TILES, total, "FLOAT_VECTOR")
        one.group.links.new(fraction, stored.node.inputs["Selection"])
        mesh = tree.use(one.finish(stored), mesh, label=title)[0]
    return tree.finish(mesh)
