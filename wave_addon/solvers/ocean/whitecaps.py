"""Foam that breaking crests leave behind.

Crests are looked for at ticks of the sea's own clock, so the frame rate does not matter. Foam is
gone after its lifetime, so any moment follows exactly from the ticks of one lifetime before it.
It is kept on a grid that drifts with the current, so that it is carried without being blurred.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.grids import Grid
from ..core.resample import resample
from ..core.water import Water
from .breaking import BreakingCriterion, BreakingDetector
from .cascades import Cascade
from .fourier import line_blocks
from .sea_state import SeaState
from .settings import Ocean

MAX_FOAM = 0.998  # below 1, by which a material tells this foam from an opaque alpha
# Rad of the breaking waves' phase in a tick; with much more, a crest leaves stripes.
_TICK_ANGLE = 0.3
_MIN_TICK = 0.04  # s
_CELLS_PER_WAVE = 3  # to the shortest wave that breaks
_MIN_CELLS = 384  # along the water, if its mesh has them: small water is seen from close by
_MAX_CELLS_PER_WAVE = 48  # with more, tiny water would show no rounder outlines
_MIN_SNAPSHOT_TICKS = 1.5  # between snapshots of the strains, for interpolation to pay


class Whitecaps:
    """The whitecaps' foam on `grid`, which covers the water.

    `criteria` has one entry for each state of the sea that breaks, and `sea_at` gives the sea at a
    time (s).
    """

    def __init__(
        self,
        water: Water,
        ocean: Ocean,
        cascades: Sequence[Cascade],
        criteria: Sequence[BreakingCriterion],
        sea_at: Callable[[float], SeaState],
    ) -> None:
        self._ocean, self._sea_at = ocean, sea_at
        max_wavenumber = max(each.max_wavenumber for each in criteria)
        size = water.grid.cell * max(water.grid.shape)
        wavelength = 2 * math.pi / max_wavenumber
        cell = min(wavelength / _CELLS_PER_WAVE, size / _MIN_CELLS)
        cell = max(cell, water.grid.cell, wavelength / _MAX_CELLS_PER_WAVE)
        self.grid = Grid.covering(water.grid.low, water.grid.high, cell)
        tick = max(_TICK_ANGLE / max(each.omega for each in criteria), _MIN_TICK)
        self._tick = ocean.period / math.ceil(ocean.period / tick) if ocean.period else tick
        is_fixed = ocean.is_steady and not any(water.current)
        self._detector = BreakingDetector(
            cascades,
            water,
            max_wavenumber,
            ocean.settings.seed,
            ocean.period,
            _MIN_SNAPSHOT_TICKS * self._tick if is_fixed else None,
        )
        self._lifetime = ocean.settings.whitecap_lifetime
        self._current = np.array(water.current, float)
        if ocean.period:  # whole cells a turn, so that the samples come back to where they began
            self._current = np.rint(self._current * ocean.period / cell) * cell / ocean.period
        self._drift_grid = _extend_upstream(self.grid, self._current, self._lifetime, self._tick)
        # Freshness falls evenly from 1 to 0 over the lifetime. The last two ticks are kept.
        self._freshness: dict[int, Floats] = {}

    def foam(self, time: float) -> Floats:
        """The foam at `time` (s), from 0 to 1, as (ny, nx) on `grid`."""
        time = self._ocean.wrap_time(time)
        tick, fraction = divmod(time / self._tick, 1)
        self._advance_to(int(tick) + 1)
        before, after = (self._freshness_at(int(tick) + step, time) for step in (0, 1))
        foam = np.empty(self.grid.shape, np.float32)
        for part in line_blocks(len(foam)):
            freshness = before[part] + np.float32(fraction) * (after[part] - before[part])
            # Quick at first and then slow, as real foam fades.
            np.multiply(np.float32(MAX_FOAM) * freshness, freshness, out=foam[part])
        return foam

    def _advance_to(self, last: int) -> None:
        """Step the freshness to tick `last`, starting a lifetime back if it cannot go on."""
        first = last - 1 - math.ceil(self._lifetime / self._tick)
        known = max(self._freshness, default=None)
        if known is None or not first <= known <= last:
            known = first - 1
            self._freshness = {known: np.zeros(self._drift_grid.shape, np.float32)}
        for tick in range(known + 1, last + 1):
            time, previous = tick * self._tick, self._freshness[tick - 1]
            fresh = self._detector.intensity(
                self._sea_at(time), time, self._drift_grid_at(tick, time)
            )
            moved = self._cells_drifted(tick) - self._cells_drifted(tick - 1)
            faded = _shift_cells(previous, moved) - np.float32(self._tick / self._lifetime)
            self._freshness = {tick - 1: previous, tick: np.maximum(fresh, faded, out=fresh)}

    def _cells_drifted(self, tick: int) -> Floats:
        """The whole cells along X and Y by which the current has moved the water at a tick."""
        return np.rint(self._current * (tick * self._tick / self._drift_grid.cell))

    def _drift_grid_at(self, tick: int, time: float) -> Grid:
        """Where the samples of a tick are at a time. Each tick is moved back by whole cells."""
        x, y = self._current * time - self._drift_grid.cell * self._cells_drifted(tick)
        return replace(self._drift_grid, x0=self._drift_grid.x0 + x, y0=self._drift_grid.y0 + y)

    def _freshness_at(self, tick: int, time: float) -> Floats:
        """A tick's freshness on `grid`, where the current has carried it by `time`."""
        if not any(self._current):
            return self._freshness[tick]
        return resample(self._freshness[tick], self._drift_grid_at(tick, time), self.grid)


def _extend_upstream(grid: Grid, current: Floats, lifetime: float, tick: float) -> Grid:
    """`grid`, grown to where the foam that drifts onto it is born, within limits."""
    if not any(current):
        return grid
    limit = max(grid.shape)
    drift = np.clip(np.rint(current * lifetime / grid.cell), -limit, limit)
    margin = np.minimum(np.ceil(np.abs(current) * tick / grid.cell), limit) + 1
    x0, y0 = (grid.low - grid.cell * (np.maximum(drift, 0) + margin)).tolist()
    more_x, more_y = (np.abs(drift) + 2 * margin).astype(int).tolist()
    return Grid(x0, y0, grid.cell, grid.nx + more_x, grid.ny + more_y)


def _shift_cells(values: Floats, cells: Floats) -> Floats:
    """`values` moved by whole cells along X and Y, with zeros coming in."""
    if not cells.any():
        return values
    x, y = (int(count) for count in cells)
    moved = np.roll(values, (y, x), axis=(0, 1))
    moved[slice(y) if y >= 0 else slice(y, None)] = 0
    moved[:, slice(x) if x >= 0 else slice(x, None)] = 0
    return moved
