"""Fields of waves between a few snapshots, which costs far less than summing the waves again.

Frames come many times as often as most waves need. The weights are those with the least mean square
error for the waves' own spectrum (Wiener interpolation). Snapshots are taken on the sea's own
clock, so a moment depends on neither the frame rate nor the moments asked for before it.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.resample import wiener_weights

SNAPSHOTS = 4  # that are blended: two on either side
_PLACES = np.arange(SNAPSHOTS) - (SNAPSHOTS // 2 - 1)  # in intervals, from the last one before
_INTERVALS = 2 ** np.arange(-6, 1, 1 / 8)  # s; those to choose from
# Rad of a typical wave's phase in an interval. Beyond it, a loop's few frequencies could alias.
_MAX_ANGLE = math.pi / 2
_BINS = 1024  # of frequency
_BLOCK = 65536  # values blended at a time, to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class FrequencySpectrum:
    """The share of a field's variance at each frequency `omega` (rad/s)."""

    omega: Floats
    share: Floats

    @classmethod
    def of_waves(cls, waves: Iterable[tuple[Floats, Floats]]) -> "FrequencySpectrum":
        """From pairs of arrays of one shape: waves' frequencies (rad/s) and their variances."""
        omega, variance = (np.concatenate(each, axis=None) for each in zip(*waves, strict=True))
        omega = np.abs(omega)
        width = omega.max() / (_BINS - 1) or 1.0
        sums = np.bincount(np.rint(omega / width).astype(np.intp), variance, _BINS)
        return cls(width * np.arange(_BINS), sums / (sums.sum() or 1))

    def weights(self, interval: float, fraction: float) -> Floats:
        """The snapshots' weights at `fraction` of the way through an `interval` (s)."""
        return wiener_weights(lambda lag: self._correlation(interval * lag), SNAPSHOTS, fraction)

    def longest_interval(self, tolerance: float, period: float | None) -> float:
        """The interval (s) up to which the RMS error is within `tolerance` of the field's RMS.

        It divides a loop's `period` (s), and is 0 if none will do.
        """
        intervals = period / np.ceil(period / _INTERVALS) if period else _INTERVALS
        typical = math.sqrt((self.share * self.omega**2).sum())
        longest = 0.0
        for interval in intervals[intervals * typical <= _MAX_ANGLE].tolist():
            explained = self.weights(interval, 0.5) * self._correlation(interval * (_PLACES - 0.5))
            if self.share.sum() - explained.sum() > tolerance**2:
                break
            longest = interval
        return longest

    def _correlation(self, lag: Floats) -> Floats:
        return (np.cos(lag[..., None] * self.omega) * self.share).sum(axis=-1)


class TimeInterpolator:
    """A field of `shape`, channels first, from snapshots that are `interval` (s) apart.

    `take_snapshot` writes the field at a time (s) into an array. Rising times are the quickest.
    """

    def __init__(
        self,
        take_snapshot: Callable[[float, Floats], None],
        shape: tuple[int, ...],
        spectrum: FrequencySpectrum,
        interval: float,
    ) -> None:
        self._take_snapshot, self._spectrum, self._interval = take_snapshot, spectrum, interval
        # A snapshot's number decides its slot, so that sums are always in the same order.
        self._snapshots = np.empty((SNAPSHOTS, *shape), np.float32)
        self._numbers: list[int | None] = [None] * SNAPSHOTS

    def write(self, time: float, out: Floats) -> None:
        """Write the field's first channels at `time` (s) into the contiguous `out`."""
        weights, flat = self._prepare(time), out.reshape(-1)
        snapshots = self._snapshots.reshape(SNAPSHOTS, -1)[:, : flat.size]
        for first in range(0, flat.size, _BLOCK):
            part = slice(first, first + _BLOCK)
            np.einsum("k,kn->n", weights, snapshots[:, part], out=flat[part])

    def sample(self, time: float, places: Ints) -> Floats:
        """The field (channels, n) at `time` (s), at some flat indices into a channel."""
        weights, snapshots = self._prepare(time), self._snapshots
        picked = snapshots.reshape(*snapshots.shape[:2], -1).take(places, axis=2)
        return np.asarray(np.einsum("k,kcn->cn", weights, picked))

    def _prepare(self, time: float) -> Floats:
        """Take any snapshots that `time` (s) lacks. Returns the weight of each slot."""
        before, fraction = divmod(time / self._interval, 1)
        numbers = int(before) + _PLACES
        for number in numbers.tolist():
            if self._numbers[slot := number % SNAPSHOTS] != number:
                self._numbers[slot] = None
                self._take_snapshot(number * self._interval, self._snapshots[slot])
                self._numbers[slot] = number
        weights = np.empty(SNAPSHOTS, np.float32)
        weights[numbers % SNAPSHOTS] = self._spectrum.weights(self._interval, fraction)
        return weights
