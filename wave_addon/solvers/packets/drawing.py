"""Draw round Gaussians, of waves or of foam, on a pyramid.

Each is a function of x times a function of y. They are binned by their centres, and all in one bin
add up in a matrix product, over a window that is just wide enough for the widest of them.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..core.arrays import Bools, Floats, Ints, as_float32
from ..core.grids import smoothstep
from ..core.layers import FOAM
from ..core.products import matmul
from ..core.pyramid import PAD, Pyramid
from .state import SIGMA_K, Packets

REACH = 3.2  # σ from its centre at which a Gaussian is cut off
FADE_RATIO = 1.4  # waves fade out over this ratio of wavenumbers, up to the finest
_MIN_DRAWN_STEEPNESS = 2e-5  # k a; a tenth of that at which a packet is removed
_BIN = 4  # cells along the side of the smallest bin
# Bins are merged four at a time, twice over, where that gives no more than so many Gaussians. A
# splat of foam is a sixth of a packet's work, so that a wider window costs less than another bin.
_MERGES, _FEW_PACKETS, _FEW_SPLATS = 2, 48, 300
_WIDTH_STEP = 4  # cells; a window's width is a multiple of this
_BATCH = 16_384  # Gaussians times cells along their window, whose factors fit the processor's cache
_CUTOFF_VALUE = math.exp(-(REACH**2) / 2)  # a Gaussian's value where it is cut off
# The part of a one-dimensional Gaussian's area that is left once it is cut off and lowered.
_KEPT_AREA = math.erf(REACH / math.sqrt(2)) - 2 * REACH * _CUTOFF_VALUE / math.sqrt(2 * np.pi)


def finest_wavenumber(cell: float) -> float:
    """The largest wavenumber (rad/m) that a grid shows: waves under 2.5 cells long would alias."""
    return 2 * np.pi / (2.5 * cell)


def visibility(k: Floats, max_wavenumber: Floats | float) -> Floats:
    """The factor on the height of waves that fades them out as `k` nears `max_wavenumber`."""
    return smoothstep(k, max_wavenumber, max_wavenumber / FADE_RATIO)


def draw_packets(packets: Packets, pyramid: Pyramid) -> None:
    """Add the packets' height and horizontal displacement to a pyramid.

    A packet's height is Re[C exp(−|x − q|² / 2σ²) exp(i k·(x − q))], with C = weight √det Z e^(i
    phase) / 2πσ.
    """
    k = packets.wavenumber
    real, imaginary = packets.det_z
    # A ray cell that had no room to split shows no more energy than it has.
    height = (
        packets.weight
        * np.sqrt(np.minimum(np.hypot(real, imaginary), 4 * np.pi))
        * k
        / (2 * np.pi * SIGMA_K)
    )
    resolved = visibility(k, packets.max_wavenumber)
    height *= packets.opacity * packets.far_field_weight * resolved / _KEPT_AREA**2
    phase = packets.phase + packets.branch_phase
    horizontal = packets.wave_vector * (packets.sharpness / k)
    levels = np.where(height * k > _MIN_DRAWN_STEEPNESS, pyramid.level_for(2 * np.pi / k), -1)
    parameters = np.vstack([packets.wave_vector, horizontal, SIGMA_K / k, phase, height])
    batches = _batches(pyramid, levels, packets.position, SIGMA_K / k, _FEW_PACKETS)
    for level, chosen, cells, bins in batches:
        rows, columns = _factors(parameters.take(chosen, axis=1), cells, pyramid.cell(level))
        for row, column, count, part in bins:
            both = slice(2 * part.start, 2 * part.stop)
            window = matmul(rows[both, :count].T, columns[both]).reshape(count, 3, -1)
            pyramid.add(level, row, column, window.swapaxes(0, 1))


def _factors(parameters: Floats, cells: Floats, cell: float) -> tuple[Floats, Floats]:
    """Separable factors of packets on their windows, with cosines and sines in alternate rows.

    Returns functions of y (2 n, window), and of x with the three channels side by side
    (2 n, 3 × window). The rows of `parameters` are the wave vector, the horizontal over the
    vertical amplitude along X and Y, σ, phase and height.
    """
    wave_vector, horizontal = parameters[:2, :, None] * cell, parameters[2:4, :, None]
    sigma, phase, height = parameters[4:, :, None]
    angles = cells * wave_vector
    angles[1] += phase
    gaussians = _gaussians(cells, sigma / cell)
    gaussians[1] *= height
    cosines = np.cos(angles) * gaussians
    sines = np.sin(angles, out=angles)
    sines *= gaussians
    _, count, width = cells.shape
    rows = np.empty((count, 2, width), np.float32)
    rows[:, 0] = cosines[1]
    np.negative(sines[1], out=rows[:, 1])
    columns = np.empty((count, 2, 3, width), np.float32)
    columns[:, 0, 2], columns[:, 1, 2] = cosines[0], sines[0]
    for axis in (0, 1):  # a quarter wave from the height
        np.multiply(sines[0], -horizontal[axis], out=columns[:, 0, axis])
        np.multiply(cosines[0], horizontal[axis], out=columns[:, 1, axis])
    return rows.reshape(-1, width), columns.reshape(-1, 3 * width)


def draw_foam(position: Floats, sigma: Floats, amount: Floats, pyramid: Pyramid) -> None:
    """Add Gaussian splats of foam at `position` (2, n), each with its σ (m) and peak `amount`."""
    levels = pyramid.level_for(2.5 * sigma)
    for level, chosen, cells, bins in _batches(pyramid, levels, position, sigma, _FEW_SPLATS):
        columns, rows = _gaussians(cells, sigma[chosen, None] / pyramid.cell(level))
        rows *= amount[chosen, None]
        for row, column, count, part in bins:
            pyramid.add(level, row, column, matmul(rows[part, :count].T, columns[part])[None], FOAM)


def _gaussians(cells: Floats, sigma: Floats) -> Floats:
    """Gaussians at `cells` from their centres, lowered to end at zero so that no step shows."""
    gaussians = np.square(cells)
    gaussians *= as_float32(-0.5 / (sigma * sigma))
    flat = gaussians.reshape(-1)
    # An array, because NumPy 1.26 compares with one four times as fast as with a number.
    np.maximum(flat, np.full_like(flat, -(REACH**2) / 2), out=flat)
    np.exp(flat, out=flat)
    flat -= np.float32(_CUTOFF_VALUE)
    return gaussians


def _batches(
    pyramid: Pyramid, levels: Ints, position: Floats, sigma: Floats, few: int
) -> Iterator[tuple[int, Ints, Floats, list[tuple[int, int, int, slice]]]]:
    """Yield the Gaussians in batches whose windows have one width. A level of −1 is left out.

    A batch is its level, the Gaussians, their windows' columns and rows (2, n, window) in cells
    from their centres, and for each bin its window's first row and column, the number of rows that
    its Gaussians reach, and its part of them.
    """
    for level in np.unique(levels[levels >= 0]).tolist():
        members = np.flatnonzero(levels == level)
        centre = position[:, members] / pyramid.cell(level) + PAD
        reach = REACH * sigma[members] / pyramid.cell(level)
        size = pyramid.levels[level].shape[:0:-1]
        order, corner, widths, heights = _sort_into_bins(centre, reach, size, few)
        offset = np.subtract(corner, centre.take(order, axis=1), dtype=np.float32)
        windows = corner[0] + (corner[1] << 20) + (heights << 40)
        is_first = np.diff(windows, prepend=-1) != 0
        start = 0
        while start < len(order):
            width = int(widths[start])
            alike = int(np.searchsorted(widths, width, side="right"))
            batch = slice(start, min(start + _BATCH // width + 1, alike))
            is_first[start] = True
            cells = offset[:, batch, None] + np.arange(width, dtype=np.float32)
            runs = _bin_runs(corner[:, batch], heights[batch], is_first[batch])
            yield level, members[order[batch]], cells, runs
            start = batch.stop


def _sort_into_bins(
    centre: Floats, reach: Floats, size: tuple[int, ...], few: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """The Gaussians that touch a level of this size, by their window's width and then by bin.

    Returns their indices, the first column and row (2, n) of each one's window, and that window's
    width and height. All is in cells. Bins are merged while they hold no more than a `few`.
    """
    limits = np.array(size)[:, None] - 1
    low, high = np.maximum(np.ceil(centre - reach), 0), np.minimum(np.floor(centre + reach), limits)
    shown = np.flatnonzero((low <= high).all(axis=0))
    low, high = (each.take(shown, axis=1).astype(np.intp) for each in (low, high))
    x, y = (low + high) // (2 * _BIN)
    across = size[0] // _BIN + 1
    key = y * across + x
    for merges in range(1, _MERGES + 1):
        merged = (y >> merges << merges) * across + (x >> merges << merges)
        key = np.where(np.bincount(merged)[merged] <= few, merged, key)
    order = np.argsort(key, kind="stable")
    starts = np.flatnonzero(np.diff(key[order], prepend=-1))
    if not len(starts):
        return shown, low, shown, shown
    corners = np.minimum.reduceat(low.take(order, axis=1), starts, axis=1)
    sides = np.maximum.reduceat(high.take(order, axis=1), starts, axis=1) - corners + 1
    widths = -(-sides.max(axis=0) // _WIDTH_STEP) * _WIDTH_STEP
    owner = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))
    by_width = np.argsort(widths[owner], kind="stable")
    owner = owner[by_width]
    return shown[order[by_width]], corners.take(owner, axis=1), widths[owner], sides[1, owner]


def _bin_runs(corner: Ints, heights: Ints, is_first: Bools) -> list[tuple[int, int, int, slice]]:
    """Row, column, height and slice of each run of Gaussians that share a window."""
    starts = np.flatnonzero(is_first).tolist()
    columns, rows = corner[:, starts].tolist()
    parts = map(slice, starts, [*starts[1:], corner.shape[1]])
    return list(zip(rows, columns, heights[starts].tolist(), parts, strict=True))
