"""Where crests break: wherever the Jacobian of the summed cascades is lowest.

A linear sea is about as steep in a breeze as in a storm, and steeper on a finer mesh, so no fixed
threshold gives the right amount of foam. The threshold is set by Rice's formula instead, for as
many crests to cross it as leave the cover that is observed in that wind.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..core.arrays import Complexes, Floats, fast_length
from ..core.dispersion import angular_frequency
from ..core.grids import Grid, smoothstep
from ..core.water import Water
from .cascades import Cascade, mesh_filter
from .fourier import add_on_grid
from .sea_state import WAVENUMBERS, SeaState
from .spectral_grid import SpectralGrid, orbit_width
from .time_interpolation import FrequencySpectrum, TimeInterpolator

_ONSET_WINDS = (3.4, 5.0)  # m/s; the first whitecaps come with Beaufort 3
_MAX_PEAK_MULTIPLE = 32  # waves this many times shorter than the peak's spill with next to no foam
_PERSISTENCE = 1.9  # s; the integral of a whitecap's foam over the default lifetime
_SOFTNESS = 0.25  # standard deviations of the Jacobian on either side of the threshold
_ALONG_CREST = 0.3  # the share of a crest's compression that is along the crest
# The largest squared shear, in variances of the Jacobian. In a sea that goes every way, one sample
# in ten million is beyond it.
_MAX_SHEAR = 4.0
_STRAIN_TOLERANCE = 0.01  # standard deviations; the RMS error from interpolation in time


def observed_cover(wind: float) -> float:
    """The share of the sea that is white in a wind (m/s). Monahan and O'Muircheartaigh 1980."""
    return 3.84e-6 * wind**3.41 * float(smoothstep(np.array(wind), *_ONSET_WINDS))


@dataclass(frozen=True)
class BreakingCriterion:
    """The Jacobian at which crests break in one sea, and the statistics that it follows from."""

    max_wavenumber: float  # rad/m; shorter waves do not count toward breaking
    deviation: float  # the standard deviation of the Jacobian
    omega: float  # rad/s; the Jacobian's root mean square frequency
    cover: float  # the share of the sea that should be white

    @classmethod
    def for_sea(cls, sea: SeaState, cell: float) -> "BreakingCriterion | None":
        """The criterion for a sea, or None if nothing breaks that cells of `cell` (m) can show."""
        cover = sea.settings.whitecaps * observed_cover(sea.settings.wind_speed)
        if not cover or sea.wind is None:
            return None
        max_wavenumber = min(_MAX_PEAK_MULTIPLE * sea.peak_wavenumbers[0], math.pi / cell)
        kept = _breaking_filter(WAVENUMBERS, max_wavenumber) * mesh_filter(WAVENUMBERS, cell)
        strains = sea.variances() * (WAVENUMBERS * kept * orbit_width(WAVENUMBERS, sea.depth)) ** 2
        variance = float(strains.sum())
        if variance < 1e-6:
            return None
        omega = math.sqrt(strains @ angular_frequency(WAVENUMBERS, sea.depth) ** 2 / variance)
        return cls(max_wavenumber, math.sqrt(variance), omega, cover)

    @cached_property
    def threshold(self) -> float:
        """The Jacobian below which a crest breaks."""
        max_cover = self.omega / (2 * math.pi) * _PERSISTENCE
        compression = self.deviation * math.sqrt(2 * math.log(1 + max_cover / self.cover))
        return (1 - _ALONG_CREST * compression) * (1 - (1 - _ALONG_CREST) * compression)

    @property
    def max_trace(self) -> float:
        """The ∂X/∂x + ∂Y/∂y above which no crest breaks.

        The Jacobian is (1 + trace / 2)² less the square of the shear, which is small.
        """
        margin = _SOFTNESS * self.deviation
        return 2 * math.sqrt(max(self.threshold + margin + _MAX_SHEAR * self.deviation**2, 0)) - 2

    def weight(self, k: Floats) -> Floats:
        """How much a wave of wavenumber `k` counts toward breaking, from 0 to 1."""
        return _breaking_filter(k, self.max_wavenumber)

    def intensity(self, strains: Floats) -> Floats:
        """How hard the water breaks, from 0 to 1. `strains` stacks ∂X/∂x, ∂Y/∂y and ∂X/∂y."""
        xx, yy, xy = strains
        jacobian = (1 + xx) * (1 + yy) - xy * xy
        margin = _SOFTNESS * self.deviation
        return np.clip((self.threshold + margin - jacobian) / (2 * margin), 0, 1)


