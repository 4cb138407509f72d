"""One unbroken run of a boat, with the scales that the two halves of its wake must agree on."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..dispersion import GRAVITY, angular_frequency, group_speed
from ..packets.drawing import finest_wavenumber
from ..water import Water
from .boat import BoatSettings
from .columns import Columns
from .track import Path

EDDY_VISCOSITY = 3e-4  # m²/s, in water that a hull has stirred
_RIPPLE = 2 * np.pi / 0.04  # rad/m; shorter waves run ahead of a hull by surface tension
_MOST_WAVES = 2500.0  # k U²/g; the cost of the young waves grows faster than this


@dataclass(frozen=True, eq=False)
class Source:
    water: Water
    columns: Columns
    path: Path
    settings: BoatSettings

    @cached_property
    def top_speed(self) -> float:
        """Of any part of the hull (m/s): the ends of a turning one outrun its middle."""
        ends = self.columns.centres[[self.columns.along.argmin(), self.columns.along.argmax()]]
        places = self.path.poses @ np.vstack([ends.T, [1, 1]])
        steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
        return float(steps.max() / (self.path.times[1] - self.path.times[0])) + 1e-6

    @cached_property
    def finest(self) -> float:
        """The wavenumber (rad/m) from which waves are left out."""
        affordable = _MOST_WAVES * GRAVITY / self.top_speed**2
        grid = finest_wavenumber(self.water.grid.cell)
        return min(grid, 2.5 / self.columns.spacing, affordable, _RIPPLE)

    @cached_property
    def longest(self) -> float:
        """The wavenumber (rad/m) below which the hull makes next to no waves."""
        return min(GRAVITY / self.top_speed**2 / 2, 1 / self.columns.length, self.finest / 4)

    def fading(self, k: Floats) -> Floats:
        """Loss of height (1/s) to the hull's turbulence, and to the artist's fade."""
        fade = math.log(2) / self.settings.fade_time if self.settings.use_fade else 0.0
        return 2 * EDDY_VISCOSITY * k * k + fade

    def ripening(self, k: Floats) -> Floats:
        """The pace (rad/s) at which young waves pass to packets.

        It is ω in deep water. Shallow waves hardly disperse, and need longer to take the form
        that packets describe.
        """
        k = (k**4 + self.longest**4) ** 0.25
        omega = angular_frequency(k, self.water.depth)
        return np.maximum(2 * (omega - k * group_speed(k, self.water.depth)), omega / 4)
