"""The wakes of all boats, as one layer."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..breaking import break_waves
from ..layers import FOAM, Layer
from ..packets.open_water import OpenWater
from ..packets.swarm import Swarm
from ..pyramid import Pyramid
from ..water import Water
from .boat import Boat
from .columns import wet_columns
from .kelvin import kelvin_emitters
from .source import Source
from .track import Path, between_cuts
from .young import Octave, octave_count, young_octaves

_LEAST_LEAD, _MOST_LEAD = 120.0, 600.0  # s


def is_afloat(boat: Boat) -> bool:
    """Whether the hull displaces any water, anywhere along its track."""
    return wet_columns(boat.hull, boat.track, cell=np.inf) is not None


class WakeSolver:
    def __init__(self, water: Water, boats: Sequence[Boat]) -> None:
        self.layers = (Layer("wakes", water.grid),)
        self._water, self._boats = water, boats

    def fields(self, time: float) -> tuple[Floats, ...]:
        pyramid = Pyramid(self._water.grid, max(map(octave_count, self._sources), default=0) + 2)
        for octave in self._octaves:
            octave.draw(time, pyramid)
        self._swarm.draw(time, pyramid)
        break_waves(pyramid)
        field = pyramid.collapse()
        np.minimum(np.maximum(field[FOAM], 0, out=field[FOAM]), 1, out=field[FOAM])
        return (field,)

    @cached_property
    def _sources(self) -> list[Source]:
        return [source for boat in self._boats for source in _runs(boat, self._water)]

    @cached_property
    def _octaves(self) -> list[Octave]:
        return [octave for source in self._sources for octave in young_octaves(source)]

    @cached_property
    def _swarm(self) -> Swarm:
        horizon = max((boat.track.times[-1] for boat in self._boats), default=0.0)
        emitters = [each for source in self._sources for each in kelvin_emitters(source, horizon)]
        return Swarm(self._water.grid, OpenWater(self._water.depth, self._water.current), emitters)


def _runs(boat: Boat, water: Water) -> list[Source]:
    columns = wet_columns(boat.hull, boat.track, water.grid.cell)
    if columns is None:
        return []
    lead = _lead(boat, water) if boat.settings.under_way else 0.0
    paths = [
        Path(part, water.current, 0.0 if index else lead)
        for index, part in enumerate(between_cuts(boat.track))
    ]
    return [Source(water, columns, path, boat.settings) for path in paths if path.end > path.start]


def _lead(boat: Boat, water: Water) -> float:
    """How long (s) a boat under way has been going: enough for its wake to span the water."""
    times, places = boat.track.times[:2], boat.track.positions[:2, :2]
    velocity = (places[-1] - places[0]) / max(times[-1] - times[0], 1e-6) - water.current
    if np.hypot(*velocity) < 0.25:  # m/s; no wave is this slow
        return 0.0
    across = np.hypot(*np.subtract(water.grid.high, water.grid.low))
    return float(min(_LEAST_LEAD + round(2 * across / np.hypot(*velocity)), _MOST_LEAD))
