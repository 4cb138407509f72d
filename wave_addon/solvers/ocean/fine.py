"""The waves that are too short for the mesh, as slopes for a material to bend its normals by.

Slopes need one look-up where heights would need three, and stay smooth between samples. A layer
holds two tiles: ∂z/∂x and ∂z/∂y of the first, then of one TILE_RATIO times smaller.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..core.arrays import Complexes, Floats, fast_length
from ..core.layers import Layer
from ..core.water import Water
from .cascades import GOLDEN_MEAN, Cascade, mesh_filter
from .fourier import synthesise
from .sea_state import WAVENUMBERS, SeaState
from .settings import Ocean
from .spectral_grid import SpectralGrid

ROLE = "slopes"  # the role of the layers
TILE_RATIO = GOLDEN_MEAN**4  # the ratio of one tile's length to the next one's
_MAX_WAVELENGTH = 4.5  # cells; a mesh's own normals show nearly all of a longer wave
_SAMPLES_PER_WAVE = 3.2  # at the short end of a band
_FADED = 2.7  # times Smallest Wave's wavenumber; the slope that lies beyond is under 0.03°
_SAMPLES_PER_FADED_WAVE = 4.6
_MIN_SAMPLES, _MAX_SAMPLES = 48, 192  # along a tile
_TARGET_WAVELENGTH = 0.25  # m; if two tiles do not get down to this wavelength, there are four
_FIRST_LEVEL = -200  # far from the levels of the cascades, so that the random phases differ


def unresolved_share(k: Floats, cell: float) -> Floats:
    """The share of a wave's squared slope that the smooth normals of a mesh do not show."""
    resolved = mesh_filter(k, cell) * np.sinc(np.minimum(k * cell / math.pi, 1))
    return (1 - resolved**2) * (k * (_MAX_WAVELENGTH * cell) >= 2 * math.pi)


def mean_square_slope(sea: SeaState, low: float, high: float, share: Floats | float = 1) -> float:
    """The mean square slope of the waves from `low` up to `high` (rad/m).

    `share` is a weight for each of WAVENUMBERS.
    """
    slopes = sea.variances() * WAVENUMBERS**2 * share
    return float(slopes[slice(*np.searchsorted(WAVENUMBERS, (low, high)))].sum())


class FineWaves:
    """The solver for the layers of slopes. `cascades` lists their tiles, two to a layer."""

    def __init__(self, water: Water, ocean: Ocean) -> None:
        self._water, self._ocean = water, ocean
        smallest = min(each.smallest_wave for each in ocean.distinct_settings)
        self._max_wavenumber = _FADED * 2 * math.pi / max(smallest, 1e-9)
        self.cascades = _plan_tiles(water.cell, max(water.grid.shape), self._max_wavenumber)
        self.layers = tuple(
            Layer(f"fine_{letter}", tile.grid, True, loops=ocean.settings.loop, role=ROLE)
            for letter, tile in zip("ab", self.cascades[::2], strict=False)
        )
        self._cached_amplitudes: tuple[object, list[Complexes]] | None = None

    def fields(self, time: float) -> tuple[Floats, ...]:
        """One (4, ny, nx) array of slopes for each layer, at `time` (s)."""
        slopes = np.empty((len(self.cascades), 2, *self.cascades[0].grid.shape), np.float32)
        for modes, amplitudes, out in zip(
            self._spectral_grids, self._amplitudes_at(time), slopes, strict=True
        ):
            derivative = modes.height_spectrum(amplitudes, time) * np.complex64(1j)
            synthesise(derivative * modes.kx, out[0])
            synthesise(derivative * modes.ky, out[1])
        return tuple(slopes.reshape(len(self.layers), 4, *slopes.shape[2:]))

    @cached_property
    def _spectral_grids(self) -> list[SpectralGrid]:
        # A spectral grid leaves out what its water's cells cannot carry, so make them tiny.
        fine = replace(self._water, grid=replace(self._water.grid, cell=1e-9), finest=0.0)
        seed, period = self._ocean.settings.seed, self._ocean.period
        tiles = (replace(e, high=min(e.high, self._max_wavenumber)) for e in self.cascades)
        return [SpectralGrid(tile, fine, seed, period) for tile in tiles]

    def _amplitudes_at(self, time: float) -> list[Complexes]:
        settings, cell = self._ocean.settings_at(self._ocean.wrap_time(time)), self._water.cell
        if self._cached_amplitudes is None or self._cached_amplitudes[0] != settings:
            sea = SeaState(settings, self._water.depth)
            amplitudes = [
                each.amplitudes(sea)
                * np.sqrt(unresolved_share(each.k, cell))
                * each.interpolation_gain()
                for each in self._spectral_grids
            ]
            self._cached_amplitudes = settings, amplitudes
        return self._cached_amplitudes[1]


def _plan_tiles(cell: float, cells: int, max_wavenumber: float) -> list[Cascade]:
    """Two or four tiles for the waves that are lost on a mesh of `cells` cells of `cell` (m).

    Where the sea has no waves beyond `max_wavenumber` (rad/m), fewer samples may do.
    """
    samples = fast_length(min(max(cells / 2, _MIN_SAMPLES), _MAX_SAMPLES))
    samples = min(samples, _MAX_SAMPLES)
    low = 2 * math.pi / (_MAX_WAVELENGTH * cell)
    length = samples / _SAMPLES_PER_WAVE * _MAX_WAVELENGTH * cell / TILE_RATIO
    needed = _SAMPLES_PER_FADED_WAVE * max_wavenumber * length / (2 * math.pi)
    samples = min(samples, fast_length(max(needed, _MIN_SAMPLES)))
    count = 2 if _MAX_WAVELENGTH * cell / TILE_RATIO**2 < _TARGET_WAVELENGTH else 4
    return [
        Cascade(
            _FIRST_LEVEL - i,
            length / TILE_RATIO**i,
            low * TILE_RATIO**i,
            low * TILE_RATIO ** (i + 1),
            samples,
        )
        for i in range(count)
    ]
