"""The two passes in which a preview's shot is solved, each into a cache of its own.

The coarse pass has only what can be solved for any frame at once, on the widest cells that still
show it. The fine pass has the rest, on the preview's own cells.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...solvers.core.dispersion import GRAVITY
from ...solvers.core.grids import Grid
from ...solvers.core.layers import Layer
from ...solvers.core.water import Water
from ...solvers.floating.solver import MOTION
from ...solvers.wake.settings import Boat
from .. import blas
from ..formats import exr
from ..formats.cache import Cache
from ..kinds.cached_solver import CachedSolver
from ..kinds.kind import Kind
from ..kinds.ocean import OCEAN
from ..kinds.patches import hull_length
from ..kinds.proxies import proxy_field
from ..kinds.shore import TIDE
from ..kinds.wakes import WAKES
from ..run.stages import plan_stages
from ..shot import Shot
from ..shot_solver import ShotSolver

COARSE, FINE = "coarse", "fine"  # the passes, and their folders
MAX_BYTES = 1_000_000_000  # that a pass fills in, beyond the frames that are asked for
_MIN_CELLS = 8  # of the coarse pass, along a hull and along its main wave


class Pass:
    """Solves one pass of a shot into the folder `name` under `folder`, which must exist.

    The cache has only what the mesh and the floaters show. Off the horizon, a kind's layers are
    summed on the water's grid, so that a frame is a few small images.
    """

    @blas.one_thread()
    def __init__(self, shot: Shot, folder: Path, name: str) -> None:
        self._spin_up: Iterator[float] = iter(())
        self._stepped: list[Kind] = []
        water, coarse = shot.water, coarse_water(shot)
        if name == COARSE:
            water, self._solvers = coarse, _coarse_solvers(replace(shot, water=coarse))
        else:
            waves = ShotSolver(shot)
            repeated = _coarse_kinds(water) if coarse == water else ()
            self._solvers = {k: waves.solvers[k.name] for k in waves.kinds if k not in repeated}
            self._stepped = [each.kind for each in plan_stages(waves) if each.needs_stepping]
            self._spin_up = (done for kind in self._stepped for done in waves.spin_up(kind))
        self._layers = {
            kind: shown
            for kind, cached in self._solvers.items()
            if (shown := _shown_layers(kind.name, cached.layers, water))
        }
        self._stepped = [kind for kind in self._stepped if kind in self._layers]
        layers = tuple(layer for each in self._layers.values() for layer in each)
        self.cache = Cache(folder / name, shot.frames, layers)
        self.cache.folder.mkdir(exist_ok=True)
        self.cache.write_manifest()
        self._spare_frames = MAX_BYTES // max(sum(map(exr.file_size, layers)), 1)
        self._next_step = shot.frames.stored.start

    def solve(self, frame: int) -> Iterator[None]:
        """Write a frame, and before it all that the stepped kinds pass. Pauses often."""
        for kind in (each for each in self._layers if each not in self._stepped):
            self._write(kind, frame)
            yield
        if self._stepped:
            while next(self._spin_up, None) is not None:  # goes on where another call left it
                yield
            while self._next_step <= frame:
                self._fill_frame(self._next_step, is_wanted=self._next_step == frame)
                self._next_step += 1
                yield
            for kind in self._stepped:  # which does nothing, unless room was short on the way
                self._write(kind, frame)

    def fill(self, frame: int) -> Iterator[None]:
        """Write a frame, and then the others in the order that Play would want them."""
        yield from self.solve(frame)
        stored = self.cache.frames.stored
        for each in (*range(frame + 1, stored.stop), *range(stored.start, frame)):
            if self._spare_frames > 0:
                self._fill_frame(each, is_wanted=False)
                yield

    def _fill_frame(self, frame: int, is_wanted: bool) -> None:
        if is_wanted or self._spare_frames > 0:
            written = [self._write(kind, frame) for kind in self._layers]
            self._spare_frames -= any(written)

    def _write(self, kind: Kind, frame: int) -> bool:
        """Write those of a kind's images on a frame that are missing. Returns whether any were."""
        cached, cache = self._solvers[kind], self.cache
        missing = [each for each in self._layers[kind] if not cache.path(each, frame).exists()]
        for layer in missing:
            fields = cached.solve(frame / cache.frames.rate)
            if layer.replaces:
                cache.write(layer, frame, proxy_field(layer, cached.layers, fields))
            else:
                cache.write(layer, frame, fields[cached.layers.index(layer)])
        return bool(missing)


def coarse_water(shot: Shot) -> Water:
    """The water of the coarse pass: with cells twice as wide, if the wakes would still show."""
    water, grid = shot.water, shot.water.grid
    shortest = min((_shortest_length(boat, water) for boat in shot.boats), default=0.0)
    if water.finest or shot.splashes or shortest < _MIN_CELLS * 2 * grid.cell:
        return water
    return replace(water, grid=Grid.covering(grid.low, grid.high, 2 * grid.cell))


def needs_fine_pass(shot: Shot) -> bool:
    """Whether the shot may have waves or motion that no coarse pass shows."""
    has_surf = shot.terrains or shot.shore.swell_height
    return bool(has_surf or shot.floaters or shot.ripples or shot.rain)


def _shortest_length(boat: Boat, water: Water) -> float:
    """The lesser (m) of a hull's length and that of the wave which keeps its usual pace."""
    track = boat.track
    velocities = np.diff(track.positions[:, :2], axis=0) / np.diff(track.times)[:, None]
    speeds = np.hypot(*(velocities - water.current).T)
    moving = speeds[speeds > 0.1 * speeds.max(initial=0)]
    speed = float(np.median(moving)) if len(moving) else math.inf
    return min(hull_length(boat.hull), math.tau * speed**2 / GRAVITY)


def _coarse_kinds(water: Water) -> tuple[Kind, ...]:
    """Off the horizon the ocean is left out, as Blender sums that on the spot."""
    return (OCEAN, WAKES, TIDE) if water.finest else (WAKES, TIDE)


def _coarse_solvers(shot: Shot) -> dict[Kind, CachedSolver]:
    made = {kind: kind.make_solver(shot, {}) for kind in _coarse_kinds(shot.water)}
    return {kind: CachedSolver(solver) for kind, solver in made.items() if solver}


def _shown_layers(name: str, layers: Sequence[Layer], water: Water) -> list[Layer]:
    """The layers to store for the kind `name`, out of its own."""
    shown = [each for each in layers if each.role == MOTION]
    surfaces = [each for each in layers if each.moves or each.foams]
    for is_ocean in (True, False):
        group = [each for each in surfaces if each.is_ocean == is_ocean]
        size = sum(math.prod(each.grid.shape) for each in group)
        if water.finest or size <= math.prod(water.grid.shape):
            shown += group
        else:
            summed = Layer(
                f"{name}_sea" if is_ocean else name,
                water.grid,
                loops=group[0].loops,
                is_ocean=is_ocean,
                replaces=tuple(each.name for each in group),
            )
            shown.append(summed)
    return shown
