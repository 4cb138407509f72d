"""A surface kept as one grid for each octave, so that long waves cost little to draw."""

import numpy as np

from .arrays import Bools, Floats, Ints, busy_columns
from .grids import Grid, smoothstep
from .layers import FOAM

PAD = 6  # samples round each level: twice the reach of the interpolation
_CELLS_PER_WAVE = 5.0  # a wave goes on the coarsest level that gives it this many
_STRIP_SIZE = 32_768  # coarse samples that are interpolated at a time, within the processor's cache
_NEGLIGIBLE_SLOPE = 2e-5  # heights under this share of a cell are calm water
# Long waves have faint tails far ahead of them, which would keep all the water from being calm.
# They are ended on this level, where under both this slope and this share of the largest motion.
_TAIL_LEVEL, _TAIL_SLOPE, _TAIL_SHARE = 2, 3e-4, 2**-10
_TILE = 32  # samples along the side of the squares in which a level's drawn part is copied
TILE_VALUES = FOAM * _TILE**2  # of a tile's displacement
_MIN_LEVEL_SIZE = 2 * PAD + 4  # samples along an axis

# Weights for the point midway between samples: within 0.5% for waves of 4 cells and longer.
_MIDPOINT_WEIGHTS = (0.5993, -0.1195, 0.0202)


