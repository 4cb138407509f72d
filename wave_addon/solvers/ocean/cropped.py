"""The open sea for a bake, which wants many frames in a row, and only over the water.

Of a tile far wider than the water, only the part under it is kept. A tile of slow waves is summed
only a few times a second, and interpolated in time.
"""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.grids import Grid
from ..core.layers import FOAM, Layer
from ..core.water import Water
from .settings import Ocean
from .solver import OceanSolver, foamless_field
from .time_interpolation import FrequencySpectrum, TimeInterpolator

_MARGIN = 0.25  # of the water's longer side, on each side: for floaters that overhang its edge
_MIN_MARGIN = 4  # of the tile's cells
_MAX_SHARE = 0.25  # of a tile's samples; with more it is left whole
_SLOPE_TOLERANCE = 0.001  # the RMS error of a tile's slope from interpolation, over its RMS slope
_MIN_INTERVAL = 0.1  # s between snapshots; with less, little is saved at 24 frames a second
_MIN_INTERPOLATED_SAMPLES = 384  # along a tile


class CroppedOceanSolver(OceanSolver):
    """An OceanSolver whose largest tiles are patches, with the same values on the water."""

    def __init__(self, water: Water, ocean: Ocean) -> None:
        super().__init__(water, ocean)
        count = len(self.cascades)
        crops = [(each, None) if water.finest else _crop(each, water.grid) for each in self.layers]
        self._windows = [window for _, window in crops[:count]]
        self.layers = (*(layer for layer, _ in crops[:count]), *self.layers[count:])

    def elevations(self, time: float) -> tuple[Floats, ...]:
        return tuple(map(_cropped, super().elevations(time), self._windows))

    def _displacement(self, tile: int, time: float) -> Floats:
        field = foamless_field(self.layers[tile].grid)
        if interpolator := self._interpolators[tile]:
            interpolator.write(time, field[:FOAM])
        else:
            self._write_stored(tile, time, field[:FOAM])
        return field

    def _write_stored(self, tile: int, time: float, out: Floats) -> None:
        """Write the part of a tile's displacement that is stored."""
        if (window := self._windows[tile]) is None:
            self._write_displacement(tile, time, out)
        else:
            whole = np.empty((FOAM, *self.cascades[tile].grid.shape), np.float32)
            self._write_displacement(tile, time, whole)
            out[:] = _cropped(whole, window)

    @cached_property
    def _interpolators(self) -> list[TimeInterpolator | None]:
        return [self._make_interpolator(tile) for tile in range(len(self.cascades))]

    def _make_interpolator(self, tile: int) -> TimeInterpolator | None:
        """None where the tile is as quickly summed for each frame, or its waves are keyed."""
        if self.cascades[tile].samples < _MIN_INTERPOLATED_SAMPLES or not self._ocean.is_steady:
            return None
        waves = self._spectral_grids[tile].slope_spectrum(self._amplitudes(self._sea_at(0))[tile])
        spectrum = FrequencySpectrum.of_waves([waves])
        interval = spectrum.longest_interval(_SLOPE_TOLERANCE, self._ocean.period)
        if interval < _MIN_INTERVAL:
            return None
        shape, write = (FOAM, *self.layers[tile].grid.shape), partial(self._write_stored, tile)
        return TimeInterpolator(write, shape, spectrum, interval)


def _cropped(field: Floats, window: tuple[Ints, Ints] | None) -> Floats:
    return field if window is None else field.take(window[1], 1).take(window[0], 2)


def _crop(tile: Layer, water: Grid) -> tuple[Layer, tuple[Ints, Ints] | None]:
    """The layer to store, and the tile's columns and rows that it has, or None for all of them."""
    cell, samples = tile.grid.cell, tile.grid.nx
    margin = max(_MARGIN * water.cell * max(water.shape), _MIN_MARGIN * cell)
    # The count goes by the water's size alone, so that moving it leaves the estimate as it was.
    nx, ny = (np.ceil((np.subtract(water.high, water.low) + 2 * margin) / cell) + 2).astype(int)
    if nx * ny > _MAX_SHARE * samples**2:
        return tile, None
    left, bottom = np.floor(np.subtract(water.low, margin) / cell).astype(int).tolist()
    grid = Grid(left * cell, bottom * cell, cell, int(nx), int(ny))
    window = (left + np.arange(nx)) % samples, (bottom + np.arange(ny)) % samples
    return replace(tile, grid=grid, repeats=False), window
