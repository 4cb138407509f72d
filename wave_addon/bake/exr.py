"""Write uncompressed half-float OpenEXR images, which Blender reads fastest."""

import struct
from typing import BinaryIO

import numpy as np

from ..solvers.arrays import Floats

_SIGNATURE = struct.pack("<ii", 20000630, 2)
_HALF = 1
_LARGEST_HALF = 0x7BFF
_CHANNELS = {"RGBA": slice(None), "RGB": slice(3), "A": slice(3, None), "Y": slice(3, None)}
_LINE_HEAD = 8  # bytes: the line's number and its length
_BLOCK = 65536  # values converted at a time, few enough to stay in the processor's cache


def file_size(nx: int, ny: int, channels: str = "RGBA") -> int:
    """Bytes in an image of `ny` rows of `nx` pixels."""
    return len(_header(nx, ny, channels)) + ny * (8 + _LINE_HEAD + 2 * len(channels) * nx)


def write(file: BinaryIO, field: Floats, channels: str = "RGBA") -> None:
    """Write float32 (4, ny, nx) as a layer's `channels`, with row 0 at the picture's bottom."""
    _, ny, nx = field.shape
    header = _header(nx, ny, channels)
    line_size = _LINE_HEAD + 2 * len(channels) * nx
    file.write(header)
    file.write((len(header) + 8 * ny + line_size * np.arange(ny)).astype("<u8").tobytes())
    field = field[_CHANNELS[channels]]
    rows = max(1, _BLOCK // nx)
    for top in range(0, ny, rows):
        count = min(rows, ny - top)
        block = np.empty((count, line_size // 2), "<u2")
        heads = block[:, : _LINE_HEAD // 2].view("<i4")
        heads[:, 0], heads[:, 1] = np.arange(top, top + count), line_size - _LINE_HEAD
        # The format wants the top line first, and each line's channels in the order A, B, G, R.
        for place, channel in enumerate(field[::-1, ny - top - count : ny - top]):
            start = _LINE_HEAD // 2 + place * nx
            block[::-1, start : start + nx] = _half_bits(channel)
        file.write(block.data)


def _half_bits(values: Floats) -> Floats:
    """The nearest half floats, as 16-bit words; under 2⁻¹⁴, good only to 0.03 mm.

    NumPy's own cast is many times slower, most of all on the tiny values of calm water.
    """
    values = np.asarray(values, np.float32)
    size = np.abs(values).view(np.int32)
    size -= (112 << 23) - (1 << 12)  # move the exponent's bias from 127 to 15, and round
    size >>= 13
    np.maximum(size, np.zeros_like(size[:1]), out=size)  # against a row, as a scalar is slower
    np.minimum(size, np.full_like(size[:1], _LARGEST_HALF), out=size)
    return size.astype(np.uint16) | np.signbit(values).astype(np.uint16) * np.uint16(0x8000)


def _header(nx: int, ny: int, names: str) -> bytes:
    channels = b"".join(
        name.encode() + b"\0" + struct.pack("<i4xii", _HALF, 1, 1) for name in sorted(names)
    )
    window = struct.pack("<4i", 0, 0, nx - 1, ny - 1)
    attributes = (
        ("channels", "chlist", channels + b"\0"),
        ("compression", "compression", b"\0"),
        ("dataWindow", "box2i", window),
        ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", struct.pack("<2f", 0, 0)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
    )
    packed = (
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
        for name, kind, value in attributes
    )
    return _SIGNATURE + b"".join(packed) + b"\0"
