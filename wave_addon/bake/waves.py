"""The kinds of wave, and their sum."""

from collections.abc import Callable, Sequence

import numpy as np

from ..solvers.arrays import Floats
from ..solvers.layers import FOAM, Layer, Solver
from ..solvers.ocean.solver import OceanSolver
from ..solvers.wake.solver import WakeSolver
from .shot import Shot


def _wakes(shot: Shot) -> Solver:
    return WakeSolver(shot.water, shot.boats, shot.splashes, shot.terrains, shot.packets)


# One line a kind of wave: its solver, or None where the shot has none of it.
KINDS: list[Callable[[Shot], Solver | None]] = [
    lambda shot: OceanSolver(shot.water, shot.ocean) if shot.ocean else None,
    lambda shot: _wakes(shot) if shot.boats or shot.splashes else None,
]


class Waves:
    """Every solver of a shot, as one."""

    def __init__(self, shot: Shot) -> None:
        self.shot = shot
        self._solvers = [solver for kind in KINDS if (solver := kind(shot)) is not None]
        self.layers = tuple(layer for solver in self._solvers for layer in solver.layers)

    def fields_at(self, frame: int) -> tuple[Floats, ...]:
        """For each layer, (4, ny, nx)."""
        time = frame / self.shot.frames.rate
        return tuple(field for solver in self._solvers for field in solver.fields(time))


def displacement(layers: Sequence[Layer], fields: Sequence[Floats], x: Floats, y: Floats) -> Floats:
    """The layers' summed displacement (n, 3) of the points that rest at `x`, `y`."""
    total = np.zeros((3, len(x)), np.float32)
    for layer, field in zip(layers, fields, strict=True):
        total += layer.grid.sample(field[:FOAM], x, y, layer.repeats)
    return total.T