class BreakingDetector:
    """Finds a sea's breaking crests, from its waves up to `max_wavenumber` (rad/m).

    Give `min_interval` (s) only if the sea and the grid never change. The strains are then
    interpolated in time, if snapshots at least so far apart will do.
    """

    def __init__(
        self,
        cascades: Sequence[Cascade],
        water: Water,
        max_wavenumber: float,
        seed: int,
        period: float | None,
        min_interval: float | None,
    ) -> None:
        self._cascades = [
            _truncate_cascade(cascade, max_wavenumber)
            for cascade in cascades
            if cascade.low < max_wavenumber
        ]
        self._water, self._seed, self._period = water, seed, period
        self._sea: SeaState | None = None
        self._criterion: BreakingCriterion | None = None
        self._amplitudes: list[Complexes] = []
        self._min_interval = min_interval
        self._interpolator: TimeInterpolator | None = None

    def intensity(self, sea: SeaState, time: float, grid: Grid) -> Floats:
        """How hard the water breaks at each sample of `grid`, from 0 to 1."""
        if sea is not self._sea:
            self._set_sea(sea)
        if self._criterion is None:
            return np.zeros(grid.shape, np.float32)
        # The trace rules out nearly all of the water, so the rest is read only where it does not.
        if interpolator := self._interpolator_for(grid):
            interpolator.write(time, first := np.empty(grid.shape, np.float32))
            places = np.flatnonzero(first < self._criterion.max_trace)
            trace, yy, xy = interpolator.sample(time, places)
        else:
            self._write_strains(grid, time, strains := np.empty((3, *grid.shape), np.float32))
            places = np.flatnonzero(strains[0] < self._criterion.max_trace)
            trace, yy, xy = strains.reshape(3, -1).take(places, axis=1)
        intensity = np.zeros(grid.shape, np.float32)
        intensity.put(places, self._criterion.intensity(np.array([trace - yy, yy, xy])))
        return intensity

    def _interpolator_for(self, grid: Grid) -> TimeInterpolator | None:
        """None where the strains must be summed each time. It is settled at the first call."""
        if self._min_interval is not None:
            waves = map(SpectralGrid.slope_spectrum, self._spectral_grids, self._amplitudes)
            spectrum = FrequencySpectrum.of_waves(waves)
            interval = spectrum.longest_interval(_STRAIN_TOLERANCE, self._period)
            if interval >= self._min_interval:
                write, shape = partial(self._write_strains, grid), (3, *grid.shape)
                self._interpolator = TimeInterpolator(write, shape, spectrum, interval)
            self._min_interval = None
        return self._interpolator

    def _write_strains(self, grid: Grid, time: float, out: Floats) -> None:
        """Write (3, ny, nx): the trace ∂X/∂x + ∂Y/∂y, then ∂Y/∂y and ∂X/∂y, of all cascades."""
        out[:] = 0
        for modes, amplitudes in zip(self._spectral_grids, self._amplitudes, strict=True):
            spectra = modes.strain_spectra(modes.height_spectrum(amplitudes, time))
            spectra[0] += spectra[1]
            for strain, spectrum in zip(out, spectra, strict=True):
                add_on_grid(spectrum, modes.cascade.grid, grid, strain)

    @cached_property
    def _spectral_grids(self) -> list[SpectralGrid]:
        return [
            SpectralGrid(each, self._water, self._seed, self._period) for each in self._cascades
        ]

    def _set_sea(self, sea: SeaState) -> None:
        self._sea, self._criterion = sea, BreakingCriterion.for_sea(sea, self._water.grid.cell)
        if self._criterion:
            self._amplitudes = [
                modes.amplitudes(sea) * self._criterion.weight(modes.k) * modes.interpolation_gain()
                for modes in self._spectral_grids
            ]


def _truncate_cascade(cascade: Cascade, max_wavenumber: float) -> Cascade:
    """The cascade without the waves beyond `max_wavenumber`, and with samples to suit."""
    high = min(cascade.high, max_wavenumber)
    waves = high * cascade.length / (2 * math.pi)
    # The breaking filter has faded the shortest, so they need fewer samples.
    needed = min(4.6 * waves, 3.2 * waves * max_wavenumber / high)
    smooth = min(8 * waves, cascade.samples, 320)  # rounder outlines, where they come cheap
    return replace(cascade, high=high, samples=fast_length(max(needed, smooth)))


def _breaking_filter(k: Floats, max_wavenumber: float) -> Floats:
    """1 up to a third of `max_wavenumber`, falling smoothly to 0 there."""
    return smoothstep(k, max_wavenumber, max_wavenumber / 3)
