"""Split packets whose cells have grown too large for one Gaussian to cover.

Spreading rays widen a cell, and dispersion lengthens it; one rule serves both (Jeschke and Wojtan
2017, §4.3). Group speed is least at one wavelength, so a cell that spans it does not lengthen. It
is split all the same, for a cell's size counts its range of wavenumbers too.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, single
from .state import WIDTH, Packets, rotated

# Gaussians this many σ apart add up to a level sum within 3%.
WIDEST_CELL = 2.2

RoomTest = Callable[[Packets, Floats], Bools]


def cell_size(span: Floats, fan: Floats, k: Floats) -> Floats:
    """Length of a cell's side in units of a Gaussian, in position and wave vector together."""
    variance = (WIDTH / k) ** 2
    return np.sqrt(
        (span[0] ** 2 + span[1] ** 2) / variance + (fan[0] ** 2 + fan[1] ** 2) * variance
    )


def split(packets: Packets, has_room: RoomTest, rounds: int = 3) -> list[Packets]:
    """Give the parts of each wide packet, with its energy and phase, and make it a phantom."""
    sizes = cell_size(packets.span.swapaxes(0, 1), packets.fan.swapaxes(0, 1), packets.wavenumber)
    wide = (np.maximum(*sizes) * packets.fate > WIDEST_CELL) & (packets.age > 0)
    halves = []
    for label in range(2):
        which = np.flatnonzero(wide & ((sizes[1] > sizes[0]) == bool(label)))
        if len(which):
            parents = packets.picked(which)
            which = which[has_room(parents, parents.span[label] / 3)]
            halves.append(_halves(packets.picked(np.tile(which, 2)), label))
            packets.fate[which] = 0
    if not any(halves):
        return []
    parts = Packets.joined(halves)
    smaller = split(parts, has_room, rounds - 1) if rounds > 1 else []
    return [parts.picked(parts.fate > 0), *smaller] if smaller else [parts]


def _halves(twice: Packets, label: int) -> Packets:
    """Each half lies on the arc that the parent's crest follows, and faces along its radius."""
    side = np.repeat(single([-0.25, 0.25]), len(twice) // 2)
    k, (kx, ky), fan = twice.wavenumber, twice.wave, twice.fan[label] * side
    growth = np.exp(np.clip((kx * fan[0] + ky * fan[1]) / (k * k), -0.5, 0.5))
    angle = np.clip((kx * fan[1] - ky * fan[0]) / (k * k), -0.8, 0.8)
    shift = twice.span[label] * side
    twice.phase += (twice.wave * shift).sum(axis=0) * np.sqrt(growth)
    twice.position += rotated(shift, angle / 2)
    twice.wave *= growth
    twice.rotate(angle)
    twice.frequency *= np.exp(np.clip(twice.detune[label] * side / twice.frequency, -0.5, 0.5))
    for across_cell in (twice.span[label], twice.fan[label], twice.detune[label]):
        across_cell /= 2
    twice.weight *= np.sqrt(0.5)
    twice.shown = 0
    twice.follow_branch()
    return twice
