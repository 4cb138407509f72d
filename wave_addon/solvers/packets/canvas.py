"""One frame's surface, on which packets and the near field are drawn."""

import numpy as np

from ..core.arrays import Floats
from ..core.grids import Grid
from ..core.layers import FOAM
from ..core.pyramid import Pyramid
from ..core.steepness import break_waves
from .drawing import REACH, draw_packets
from .occlusion import WallOcclusion
from .reflection import mirror_images
from .shores import Shores
from .state import SIGMA_K, Packets

OPEN = -1  # the number of the pyramid that no wall hides


class Canvas:
    """Pyramids that add up to a frame: one for open water, and one for each direction bin in use.

    With `shores` and `occlusion`, packets are drawn with their mirror images, and thin walls hide
    them.
    """

    def __init__(
        self,
        grid: Grid,
        levels: int,
        shores: Shores | None = None,
        occlusion: WallOcclusion | None = None,
    ) -> None:
        self.open = Pyramid(grid, levels)  # for what no wall hides
        self._shores, self._occlusion = shores, occlusion
        self.pyramids = {OPEN: self.open}  # and by their numbers, those of the direction bins

    def pyramid(self, index: int) -> Pyramid:
        """The pyramid of a direction bin, or the OPEN one."""
        if index not in self.pyramids:
            self.pyramids[index] = Pyramid(self.open.grid, len(self.open.levels))
        return self.pyramids[index]

    def pyramids_at(self, point: Floats, reach: float) -> list[tuple[Pyramid, float]]:
        """The pyramids on which to draw something at `point` (2,), and its share on each.

        `reach` (m) is how far it extends from there.
        """
        if not self._occlusion:
            return [(self.open, 1.0)]
        shares = self._occlusion.bin_shares(point[:, None], np.array([reach]))[:, 0]
        bins = np.flatnonzero(shares).tolist()
        binned = [(self.pyramid(index), shares[index]) for index in bins]
        return [(self.open, float(_open_share(shares))), *binned]

    def draw(self, packets: Packets) -> None:
        """Add packets to the surface."""
        if not self._shores or not self._occlusion:
            draw_packets(packets, self.open)
            return
        reach = 1.4 * REACH * SIGMA_K / packets.wavenumber
        shares = self._occlusion.bin_shares(packets.position, reach)
        mirrored, owners = mirror_images(packets, self._shores)
        packets = Packets.concatenate([packets, mirrored])
        shares = np.hstack([shares, shares[:, owners]])
        for index, share in enumerate([*shares, _open_share(shares)]):
            if share.any():
                part = packets.select(share > 0)
                part.weight *= share[share > 0]
                draw_packets(part, self.pyramid(index if index < len(shares) else OPEN))

    def finish(self) -> Floats:
        """Sum the pyramids into X, Y, Z and foam, (4, ny, nx). This uses the canvas up."""
        field = _break_and_collapse(self.pyramids.pop(OPEN))
        while self.pyramids and self._occlusion:
            index = max(self.pyramids)
            part = _break_and_collapse(self.pyramids.pop(index))
            part *= self._occlusion.bin_mask(index)
            field += part
        foam, zeros = field[FOAM], np.zeros_like(field[FOAM, 0])
        np.minimum(np.maximum(foam, zeros, out=foam), zeros + 1, out=foam)
        return field


def _open_share(shares: Floats) -> Floats:
    """The share that is in no direction bin, and so goes on the open pyramid."""
    rest = 1 - shares.sum(axis=0)
    return rest * (rest > 1e-4)


def _break_and_collapse(pyramid: Pyramid) -> Floats:
    break_waves(pyramid)
    return pyramid.collapse()
