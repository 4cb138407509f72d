"""The shore as one patch."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..grids import Grid
from ..layers import FOAM, Layer, Z
from ..terrain import Terrain, survey
from ..water import Water
from .coast import Coast
from .incoming import Incoming, Layered, Swell, Waves
from .region import cropped, extent, find_region
from .settings import ShoreSettings
from .surf import Moment, Surf
from .surface import Surface

_LEAD = 0.25  # s before the start from which a replay begins, for motion blur's sake
_SETTLING = 3  # periods in which bores sharpen and foam gathers
_COARSEST = 24  # cells to a wavelength, below which bores are lost


class ShoreSolver:
    """Surf on `terrains`, already running at `start` (s).

    `sea` knows nothing of the terrain, and is taken over where it would feel it. `wakes` find
    their own way to a beach, and are taken over there. `riders`, such as rain, only die out on
    dry ground. Between them they must hold every other layer that displaces the water.
    """

    def __init__(
        self,
        water: Water,
        terrains: Sequence[Terrain],
        settings: ShoreSettings,
        start: float = 0.0,
        sea: Incoming | None = None,
        wakes: Sequence[Incoming] = (),
        riders: Sequence[Waves] = (),
    ) -> None:
        if water.depth + settings.tide <= 0:
            raise ValueError(
                f"A tide of {settings.tide:g} m drains water that is {water.depth:g} m deep. "
                "Raise the tide or the depth"
            )
        self._water, self._terrains, self._settings, self._start = water, terrains, settings, start
        self._swell = None
        if sea is None and settings.swell_height > 0:
            shape = settings.swell_height, settings.swell_period, settings.swell_direction
            self._swell = Swell(*shape, water.depth)
            sea = Incoming(self._swell, settings.swell_period, settings.swell_height)
        self._sea, self._wakes, self._riders = sea, wakes, riders
        self._leading = sea or max(wakes, key=lambda wake: wake.period, default=_calm(water.grid))
        self._seabed = survey(terrains, water.grid, water.depth, settings.tide)
        depth = water.depth + settings.tide
        self.region = None
        if terrains:
            self.region = find_region(self._seabed, depth, self._leading, settings.detail)
        self._window = self._find_window()
        self._grid = cropped(water.grid, *self._window)
        shows = self.region or self._swell or settings.tide
        self.layers = (Layer("shore", self._grid),) if shows else ()
        self._running: tuple[Surf, Surf] | None = None  # at the start, and at the latest time

    @property
    def warnings(self) -> list[str]:
        """Why there is no surf, or poor surf, for the artist."""
        if self.region is None:
            return [_why_no_surf(each, self._water.grid, self._settings) for each in self._terrains]
        cells = self._leading.length / self.region.grid.cell
        if cells < _COARSEST and self._leading.height:
            return [
                f"The coast is long for waves of {self._leading.length:.2g} m, so they will fade "
                "out instead of breaking. Raise the shore's Detail, or make the water smaller"
            ]
        return []

    def fields(self, time: float) -> tuple[Floats, ...]:
        if not self.layers:
            return ()
        if self.region is None:
            field = np.zeros((4, *self._grid.shape), np.float32)
        else:
            field = self._surface.field(self._moment(time), time)
        if self._swell is not None:
            field[:FOAM] += self._swell.displacement(self._grid, time)
        field[Z] += self._settings.tide
        return (field,)

    def wetness(self, time: float) -> Floats:
        """Float32 (ny, nx) on the layer's grid: 1 under water, falling to 0 as the ground dries."""
        if self.region is None:
            return np.ones(self._grid.shape, np.float32)
        return self._surface.wetness(self._moment(time))

    def _find_window(self) -> tuple[slice, slice]:
        """The samples of the water's own grid that the patch covers, so that it cancels exactly."""
        bounds = self._water.grid
        if self._swell is not None:
            return slice(0, bounds.ny), slice(0, bounds.nx)
        if self.region is None:
            return slice(0, 2), slice(0, 2)
        (west, south), (east, north) = self.region.grid.low, self.region.grid.high
        rows = (bounds.ys >= south) & (bounds.ys <= north)
        columns = (bounds.xs >= west) & (bounds.xs <= east)
        return extent(rows[:, None] & columns | (self._seabed.distance <= 0), 1)

    @cached_property
    def _coast(self) -> Coast:
        return self._map_coast(self._settings.detail)

    def _map_coast(self, detail: float) -> Coast:
        depth, tide = self._water.depth, self._settings.tide
        region = find_region(self._seabed, depth + tide, self._leading, detail)
        assert region is not None
        return Coast(region, survey(self._terrains, region.surveyed, depth, tide), self._leading)

    @cached_property
    def _surface(self) -> Surface:
        ground, distance = self._seabed.height[self._window], self._seabed.distance[self._window]
        others = self._sea, self._wakes, self._riders
        return Surface(self._coast, self._grid, ground, distance, *others)

    def _moment(self, time: float) -> Moment:
        if self._running is None:
            saved = self._new_surf()
            saved.at(self._start - _LEAD)
            self._running = saved, copy.deepcopy(saved)
        saved, surf = self._running
        if surf.has_passed(time):
            surf = self._new_surf() if saved.has_passed(time) else copy.deepcopy(saved)
            self._running = saved, surf
        return surf.at(time)

    def _new_surf(self) -> Surf:
        """Waves make the long trip to the shore on coarse cells, at an eighth of the cost."""
        settings, depth = self._settings, self._water.depth
        settling = _SETTLING * self._leading.period
        begin = self._start - settling
        surf = Surf(self._coast, settings, begin, self._sea, self._wakes, depth)
        if self._sea is not None:
            coarse = self._map_coast(settings.detail / 2)
            begin -= coarse.crossing_time() + settling
            surf.take_over(Surf(coarse, settings, begin, self._sea, (), depth))
        return surf


def _calm(bounds: Grid) -> Incoming:
    """No waves, with a length that gives still water the mesh's own cells."""
    return Incoming(Layered((), lambda time: ()), math.sqrt(42 * bounds.cell), 0.0)


def _why_no_surf(terrain: Terrain, bounds: Grid, settings: ShoreSettings) -> str:
    low, high = terrain.triangles.min(axis=(0, 1)), terrain.triangles.max(axis=(0, 1))
    if (high[:2] < bounds.low).any() or (low[:2] > bounds.high).any():
        cause = "lies beside the water. Move it, or make the water larger"
    elif low[2] > settings.tide:
        cause = "is wholly above the water. Lower it, or raise the tide"
    elif high[2] < settings.tide:
        cause = "is too deep for the waves to feel. Raise it, or lower the tide"
    else:
        cause = "does not meet the surface within the water's bounds. Move it, or enlarge the water"
    return f'Terrain "{terrain.name}" makes no surf: it {cause}'
