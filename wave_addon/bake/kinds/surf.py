"""The surf's solver, driven by a shot's ocean, boats and splash sources."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...solvers.bodies.track import Track, split_at_cuts
from ...solvers.core.arrays import Floats
from ...solvers.core.dispersion import GRAVITY
from ...solvers.core.grids import Grid
from ...solvers.core.layers import FOAM, Layer
from ...solvers.core.resample import resample
from ...solvers.core.water import Water
from ...solvers.ocean.sea_state import SeaState
from ...solvers.ocean.settings import Ocean
from ...solvers.ocean.solver import OceanSolver
from ...solvers.shore.incoming import IncomingWaves, LayerSum
from ...solvers.shore.solver import ShoreSolver
from ...solvers.wake.solver import WakeSolver
from ..shot import Shot
from .cached_solver import CachedSolver
from .patches import is_corrected_by_shore, shore_water
from .wakes import WakePatch

_WAKE_STEEPNESS = 0.03  # height over length, some way from the hull
_CUSP_SPEED = math.sqrt(2 / 3)  # the speed of a wake's highest waves over the boat's
_MAX_WAKE_LENGTH = 4.0  # hull lengths; a faster boat's longest waves are too low to count
_TYPICAL_WAKE = 2.5, 0.25  # period (s) and height (m), for an estimate
_MARGIN = 4  # cells round the shore's patch
_MIN_REACH = 25.0  # m; a wavelength that leaves room for the surf of wakes
_SURVEY_CELLS = 160  # cells along the water, in a rough survey
_MIN_WAVE_CELLS = 3  # cells of the mesh to a wavelength, for a wave to show


class SurfSolver:
    """The surf that the waves of the `others` make. Its layers correct those waves.

    The ocean and the wakes drive the surf. Any other kind is only taken off dry land. The drive
    is read `ahead` of the frame that is being solved, so it has a source of its own.
    """

    def __init__(self, shot: Shot, others: Sequence[CachedSolver]) -> None:
        sea, wakes, passive = None, [], []
        loop = shot.ocean.period if shot.ocean else None
        self._wakes = []
        self._open_sea: dict[Layer, Floats] = {}
        water = _coastal_water(shot)
        for other in others:
            waves = LayerSum(other.layers, other.fields)
            if shot.ocean and isinstance(other.solver, OceanSolver):
                corrected = [each for each in other.layers if each.moves]
                if shot.water.finest:
                    corrected = [
                        each for each in corrected if is_corrected_by_shore(each, water.grid.cell)
                    ]
                waves = LayerSum(corrected, other.fields)
                ahead = LayerSum(corrected, other.solver.elevations)
                sea = _incoming_sea(shot.ocean, shot.water, waves, ahead)
            elif not isinstance(other.solver, WakeSolver):
                passive.append(waves)
            # A patch that loops cannot correct a layer that does not.
            elif not loop and (shape := _wake_shape(shot, water.grid.cell)):
                lookahead = WakePatch(shot)  # packets cannot go back in time but by starting over
                ahead = LayerSum(lookahead.layers, lookahead.fields)
                wakes.append(IncomingWaves(waves, *shape, ahead=ahead))
                self._wakes.append(other)
        start = shot.frames.first_time
        if loop:
            start = shot.frames.start / shot.frames.rate
        terrains = shot.terrains if shot.shore.enabled else ()
        self.solver = ShoreSolver(water, terrains, shot.shore, start, sea, wakes, passive, loop)
        self.layers: tuple[Layer, ...] = self.solver.layers

    def spin_up(self) -> Iterator[float]:
        return self.solver.spin_up()

    def fields(self, time: float) -> tuple[Floats, ...]:
        """The shore's fields, less the wakes' foam, so that a breaking wake foams only once."""
        fields = self.solver.fields(time)
        for wakes in self._wakes if fields else ():
            grids = wakes.layers[0].grid, self.layers[0].grid
            wake_foam = resample(wakes.fields(time)[0][FOAM], *grids)
            np.maximum(fields[0][FOAM] - wake_foam, 0, out=fields[0][FOAM])
        return fields

    def checkpoint(self) -> Any:
        return self.solver.checkpoint()

    def restore(self, state: Any) -> None:
        self.solver.restore(state)

    def snapshot(self, time: float) -> Any:
        return self.solver.snapshot(time)

    def adopt(self, time: float, snapshot: Any) -> None:
        self.solver.adopt(time, snapshot)

    def covers(self, layer: Layer) -> bool:
        """Whether one of the ocean's layers is whitecaps that the shallows thin out."""
        is_foam_patch = layer.foams and not (layer.moves or layer.repeats)
        return is_foam_patch and self.solver.region is not None

    def remove_whitecaps(self, layer: Layer, field: Floats) -> Floats:
        """The ocean's foam `field`, less the whitecaps of waves that have broken as surf."""
        if layer not in self._open_sea:
            self._open_sea[layer] = 1 - self.solver.shallows(layer.grid)
        return field * self._open_sea[layer]


