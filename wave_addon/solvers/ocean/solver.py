"""The open sea as layers: a tile for each cascade, and a patch of whitecaps over the water."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..core.arrays import Complexes, Floats
from ..core.grids import Grid
from ..core.layers import FOAM, Layer, Z
from ..core.water import Water
from .breaking import BreakingCriterion
from .cascades import plan_cascades
from .fourier import synthesise
from .horizon_cascades import periodic_part, plan_horizon_cascades
from .sea_state import SeaState
from .settings import Ocean
from .spectral_grid import SpectralGrid
from .whitecaps import Whitecaps


@dataclass(frozen=True, eq=False)
class PlaneWaves:
    """Plane waves, whose height at a world position x is Re Σ amplitude exp(i (k·x − ωt))."""

    k: Floats  # (n, 2), rad/m
    amplitude: Complexes  # (n,), m
    omega: Floats  # (n,), rad/s, as seen from a fixed point: the current and the loop are in it


class OceanSolver:
    """The solver for the open sea.

    Its layers are a repeating tile for each of `cascades`, and then the whitecaps if any break.
    """

    def __init__(self, water: Water, ocean: Ocean) -> None:
        self._water, self._ocean = water, ocean
        seas = [SeaState(settings, water.depth) for settings in ocean.distinct_settings]
        if water.finest:
            self.cascades = plan_horizon_cascades(seas, water.finest)
        else:
            self.cascades = plan_cascades(water.grid, seas)
        self._sea = seas[0]
        self._cached_amplitudes: tuple[SeaState, list[Complexes]] | None = None
        layer = partial(Layer, loops=ocean.settings.loop, is_ocean=True)
        self.layers = tuple(
            layer(f"ocean_{letter}", cascade.grid, repeats=True, channels="RGB")
            for letter, cascade in zip("abcdefghijklmnop", self.cascades, strict=False)
        )
        self._whitecaps = None
        tiles, foam_water = periodic_part(self.cascades, water)
        found = (BreakingCriterion.for_sea(sea, foam_water.grid.cell) for sea in seas)
        if criteria := [each for each in found if each]:
            self._whitecaps = Whitecaps(foam_water, ocean, tiles, criteria, self._sea_at)
            self.layers += (layer("whitecaps", self._whitecaps.grid, bool(water.finest), "A"),)

    def fields(self, time: float) -> tuple[Floats, ...]:
        """One (4, ny, nx) array of displacement (m) and foam for each layer, at `time` (s)."""
        fields = self.displacements(time)
        if self._whitecaps:
            patch = np.zeros((4, *self._whitecaps.grid.shape), np.float32)
            patch[FOAM] = self._whitecaps.foam(time)
            fields += (patch,)
        return fields

    def displacements(self, time: float) -> tuple[Floats, ...]:
        """The fields of the cascades alone, which cost the same in any order of time."""
        return tuple(self._displacement(tile, time) for tile in range(len(self.cascades)))

    def elevations(self, time: float) -> tuple[Floats, ...]:
        """Like `displacements` with only Z filled in, at a third of the cost."""
        amplitudes, fields = self._amplitudes(self._sea_at(time)), []
        for modes, each in zip(self._spectral_grids, amplitudes, strict=True):
            fields.append(np.zeros((4, *modes.cascade.grid.shape), np.float32))
            synthesise(modes.height_spectrum(each, time), fields[-1][Z])
        return tuple(fields)

    def components(self, time: float, longer_than: float = 0.0) -> PlaneWaves:
        """The sea's plane waves that are longer than `longer_than` (m).

        `time` matters only where the settings are keyed.
        """
        sea = self._sea_at(time)
        parts = []
        for modes in self._spectral_grids:
            amplitude = modes.amplitudes(sea)
            chosen = (amplitude != 0) & (modes.k * longer_than < 2 * math.pi)
            sign = np.array([1, -1])[:, None, None]
            k = np.stack(np.broadcast_arrays(sign * modes.kx, sign * modes.ky), axis=-1)
            omega = modes.omega + sign * (0.0 if modes.doppler is None else modes.doppler)
            parts.append((k[chosen], amplitude[chosen], omega[chosen]))
        return PlaneWaves(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def _displacement(self, tile: int, time: float) -> Floats:
        """The field of one of the cascades."""
        field = foamless_field(self.cascades[tile].grid)
        self._write_displacement(tile, time, field[:FOAM])
        return field

    def _write_displacement(self, tile: int, time: float, out: Floats) -> None:
        sea, modes = self._sea_at(time), self._spectral_grids[tile]
        heights = modes.height_spectrum(self._amplitudes(sea)[tile], time)
        spectra = modes.displacement_spectra(heights, sea.settings.choppiness)
        for spectrum, channel in zip(spectra, out, strict=True):
            synthesise(spectrum, channel)

    @cached_property
    def _spectral_grids(self) -> list[SpectralGrid]:
        seed, period = self._ocean.settings.seed, self._ocean.period
        return [SpectralGrid(cascade, self._water, seed, period) for cascade in self.cascades]

    def _sea_at(self, time: float) -> SeaState:
        settings = self._ocean.settings_at(self._ocean.wrap_time(time))
        if settings != self._sea.settings:
            self._sea = SeaState(settings, self._water.depth)
        return self._sea

    def _amplitudes(self, sea: SeaState) -> list[Complexes]:
        """Each cascade's amplitudes, with the gain for interpolation. The last sea's are kept."""
        if self._cached_amplitudes is None or self._cached_amplitudes[0] is not sea:
            amplitudes = [
                each.amplitudes(sea) * each.interpolation_gain() for each in self._spectral_grids
            ]
            self._cached_amplitudes = sea, amplitudes
        return self._cached_amplitudes[1]


def foamless_field(grid: Grid) -> Floats:
    """A field (4, ny, nx) with no foam, whose displacement is still to be written."""
    # For `zeros`, NumPy 1.26 asks for no huge pages, and a large tile is slow to fault in.
    field = np.empty((4, *grid.shape), np.float32)
    field[FOAM] = 0
    return field
