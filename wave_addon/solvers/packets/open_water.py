"""Packets in water of one depth, where rays are straight and a step of any length is exact."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, single
from ..dispersion import angular_frequency, damping_rate, group_speed
from .state import Packets

_TURN = 2 * np.pi


@dataclass(frozen=True)
class OpenWater:
    depth: float
    current: tuple[float, float]

    longest_step = 0.5  # s; splitting and breaking are looked at this often

    def velocity(self, wave: Floats) -> Floats:
        """(2, n) m/s over the ground."""
        k = np.hypot(*wave)
        return wave * (group_speed(k, self.depth) / k) + np.array(self.current, k.dtype)[:, None]

    def move(self, packets: Packets, step: Floats | float) -> None:
        k = packets.wavenumber
        omega, speed = angular_frequency(k, self.depth), group_speed(k, self.depth)
        bend = (group_speed(k * 1.02, self.depth) - group_speed(k * 0.98, self.depth)) / 0.04
        heading = packets.wave / k
        lengthwise = (packets.fan * heading).sum(axis=1, keepdims=True) * heading
        packets.span += (packets.fan * speed + lengthwise * (bend - speed)) * (step / k)
        packets.position += (heading * speed + single(self.current)[:, None]) * step
        packets.phase = wrapped(packets.phase + (k * speed - omega) * step)
        packets.weight *= np.exp(-(damping_rate(k, omega) + packets.fading) * step)


def wrapped(phase: Floats) -> Floats:
    """Within half a turn of zero, so that single precision lasts."""
    return phase - _TURN * np.rint(phase / _TURN)
