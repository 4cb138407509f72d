"""The body of a tiled, ZIP-compressed OpenEXR image, in which calm water takes no room.

Each tile is compressed by itself, and the format lets any tile be left as it is. So calm tiles
cost no time, and the rest are compressed only where that pays.
"""

import math
import struct
import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from typing import BinaryIO

import numpy as np

from ...solvers.core.arrays import Ints

# Bytes up to which an image is compressed whole, which is resolution 768. Of a larger one only the
# tiles that are mostly flat are: they save four times as much in a second as the rest.
_MAX_SMALL_SIZE = 5_000_000
_TILE_HEADER = struct.Struct("<5i")  # its column and row, two levels that are 0, and its length


def tile_size(channels: int) -> int:
    """The pixels along a tile's side. Each has a fixed cost, so one channel gets larger ones."""
    return 128 if channels == 1 else 64


def write(file: BinaryIO, start: int, shape: tuple[int, int, int], strips: Iterable[Ints]) -> None:
    """Write the table of offsets, which begins at `start`, and the tiles.

    The image is words of 16 bits, of the `shape` (lines, channels, pixels), in the file's order.
    Each of the `strips` is those of one row of tiles.
    """
    places, size = list(_places(shape)), tile_size(shape[1])
    is_small, chunks = 2 * math.prod(shape) <= _MAX_SMALL_SIZE, []
    for strip in strips:
        lefts = range(0, shape[2], size)
        moves = np.maximum.reduceat(strip.reshape(-1, shape[2]).max(axis=0), lefts).tolist()
        for left, is_moving in zip(lefts, moves, strict=True):
            tile = strip[:, :, left : left + size]
            chunks.append(_encode(tile.ravel(), is_small) if is_moving else _calm_chunk(tile.size))
    lengths = np.array([_TILE_HEADER.size + len(each) for each in chunks])
    offsets = start + 8 * len(chunks) + np.cumsum(lengths) - lengths
    parts = [offsets.astype("<u8").tobytes()]
    for (column, row, _), chunk in zip(places, chunks, strict=True):
        parts += [_TILE_HEADER.pack(column, row, 0, 0, len(chunk)), chunk]
    file.write(b"".join(parts))  # one call to the system is quicker than one for each tile


def read(file: BinaryIO, start: int, shape: tuple[int, int, int]) -> Ints:
    """Read what `write` wrote for words of this shape. Raises ValueError if it is damaged."""
    words, places = np.zeros(shape, "<u2"), list(_places(shape))
    file.seek(start + 8 * len(places))
    body, at = file.read(), 0
    try:
        for _, _, window in places:
            tile, length = words[window], _TILE_HEADER.unpack_from(body, at)[-1]
            at += _TILE_HEADER.size + length
            if (chunk := body[at - length : at]) != _calm_chunk(tile.size):
                raw = chunk if length == tile.nbytes else _expand(chunk)
                tile[:] = np.frombuffer(raw, "<u2").reshape(tile.shape)
    except (struct.error, zlib.error) as error:
        raise ValueError("a tile is damaged") from error
    return words


def is_complete(file: BinaryIO, start: int, shape: tuple[int, int, int]) -> bool:
    """Whether the last tile is where the table has it, and ends with the file."""
    rows, columns = (-(-each // tile_size(shape[1])) for each in shape[::2])
    end = file.seek(0, 2)
    file.seek(start + 8 * (rows * columns - 1))
    offset = int.from_bytes(file.read(8), "little")
    if not start < offset <= end - _TILE_HEADER.size:
        return False
    file.seek(offset)
    length = end - offset - _TILE_HEADER.size
    return file.read(_TILE_HEADER.size) == _TILE_HEADER.pack(columns - 1, rows - 1, 0, 0, length)


def _places(shape: tuple[int, ...]) -> Iterator[tuple[int, int, tuple[slice, ...]]]:
    """Each tile's column, row and part of the words, in the file's order."""
    size = tile_size(shape[1])
    for top in range(0, shape[0], size):
        for left in range(0, shape[2], size):
            yield left // size, top // size, np.s_[top : top + size, :, left : left + size]


def _encode(tile: Ints, is_small: bool) -> bytes:
    """A flattened tile's chunk: compressed if it is of a small image or mostly flat, else plain."""
    pays = is_small or 2 * np.count_nonzero(tile[1:] != tile[:-1]) < tile.size
    return _compress(tile) if pays else tile.tobytes()


@cache
def _calm_chunk(size: int) -> bytes:
    return _compress(np.zeros(size, "<u2"))


def _compress(tile: Ints) -> bytes:
    """Deflate the differences of a tile's low bytes and then of its high ones, if that is shorter.

    Looking for runs alone is as good here as zlib's quickest search, in two thirds of the time.
    """
    split = tile.reshape(-1).view(np.uint8).reshape(-1, 2).T.ravel()
    split[1:] -= split[:-1] + np.uint8(128)
    deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
    chunk = deflater.compress(split.data) + deflater.flush()
    return chunk if len(chunk) < tile.nbytes else tile.tobytes()


def _expand(chunk: bytes) -> bytes:
    steps = np.frombuffer(zlib.decompress(chunk), np.uint8).copy()
    steps[1:] += np.uint8(128)
    return np.cumsum(steps, dtype=np.uint8).reshape(2, -1).T.tobytes()
