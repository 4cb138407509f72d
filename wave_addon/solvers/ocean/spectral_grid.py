"""The waves that fit one tile.

The height is Re Σ a exp(i (k·x − ωt)) over all wave vectors k. Arrays hold the half plane
kx ≥ 0 as [kx, ky]; where there is a leading axis of 2, it is the wave along k and the one
against it.
"""

import math

import numpy as np

from ..core.arrays import Complexes, Floats, Ints
from ..core.dispersion import angular_frequency, relative_depth
from ..core.hash_random import hash_bits
from ..core.water import Water
from .cascades import Cascade, mesh_filter
from .fourier import line_blocks
from .sea_state import SeaState

_MAX_ORBIT_WIDTH = 3.0  # width over height; linear theory's has no bound as the water shoals


class SpectralGrid:
    """The wave vectors of one cascade, with their frequencies and random phases.

    `kx`, `ky` and `k` are in rad/m. `omega` is the frequency in still water and `doppler` what a
    current adds to it (rad/s), or None with no current. With a `period` (s), both are rounded so
    that the sea repeats after it.
    """

    def __init__(self, cascade: Cascade, water: Water, seed: int, period: float | None) -> None:
        self.cascade, self._water = cascade, water
        self._step = 2 * math.pi / cascade.length
        self._max_index = int(cascade.high / self._step)
        i = np.arange(self._max_index + 1)[:, None]
        j = np.arange(-self._max_index, self._max_index + 1)[None, :]
        exact_k = self._step * np.sqrt(i * i + j * j)
        # On the axis kx = 0, the waves against k are the other half of the axis.
        self._in_band = (exact_k >= cascade.low) & (exact_k < cascade.high) & ((i > 0) | (j > 0))
        self.kx, self.ky = (self._step * i).astype(np.float32), (self._step * j).astype(np.float32)
        self.k = np.maximum(exact_k, self._step).astype(np.float32)
        self.omega = _frequencies(np.maximum(exact_k, self._step), water.depth, period)
        drift = self._step * (i * water.current[0] + j * water.current[1])
        self.doppler = _round_to_period(drift, period) if any(water.current) else None
        self._phases = _phasor(
            _random_turns(seed, cascade.level, np.stack([i, -i]), np.stack([j, -j]))
        )
        orbit = orbit_width(self.k, water.depth)
        self._orbit_x, self._orbit_y = orbit * self.kx / self.k, orbit * self.ky / self.k

    def amplitudes(self, sea: SeaState) -> Complexes:
        """The complex amplitudes a (m) of a sea, shaped (2, kx, ky).

        Only the phases are random, so every seed gives the same significant height.
        """
        along = np.arctan2(self.ky, self.kx)
        density = sea.density(self.k, np.stack([along, along + np.float32(math.pi)]))
        kept = self._step * self._in_band * mesh_filter(self.k, self._water.cell)
        heights = (np.sqrt(2 * density) * kept).astype(np.float32)
        heights[heights < 1e-12] = 0  # denormal numbers would slow all that follows
        return heights * self._phases

    def height_spectrum(self, amplitudes: Complexes, time: float) -> Complexes:
        """The coefficients c at a time, for which the height is Re Σ c exp(i k·x)."""
        heights = np.empty(self.k.shape, np.complex64)
        for part in line_blocks(len(heights)):
            half = _phasor(self.omega[part, self._max_index :] * (time / (2 * math.pi)))
            phasor = np.concatenate([half[:, :0:-1], half], axis=1)  # ω is even in ky
            along, against = amplitudes[:, part]
            np.add(along * phasor.conj(), against.conj() * phasor, out=heights[part])
            if self.doppler is not None:
                heights[part] *= _phasor(self.doppler[part] * (-time / (2 * math.pi)))
        return heights

    def displacement_spectra(self, heights: Complexes, choppiness: float) -> list[Complexes]:
        """The coefficients of X, Y and Z. The water moves sideways toward the crests."""
        sideways = heights * np.complex64(1j * choppiness)
        return [sideways * self._orbit_x, sideways * self._orbit_y, heights]

    def strain_spectra(self, heights: Complexes) -> list[Complexes]:
        """The coefficients of ∂X/∂x, ∂Y/∂y and ∂X/∂y, at a choppiness of 1."""
        x, y = self._orbit_x, self._orbit_y
        return [heights * (x * -self.kx), heights * (y * -self.ky), heights * (x * -self.ky)]

    def slope_spectrum(self, amplitudes: Complexes) -> tuple[Floats, Floats]:
        """Each wave's frequency (rad/s) at a fixed point, and its squared slope, in one shape."""
        slopes = (np.abs(amplitudes) * self.k) ** 2
        if self.doppler is None:
            return self.omega, slopes[0] + slopes[1]
        return np.stack([self.omega + self.doppler, self.omega - self.doppler]), slopes

    def interpolation_gain(self) -> Floats:
        """Each wave's gain that makes up for the height lost to linear interpolation."""
        per_sample = self.cascade.length / self.cascade.samples / (2 * math.pi)
        return (np.sinc(self.kx * per_sample) * np.sinc(self.ky * per_sample)) ** -2


def orbit_width(k: Floats, depth: float) -> Floats:
    """How far the surface moves sideways for each metre that it moves up: coth(k H), capped."""
    return np.minimum(1 / np.tanh(relative_depth(k, depth)), _MAX_ORBIT_WIDTH)


def _frequencies(k: Floats, depth: float, period: float | None) -> Floats:
    """ω (rad/s) of each wave, rounded to repeat after `period` (s) if there is one."""
    omega = angular_frequency(k, depth)
    # A wave slower than the loop takes one turn in it, rather than stand still.
    return np.maximum(_round_to_period(omega, period), 2 * math.pi / period) if period else omega


def _round_to_period(omega: Floats, period: float | None) -> Floats:
    """The nearest frequencies that repeat after `period`."""
    return np.rint(omega * (period / (2 * math.pi))) * (2 * math.pi / period) if period else omega


def _phasor(turns: Floats) -> Complexes:
    """exp(2πi turns) in single precision, which is only safe once whole turns are gone."""
    angle = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * math.pi)
    phasor = np.empty(angle.shape, np.complex64)
    phasor.real, phasor.imag = np.cos(angle), np.sin(angle)
    return phasor


def _random_turns(seed: int, level: int, i: Ints, j: Ints) -> Floats:
    """A random phase from 0 to 1 turn for each wave, whatever other waves are drawn with it."""
    bits = hash_bits(seed * 1024 + level, i, j)
    return (bits >> np.uint64(40)).astype(np.float32) / np.float32(2**24)