def estimate_surf(shot: Shot, has_wakes: bool) -> tuple[list[Layer], ShoreSolver]:
    """The shore's layers, and a solver to measure, from a rough survey and no animation."""
    grid, no_waves = _coastal_water(shot).grid, LayerSum((), lambda time: ())
    coarser = max(max(grid.shape) / _SURVEY_CELLS, 1)
    rough = replace(shot.water, grid=Grid.covering(grid.low, grid.high, grid.cell * coarser))
    sea = _incoming_sea(shot.ocean, shot.water, no_waves) if shot.ocean else None
    loop = shot.ocean.period if shot.ocean else None
    wakes = [IncomingWaves(no_waves, *_TYPICAL_WAKE)] if has_wakes and not loop else []
    terrains = shot.terrains if shot.shore.enabled else ()
    shore = ShoreSolver(rough, terrains, shot.shore, 0.0, sea, wakes, loop=loop)
    patches = [each for each in shore.layers if each.role == "surface"]
    refined = [replace(each, grid=_refine_patch(each.grid, grid)) for each in patches]
    return [*refined, *shore.layers[len(patches) :]], shore


def _coastal_water(shot: Shot) -> Water:
    """The water that the surf is solved on.

    On a sea to the horizon that is a patch round the terrain. With the shore's Simple Swell it is
    the whole water, since the shore's layer is then all that shows the swell.
    """
    if not shot.water.finest or shot.shore.swell_height:
        return shot.water
    sea = shot.ocean and _incoming_sea(shot.ocean, shot.water, LayerSum((), lambda time: ()))
    return shore_water(shot.water, shot.terrains, max(sea.length if sea else 0, _MIN_REACH))


def _refine_patch(rough: Grid, fine: Grid) -> Grid:
    """The patch that a `rough` one becomes on the `fine` cells, where its margin is narrower."""
    spare = _MARGIN * (rough.cell - fine.cell)
    west, south = (a + spare * (a > b) for a, b in zip(rough.low, fine.low, strict=True))
    east, north = (min(a - spare * (a < b), b) for a, b in zip(rough.high, fine.high, strict=True))
    return Grid.covering((west, south), (east, north), fine.cell)


def _incoming_sea(
    ocean: Ocean, water: Water, waves: LayerSum, ahead: LayerSum | None = None
) -> IncomingWaves | None:
    """The ocean as it drives the surf, or None for a flat calm.

    It is sized for the roughest that the sea gets, by the higher of its wind waves and its swell.
    """
    seas = (
        SeaState(settings, water.depth) for settings in sorted(ocean.distinct_settings, key=repr)
    )
    sea = max(seas, key=SeaState.significant_height)
    if not sea.peak_periods:
        return None
    height = sea.significant_height()
    period = sea.peak_periods[-1 if 2 * sea.settings.swell_height**2 > height**2 else 0]
    return IncomingWaves(waves, period, height, sea.settings.choppiness, ahead)


def _wake_shape(shot: Shot, cell: float) -> tuple[float, float] | None:
    """Roughly the period (s) and height (m) of the longest waves of the boats and splashes."""
    waves = []  # length and height
    for boat in shot.boats:
        speed = _CUSP_SPEED * _top_speed(boat.track, shot.water.current)
        size = boat.hull.size
        length = min(2 * math.pi * speed**2 / GRAVITY, _MAX_WAKE_LENGTH * size)
        waves.append((length, _WAKE_STEEPNESS * min(length, size) * boat.settings.strength))
    for splash in shot.splashes:
        if splash.settings.kind == "CONTACT":
            size = splash.hull.size
            waves.append((2 * size, 2 * size * _WAKE_STEEPNESS * splash.settings.strength))
        else:
            waves.append((splash.settings.longest, splash.settings.height))
    length, height = max((wave for wave in waves if wave[1] > 0), default=(0.0, 0.0))
    if length < _MIN_WAVE_CELLS * cell:
        return None
    return math.sqrt(2 * math.pi * length / GRAVITY), height


def _top_speed(track: Track, current: tuple[float, float]) -> float:
    """A body's highest speed (m/s) through the water, leaving out cuts."""
    speeds = (
        np.diff(part.positions[:, :2], axis=0) / np.diff(part.times)[:, None] - current
        for part in split_at_cuts(track)
    )
    return max(float(np.linalg.norm(each, axis=1).max(initial=0)) for each in speeds)
