"""The foam that breaking packets leave behind them."""

import numpy as np

from ..arrays import Floats
from ..grids import smoothstep
from ..pyramid import Pyramid
from .drawing import draw_foam
from .state import Packets

HALF_LIFE = 3.0  # s
_GONE = 6 * HALF_LIFE
_RISE = 0.4  # s that a blot takes to appear
_WIDTH = 1.8  # σ k of a blot: about a crest
_SPREADING = 0.03  # m²/s


class FoamTrail:
    """Blots that drift with the current, widen and fade."""

    def __init__(self, current: Floats) -> None:
        self._current = current
        self._batches: list[Floats] = []  # rows: x, y, width, amount, time of birth

    def shed(self, packets: Packets, amount: Floats, time: float) -> None:
        """Leave a blot on the crest nearest to each packet's centre."""
        k = packets.wavenumber
        phase = np.angle(np.exp(1j * packets.phase) * np.sqrt([1, 1j] @ packets.spread))
        crest = packets.position - packets.wave * (phase / k**2)
        born = np.vstack([crest, _WIDTH / k, amount, np.full(len(k), time)])
        self._batches = [*(each for each in self._batches if each[4, 0] > time - _GONE), born]

    def draw(self, time: float, pyramid: Pyramid) -> None:
        blots = np.hstack([np.zeros((5, 0)), *self._batches])
        width, amount, birth = blots[2:]
        age = np.maximum(time - birth, 0)
        wider = np.sqrt(np.maximum(width, pyramid.grid.cell) ** 2 + 2 * _SPREADING * age)
        left = np.maximum(0.5 ** (age / HALF_LIFE) - 0.5 ** (_GONE / HALF_LIFE), 0)
        amount = amount * left * smoothstep(age, 0, _RISE) * (width / wider) ** 2
        position = blots[:2] + self._current * age
        draw_foam(position, wider.astype(np.float32), amount.astype(np.float32), pyramid)
