"""What every solver hands to the bake: layers of displacement and foam."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from .arrays import Floats
from .grids import Grid

X, Y, Z, FOAM = range(4)  # the channels of a field
PROXY = "proxy"  # the role of a small copy of some layers summed, for the viewport


@dataclass(frozen=True)
class Layer:
    """One image sequence. Layers add up, each sampled at a point's rest position.

    A tile (`repeats`) has the period nx × cell. A patch holds its edge values beyond its grid,
    so one that is smaller than the water ends in zeros.
    """

    name: str
    grid: Grid
    repeats: bool = False
    # The channels that are stored: "RGB" has no foam, and "A" nothing but foam. "Y" is a grey map
    # for materials, which takes the foam's place in a field.
    channels: str = "RGBA"
    loops: bool = False  # whether the baked range plays over and over
    is_ocean: bool = False  # whether the artist can scale and calm it after baking
    # Too fine for the mesh, on which it would alias: the mesh outputs pass over it (`moves` is
    # False), and the material always shows its height as bump.
    is_fine: bool = False
    # Any other word marks a table, whose pixels are records for something other than the mesh.
    role: str = "surface"
    precise: bool = False  # stored as 32-bit floats, not as halves
    replaces: tuple[str, ...] = ()  # of a proxy: the names of the layers that it is the sum of

    @property
    def moves(self) -> bool:
        """Whether the layer displaces the mesh."""
        return self.role == "surface" and "RGB" in self.channels and not self.is_fine

    @property
    def foams(self) -> bool:
        """Whether the layer has foam."""
        return self.role == "surface" and "A" in self.channels


class Solver(Protocol):
    """Gives one kind of wave's layers at any time. Making one solves nothing, and is quick."""

    @property
    def layers(self) -> tuple[Layer, ...]: ...

    def fields(self, time: float) -> tuple[Floats, ...]:
        """For each layer, float32 (4, ny, nx): world XYZ displacement (m) and foam (0 to 1).

        Times (s) give the same bits in any order, but rising ones are fastest.
        """
        ...


@runtime_checkable
class Stepped(Protocol):
    """A solver that must work through all earlier times, so only one process can step it."""

    def checkpoint(self) -> Any:
        """The solver's state: tagged dataclasses, dicts, lists, tuples, arrays and scalars."""
        ...

    def restore(self, state: Any) -> None:
        """Go on from a checkpoint of the same shot."""
        ...


@runtime_checkable
class Relayed(Stepped, Protocol):
    """A stepped solver whose frames take longer to draw than to step to.

    One process steps, and any can draw a frame from the snapshot that it leaves.
    """

    def snapshot(self, time: float) -> Any:
        """Step to `time` (s), and return all that `fields` needs of it, as in a checkpoint."""
        ...

    def adopt(self, time: float, snapshot: Any) -> None:
        """Let `fields` draw `time` from this snapshot, and not step."""
        ...


def sample_displacement(
    layers: Sequence[Layer], fields: Sequence[Floats], x: Floats, y: Floats
) -> Floats:
    """The layers' summed displacement (n, 3) of the points that rest at `x`, `y`."""
    total = np.zeros((3, len(x)), np.float32)
    for layer, field in zip(layers, fields, strict=True):
        if layer.moves:
            total += layer.grid.sample(field[:FOAM], x, y, layer.repeats)
    return total.T
