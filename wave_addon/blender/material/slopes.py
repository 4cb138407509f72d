"""The waves that the mesh does not show: as slopes nearby, and as roughness far off.

A band of waves hands its mean square slope over to the roughness as it gets too small for a pixel,
so the sea reflects alike at every distance (Bruneton, Neyret and Holzschuch 2010).

Each subgroup here adds its waves to the "Slope" and "Scatter" of the one before. Scatter is the
mean square slope, or slope variance, of the waves that are too small to see.
"""

import math
from functools import partial

from ...bake.display.shading import Band
from ...solvers.core.layers import Layer
from ...solvers.ocean import fine
from ..nodes.expressions import Expr, Exprs
from ..output.controls import control_attribute
from ..output.images import layer_title
from ..output.lod import CELL, fade_range
from ..scene.bake_controls import WAKE_HEIGHT, is_wake
from . import textures
from .lookups import BakeReader
from .sockets import DETAIL_DISTANCE

_PIXEL_ANGLE = 1 / 1600  # rad; a pixel of an HD frame, through a 35 mm lens
_FADE_RANGE = (0.25, 1.1)  # a pixel's size in wavelengths, over which waves pass into roughness
_BREEZE_VARIANCE = 0.0022  # mean square slope of the ripples on water that has no ocean
_STILL_VARIANCE = 2e-5  # the same under rain or simulated ripples, which a breeze would hide
_RIPPLE_TILES = ((17.0, 0.35, 0.9), (5.3, -0.4, 0.55))  # length (m), heading (rad), speed (m/s)
_RIPPLES_PER_TILE = 18  # typical wavelengths along the ripple image
_SHALLOW_DEPTH = 0.5  # m; the wind raises less on water shallower than this
_GUST_SIZE = 70.0  # m across a patch of rougher water
_VORONOI_CELL = 0.8  # tile lengths across a cell of the stochastic tiling
_SEAM = 0.04  # of such a cell; rain fades out over this, and the other tiles' rain hides the gap


def fine_wave_slopes(reader: BakeReader, inputs: Exprs, depth: Expr) -> Exprs:
    """The Slope and Scatter outputs of the Sea group, from its inputs and the water's depth (m)."""
    shading, layers = reader.baked.shading, reader.baked.images
    pixel = reader.subgroup("Pixel", _pixel_size, inputs)
    sums: Exprs = {}
    if tiles := [layer for layer in layers if layer.role == fine.ROLE]:
        for layer, *bands in zip(
            tiles, shading.fine_bands[::2], shading.fine_bands[1::2], strict=True
        ):
            build = partial(_add_fine_tiles, layer, bands)
            sums = reader.subgroup(layer_title(layer), build, pixel | sums)
    else:
        for name, tile in zip(("Long Ripples", "Short Ripples"), _RIPPLE_TILES, strict=True):
            sums = reader.subgroup(name, partial(_add_wind_ripples, *tile), pixel | sums)
    sums = reader.subgroup("Gusts", _apply_gusts, sums | {"Depth": depth})
    cascades = (each for each in layers if each.is_ocean and each.repeats and each.moves)
    coarse = dict(zip(cascades, shading.coarse_bands, strict=False))
    for layer in (each for each in layers if each.is_fine or reader.baked.has_horizon):
        if layer in coarse:
            build = partial(_add_cascade, layer, coarse[layer])
            sums = reader.subgroup(layer_title(layer), build, pixel | sums)
        elif layer.is_fine or (layer.moves and fade_range(layer)):
            build = partial(_add_layer, layer)
            sums |= reader.subgroup(layer_title(layer), build, {"Slope": sums["Slope"]})
    return sums


def _pixel_size(reader: BakeReader, inputs: Exprs) -> Exprs:
    """The size (m) of a pixel on the water: between its width and its far greater length."""
    tree = reader.tree
    steepness = tree.math("ABSOLUTE", tree.named_outputs("NewGeometry")["Incoming"].dot((0, 0, 1)))
    width = reader.distance * _PIXEL_ANGLE
    detail_distance = inputs.get(DETAIL_DISTANCE.name, 1)
    return {"Pixel": width / (steepness.maximum(0.004) ** 0.5 * detail_distance)}


def _visibility(inputs: Exprs, band: Band) -> Expr:
    """From 1 where a band's waves are large enough to see, to 0 where they are roughness."""
    start, end = (each * band.wavelength for each in _FADE_RANGE)
    return inputs["Pixel"].smoothstep(start, end, 1, 0)


def _add_band(inputs: Exprs, slope: Expr, band: Band) -> Exprs:
    """Add a band's slope as far as it is visible, and the rest of its variance to Scatter."""
    visibility = _visibility(inputs, band)
    before = inputs.get("Scatter", 0)
    scatter = (visibility * visibility).multiply_add(-band.slope, before) + band.slope
    return {"Slope": slope.multiply_add(visibility, inputs.get("Slope", 0)), "Scatter": scatter}


def _noise(reader: BakeReader, length: float, detail: float) -> list[Expr]:
    """The value and colour of noise at the rest position, with features of `length` (m)."""
    arguments = {"Vector": reader.rest, "Scale": 1 / length, "Detail": detail}
    return reader.tree.node("TexNoise", arguments, noise_dimensions="2D")


