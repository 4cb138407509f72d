"""Split packets whose cells have grown too large for one Gaussian to cover."""

import numpy as np

from ..arrays import Floats
from .state import WIDTH, Packets

# Gaussians this many σ apart add up to a level sum within 3%.
WIDEST_CELL = 2.2


def cell_size(span: Floats, fan: Floats, k: Floats) -> Floats:
    """Length of a cell's side in units of a Gaussian, in position and wave vector together."""
    variance = (WIDTH / k) ** 2
    return np.sqrt(
        (span[0] ** 2 + span[1] ** 2) / variance + (fan[0] ** 2 + fan[1] ** 2) * variance
    )


def split(packets: Packets) -> Packets:
    """Halve each wide cell once along each label. Energy and phase carry over."""
    for label in range(2):
        size = cell_size(packets.span[label], packets.fan[label], packets.wavenumber)
        wide = np.flatnonzero((size > WIDEST_CELL) & (packets.age > 0))
        if len(wide):
            one, other = (_half(packets.picked(wide), label, side) for side in (-1, 1))
            packets.table[:, wide] = one.table
            packets = Packets.joined([packets, other])
    return packets


def _half(parent: Packets, label: int, side: int) -> Packets:
    shift, turn = side / 4 * parent.span[label], side / 4 * parent.fan[label]
    parent.phase += ((parent.wave + turn / 2) * shift).sum(axis=0)
    parent.position += shift
    parent.wave += turn
    parent.span[label] /= 2
    parent.fan[label] /= 2
    parent.weight *= np.sqrt(0.5)
    parent.follow_branch()
    return parent
