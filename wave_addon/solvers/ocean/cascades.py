"""Cascades: the spectrum shared among tiles whose lengths differ by powers of the golden mean.

Lengths and bands follow from the water's size and the sea's peaks. The mesh only decides where the
last band is cut off, so one seed gives one sea at every resolution.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ..core.arrays import Floats, fast_length
from ..core.grids import Grid, smoothstep
from .sea_state import WAVENUMBERS, SeaState

GOLDEN_MEAN = (1 + math.sqrt(5)) / 2
_PEAK_WAVES = 7  # the largest tile is at least this many of the longest peak's waves long
# A later tile is this many of its longest waves long, so that they are varied.
_MIN_WAVES_PER_TILE = 16
_LEVEL_STEP = 4  # powers of the golden mean from one tile to the next, as a rule
# The step after a tile smaller than the water, whose samples cost less than one more layer.
_LONG_LEVEL_STEP = 6
# Waves up to this multiple of a peak's wavenumber lie on tiles that span the water.
_UNREPEATED_MULTIPLE = 6
_NEGLIGIBLE_SLOPE = 1e-5  # the share of the mean square slope that may be left out
_SAMPLES_PER_WAVE = 4.6  # at the short end of a band
_SAMPLES_PER_PEAK_WAVE = 48  # with fewer, a glassy swell shows facets
_LARGE_TILE = 1024  # samples along a tile whose files cost more than its transforms
_LARGE_TILE_DENSITY = 1.5  # its samples to a cell, at most: 3 on the shortest wave that is kept


@dataclass(frozen=True)
class Cascade:
    """A tile `length` metres square, with the wavenumbers from `low` up to `high` (rad/m).

    `level` is the length's power of the golden mean. It also goes into the seed, so that each tile
    has its own random phases. `samples` is the number along each side.
    """

    level: int
    length: float
    low: float
    high: float
    samples: int = 0

    @property
    def grid(self) -> Grid:
        """The samples of one repeat of the tile."""
        return Grid(0.0, 0.0, self.length / self.samples, self.samples, self.samples)


def mesh_filter(k: Floats, cell: float) -> Floats:
    """The share of a wave's height that is kept: all at 2.5 cells long, none at 2."""
    return smoothstep(k, math.pi / cell, 0.8 * math.pi / cell)


def plan_cascades(water: Grid, seas: Sequence[SeaState]) -> tuple[Cascade, ...]:
    """The tiles that carry every one of `seas` over `water`, longest first.

    A flat sea gets one tile with no waves on it.
    """
    size = water.cell * max(water.nx - 1, water.ny - 1, 1)
    # Rounded up, so that a small change to the water leaves the sea as it was.
    span = 2 ** (math.ceil(4 * math.log2(size) - 1e-3) / 4)
    peaks = [peak for sea in seas for peak in sea.peak_wavenumbers]
    max_wavenumber = min(
        max(max_visible_wavenumber(sea, water.cell) for sea in seas), math.pi / water.cell
    )
    if not peaks or not max_wavenumber:
        return (Cascade(0, span, 0.0, 0.0, 8),)
    cascades = []
    for cascade in _generate_tiles(span, min(peaks), max(peaks)):
        truncated = replace(cascade, high=min(cascade.high, max_wavenumber))
        cascades.append(replace(truncated, samples=_sample_count(truncated, peaks, water.cell)))
        if cascade.high >= max_wavenumber:
            break
    return tuple(cascades)


def _generate_tiles(span: float, lowest_peak: float, highest_peak: float) -> Iterator[Cascade]:
    """Yield ever smaller tiles with adjoining bands, without end. Level 0 is `span` (m) long."""
    min_length = _PEAK_WAVES * 2 * math.pi / lowest_peak
    level = max(2 * math.ceil(math.log(min_length / span, GOLDEN_MEAN) / 2), 0)
    unrepeated = _UNREPEATED_MULTIPLE * highest_peak
    low = 0.0

    def band_start(level: int) -> float:
        return _MIN_WAVES_PER_TILE * 2 * math.pi / (span * GOLDEN_MEAN**level)

    while True:
        next_level = level - (_LEVEL_STEP if level >= 0 else _LONG_LEVEL_STEP)
        if level > 0 > next_level and band_start(next_level) < unrepeated:
            next_level = 0
        high = band_start(next_level)
        if level == 0 and high < unrepeated:
            high = unrepeated
        yield Cascade(level, span * GOLDEN_MEAN**level, low, high)
        while band_start(next_level - 1) <= high:
            next_level -= 1
        level, low = next_level, high


def max_visible_wavenumber(sea: SeaState, cell: float) -> float:
    """The wavenumber (rad/m) beyond which a mesh with cells of `cell` (m) would show no waves.

    It is 0 if the mesh would show none at all.
    """
    slopes = sea.variances() * (WAVENUMBERS * mesh_filter(WAVENUMBERS, cell)) ** 2
    beyond = np.cumsum(slopes[::-1])[::-1]
    visible = np.flatnonzero(beyond > max(_NEGLIGIBLE_SLOPE * beyond[0], 1e-12))
    return 1.05 * float(WAVENUMBERS[visible[-1]]) if len(visible) else 0.0


def _sample_count(cascade: Cascade, peaks: Sequence[float], cell: float) -> int:
    """The samples along a tile that linear interpolation needs to pass for its waves."""
    waves = cascade.length / (2 * math.pi)  # along the tile, for each rad/m
    # The mesh filter has faded the very shortest, so they need fewer.
    needed = min(_SAMPLES_PER_WAVE * cascade.high * waves, 1.6 * cascade.length / cell)
    peak = max((peak for peak in peaks if cascade.low <= peak < cascade.high), default=0.0)
    smooth = min(_SAMPLES_PER_PEAK_WAVE * peak * waves, cascade.length / cell, 512)
    if needed > _LARGE_TILE:
        return _closest_fast_length(min(needed, _LARGE_TILE_DENSITY * cascade.length / cell))
    return fast_length(max(needed, smooth))


def _closest_fast_length(minimum: float) -> int:
    """The least multiple of 16 from `minimum` on that has no prime factor above 7."""
    return next(16 * n for n in count(math.ceil(minimum / 16)) if 210**32 % n == 0)
