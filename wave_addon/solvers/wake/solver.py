"""The waves of all boats and splashes, as one layer."""

import math
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from ..core.arrays import Floats
from ..core.dispersion import GRAVITY, angular_frequency
from ..core.layers import Layer
from ..core.pyramid import top_wavenumber
from ..core.regions import dilate
from ..core.water import Water
from ..packets.canvas import Canvas
from ..packets.key_frames import KeyFrames, key_interval
from ..packets.occlusion import WallOcclusion
from ..packets.settings import PacketSettings
from ..packets.system import PacketEmitter, PacketSystem
from ..packets.uniform_depth import UniformDepthMedium
from ..packets.variable_depth import VariableDepthMedium
from ..splash.emitters import make_contact_emitters, make_splash_emitters
from ..splash.settings import Splash
from ..terrain.seabed import Seabed, seabed_under
from ..terrain.settings import Terrain
from .columns import wet_columns
from .hull_foam import HullFoam
from .kelvin import kelvin_emitters
from .near_field import NearFieldOctave, near_field_octaves
from .runs import BoatRun, split_into_runs
from .settings import Boat

WAKE_LAYER = "wakes"  # the name of the layer
_DEFAULT_SETTINGS = PacketSettings()


def is_afloat(boat: Boat) -> bool:
    """Whether the hull displaces any water, anywhere along its track."""
    return wet_columns(boat.hull, boat.track, cell=np.inf) is not None


