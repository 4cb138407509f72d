"""The Fourier transform of values at scattered points, on a lattice of wave vectors.

The points are spread onto a regular lattice, whose transform takes one axis at a time however they
lie, and the blur of that spreading is divided out again: a non-uniform Fourier transform.
"""

import numpy as np

from ..core.arrays import Complexes, Floats, as_float32
from ..core.products import matmul

_LATTICE_PHASE = 1.0  # rad of the shortest wave across a cell of the lattice; its error is 0.13%


def point_spectra(points: Floats, values: Floats, kx: Floats, ky: Floats) -> Complexes:
    """Σ value × exp(−i k·point), for each row of `values` (m, n) at `points` (2, n).

    Returns (2, m, len(ky), len(kx)): first for the wave vectors (kx, ky), then for (kx, −ky).
    """
    spacing = _LATTICE_PHASE / max(kx.max(), ky.max())
    xs, ys, lattice = _spread(points, values, spacing)
    along_x, along_y = (
        phasors(np.outer(places, -k)) * as_float32(np.sinc(k * spacing / (2 * np.pi)) ** -4)
        for places, k in ((xs, kx), (ys, ky))
    )
    by_row = matmul(lattice, along_x.view(np.float32))
    even, odd = (
        matmul(np.ascontiguousarray(part.T), by_row).view(np.complex64)
        for part in (along_y.real, along_y.imag)
    )
    odd *= 1j
    spectra = np.empty((2, *even.shape), np.complex64)
    np.add(even, odd, out=spectra[0])
    np.subtract(even, odd, out=spectra[1])
    return spectra


def phasors(angle: Floats) -> Complexes:
    """exp(i angle) in single precision, many times faster than NumPy's complex exp."""
    angle = angle.astype(np.float32, copy=False)
    result = np.empty(angle.shape, np.complex64)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


def _spread(points: Floats, values: Floats, spacing: float) -> tuple[Floats, Floats, Floats]:
    """Share each value among the 4 × 4 samples round its point, by cubic B-splines.

    That multiplies the spectrum by sinc⁴ along each axis. Returns the lattice's X, its Y and its
    values (m, ny, nx).
    """
    cell, t = np.divmod(points / spacing, 1)
    s = 1 - t
    splines = s**3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t**3 / 6
    along, across = np.stack(splines, 1)
    first = cell.min(axis=1)
    column, row = (cell - first[:, None]).astype(np.intp)
    nx, ny, taps = int(column.max()) + 4, int(row.max()) + 4, np.arange(4)[:, None]
    index = ((row + taps)[:, None] * nx + column + taps).ravel()
    weights = across[:, None] * along
    lattice = [np.bincount(index, (weights * each).ravel(), nx * ny) for each in values]
    xs, ys = (
        spacing * (start - 1 + np.arange(n)) for start, n in zip(first, (nx, ny), strict=True)
    )
    return xs, ys, as_float32(lattice).reshape(-1, ny, nx)
