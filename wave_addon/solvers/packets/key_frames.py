"""Draw packets on a few key frames a second, and interpolate between those.

No wave on the grid is quicker than the shortest, so the surface is band-limited in time. Three
samples in that wave's period are enough to give the surface at any moment within a percent.
"""

from collections.abc import Callable

import numpy as np

from ..core.arrays import Floats, Ints, as_float32
from ..core.pyramid import TILE_VALUES
from ..core.resample import wiener_weights
from .canvas import Canvas

_TAPS = 6  # key frames from which a time is interpolated, half of them after it
# rad that the quickest wave turns from one key frame to the next. It is drawn with no height, and
# those of full height turn a sixth less.
_PHASE_STEP = 2.0
# Key frames pay if there are so many frames to each, and a bake has so many in all.
_MIN_FRAMES_PER_KEY, _MIN_FRAMES = 2.5, 24
_NO_TILES = np.zeros(0, np.intp), np.zeros((0, TILE_VALUES), np.float32)


def key_interval(frequency: float, frame_rate: float, frames: int) -> float | None:
    """The time (s) between key frames for waves up to `frequency` (rad/s), if they save work."""
    interval = _PHASE_STEP / frequency
    pays = interval * frame_rate >= _MIN_FRAMES_PER_KEY and frames >= _MIN_FRAMES
    return interval if pays else None


def interpolation_weights(fraction: float, band: float) -> Floats:
    """The weights (_TAPS,) of evenly spaced samples, at a `fraction` of their middle step.

    They have the least mean square error over all waves that turn up to `band` rad in a step.
    """
    return wiener_weights(lambda lag: np.sinc(lag * band / np.pi), _TAPS, fraction)


class KeyFrames:
    """The surface of some packets at any time, from canvases that are drawn every `interval` (s).

    `draw_key` draws the packets at a time, and is asked for rising times as long as `draw` is.
    `top_frequency` gives that (rad/s) of the quickest wave on a level of the pyramid.
    """

    def __init__(
        self,
        draw_key: Callable[[float], Canvas],
        interval: float,
        top_frequency: Callable[[int], float],
    ) -> None:
        self._draw_key, self._interval, self._top_frequency = draw_key, interval, top_frequency
        self._keys = range(0)
        self._stacks: dict[tuple[int, int], _TileStack] = {}  # by pyramid and level

    def draw(self, time: float, canvas: Canvas) -> None:
        """Add the packets' waves at `time` (s) to a canvas."""
        before, fraction = divmod(time / self._interval, 1)
        self._hold(range(int(before) + 1 - _TAPS // 2, int(before) + 1 + _TAPS // 2))
        for (index, level), stack in sorted(self._stacks.items()):
            band = self._top_frequency(level) * self._interval
            weights = np.roll(interpolation_weights(fraction, band), self._keys.start)
            canvas.pyramid(index).add_tiles(level, *stack.blend(weights))

    def _hold(self, keys: range) -> None:
        """Draw those of these key frames that are not held, in place of the others."""
        held = self._keys if keys.start >= self._keys.start else range(0)  # going back starts over
        for key in (each for each in keys if each not in held):
            drawn = {
                (index, level): pyramid.drawn_tiles(level)
                for index, pyramid in self._draw_key(key * self._interval).pyramids.items()
                for level in range(len(pyramid.levels))
            }
            for name in {*drawn, *self._stacks}:
                stack = self._stacks.pop(name, None) or _TileStack()
                stack.replace(key % _TAPS, *drawn.get(name, _NO_TILES))
                if not stack.is_calm:
                    self._stacks[name] = stack
        self._keys = keys


class _TileStack:
    """The tiles of one level on which any of the key frames has waves, for each key frame.

    A tile that falls calm stays, as zeros, until another takes its row.
    """

    def __init__(self) -> None:
        self._numbers: Ints = np.zeros(0, np.intp)
        self._used = np.zeros((0, _TAPS), bool)
        self._values = np.zeros((0, _TAPS, TILE_VALUES), np.float32)

    @property
    def is_calm(self) -> bool:
        return not self._used.any()

    def replace(self, slot: int, numbers: Ints, values: Floats) -> None:
        """Put a key frame's tiles, with `values` (n, TILE_VALUES), in place of those in a slot."""
        self._values[self._used[:, slot], slot] = 0
        self._used[:, slot] = False
        added = np.setdiff1d(numbers, self._numbers)
        free = np.flatnonzero(~self._used.any(axis=1) & ~np.isin(self._numbers, numbers))
        if (lacking := len(added) - len(free)) > 0:
            extra = lacking + len(self._numbers) // 16  # so that they are seldom all copied
            free = np.append(free, len(self._numbers) + np.arange(extra))
            self._numbers = np.append(self._numbers, np.full(extra, -1))
            self._used = np.pad(self._used, [(0, extra), (0, 0)])
            self._values = np.pad(self._values, [(0, extra), (0, 0), (0, 0)])
        self._numbers[free[: len(added)]] = added
        order = np.argsort(self._numbers)
        rows = order[np.searchsorted(self._numbers, numbers, sorter=order)]
        self._values[rows, slot], self._used[rows, slot] = values, True

    def blend(self, weights: Floats) -> tuple[Ints, Floats]:
        """The tiles' numbers, and their values (n, TILE_VALUES) summed with each slot's weight."""
        count = int(np.count_nonzero(self._numbers >= 0))  # rows never used are the last
        return self._numbers[:count], np.einsum(
            "k,nks->ns", as_float32(weights), self._values[:count]
        )
