"""Write uncompressed half-float OpenEXR images, which Blender reads fastest."""

import struct
from typing import BinaryIO

import numpy as np

from ..solvers.arrays import Floats

_SIGNATURE = struct.pack("<ii", 20000630, 2)
_HALF = 1
_LARGEST_HALF = 65504.0
_LINE_HEAD = 8  # bytes: the line's number and its length
_BLOCK = 65536  # values converted at a time, few enough to stay in the processor's cache


def file_size(nx: int, ny: int) -> int:
    """Bytes in an image of `ny` rows of `nx` pixels."""
    return len(_header(nx, ny)) + ny * (8 + _LINE_HEAD + 8 * nx)


def write(file: BinaryIO, field: Floats) -> None:
    """Write float32 (4, ny, nx) as RGBA, with row 0 at the bottom of the picture."""
    _, ny, nx = field.shape
    header = _header(nx, ny)
    line_size = _LINE_HEAD + 8 * nx
    file.write(header)
    file.write((len(header) + 8 * ny + line_size * np.arange(ny)).astype("<u8").tobytes())
    # The format wants the top line first, and each line's channels in the order A, B, G, R.
    lines = field[::-1, ::-1].transpose(1, 0, 2)
    rows = max(1, _BLOCK // (4 * nx))
    for top in range(0, ny, rows):
        halves = to_half(lines[top : top + rows])
        block = np.empty((len(halves), line_size // 2), "<u2")
        heads = block.view("<i4")
        heads[:, 0], heads[:, 1] = np.arange(top, top + len(halves)), 8 * nx
        block[:, _LINE_HEAD // 2 :] = halves.reshape(len(halves), -1)
        file.write(block.data)


def to_half(values: Floats) -> Floats:
    """The bits of the nearest half floats, in 32-bit words; zero for sizes under 2⁻¹⁴.

    NumPy's own cast is several times slower, most of all on the tiny values of calm water.
    """
    bits = np.clip(values, -_LARGEST_HALF, _LARGEST_HALF, dtype=np.float32, order="C").view(
        np.int32
    )
    sign = (bits >> 16) & 0x8000
    bits &= 0x7FFFFFFF
    bits -= (112 << 23) - (1 << 12)  # move the exponent's bias from 127 to 15, and round
    bits >>= 13
    bits |= sign
    bits *= (bits >= 0) & ((bits & 0x7C00) != 0)
    return bits


def _header(nx: int, ny: int) -> bytes:
    channels = b"".join(
        name + b"\0" + struct.pack("<i4xii", _HALF, 1, 1) for name in (b"A", b"B", b"G", b"R")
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
