"""The kinds of wave, and their sum."""

from collections.abc import Callable, Generator, Sequence

import numpy as np

from ..solvers.arrays import Floats
from ..solvers.layers import FOAM, Layer, Solver
from ..solvers.ocean.solver import OceanSolver
from ..solvers.shore.tide import Tide
from .shot import Shot
from .surf import Remembered, Shore, wake_solver

# One line a kind of wave: its solver, or None where the shot has none of it.
KINDS: list[Callable[[Shot], Solver | None]] = [
    lambda shot: OceanSolver(shot.water, shot.ocean) if shot.ocean else None,
    lambda shot: wake_solver(shot) if shot.boats or shot.splashes else None,
]


class Waves:
    """Every solver of a shot, as one. The shore comes after the kinds of wave, which drive it."""

    def __init__(self, shot: Shot) -> None:
        self.shot = shot
        kinds = [Remembered(solver) for kind in KINDS if (solver := kind(shot)) is not None]
        self.shore = Shore(shot, kinds) if shot.terrains or shot.shore.swell_height else None
        self._solvers: list[Solver] = [*kinds, self.shore] if self.shore else [*kinds]
        if shot.shore.tide:
            self._solvers.append(Tide(shot.shore.tide, bool(shot.ocean and shot.ocean.period)))
        self.layers = tuple(layer for solver in self._solvers for layer in solver.layers)

    def spin_up(self) -> Generator[float, None, None]:
        """The long work before the first frame, in short steps. Yields the part done."""
        if self.shore:
            yield from self.shore.spin_up()

    def fields_at(self, frame: int) -> tuple[Floats, ...]:
        """For each layer, (4, ny, nx)."""
        time = frame / self.shot.frames.rate
        fields = (field for solver in self._solvers for field in solver.fields(time))
        return tuple(map(self.shore.cleared, self.layers, fields) if self.shore else fields)


def displacement(layers: Sequence[Layer], fields: Sequence[Floats], x: Floats, y: Floats) -> Floats:
    """The layers' summed displacement (n, 3) of the points that rest at `x`, `y`."""
    total = np.zeros((3, len(x)), np.float32)
    for layer, field in zip(layers, fields, strict=True):
        if layer.moves:
            total += layer.grid.sample(field[:FOAM], x, y, layer.repeats)
    return total.T
