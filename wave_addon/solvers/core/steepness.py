"""Wave breaking: limit the steepness of a drawn surface, and put foam where it was too steep.

Steepness is k a, the wavenumber times the amplitude.
"""

from collections.abc import Iterator

import numpy as np

from .arrays import Floats, Ints, busy_columns
from .filters import convolve_symmetric
from .grids import smoothstep
from .layers import FOAM, Z
from .pyramid import PAD, Pyramid
from .similarity import breaker_aeration

MAX_STEEPNESS = 0.44  # k a: a wave breaks when its height is a seventh of its length
SPILLING_STEEPNESS = 0.28  # k a at which crests begin to turn white
_GENTLE_STEEPNESS = 0.1  # k a up to which a wave has no part in breaking
# The k a that is left to short waves, however steep the long ones under them are.
_MIN_ALLOWANCE = 0.45 * MAX_STEEPNESS
_TYPICAL_WAVELENGTH = 7  # cells, of the waves on a level
_STRIP = 64  # rows that are measured at a time
_REACH = 3  # samples round a point on which its steepness depends


def crest_foam(steepness: Floats) -> Floats:
    """The share of a crest that is foam, given the k a that it would have without breaking."""
    return smoothstep(steepness, SPILLING_STEEPNESS, 1.5 * MAX_STEEPNESS)


def break_waves(pyramid: Pyramid) -> None:
    """Lower each level in place where it is too steep, longest first, and add foam there."""
    coarser = np.zeros((1, 1), np.float32)  # steepness of all the coarser levels
    for level in reversed(range(len(pyramid.levels))):
        surface, cell = pyramid.levels[level], pyramid.cell(level)
        parents = [(np.arange(n) + PAD) // 2 for n in surface.shape[1:]]
        # All are measured before any is lowered, as each takes in a little of its neighbours.
        measured = [
            (window, *_measure(surface, window, cell))
            for window in _steep_windows(surface[Z], cell)
        ]
        total = _pick(coarser, *parents) if level else coarser
        for (rows, columns), steepness, compression in measured:
            if steepness.max() <= _GENTLE_STEEPNESS:
                continue
            underlying = _pick(coarser, parents[0][rows], parents[1][columns])
            allowance = np.maximum(MAX_STEEPNESS - underlying, _MIN_ALLOWANCE)
            _limit_steepness(surface[:, rows, columns], steepness, compression, allowance, cell)
            if level:
                remaining = np.minimum(steepness, allowance)
                share = smoothstep(remaining, _GENTLE_STEEPNESS, 2 * _GENTLE_STEEPNESS)
                total[rows, columns] += remaining * share
        coarser = total


def _pick(values: Floats, rows: Ints, columns: Ints) -> Floats:
    return values.take(rows, 0, mode="clip").take(columns, 1, mode="clip")


def _steep_windows(height: Floats, cell: float) -> Iterator[tuple[slice, slice]]:
    """For each strip of rows, the columns round all waves high enough to come near the limit."""
    for top in range(_REACH, len(height) - _REACH, _STRIP):
        rows = slice(top, min(top + _STRIP, len(height) - _REACH))
        nearby = height[max(top - PAD, 0) : rows.stop + PAD, _REACH:-_REACH]
        if used := busy_columns(nearby, _GENTLE_STEEPNESS * cell / 1.6, PAD):
            yield rows, slice(used.start + _REACH, used.stop + _REACH)


def _measure(surface: Floats, window: tuple[slice, slice], cell: float) -> tuple[Floats, Floats]:
    """The k a of a level (4, ny, nx) in a window, and its horizontal compression.

    Slope and compression are a quarter wave apart, so together they give k a at every point.
    """
    rows, columns = (slice(each.start - _REACH, each.stop + _REACH) for each in window)
    wider = np.ascontiguousarray(surface[:FOAM, rows, columns])
    (x, y, z), row = wider.reshape(3, -1), wider.shape[2]
    stretch = _derivative(x, 1)
    stretch += _derivative(y, row)
    steepness = np.square(stretch)
    for stride in (1, row):
        slope = _derivative(z, stride)
        steepness += np.square(slope, out=slope)
    np.sqrt(steepness, out=steepness)
    for stride in (1, row):  # the sum of 3 × 3 samples
        steepness[stride:-stride] = convolve_symmetric(steepness, (1, 1), stride)
    inner, scale = np.s_[_REACH:-_REACH, _REACH:-_REACH], np.float32(1 / (12 * cell))
    steepness, stretch = (each.reshape(-1, row)[inner] for each in (steepness, stretch))
    return steepness * (scale / np.float32(9)), stretch * -scale


def _limit_steepness(
    surface: Floats, steepness: Floats, compression: Floats, allowance: Floats, cell: float
) -> None:
    """Break the waves (4, ny, nx) in place, where their `steepness` nears its `allowance`."""
    is_steep = steepness > allowance - (MAX_STEEPNESS - SPILLING_STEEPNESS)
    steep = np.flatnonzero(is_steep & (steepness > _GENTLE_STEEPNESS))
    if not len(steep):
        return
    local, allowed = steepness.take(steep) + 1e-9, allowance.take(steep)
    where = np.divmod(steep, surface.shape[2])
    crest = np.clip(compression.take(steep) / local + 0.3, 0, 1)
    surface[FOAM][where] += (
        crest_foam(local + MAX_STEEPNESS - allowed)
        * (crest * float(breaker_aeration(_TYPICAL_WAVELENGTH * cell)))
        * smoothstep(local, 1.5 * _GENTLE_STEEPNESS, SPILLING_STEEPNESS)
    )
    surface[:FOAM, where[0], where[1]] *= np.minimum(allowed / local, 1)


def _derivative(values: Floats, stride: int) -> Floats:
    """The change in 12 cells along a flattened grid, to fourth order, which short waves need."""
    derivative = np.empty_like(values)
    derivative[: 2 * stride] = derivative[-2 * stride :] = 0
    inner = derivative[2 * stride : -2 * stride]
    np.subtract(values[3 * stride : -stride], values[stride : -3 * stride], out=inner)
    inner *= 8
    inner -= values[4 * stride :]
    inner += values[: -4 * stride]
    return derivative
