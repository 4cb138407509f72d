"""Write and read layers as OpenEXR images.

Most are uncompressed scan lines, which are the quickest to write and for Blender to read. They are
marked as ZIP, which lets a chunk be left as it is, and has 16 lines to a chunk: Blender hands each
chunk to a thread, and single lines take it three times as long. A large layer that may be calm in
part is tiled and compressed.
"""

import math
import struct
from collections.abc import Iterator
from functools import cache
from typing import Any, BinaryIO

import numpy as np

from ...solvers.core.arrays import Floats, Ints, busy_columns
from ...solvers.core.layers import FOAM, PROXY, Layer, Z
from . import exr_tiles

_MAGIC, _VERSION, _TILED_VERSION = 20000630, 2, 0x202
_MIN_TILED_SIZE = 700_000  # bytes; a smaller image is not worth the time
# A tiled layer's sideways motion is rounded to so much of a cell, and to a millimetre at most. The
# height that this changes is less again by the slope.
_SIDEWAYS_STEP, _MAX_SIDEWAYS_STEP = 1 / 128, 2**-10
_HALF, _FLOAT = 1, 2  # OpenEXR's codes for pixel types
_MAX_HALF_BITS = 0x7BFF  # 65504, the largest finite half float
# Which channels of a field are stored, for each value of `Layer.channels`.
_CHANNELS = {"RGBA": slice(None), "RGB": slice(3), "A": slice(3, None), "Y": slice(3, None)}
# m. Finer cells keep subnormal half floats, as a step of 0.03 mm would show in a reflection.
_FINE_CELL = 0.05
_CHUNK = struct.Struct("<ii")  # before each chunk of lines: its first line's number, and its length
_CHUNK_LINES = 16
_CHUNK_SIZES = _CHUNK_LINES, 1  # lines
_BLOCK_SIZE = 65536  # values converted at a time, few enough to stay in the processor's cache


def file_size(layer: Layer, lines: int = _CHUNK_LINES) -> int:
    """The size (bytes) of one image of `layer`. One that `is_tiled` is this large at most."""
    chunks = math.ceil(layer.grid.ny / lines)
    return len(_header(layer)) + chunks * (8 + _CHUNK.size) + layer.grid.ny * _line_size(layer)


def plain_sizes(layer: Layer) -> set[int]:
    """The sizes (bytes) that a whole, uncompressed image of `layer` has in any format of cache."""
    return {file_size(layer, lines) for lines in _CHUNK_SIZES}


def is_tiled(layer: Layer) -> bool:
    """Whether a layer's images are compressed. The open sea is never calm, so gains little."""
    if layer.role == PROXY:
        return not layer.is_ocean
    is_sea = layer.repeats and "RGB" in layer.channels
    is_map = layer.role == "surface" and not (layer.precise or is_sea)
    return is_map and file_size(layer) >= _MIN_TILED_SIZE


def write(file: BinaryIO, layer: Layer, field: Floats) -> None:
    """Write the layer's channels of float32 (4, ny, nx), with row 0 at the image's bottom."""
    if is_tiled(layer):
        file.write(header := _header(layer, tiled=True))
        exr_tiles.write(file, len(header), _word_shape(layer), _tiled_strips(layer, field))
    else:
        write_lines(file, layer, field)