class WakeSolver:
    """Solves the layer "wakes": near fields, packets and foam, among any terrain.

    Nothing is worked out until it is first needed, and times may come in any order. With the
    `frames` that will be asked for, as their rate (1/s) and number, packets may be drawn on fewer.
    """

    def __init__(
        self,
        water: Water,
        boats: Sequence[Boat],
        splashes: Sequence[Splash] = (),
        terrains: Sequence[Terrain] = (),
        settings: PacketSettings = _DEFAULT_SETTINGS,
        frames: tuple[float, int] = (0.0, 0),
    ) -> None:
        self.layers = (Layer(WAKE_LAYER, water.grid),)
        self._water, self._boats, self._splashes = water, boats, splashes
        self._terrains, self._settings, self._frames = terrains, settings, frames

    def fields(self, time: float) -> tuple[Floats, ...]:
        """The layer's X, Y, Z and foam at `time` (s), as one array (4, ny, nx)."""
        if self._key_frames:
            canvas = self._make_canvas()
            self._key_frames.draw(time, canvas)
        else:
            canvas = self._draw_packets(time)
        for octave in self._octaves:
            octave.draw(time, canvas)
        self.packet_system.foam.draw(time, canvas.open)
        for hull_foam in self._hull_foams:
            hull_foam.draw(time, canvas.open)
        field = canvas.finish()
        if self._reachable is not None:
            field *= self._reachable
        return (field,)

    @cached_property
    def packet_system(self) -> PacketSystem:
        """The packets of every boat and splash."""
        water = self._water
        end_time = max((boat.track.times[-1] for boat in self._boats), default=0.0)
        emitters = [each for run in self._runs for each in kelvin_emitters(run, end_time)]
        medium = self._terrain_medium or UniformDepthMedium(
            water.depth, water.current, water.grid.cell
        )
        budget = self._settings.packet_budget
        return PacketSystem(water.grid, medium, [*emitters, *self._splash_emitters], budget)

    def _make_canvas(self) -> Canvas:
        shores = self._terrain_medium.shores if self._terrain_medium else None
        return Canvas(self._water.grid, self._levels, shores, self._occlusion)

    def _draw_packets(self, time: float) -> Canvas:
        canvas = self._make_canvas()
        for packets in self.packet_system.blocks_at(time):
            canvas.draw(packets)
        return canvas

    @cached_property
    def _key_frames(self) -> KeyFrames | None:
        """None where they would not pay, or where a splash's sudden start would show early."""
        if self._splash_emitters or not self._runs:
            return None
        interval = key_interval(self._top_frequency(0), *self._frames)
        frequencies = cache(self._top_frequency)
        return KeyFrames(self._draw_packets, interval, frequencies) if interval else None

    def _top_frequency(self, level: int) -> float:
        """The fastest (rad/s) that the boats' packets on a level change at one place.

        That is by their waves, which a current carries past, or by their fading in behind a hull.
        """
        current, rates = math.hypot(*self._water.current), []
        for run in self._runs:
            k = np.array(min(run.max_wavenumber, top_wavenumber(self._water.grid.cell, level)))
            rates += [angular_frequency(k, math.inf) + k * current, run.handover_rate(k) / 2]
        return float(max(rates))

    @cached_property
    def _splash_emitters(self) -> list[PacketEmitter]:
        """Those of the splash sources, and of hulls that enter or leave the water."""
        water, depth_at = self._water, self._depth_at
        emitters: list[PacketEmitter] = []
        for boat in self._boats:
            strength = boat.settings.strength
            emitters += make_contact_emitters(boat.hull, boat.track, strength, water, depth_at)
        for splash in self._splashes:
            emitters += make_splash_emitters(splash, water, depth_at)
        return emitters

    @cached_property
    def _runs(self) -> list[BoatRun]:
        return [
            run
            for boat in self._boats
            for run in split_into_runs(boat, self._water, self._depth_at)
        ]

    @cached_property
    def _octaves(self) -> list[NearFieldOctave]:
        return [octave for run in self._runs for octave in near_field_octaves(run)]

    @cached_property
    def _hull_foams(self) -> list[HullFoam]:
        return [HullFoam(run) for run in self._runs]

    @cached_property
    def _levels(self) -> int:
        """The pyramid's levels: enough for a wave as long as the water, and each boat's longest."""
        needed = max((octave.level + 1 for octave in self._octaves), default=1)
        return max(needed, max(self._water.grid.shape).bit_length() - 3)

    @cached_property
    def _seabed(self) -> Seabed | None:
        water = self._water
        return seabed_under(water, self._terrains) if self._terrains else None

    @cached_property
    def _terrain_medium(self) -> VariableDepthMedium | None:
        """The medium over the terrain, or None if there is no terrain."""
        if not self._seabed:
            return None
        return VariableDepthMedium(self._seabed, self._terrains, self._water.current)

    @cached_property
    def _occlusion(self) -> WallOcclusion | None:
        if not (self._seabed and self._terrain_medium and self._terrain_medium.shores):
            return None
        wavelengths = [2 * np.pi * run.top_speed**2 / GRAVITY for run in self._runs]
        wavelengths += [splash.settings.longest for splash in self._splashes]
        reach = 2.5 * max(wavelengths, default=0.0)
        return WallOcclusion(self._seabed, self._terrain_medium.shores, reach)

    @cached_property
    def _reachable(self) -> Floats | None:
        """1 on each body of water that a source can stir, its rim and its piles; 0 elsewhere."""
        if not (self._seabed and self._terrain_medium and self._terrain_medium.shores):
            return None
        basin, grid = self._seabed.basin, self._water.grid
        tracks = [boat.track for boat in self._boats] + [each.track for each in self._splashes]
        positions = np.concatenate(
            [np.zeros((0, 2)), *(track.positions[:, :2] for track in tracks)]
        )
        visited = basin.take(self._terrain_medium.shores.sample_at((positions - grid.low).T))
        for splash in self._splashes:
            if splash.settings.kind == "TRAIN":
                visited = np.arange(basin.max() + 1)  # its crests may span several
        stirred = np.isin(basin, visited[visited > 0])
        return (stirred | (dilate(stirred, 2) & (basin == 0))).astype(np.float32)

    def _depth_at(self, points: Floats) -> Floats:
        """The depth (m) at world points (2, n)."""
        if not self._seabed:
            return np.full(points.shape[1], self._water.depth)
        return np.maximum(-self._water.grid.sample(self._seabed.height, *points), 0).astype(float)
