"""A surface kept as one grid for each octave, so that long waves cost little to draw."""

import numpy as np

from .arrays import Floats, Ints
from .grids import Grid

PAD = 6  # samples round each level: twice the reach of the interpolation
_CELLS_PER_WAVE = 5.0  # a wave goes on the coarsest level that gives it this many
_SMALLEST_LEVEL = 2 * PAD + 4

# Weights for the point midway between samples: within 0.5% for waves of 4 cells and longer.
_MIDPOINT = (0.5993, -0.1195, 0.0202)


class Pyramid:
    """Level n has cells 2ⁿ times the grid's; its sample [PAD, PAD] is the grid's first."""

    def __init__(self, grid: Grid, count: int) -> None:
        self.grid = grid
        self.levels = []
        ny, nx = grid.ny + 2 * PAD, grid.nx + 2 * PAD
        for _ in range(count):
            self.levels.append(np.zeros((4, ny, nx), np.float32))
            ny, nx = (max(n // 2 + PAD + 1, _SMALLEST_LEVEL) for n in (ny, nx))

    def cell(self, level: int) -> float:
        return self.grid.cell * 2.0**level

    def level_for(self, wavelength: Floats) -> Ints:
        octave = np.floor(np.log2(wavelength / (_CELLS_PER_WAVE * self.grid.cell)))
        return np.clip(octave, 0, len(self.levels) - 1).astype(np.intp)

    def add(self, level: int, row: int, column: int, block: Floats, channel: int = 0) -> None:
        """Add `block` (channels, rows, columns) at a sample of a level, as far as it fits."""
        target = self.levels[level]
        top, left = max(row, 0), max(column, 0)
        bottom = min(row + block.shape[1], target.shape[1])
        right = min(column + block.shape[2], target.shape[2])
        if top < bottom and left < right:
            part = block[:, top - row : bottom - row, left - column : right - column]
            target[channel : channel + len(block), top:bottom, left:right] += part

    def collapse(self) -> Floats:
        """The sum of all levels on the grid, (4, ny, nx). This uses the pyramid up."""
        for fine, coarse in reversed(list(zip(self.levels, self.levels[1:], strict=False))):
            for target, source in zip(fine, coarse, strict=True):
                if source.any():
                    _add_doubled(target, source)
        return self.levels[0][:, PAD:-PAD, PAD:-PAD]


def _add_doubled(fine: Floats, coarse: Floats) -> None:
    wide = np.empty((len(coarse), fine.shape[1]), np.float32)
    wide[:, 0::2], wide[:, 1::2] = (part.T for part in _doubled(coarse.T, fine.shape[1]))
    even, odd = _doubled(wide, len(fine))
    fine[0::2] += even
    fine[1::2] += odd


def _doubled(values: Floats, count: int) -> tuple[Floats, Floats]:
    """The even and the odd rows of the next finer level, which has `count` of them."""
    first, odds = PAD // 2, count // 2
    between = np.zeros_like(values[:odds])
    for reach, weight in enumerate(_MIDPOINT):
        pair = values[first - reach :][:odds] + values[first + 1 + reach :][:odds]
        pair *= weight
        between += pair
    return values[first:][: count - odds], between
