"""Draw round Gaussians on a pyramid.

Each is a function of x times a function of y, so all that touch one tile add up in a matrix
product.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints
from ..grids import smoothstep
from ..layers import FOAM
from ..pyramid import PAD, Pyramid
from .state import WIDTH, Packets

REACH = 3.2  # σ
FADE_RATIO = 1.6  # waves fade out over this ratio of wavenumbers, up to the finest
_TILE = 32
_BATCH = 1024  # pairs of Gaussian and tile whose factors fit the processor's cache
_STEPS = np.arange(_TILE, dtype=np.float32)[:, None]
_RIM = np.float32(np.exp(-(REACH**2) / 2))


def finest_wavenumber(cell: float) -> float:
    """Waves shorter than 2.5 cells would alias."""
    return 2 * np.pi / (2.5 * cell)


def visibility(k: Floats, finest: Floats | float) -> Floats:
    return smoothstep(k, finest, finest / FADE_RATIO)


def draw_packets(packets: Packets, pyramid: Pyramid) -> None:
    """Add Re[C exp(−|x − q|² / 2σ²) exp(i k·(x − q))], with C = weight √det Z e^(i phase) / 2πσ."""
    k = packets.wavenumber
    real, imaginary = packets.spread
    height = packets.weight * np.sqrt(np.hypot(real, imaginary)) * k / (2 * np.pi * WIDTH)
    height *= packets.ripeness * visibility(k, packets.finest)
    phase = packets.phase + np.arctan2(imaginary, real) / 2
    lean = packets.wave * (packets.sharpness / k)
    levels = np.where(height > 0, pyramid.level_for(2 * np.pi / k), -1)
    for level, chosen, offset, tiles in _batches(pyramid, levels, packets.position, WIDTH / k):
        cell = pyramid.cell(level)
        (x, y), (kx, ky) = _STEPS + offset[:, None], packets.wave[:, chosen] * cell
        width = WIDTH / (k[chosen] * cell)
        rows = _waves(y, ky * y + phase[chosen], width) * height[chosen]
        rows[1] *= -1
        columns = np.empty((2, 3, _TILE, len(chosen)), np.float32)
        cos, sin = _waves(x, kx * x, width, out=columns[:, 2])
        np.multiply(sin, -lean[:, None, chosen], out=columns[0, :2])
        np.multiply(cos, lean[:, None, chosen], out=columns[1, :2])
        rows = rows.transpose(0, 2, 1)
        for row, column, part in tiles:
            both = columns[..., part].reshape(2, 3 * _TILE, -1) @ rows[:, part]
            block = (both[0] + both[1]).reshape(3, _TILE, _TILE)
            pyramid.add(level, row, column, block.transpose(0, 2, 1))


def draw_foam(position: Floats, width: Floats, amount: Floats, pyramid: Pyramid) -> None:
    """Add blots of foam, `width` (m) being each one's σ."""
    levels = pyramid.level_for(2.5 * width)
    for level, chosen, offset, tiles in _batches(pyramid, levels, position, width):
        columns, rows = _bell(_STEPS + offset[:, None], width[chosen] / pyramid.cell(level))
        rows *= amount[chosen]
        for row, column, part in tiles:
            pyramid.add(level, row, column, (rows[:, part] @ columns[:, part].T)[None], FOAM)


def _bell(distance: Floats, width: Floats) -> Floats:
    """A Gaussian lowered to end at zero, so that no step shows where its tiles end."""
    bell = distance * distance
    bell *= -0.5 / (width * width)
    np.exp(np.maximum(bell, -(REACH**2) / 2, out=bell), out=bell)
    bell -= _RIM
    return bell


def _waves(distance: Floats, phase: Floats, width: Floats, out: Floats | None = None) -> Floats:
    out = np.empty((2, *phase.shape), np.float32) if out is None else out
    bell = _bell(distance, width)
    np.multiply(np.cos(phase), bell, out=out[0])
    np.multiply(np.sin(phase), bell, out=out[1])
    return out


def _batches(
    pyramid: Pyramid, levels: Ints, position: Floats, width: Floats
) -> Iterator[tuple[int, Ints, Floats, list[tuple[int, int, slice]]]]:
    """Pairs of Gaussian and tile, sorted by tile.

    A batch is its level, the Gaussians, each tile's corner as seen from them (2, n) in cells,
    and for each tile its first row and column and its part of the batch.
    """
    for level in np.unique(levels[levels >= 0]).tolist():
        members = np.flatnonzero(levels == level)
        centre = position[:, members] / pyramid.cell(level) + PAD
        reach = REACH * width[members] / pyramid.cell(level)
        owner, corner = _touched_tiles(centre, reach, pyramid.levels[level].shape[:0:-1])
        for start in range(0, len(owner), _BATCH):
            batch = slice(start, start + _BATCH)
            offset = (corner[:, batch] - centre[:, owner[batch]]).astype(np.float32)
            yield level, members[owner[batch]], offset, _runs(corner[:, batch])


def _touched_tiles(centre: Floats, reach: Floats, size: tuple[int, ...]) -> tuple[Ints, Ints]:
    last = (np.array(size)[:, None] - 1) // _TILE
    low = np.maximum(np.ceil(centre - reach) // _TILE, 0).astype(np.intp)
    high = np.minimum((centre + reach) // _TILE, last).astype(np.intp)
    across, up = np.maximum(high - low + 1, 0)
    counts = across * up
    owner = np.repeat(np.arange(len(counts)), counts)
    nth = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    tile = low[:, owner] + np.divmod(nth, across[owner])[::-1]
    key = tile[1] * (last[0] + 1) + tile[0]
    order = np.argsort(key.astype(np.min_scalar_type(np.prod(last + 1))), kind="stable")
    return owner[order], tile[:, order] * _TILE


def _runs(corner: Ints) -> list[tuple[int, int, slice]]:
    starts = np.flatnonzero(np.diff(corner, axis=1, prepend=-1).any(axis=0)).tolist()
    columns, rows = corner[:, starts].tolist()
    parts = map(slice, starts, [*starts[1:], corner.shape[1]])
    return list(zip(rows, columns, parts, strict=True))
