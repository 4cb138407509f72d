"""Resample a map onto another grid, or a signal between its samples.

Going an axis at a time is several times as quick as sampling point by point.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Ints
from .grids import Grid

_ROUNDING = 1e-10  # the share of a signal's variance that is noise, which keeps weights small


def resample(
    values: Floats, source: Grid, target: Grid, repeats: bool = False, cubic: bool = False
) -> Floats:
    """Interpolate `values` (..., ny, nx) from the grid `source` onto the grid `target`.

    It is bilinear, as Blender reads a layer, or Catmull-Rom if `cubic`. Beyond `source` the edge
    values hold, unless it `repeats`. On the same grid the result is `values` itself, not a copy.
    """
    if source == target:
        return values
    columns, weights_x = find_taps((target.xs - source.x0) / source.cell, source.nx, repeats, cubic)
    rows, weights_y = find_taps((target.ys - source.y0) / source.cell, source.ny, repeats, cubic)
    used, used_rows = np.unique(rows, return_inverse=True)
    if len(used) < source.ny:
        values = values.take(used, axis=-2)
    values = sum_taps(values, columns, weights_x, -1)
    return sum_taps(values, used_rows.reshape(rows.shape), weights_y[..., None], -2)


def find_taps(index: Floats, count: int, repeats: bool, cubic: bool) -> tuple[Ints, Floats]:
    """The samples (taps, n) round each fractional index, and their weights."""
    index = index if repeats else np.clip(index, 0, count - 1)
    whole = np.floor(index).astype(np.intp)
    fraction: Floats = (index - whole).astype(np.float32)
    rest = 1 - fraction
    offsets, weights = np.arange(2), np.array([rest, fraction])
    if cubic:
        bow = fraction * rest
        near = rest + bow * (1 - 1.5 * fraction), fraction + bow * (1 - 1.5 * rest)
        offsets, weights = np.arange(-1, 3), np.array([-bow * rest / 2, *near, -bow * fraction / 2])
    taps = whole + offsets[:, None]
    return taps % count if repeats else np.clip(taps, 0, count - 1), weights


def sum_taps(values: Floats, taps: Ints, weights: Floats, axis: int) -> Floats:
    """The weighted sum of the samples that `find_taps` gave, along one axis."""
    total = values.take(taps[0], axis, mode="wrap")  # twice as quick as checking the indices
    total *= weights[0]
    for tap, weight in zip(taps[1:], weights[1:], strict=True):
        term = values.take(tap, axis, mode="wrap")
        term *= weight
        total += term
    return total


def wiener_weights(correlation: Callable[[Floats], Floats], taps: int, fraction: float) -> Floats:
    """The weights of `taps` evenly spaced samples, at a `fraction` of their middle step.

    They have the least mean square error for a signal with this `correlation`, a function of the
    lag in steps that is 1 at 0.
    """
    places = np.arange(taps) + 1 - taps // 2
    among = correlation(places[:, None] - places) + _ROUNDING * np.eye(taps)
    return np.linalg.solve(among, correlation(places - fraction))
