"""Node groups that sample a cache's layers at rest positions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

from ...solvers.core.grids import Grid
from ...solvers.core.layers import Layer
from ..nodes import lattice
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..nodes.clock import FILES
from ..scene.compat import has_slow_image_lookup
from .images import image_coordinates, layer_title
from .lod import REST

TILES = "waves_tiles"  # temporary attribute: the sum of the horizon's tiles
WAVE_OUTPUTS = {"Displacement": "Vector", "Foam": "Float", "Velocity": "Vector"}
_INPUTS = {"Rest Position": "Vector", "On Grid": "Bool"}
_MAX_WINDOW = (
    0.6  # pixels for each vertex, beyond which blending frames on the pixels gains nothing
)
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
    """Build a group that gives the summed displacement, foam and velocity of layers."""
    plain = _build_lookup_group(name, images, playback, fade)
    windows = {layer: window for layer in images if (window := _find_window(layer, playback))}
    if not windows:
        return plain
    groups = [_build_window_group(each, images[each], windows[each], playback) for each in windows]
    if others := {layer: images[layer] for layer in images if layer not in windows}:
        groups.append(_build_lookup_group(f"{name} Others", others, playback, fade))
    tree = NodeBuilder(f"Waves {name} on Grid", _INPUTS, WAVE_OUTPUTS)
    rest, is_on_grid = tree.inputs[0], tree.inputs[1]
    quick = sum_waves(tree, [tree.use(each, rest, is_on_grid) for each in groups])
    either = zip(WAVE_OUTPUTS.values(), tree.use(plain, rest, False), quick, strict=True)
    return tree.finish(*(tree.switch(kind.upper(), is_on_grid, *both) for kind, *both in either))


def _find_window(layer: Layer, playback: Playback) -> Grid | None:
    """The pixels of a tile under the water, if it is quicker to blend their frames first."""
    if playback.is_fast or not (playback.grid and layer.repeats and has_slow_image_lookup()):
        return None
    window = lattice.window_under(layer.grid, playback.grid)
    is_small = window.nx * window.ny < _MAX_WINDOW * playback.grid.nx * playback.grid.ny
    return window if is_small and not layer.foams else None


def _build_window_group(layer: Layer, image: Any, window: Grid, playback: Playback) -> Any:
    """Build a group that gives a tile's waves on the water's grid, from its pixels in `window`."""
    title = layer_title(layer)
    at_pixels = _build_lookup_group(
        f"{title} Pixels", {layer: image}, replace(playback, grid=layer.grid), None
    )
    inner = NodeBuilder(f"Waves {title} Points", {}, GEOMETRY | WAVE_OUTPUTS)
    offset, _, velocity = inner.use(at_pixels, inner.position(), True)
    points, waves = capture_waves(inner, lattice.add_points(inner, window), [offset, 0, velocity])
    tree = NodeBuilder(f"Waves {title} Between", _INPUTS, WAVE_OUTPUTS)
    points, offset, _, velocity = tree.use(inner.finish(points, *waves))
    group = lattice.build_corners_group(f"Waves {title} Corners", layer.grid, window)
    corners = tree.use(group, tree.inputs[0])
    offset, velocity = (lattice.interpolate(tree, points, e, corners) for e in (offset, velocity))
    return tree.finish(offset, 0, velocity)


def _build_lookup_group(
    name: str, images: Mapping[Layer, Any], playback: Playback, fade: Fade
) -> Any:
    """Build a group that looks layers up in their images, and sums them.

    The layers share one clock. Three frames are read, so that a whole frame's velocity favours
    neither side.
    """
    is_fast = playback.is_fast
    tree = NodeBuilder(f"Waves {'Fast ' * is_fast}{name}", _INPUTS, WAVE_OUTPUTS)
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


def sum_waves(tree: NodeBuilder, waves: list[Any]) -> list[Any]:
    """Sum triples of displacement, foam and velocity. Foam is clamped to 1."""

    def add(first: Any, second: Any) -> list[Any]:
        return [
            tree.vector_math("ADD", first[0], second[0], label="Add Displacement"),
            tree.node("ShaderNodeMath", (first[1], second[1]), "Add Foam", use_clamp=True)[0],
            tree.vector_math("ADD", first[2], second[2], label="Add Velocity"),
        ]

    return reduce(add, waves) if waves else [(0, 0, 0), 0, (0, 0, 0)]


def capture_waves(tree: NodeBuilder, mesh: Any, fields: list[Any]) -> tuple[Any, list[Any]]:
    """Evaluate the fields together, so that each image is sampled once and not once for each."""
    node = tree.node("GeometryNodeCaptureAttribute", [mesh], "Sample Once")[0].node
    outputs = dict(list(WAVE_OUTPUTS.items())[: len(fields)])
    for (name, kind), value in zip(outputs.items(), fields, strict=True):
        node.capture_items.new(kind.upper(), name)
        if not isinstance(value, tuple | int):
            tree.group.links.new(value, node.inputs[name])
    return node.outputs[0], [node.outputs[name] for name in outputs]