def _add_fine_tiles(layer: Layer, bands: list[Band], reader: BakeReader, inputs: Exprs) -> Exprs:
    """Add the two tiles of slopes that one layer of the ocean's fine waves holds."""
    length = layer.grid.cell * layer.grid.nx
    # Bent a little, the small tiles show no rows.
    warped = _noise(reader, 2.3 * length, 0)[1].multiply_add(0.6 * length, reader.rest)
    longer = reader.read(layer, warped, interpolation="Cubic")[0] * (1, 1, 0)
    colour, alpha = reader.read(layer, warped * fine.TILE_RATIO)
    shorter = reader.tree.combine_xyz(colour.separate_xyz()[2], alpha)
    return _add_band(inputs | _add_band(inputs, longer, bands[0]), shorter, bands[1])


def _add_wind_ripples(
    length: float, heading: float, speed: float, reader: BakeReader, inputs: Exprs
) -> Exprs:
    """Add a sliding image of ripples. Two of them stand in where no fine waves are baked.

    The image is `length` (m) long, rotated by `heading` (rad), and moves at `speed` (m/s).
    """
    tree, bands = reader.tree, reader.baked.shading.fine_bands
    is_still = any(each.name.startswith(("rain", "ripples")) for each in reader.baked.images)
    breeze = _STILL_VARIANCE if is_still else _BREEZE_VARIANCE
    variance = (sum(band.slope for band in bands) if bands else breeze) / len(_RIPPLE_TILES)
    arguments = {
        "Vector": reader.rest,
        "Location": reader.time * (-speed / length, 0, 0),
        "Rotation": (0, 0, heading),
        "Scale": (1 / length,) * 3,
    }
    uv = tree.node("Mapping", arguments)[0]
    colour = tree.image_texture(textures.ripple_image(), uv, interpolation="Cubic")[0]
    gain = textures.RIPPLE_RANGE * math.sqrt(variance)
    slope = colour.multiply_add((gain, gain, 0), (-gain / 2, -gain / 2, 0))
    return _add_band(inputs, slope, Band(length / _RIPPLES_PER_TILE, variance))


def _apply_gusts(reader: BakeReader, inputs: Exprs) -> Exprs:
    """Scale the sums by patches of gusts, by the ocean's gain, and down in the shallows.

    A light wind ruffles the water in patches, and a strong one more evenly.
    """
    shading = reader.baked.shading
    contrast = 0.2 if shading.significant_height > 0.5 else 0.55
    noise = _noise(reader, _GUST_SIZE, 2)[0]
    gust = noise.smoothstep(0.3, 0.7, 1 - contrast, 1 + contrast) * reader.gain
    gust *= inputs["Depth"].map_range(0, _SHALLOW_DEPTH, 0.3, 1)
    scatter = (inputs["Scatter"] + shading.residual_slope) * (gust * gust)
    return {"Slope": inputs["Slope"] * gust, "Scatter": scatter}


def _dropped_fraction(reader: BakeReader, layer: Layer) -> Expr:
    """The fraction of a layer, 0 to 1, that the horizon mesh is too coarse to show here."""
    spacings = fade_range(layer)
    assert spacings is not None
    return reader.tree.attribute(CELL).smoothstep(*spacings).with_label("Left by the Mesh")


def _add_cascade(layer: Layer, band: Band, reader: BakeReader, inputs: Exprs) -> Exprs:
    """Add the part of an ocean cascade that the horizon mesh drops."""
    dropped = _dropped_fraction(reader, layer)
    visibility, gain = _visibility(inputs, band), reader.gain
    resolved = dropped.mix(1, visibility)
    unresolved = (resolved * resolved).multiply_add(-band.slope, band.slope)
    return {
        "Slope": reader.slope(layer).multiply_add(dropped * visibility * gain, inputs["Slope"]),
        "Scatter": unresolved.multiply_add(gain * gain, inputs["Scatter"]),
    }


def _add_layer(layer: Layer, reader: BakeReader, inputs: Exprs) -> Exprs:
    """Add the slope of rain, or of a wake where the mesh is too coarse for it."""
    tiles = [each for each in reader.baked.images if each.is_fine and each.repeats]
    if layer in tiles and len(tiles) > 1:  # a lone tile covers the whole water
        return {"Slope": _stochastic_slope(reader, layer) + inputs["Slope"]}
    weight = 1 if layer.is_fine else _dropped_fraction(reader, layer)
    if is_wake(layer):
        weight *= reader.tree.attribute(control_attribute(WAKE_HEIGHT))
    return {"Slope": reader.slope(layer).multiply_add(weight, inputs["Slope"])}


def _stochastic_slope(reader: BakeReader, layer: Layer) -> Expr:
    """A tile's slope with stochastic tiling: each Voronoi cell reads it at a random offset.

    That hides the rows that a repeating tile of rain would show.
    """
    length = layer.grid.cell * layer.grid.nx
    arguments = {"Vector": reader.rest, "Scale": 1 / (_VORONOI_CELL * length)}
    cell, seam = (
        reader.tree.named_outputs("TexVoronoi", arguments, voronoi_dimensions="2D", feature=feature)
        for feature in ("F1", "DISTANCE_TO_EDGE")
    )
    shifted = cell["Color"].multiply_add(length, reader.rest)
    return reader.slope(layer, shifted) * seam["Distance"].smoothstep(0, _SEAM)
