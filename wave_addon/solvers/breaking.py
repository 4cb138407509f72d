"""The limit on a wave's steepness, applied to a drawn surface."""

import numpy as np

from .arrays import Floats
from .grids import smoothstep
from .layers import FOAM, X, Y, Z
from .pyramid import PAD, Pyramid

STEEPEST = 0.44  # k a: a wave breaks when its height is a seventh of its length
_LEAST_ROOM = 0.35 * STEEPEST  # left to short waves however steep the long ones under them are


def break_waves(pyramid: Pyramid) -> None:
    """Lower each octave where it is too steep, longest first, and whiten its crests there."""
    used = np.zeros(pyramid.levels[-1].shape[1:], np.float32)
    for level in reversed(range(len(pyramid.levels))):
        surface = pyramid.levels[level]
        window = _worth_checking(surface[Z], pyramid.cell(level))
        used_here = np.zeros(surface.shape[1:], np.float32)
        if level or window:
            rows, columns = window if not level and window else (slice(None), slice(None))
            used_here[rows, columns] = _on_finer_level(used, surface, rows, columns)
        if window:
            _limit(surface[:, window[0], window[1]], used_here[window], pyramid.cell(level))
        used = used_here


def _on_finer_level(coarse: Floats, surface: Floats, rows: slice, columns: slice) -> Floats:
    below = [(np.arange(n) + PAD) // 2 for n in surface.shape[1:]]
    return coarse.take(below[0][rows], axis=0, mode="clip").take(below[1][columns], 1, mode="clip")


def _worth_checking(height: Floats, cell: float) -> tuple[slice, slice] | None:
    """The box round all waves that are high enough to come near the limit."""
    high = np.abs(height) > _LEAST_ROOM * cell / np.pi
    rows, columns = np.flatnonzero(high.any(axis=1)), np.flatnonzero(high.any(axis=0))
    if not len(rows):
        return None
    return (
        slice(max(rows[0] - PAD, 0), rows[-1] + PAD),
        slice(max(columns[0] - PAD, 0), columns[-1] + PAD),
    )


def _limit(surface: Floats, used: Floats, cell: float) -> None:
    """Slope and squeeze are a quarter wave apart, so together they give k a at every point."""
    squeeze = -(_slope(surface[X].T).T + _slope(surface[Y])) / cell
    slope = (_slope(surface[Z].T).T ** 2 + _slope(surface[Z]) ** 2) / cell**2
    steepness = _blurred(_blurred(np.sqrt(slope + squeeze**2).T).T)
    excess = steepness / np.maximum(STEEPEST - used, _LEAST_ROOM)
    gain = 1 / np.maximum(excess, 1)
    crest = np.clip(squeeze / (steepness + 1e-6), 0, 1)
    surface[FOAM] += smoothstep(steepness, 0.8 * STEEPEST, 2 * STEEPEST) * crest * (excess > 1)
    surface[:FOAM] *= gain
    used += steepness * gain


def _slope(values: Floats) -> Floats:
    """Change from row to row, to fourth order: a second-order one misses half of a short wave."""
    slope = np.zeros_like(values)
    slope[2:-2] = (values[3:-1] - values[1:-3]) * (2 / 3) - (values[4:] - values[:-4]) / 12
    return slope


def _blurred(values: Floats) -> Floats:
    for _ in range(2):
        values[1:-1] = (values[:-2] + values[2:] + values[1:-1]) / 3
    return values
