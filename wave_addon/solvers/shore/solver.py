"""The shore as layers: a patch of surf, a map of wet ground, and two maps of the flow."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.filters import binomial_blur
from ..core.grids import Grid, crop_grid
from ..core.layers import FOAM, Layer
from ..core.resample import resample
from ..core.water import Water
from ..terrain.seabed import seabed_under, survey
from ..terrain.settings import Terrain
from .domain import SurfDomain
from .history import SurfHistory
from .incoming import IncomingWaves, LayerSum, Swell, WaveField
from .region import bounding_slices, find_region, has_beach
from .settings import ShoreSettings
from .surf import SurfSnapshot, film_depth
from .surface import CorrectionPatch

SURF, WETNESS, CARRY, WASH = "shore", "wetness", "carry", "wash"  # the layers' names
_CARRY_CELLS = 2  # cells of the flow to one of the CARRY and WASH layers
_MIN_CELLS_PER_WAVE = 24  # cells to a wavelength, below which bores are lost


class ShoreSolver:
    """The solver for surf on `terrains`.

    The surf is already running at `start` (s), and repeats after `loop` (s) if that is given.

    `sea` knows nothing of the terrain, and is taken over where it would feel it. `wakes` find their
    own way to a beach, and are taken over there. `passive_waves` make no surf, and are only taken
    off dry ground. A layer that is in none of the three has to keep off the land by itself.

    `dominant` is the waves that size the grid: the sea, or else the wake with the longest period.
    `region` is None where there is no surf to simulate.
    """

    def __init__(
        self,
        water: Water,
        terrains: Sequence[Terrain],
        settings: ShoreSettings,
        start: float = 0.0,
        sea: IncomingWaves | None = None,
        wakes: Sequence[IncomingWaves] = (),
        passive_waves: Sequence[WaveField] = (),
        loop: float | None = None,
    ) -> None:
        self._water, self._terrains, self._settings = water, terrains, settings
        self._start, self._loop = start, loop
        # Scaled along with the sea that it corrects, the patch still cancels it on land.
        layer = partial(Layer, loops=bool(loop), is_ocean=sea is not None)
        self._adopted: tuple[float, Floats] = math.nan, np.zeros(0)
        self._swell = None
        if sea is None and settings.swell_height > 0:
            shape = settings.swell_height, settings.swell_period, settings.swell_direction
            self._swell = Swell(*shape, water.depth)
            sea = IncomingWaves(self._swell, settings.swell_period, settings.swell_height)
        self._sea, self._wakes, self._passive_waves = sea, wakes, passive_waves
        self.dominant = sea or max(
            wakes, key=lambda wake: wake.period, default=_calm_waves(water.grid)
        )
        self._seabed = seabed_under(water, terrains)
        self.region = None
        if terrains and (
            sea or passive_waves or any(has_beach(self._seabed, each) for each in wakes)
        ):
            self.region = find_region(self._seabed, water.depth, self.dominant, settings.detail)
        self._window = self._find_window()
        self._grid = crop_grid(water.grid, *self._window)
        self.layers: tuple[Layer, ...] = ()
        if self.region or self._swell:
            self.layers += (layer(SURF, self._grid),)
        if self.region:
            self.layers += (layer(WETNESS, self._grid, channels="Y", is_ocean=False),)
            flow_grid = self.region.grid
            coarse = Grid.covering(flow_grid.low, flow_grid.high, _CARRY_CELLS * flow_grid.cell)
            self.layers += tuple(layer(n, coarse, channels="RGB", role=n) for n in (CARRY, WASH))

    @property
    def cell_count(self) -> int:
        """The number of cells that are simulated."""
        return math.prod(self.region.grid.shape) if self.region else 0

    @property
    def is_coarse(self) -> bool:
        """Whether the coast is so long that its cells are too wide to carry bores."""
        if self.region is None or not self.dominant.height:
            return False
        return self.dominant.length < _MIN_CELLS_PER_WAVE * self.region.grid.cell

    def spin_up(self) -> Iterator[float]:
        """Do the long work before the first frame, in short steps. Yields the fraction done."""
        if self.region:
            yield from self._history.spin_up()

    def fields(self, time: float) -> tuple[Floats, ...]:
        """One (4, ny, nx) array for each layer, at `time` (s).

        SURF is the correction to the other layers, with the surf's foam. WETNESS is 1 under water,
        and falls to 0 as the ground dries.

        CARRY moves the foam texture. It holds how far the flow has taken the water along X and Y
        (m), and the share of that which the mesh does not follow, as it stands still in the
        shallows. WASH is the same for floaters, which must feel the flow unsmoothed.
        """
        fields = [np.zeros((4, *layer.grid.shape), np.float32) for layer in self.layers]
        if self.region:
            snapshot = SurfSnapshot(*self.snapshot(time))
            fields[0] = self._patch.field(snapshot, time)
            fields[1][FOAM] = self._patch.wetness(snapshot)
            fields[2][:FOAM] = *self._smooth_displacement(snapshot), self._unfollowed_share
            displacements = np.stack([snapshot.displacement_x, snapshot.displacement_y])
            fields[3][:FOAM] = (
                *resample(displacements, self._domain.grid, self.layers[3].grid),
                self._unfollowed_share,
            )
        if self._swell is not None:
            fields[0][:FOAM] += self._swell.displacement(self._grid, time)
        return tuple(fields)

    def checkpoint(self) -> Any:
        return self._history.checkpoint() if self.region else None

    def restore(self, state: Any) -> None:
        if self.region:
            self._history.restore(state)

    def snapshot(self, time: float) -> Floats:
        """The maps of a SurfSnapshot at `time` (s), stacked; none where there is no surf."""
        if time == self._adopted[0]:
            return self._adopted[1]
        return np.array(self._history.at(time) if self.region else ())

    def adopt(self, time: float, snapshot: Floats) -> None:
        self._adopted = time, snapshot

    def shallows(self, grid: Grid) -> Floats:
        """A map on `grid`: 1 where the surf alone decides what breaks, and 0 in the open sea."""
        if self.region is None:
            return np.zeros(grid.shape, np.float32)
        return resample(self._patch.shallows, self._grid, grid)

    def _smooth_displacement(self, snapshot: SurfSnapshot) -> list[Floats]:
        """The flow's displacement along X and Y (m), for the foam texture.

        It is blurred over wet cells, so that the texture does not wind into rings round a rock.
        """
        wet = (snapshot.depth > film_depth(self._domain.grid.cell)).astype(np.float32)
        share, *displacements = (
            binomial_blur(
                resample(binomial_blur(wet * each), self._domain.grid, self.layers[2].grid), 3
            )
            for each in (1, snapshot.displacement_x, snapshot.displacement_y)
        )
        return [displacement / (share + 0.02) for displacement in displacements]

    def _find_window(self) -> tuple[slice, slice]:
        """The rows and columns of the water's grid that the patch covers.

        The patch shares the water's own samples so that it cancels the other layers exactly.
        """
        bounds = self._water.grid
        if self._swell is not None or self.region is None:
            return slice(0, bounds.ny), slice(0, bounds.nx)
        (west, south), (east, north) = self.region.grid.low, self.region.grid.high
        rows = (bounds.ys >= south) & (bounds.ys <= north)
        columns = (bounds.xs >= west) & (bounds.xs <= east)
        return bounding_slices(rows[:, None] & columns | (self._seabed.distance <= 0), 1)

    @cached_property
    def _domain(self) -> SurfDomain:
        return self._build_domain(self._settings.detail)

    def _build_domain(self, detail: float) -> SurfDomain:
        depth = self._water.depth
        region = find_region(self._seabed, depth, self.dominant, detail)
        assert region is not None
        return SurfDomain(region, survey(self._terrains, region.inner_grid, depth), self.dominant)

    @cached_property
    def _patch(self) -> CorrectionPatch:
        ground, distance = self._seabed.height[self._window], self._seabed.distance[self._window]
        others = self._sea, self._wakes, self._passive_waves
        return CorrectionPatch(self._domain, self._grid, ground, distance, *others)

    @cached_property
    def _unfollowed_share(self) -> Floats:
        return self.shallows(self.layers[2].grid)

    @cached_property
    def _history(self) -> SurfHistory:
        make_coarse_domain = partial(self._build_domain, self._settings.detail / 2)
        wakes = [wake for wake in self._wakes if self._domain.is_handed_over(wake)]
        drive = self._sea, wakes, self._water.depth, self._loop
        return SurfHistory(self._domain, make_coarse_domain, self._settings, self._start, *drive)


def has_surf(layers: Iterable[Layer]) -> bool:
    """Whether the layers hold an ocean's surf, which would rise out of the land if scaled up."""
    return any(layer.name == SURF and layer.is_ocean for layer in layers)


def _calm_waves(bounds: Grid) -> IncomingWaves:
    """Waves of no height, with a length that gives still water the mesh's own cells."""
    return IncomingWaves(LayerSum((), lambda time: ()), math.sqrt(42 * bounds.cell), 0.0)
