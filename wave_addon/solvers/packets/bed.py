"""The sea bed as each octave of waves feels it: long waves do not notice small bumps."""

import numpy as np

from ..arrays import Floats, Ints, single
from ..dispersion import GRAVITY
from ..terrain.maps import blur, fill
from ..terrain.seabed import Seabed

_SHORTEST = 5.0  # cells in the deep-water wavelength at which band 0 begins
_FELT = 0.56  # of a deep-water wavelength; there tanh(k H) is 0.998
_SHALLOWEST = 0.02  # cells


def band_of(frequency: Floats, cell: float, count: int) -> Ints:
    """The octave of a packet's frequency, which stays the same all along its ray."""
    octave = np.log2(2 * np.pi * GRAVITY / (_SHORTEST * cell) / (frequency * frequency))
    return np.minimum(np.maximum(octave, 0), count - 1).astype(np.intp)


def band_wavelength(band: int, cell: float) -> float:
    """The shortest in a band (m)."""
    return _SHORTEST * cell * 2.0**band


class Bed:
    """Depth and its first two derivatives, for all bands in one table."""

    def __init__(self, seabed: Seabed) -> None:
        self.cell = seabed.grid.cell
        self.bands = max(max(seabed.grid.shape).bit_length() - 2, 1)
        depth = _mirrored_depth(seabed)
        tables, layouts, start = [], [], 0
        for band in range(self.bands):
            stride = 2 ** max(band - 1, 0)
            deepest = _FELT * band_wavelength(band + 1, self.cell)
            felt = np.clip(
                depth, _SHALLOWEST * self.cell, deepest if band < self.bands - 1 else None
            )
            felt = blur(_thinned(felt, stride), 2)
            tables.append(_derivatives(felt, self.cell * stride))
            layouts.append((self.cell * stride, felt.shape[1], felt.shape[0], start))
            start += felt.size
        self._table = np.concatenate(tables)
        self._spacing, self._nx, self._ny, _ = single(layouts).T.copy()
        self._start = np.array([layout[3] for layout in layouts])

    def sample(self, band: Ints, x: Floats, y: Floats) -> tuple[Floats, ...]:
        """H, Hx, Hy, Hxx, Hxy and Hyy by Taylor's series. Beyond the grid its edges carry on."""
        spacing, nx, ny = self._spacing.take(band), self._nx.take(band), self._ny.take(band)
        column, dx, inside_x = _nearest(x, spacing, nx)
        row, dy, inside_y = _nearest(y, spacing, ny)
        index = row.astype(np.intp) * nx.astype(np.intp) + column.astype(np.intp)
        h, hx, hy, hxx, hxy, hyy = self._table.take(index + self._start.take(band), axis=0).T.copy()
        slope_x, slope_y = hx + hxx * dx + hxy * dy, hy + hxy * dx + hyy * dy
        depth = np.maximum(h + 0.5 * ((hx + slope_x) * dx + (hy + slope_y) * dy), 0.5 * h)
        slopes = slope_x * inside_x, slope_y * inside_y
        return depth, *slopes, hxx * inside_x, hxy * (inside_x * inside_y), hyy * inside_y


def _mirrored_depth(seabed: Seabed) -> Floats:
    """Under the land lies the mirror image of the bed before it.

    So a wall is no shoal, and the smoothed bed is level at the shore, where a slope would jolt
    the packets that bounce.
    """
    wet = seabed.distance > 0
    if wet.all() or not wet.any():
        return -seabed.height
    grid, depth = seabed.grid, fill(-seabed.height, wet)
    up, across = np.gradient(seabed.distance, grid.cell)
    inland = 2 * np.maximum(-seabed.distance, 0)
    return grid.sample(depth, grid.xs + inland * across, grid.ys[:, None] + inland * up)


def _nearest(at: Floats, spacing: Floats, count: Floats) -> tuple[Floats, Floats, Floats]:
    index = at / spacing
    held = np.minimum(np.maximum(index, np.zeros_like(index)), count - 1)
    whole = np.rint(held)
    return whole, (held - whole) * spacing, (held == index).astype(np.float32)


def _thinned(values: Floats, stride: int) -> Floats:
    while stride > 1:
        values, stride = blur(np.pad(values, (0, 1), "edge"))[::2, ::2], stride // 2
    return values


def _derivatives(depth: Floats, spacing: float) -> Floats:
    wide = np.pad(depth, 1, "edge")
    left, right, below, above = wide[1:-1, :-2], wide[1:-1, 2:], wide[:-2, 1:-1], wide[2:, 1:-1]
    twist = (wide[2:, 2:] - wide[2:, :-2] - wide[:-2, 2:] + wide[:-2, :-2]) / 4
    first = [(right - left) / (2 * spacing), (above - below) / (2 * spacing)]
    second = [
        each / spacing**2 for each in (left + right - 2 * depth, twist, below + above - 2 * depth)
    ]
    return single(np.stack([depth, *first, *second], axis=-1)).reshape(-1, 6)
