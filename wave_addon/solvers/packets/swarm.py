"""The life of all packets: birth, travel, splitting, breaking and removal."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats
from ..breaking import SPILLING, STEEPEST, whiteness
from ..grids import Grid
from ..pyramid import Pyramid
from .drawing import REACH, draw_packets
from .foam import FoamTrail
from .open_water import OpenWater
from .splitting import split
from .state import WIDTH, Packets

FAINTEST = 2e-4  # k a: a slope of a hundredth of a degree
_BIRTH_SPAN = 16  # steps whose births are worked out together


class Emitter(Protocol):
    @property
    def start(self) -> float:
        """The time (s) of its first packet."""
        ...

    def born(self, start: float, end: float) -> Packets:
        """The packets born from `start` up to `end`, as at birth, but with the age at `start`."""
        ...


class Swarm:
    """Steps fall on multiples of a fixed time, so the frame rate has no say in the result."""

    def __init__(self, grid: Grid, medium: OpenWater, emitters: Sequence[Emitter]) -> None:
        self._size = np.subtract(grid.high, grid.low)[:, None]
        self._medium = medium
        self._emitters = emitters
        self._step = medium.longest_step
        first = min((emitter.start for emitter in emitters), default=0.0)
        self._first = (math.floor(first / self._step / _BIRTH_SPAN) - 1) * _BIRTH_SPAN
        self._rewind()

    def at(self, time: float) -> Packets:
        """The packets as they are at `time`."""
        count = max(math.floor(time / self._step), self._first)
        if count < self._count:
            self._rewind()
        while self._count < count:
            self._advance()
        packets = Packets(self._packets.table.copy())
        self._travel(packets, max(time - count * self._step, 0))
        return packets

    def draw(self, time: float, pyramid: Pyramid) -> None:
        draw_packets(self.at(time), pyramid)
        self._foam.draw(time, pyramid)

    def _rewind(self) -> None:
        self._count = self._first
        self._packets = self._unborn = Packets.blank(0)
        self._foam = FoamTrail(self._medium.current)

    def _advance(self) -> None:
        self._count += 1
        packets = self._packets
        steepness = self._travel(packets, self._step)
        white = steepness > SPILLING
        if white.any():
            rate = whiteness(steepness[white])
            self._foam.shed(packets.picked(white), rate * self._step, self._count * self._step)
        stays = (packets.steepness > FAINTEST) & ~self._gone(packets)
        self._packets = Packets.joined([split(packets.picked(stays)), self._newborn()])

    def _travel(self, packets: Packets, step: float) -> Floats:
        """Move and break the packets; gives the steepness that each had before it broke."""
        unbroken = [np.zeros(0, np.float32)]
        for block in packets.blocks():
            self._medium.move(block, step)
            block.age += step
            block.follow_branch()
            unbroken.append(block.steepness * block.ripeness)
            block.weight *= STEEPEST / np.maximum(unbroken[-1], STEEPEST)
        return np.concatenate(unbroken)

    def _gone(self, packets: Packets) -> Bools:
        """Out of sight, and heading away."""
        margin = REACH * WIDTH / packets.wavenumber
        below, above = packets.position < -margin, packets.position > self._size + margin
        velocity = self._medium.velocity(packets.wave)
        leaving = (below & (velocity <= 0)) | (above & (velocity >= 0))
        return leaving[0] | leaving[1]

    def _newborn(self) -> Packets:
        """Those born during the coming step, traced back to its start."""
        now = self._count * self._step
        into = self._count % _BIRTH_SPAN
        if not into:
            end = now + _BIRTH_SPAN * self._step
            self._unborn = Packets.joined([each.born(now, end) for each in self._emitters])
        due = np.clip(-self._unborn.age // self._step, 0, _BIRTH_SPAN - 1) == into
        packets = self._unborn.picked(due)
        packets.age += into * self._step
        self._medium.move(packets, packets.age)
        packets.follow_branch()
        return packets


def comes_into_view(
    position: Floats, velocity: Floats, k: Floats, size: Floats, time: Floats
) -> Bools:
    """Whether a straight ray reaches the box from the origin to `size` (2,) within `time`."""
    margin = REACH * WIDTH / k
    pace = np.where(np.abs(velocity) < 1e-9, 1e-9, velocity)
    one, other = (-margin - position) / pace, (size[:, None] + margin - position) / pace
    enters, leaves = np.minimum(one, other).max(axis=0), np.maximum(one, other).min(axis=0)
    return np.maximum(enters, 0) < np.minimum(leaves, time)