def write_lines(file: BinaryIO, layer: Layer, field: Floats, lines: int = _CHUNK_LINES) -> None:
    """Like `write`, but always as uncompressed scan lines, in chunks of one of `_CHUNK_SIZES`."""
    _, ny, nx = field.shape
    header, line_size = _header(layer, lines=lines), _line_size(layer)
    starts = np.arange(0, ny, lines)
    offsets = len(header) + 8 * len(starts) + line_size * starts + _CHUNK.size * (starts // lines)
    file.write(header + offsets.astype("<u8").tobytes())
    # The format wants the top line first, and each line's channels in the order A, B, G, R.
    field = field[_CHANNELS[layer.channels]][::-1]
    rows = max(1, _BLOCK_SIZE // (nx * lines)) * lines
    for top in range(0, ny, rows):
        count = min(rows, ny - top)
        block = np.empty((count, len(layer.channels), nx), _word_dtype(layer))
        channels = field[:, ny - top - count : ny - top]
        for stored, channel in zip(block[::-1].swapaxes(0, 1), channels, strict=True):
            stored[:] = channel if layer.precise else _half_bits(channel, layer)
        parts: list[Any] = []
        for first in range(0, count, lines):
            chunk = block[first : first + lines]
            parts += [_CHUNK.pack(top + first, chunk.nbytes), chunk.data]
        file.write(b"".join(parts))


def read(file: BinaryIO, layer: Layer) -> Floats:
    """Read what `write` wrote: float32 (4, ny, nx), with zeros in the channels left out.

    Raises ValueError for anything but a complete image of this layer.
    """
    if not is_complete(file, layer):
        raise ValueError("not a whole image of this layer")
    if header := _tiled_header_of(file, layer):
        return _to_field(layer, exr_tiles.read(file, len(header), _word_shape(layer)))
    lines, words = _chunk_lines_of(file, layer), np.empty(_word_shape(layer), _word_dtype(layer))
    starts = range(0, layer.grid.ny, lines)
    file.seek(-words.nbytes - _CHUNK.size * len(starts), 2)
    for first in starts:
        file.read(_CHUNK.size)
        file.readinto(words[first : first + lines].data.cast("B"))  # type: ignore[attr-defined]
    return _to_field(layer, words)


def is_complete(file: BinaryIO, layer: Layer) -> bool:
    """Whether `file` is a complete image of `layer`, judged by its size, header and last chunk.

    The size alone is not enough: a power cut can leave a file of the right size, but empty.
    Caches of formats 1 and 2 have single scan lines in every layer.
    """
    if header := _tiled_header_of(file, layer):
        return exr_tiles.is_complete(file, len(header), _word_shape(layer))
    if not (lines := _chunk_lines_of(file, layer)) or file.seek(0, 2) != file_size(layer, lines):
        return False
    first = (layer.grid.ny - 1) // lines * lines
    length = (layer.grid.ny - first) * _line_size(layer)
    file.seek(-length - _CHUNK.size, 2)
    return file.read(_CHUNK.size) == _CHUNK.pack(first, length)


def quantize(layer: Layer, field: Floats) -> Floats:
    """Round `field` to exactly the values that writing it and reading it back would give."""
    if is_tiled(layer):
        return _to_field(layer, np.concatenate(list(_tiled_strips(layer, field))))
    stored, kept = np.zeros(field.shape, np.float32), _CHANNELS[layer.channels]
    for channel, values in zip(stored[kept], field[kept], strict=True):
        channel[:] = (
            values if layer.precise else _half_to_float_table().take(_half_bits(values, layer))
        )
    return stored


def _tiled_header_of(file: BinaryIO, layer: Layer) -> bytes:
    """The header of a file that is a tiled image of `layer`; empty for any other."""
    header = _header(layer, tiled=True)
    file.seek(0)
    return header if file.read(len(header)) == header else b""


def _chunk_lines_of(file: BinaryIO, layer: Layer) -> int:
    """The lines in each chunk of a file that is a scan-line image of `layer`; 0 for any other."""
    file.seek(0)
    header = file.read(len(_header(layer)))
    return next((lines for lines in _CHUNK_SIZES if header == _header(layer, lines=lines)), 0)


def _word_shape(layer: Layer) -> tuple[int, int, int]:
    """A file's order: lines from the top, in each the channels A, B, G and R, then pixels."""
    return layer.grid.ny, len(layer.channels), layer.grid.nx


def _to_field(layer: Layer, words: Floats) -> Floats:
    """The field (4, ny, nx) of stored values in a file's order."""
    field = np.zeros((4, *layer.grid.shape), np.float32)
    for index, channel in enumerate(field[_CHANNELS[layer.channels]][::-1]):
        values = words[::-1, index]
        channel[:] = values if layer.precise else _half_to_float_table().take(values)
    return field


def _tiled_strips(layer: Layer, field: Floats) -> Iterator[Ints]:
    """The half floats of a tiled layer in a file's order, for one row of tiles at a time.

    That much stays in the processor's cache. Calm water is all zeros, of one sign.
    """
    (ny, count, nx), rows = _word_shape(layer), exr_tiles.tile_size(len(layer.channels))
    step = min(2.0 ** math.floor(math.log2(layer.grid.cell * _SIDEWAYS_STEP)), _MAX_SIDEWAYS_STEP)
    # Adding this leaves no bit of a float32 for anything finer than the step.
    rounder = np.float32(step * 3 * 2**22)
    rounded = FOAM if layer.role == PROXY else Z  # no render sees a proxy's heights
    tiny = np.float32(2**-25 if layer.grid.cell < _FINE_CELL else 2**-15)
    for top in range(0, ny, rows):
        words = np.zeros((min(rows, ny - top), count, nx), "<u2")
        for index, axis in enumerate(range(4)[_CHANNELS[layer.channels]][::-1]):
            block = field[axis, ny - top - len(words) : ny - top]
            if used := busy_columns(block, step / 2 if axis < rounded else float(tiny)):
                block = block[:, used] + rounder - rounder if axis < rounded else block[:, used]
                bits = _half_bits(block, layer)
                if axis >= rounded or step <= tiny:  # or else rounding has left nothing tiny
                    bits *= np.abs(block) > tiny
                words[::-1, index, used] = bits
        yield words


def _word_dtype(layer: Layer) -> np.dtype:
    """The type of one stored value: a float, or the bits of a half float."""
    return np.dtype("<f4" if layer.precise else "<u2")


def _line_size(layer: Layer) -> int:
    """The size (bytes) of one scan line."""
    return _word_dtype(layer).itemsize * len(layer.channels) * layer.grid.nx


@cache
def _half_to_float_table() -> Floats:
    """The float32 value of every half float, indexed by its bits."""
    return np.arange(1 << 16, dtype=np.uint16).view(np.float16).astype(np.float32)


def _half_bits(values: Floats, layer: Layer) -> Floats:
    """The nearest half floats, as 16-bit words, clamped to the finite range.

    Unless the layer's cells are fine, values under 2⁻¹⁴ are good only to 0.03 mm. NumPy's own cast
    is many times slower, most of all on the tiny values of calm water.
    """
    values = np.asarray(values, np.float32)
    bits = np.abs(values).view(np.int32)
    bits -= (112 << 23) - (1 << 12)  # move the exponent's bias from 127 to 15, and round
    bits >>= 13
    floor = np.zeros_like(bits[:1])  # a row, as a scalar is slower
    if layer.grid.cell < _FINE_CELL:
        tiny = np.minimum(np.abs(values), np.full_like(values[:1], 2**-14))
        floor = (tiny * np.float32(2**24) + np.float32(0.5)).astype(np.int32)
    np.maximum(bits, floor, out=bits)
    np.minimum(bits, np.full_like(bits[:1], _MAX_HALF_BITS), out=bits)
    sign = values.view(np.int32) >> 16
    sign &= 0x8000
    bits |= sign
    return bits.astype(np.uint16)


def _header(layer: Layer, tiled: bool = False, lines: int = _CHUNK_LINES) -> bytes:
    channel_format = struct.pack("<i4xii", _FLOAT if layer.precise else _HALF, 1, 1)
    channels = b"".join(name.encode() + b"\0" + channel_format for name in sorted(layer.channels))
    window = struct.pack("<4i", 0, 0, layer.grid.nx - 1, layer.grid.ny - 1)
    tile = exr_tiles.tile_size(len(layer.channels))
    attributes = (
        ("channels", "chlist", channels + b"\0"),
        ("compression", "compression", b"\3" if lines > 1 else b"\0"),  # ZIP, or none
        ("dataWindow", "box2i", window),
        ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", struct.pack("<2f", 0, 0)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
        *[("tiles", "tiledesc", struct.pack("<IIB", tile, tile, 0))] * tiled,
    )
    packed = (
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
        for name, kind, value in attributes
    )
    version = _TILED_VERSION if tiled else _VERSION
    return struct.pack("<ii", _MAGIC, version) + b"".join(packed) + b"\0"