class Pyramid:
    """`count` levels of displacement and foam, each (4, rows, columns), which add up to one field.

    Level n has cells 2ⁿ times the size of the grid's. Its sample [PAD, PAD] lies on the grid's
    first.
    """

    def __init__(self, grid: Grid, count: int) -> None:
        self.grid = grid
        self.levels: list[Floats] = []
        self._tiles: list[Floats] = []  # the same samples, (rows, columns, 4, _TILE, _TILE)
        self._is_drawn: list[Bools] = []  # for each tile
        ny, nx = grid.ny + 2 * PAD, grid.nx + 2 * PAD
        for _ in range(count):
            rows, columns = -(-ny // _TILE), -(-nx // _TILE)
            # Not `zeros`: its pages are small, and each faults twice when it is added to.
            tiles = np.full((4, rows, _TILE, columns, _TILE), 0, np.float32)
            self.levels.append(tiles.reshape(4, rows * _TILE, -1)[:, :ny, :nx])
            self._tiles.append(tiles.transpose(1, 3, 0, 2, 4))
            self._is_drawn.append(np.zeros((rows, columns), bool))
            ny, nx = (max(n // 2 + PAD + 1, _MIN_LEVEL_SIZE) for n in (ny, nx))

    def cell(self, level: int) -> float:
        """The cell size (m) of a level."""
        return self.grid.cell * 2.0**level

    def level_for(self, wavelength: Floats) -> Ints:
        """The level on which to draw waves of each wavelength (m)."""
        octave = np.floor(np.log2(wavelength / (_CELLS_PER_WAVE * self.grid.cell)))
        return np.clip(octave, 0, len(self.levels) - 1).astype(np.intp)

    def add(self, level: int, row: int, column: int, block: Floats, channel: int = 0) -> None:
        """Add `block` (channels, rows, columns) at a sample of a level, as far as it fits."""
        target, (count, rows, columns) = self.levels[level], block.shape
        bottom, right = row + rows, column + columns
        if row < 0 or column < 0 or bottom > target.shape[1] or right > target.shape[2]:
            top, left = max(row, 0), max(column, 0)
            bottom, right = min(bottom, target.shape[1]), min(right, target.shape[2])
            if top >= bottom or left >= right:
                return
            block = block[:, top - row : bottom - row, left - column : right - column]
            row, column = top, left
        window = target[channel : channel + count, row:bottom, column:right]
        window += block
        rows, columns = -(-bottom // _TILE), -(-right // _TILE)
        self._is_drawn[level][row // _TILE : rows, column // _TILE : columns] = True

    def drawn_tiles(self, level: int) -> tuple[Ints, Floats]:
        """The numbers of the tiles that `add` has moved, and their X, Y, Z (n, TILE_VALUES)."""
        drawn = self._is_drawn[level]
        values = self._tiles[level][:, :, :FOAM][drawn].reshape(-1, TILE_VALUES)
        moves = values.view(np.uint32).max(axis=1, initial=0) > 0  # a window's corners are empty
        return np.flatnonzero(drawn)[moves], values[moves]

    def add_tiles(self, level: int, numbers: Ints, values: Floats) -> None:
        """Add what `drawn_tiles` gave on a pyramid of this size. No tile may come twice."""
        tiles = self._tiles[level][:, :, :FOAM]
        tiles[np.divmod(numbers, tiles.shape[1])] += values.reshape(-1, *tiles.shape[2:])

    def collapse(self) -> Floats:
        """Sum all levels onto the grid, as (4, ny, nx). The levels are overwritten on the way."""
        for level in reversed(range(1, len(self.levels))):
            if level == _TAIL_LEVEL:
                _end_tails(self.levels[level][:FOAM], self.cell(level))
            fine, coarse = self.levels[level - 1 : level + 1]
            _add_upsampled(fine, coarse, _NEGLIGIBLE_SLOPE * self.grid.cell)
        return self.levels[0][:, PAD:-PAD, PAD:-PAD]


def top_wavenumber(cell: float, level: int) -> float:
    """The largest wavenumber (rad/m) on a level of a pyramid whose grid has this `cell` (m)."""
    return 2 * np.pi / (_CELLS_PER_WAVE * cell * 2**level) if level else np.inf


def _end_tails(displacement: Floats, cell: float) -> None:
    """Fade a level's X, Y and Z to nothing, in place, where they are too faint ever to be seen."""
    squared = np.einsum("cij,cij->ij", displacement, displacement)
    faint = min((_TAIL_SLOPE * cell) ** 2, _TAIL_SHARE**2 * float(squared.max()))
    if faint > 1e-30:
        displacement *= smoothstep(squared, faint / 4, faint)


def _add_upsampled(fine: Floats, coarse: Floats, negligible: float) -> None:
    """Interpolate a level onto the next finer one, and add it there.

    This is done a strip of rows at a time, over the columns that have more than `negligible`.
    """
    reach, count = PAD // 2, max(_STRIP_SIZE // coarse.shape[2], 8)
    for target, source in zip(fine, coarse, strict=True):
        for top in range(0, (len(target) + 1) // 2, count):
            strip = source[top : top + count + PAD]
            if not (used := busy_columns(strip, negligible, PAD)):
                continue
            left, wide = used.start, _interpolate_rows(np.ascontiguousarray(strip[:, used]))
            window = target[2 * top : 2 * (top + count), 2 * left : 2 * left + wide.shape[1]]
            between = _midpoints(wide.reshape(-1), wide.shape[1]).reshape(-1, wide.shape[1])
            for rows, values in ((window[::2], wide[reach:]), (window[1::2], between[1:])):
                rows += values[: len(rows), : rows.shape[1]]


def _interpolate_rows(coarse: Floats) -> Floats:
    """Each row at twice the samples, from its fourth to its fourth last."""
    reach, (count, width) = PAD // 2, coarse.shape
    between = np.empty(coarse.size, np.float32)
    between[: 1 - PAD] = _midpoints(coarse.reshape(-1), 1)
    wide = np.empty((count, width - PAD, 2), np.float32)
    wide[..., 0] = coarse[:, reach:-reach]
    wide[..., 1] = between.reshape(count, width)[:, 1 : 1 - PAD]
    return wide.reshape(count, -1)


def _midpoints(values: Floats, stride: int) -> Floats:
    """The value in the middle of each six samples of a flattened map, which are `stride` apart."""
    taps = [values[tap * stride : len(values) - (PAD - 1 - tap) * stride] for tap in range(PAD)]
    total = taps[2] + taps[3]
    total *= np.float32(_MIDPOINT_WEIGHTS[0])
    for tap in (1, 2):
        term = taps[2 - tap] + taps[3 + tap]
        term *= np.float32(_MIDPOINT_WEIGHTS[tap])
        total += term
    return total
