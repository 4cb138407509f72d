"""The sum Re Σ c exp(i k·x) over a tile, by FFT.

Coefficients c are [kx, ky], with kx from 0 to m and ky from −m to m. A tile has an even number of
samples, above 2m. The sum goes along Y first, only for the kx that have waves, and then along X,
only for the rows that are wanted. Both take a few lines at a time, to stay in the cache.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ..core.arrays import Complexes, Floats
from ..core.grids import Grid
from ..core.resample import find_taps, sum_taps

_BLOCK = 48  # lines at a time
# NumPy 1.26 has double precision only. NumPy 2 keeps single, unless told not to divide by n.
_IS_SINGLE = np.fft.ifft(np.zeros(2, np.complex64)).dtype == np.complex64


def line_blocks(count: int) -> Iterator[slice]:
    """Slices that divide `count` lines into blocks."""
    return (slice(first, first + _BLOCK) for first in range(0, count, _BLOCK))


def synthesise(coefficients: Complexes, out: Floats) -> None:
    """Write the sum into the square `out`, as [y, x]."""
    rows = _sum_along_y(coefficients, len(out))
    for part in line_blocks(len(out)):
        out[part] = _sum_along_x(rows[part], len(out))


def add_on_grid(coefficients: Complexes, tile: Grid, grid: Grid, out: Floats) -> None:
    """Add the sum on the repeating `tile`, read bilinearly at the samples of `grid`, to `out`."""
    rows = _sum_along_y(coefficients, tile.ny)
    columns, weights_x = find_taps((grid.xs - tile.x0) / tile.cell, tile.nx, True, False)
    taps, weights_y = find_taps((grid.ys - tile.y0) / tile.cell, tile.ny, True, False)

    def read_columns(spectra: Complexes) -> Floats:
        values = _sum_along_x(spectra, tile.nx).astype(np.float32, copy=False)
        return sum_taps(values, columns, weights_x, 1)

    used, used_taps = np.unique(taps, return_inverse=True)
    if len(used) > grid.ny:  # a blend of rows' spectra is the spectrum of their blend
        for part in line_blocks(grid.ny):
            blend = sum_taps(rows.view(np.float32), taps[:, part], weights_y[:, part, None], 0)
            out[part] += read_columns(blend.view(np.complex64))
    else:
        values = np.empty((len(used), grid.nx), np.float32)
        for part in line_blocks(len(used)):
            values[part] = read_columns(rows[used[part]])
        taps = used_taps.reshape(taps.shape)
        for part in line_blocks(grid.ny):
            out[part] += sum_taps(values, taps[:, part], weights_y[:, part, None], 0)


def _sum_along_y(coefficients: Complexes, samples: int) -> Complexes:
    """The spectrum of each row of the tile, as [y, kx], scaled as `_sum_along_x` wants it."""
    last = len(coefficients) - 1
    rows = np.empty((samples, last + 1), np.complex64)
    padded = np.zeros((min(_BLOCK, last + 1), samples), np.complex64)
    scale = np.float32(samples**2 / 2 if _IS_SINGLE else 0.5)
    for part in line_blocks(last + 1):
        block = (coefficients[part].view(np.float32) * scale).view(np.complex64)
        lines = padded[: len(block)]
        lines[:, : last + 1], lines[:, samples - last :] = block[:, last:], block[:, :last]
        rows[:, part] = np.fft.ifft(lines, norm=None if _IS_SINGLE else "forward").T
    rows[:, 0] = 2 * rows[:, 0].real  # a real transform counts every other column twice
    return rows


def _sum_along_x(rows: Complexes, samples: int) -> Floats:
    """The values of rows, from their spectra, in either precision.

    NumPy 1.26's real transform is slow. There a complex one of half the length gives the even
    samples as its real parts, and the odd ones as its imaginary parts.
    """
    count, half = rows.shape[1], samples // 2
    lines = np.zeros((len(rows), half + _IS_SINGLE), np.complex64)
    if _IS_SINGLE:
        lines[:, :count] = rows
        return np.fft.irfft(lines)
    rising, falling = _packing_weights(count, samples)
    lines[:, :count] = rows * rising
    lines[:, half - count + 1 :] += (rows * falling).conj()[:, :0:-1]
    return np.fft.ifft(lines, norm="forward").view(np.float64)


@cache
def _packing_weights(count: int, samples: int) -> tuple[Complexes, Complexes]:
    """The weights of kx and of −kx in the transform of half the length."""
    odd = 1j * np.exp(2j * np.pi * np.arange(count) / samples)
    return (1 + odd).astype(np.complex64), (1 - odd).astype(np.complex64)
