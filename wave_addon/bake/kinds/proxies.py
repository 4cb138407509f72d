"""Proxies: small images of a kind's layers summed, which the Fast viewport plays in their place.

A proxy holds the sum at some of the water's own samples, with no blur. So the lighter mesh's
vertices are just where they are in a render, and land hides the water as it does there.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...solvers.core.arrays import Floats
from ...solvers.core.grids import Grid
from ...solvers.core.layers import FOAM, PROXY, Layer
from ...solvers.core.resample import resample
from ...solvers.core.water import Water

_CELLS = 256**2  # about so many vertices play in real time on two cores
_MAX_FOAM_STEP = 10  # samples of a tile of foam to one of its proxy


def proxy_step(grid: Grid) -> int:
    """The cells of a water's grid to one of its proxies'. At 1 it needs none."""
    return max(round(math.sqrt((grid.nx - 1) * (grid.ny - 1) / _CELLS)), 1)


def plan_proxies(name: str, layers: Sequence[Layer], water: Water) -> tuple[Layer, ...]:
    """The proxies of the kind `name`: one for all of its layers that are played alike.

    On a sea to the horizon no one grid could cover them, so each has one of its own.
    """
    groups: dict[tuple[Grid, bool, bool], list[Layer]] = defaultdict(list)
    for layer in (each for each in layers if each.moves or each.foams):
        # The surf's patch must go on cancelling the tiles, and so keeps all its detail.
        if not (water.finest and (layer.repeats or layer.is_ocean)):
            grid = layer.grid if water.finest else water.grid
            groups[grid, layer.loops, layer.is_ocean].append(layer)
    proxies: list[Layer] = []
    for (grid, loops, is_ocean), group in groups.items():
        step = proxy_step(grid)
        ny, nx = (math.ceil((each - 1) / step) + 1 for each in grid.shape)
        if step > 1 and (len(group) > 1 or math.prod(group[0].grid.shape) > nx * ny):
            proxy = Layer(
                f"proxy_{name}{len(proxies) or ''}",
                Grid(grid.x0, grid.y0, step * grid.cell, nx, ny),
                loops=loops,
                is_ocean=is_ocean,
                role=PROXY,
                replaces=tuple(each.name for each in group),
            )
            proxies.append(proxy)
    tiles = (each for each in layers if water.finest and each.repeats and each.is_ocean)
    return (*proxies, *filter(None, map(_plan_tile_proxy, tiles)))


def _plan_tile_proxy(tile: Layer) -> Layer | None:
    """A tile with fewer samples, or None if it is small already.

    Waves keep every other sample, which is still more than two on the shortest of them.
    """
    grid = tile.grid
    steps = [2] if tile.moves else range(max(proxy_step(grid), 2), _MAX_FOAM_STEP + 1)
    step = next((each for each in steps if not (grid.nx % each or grid.ny % each)), None)
    if not (step and (tile.moves or tile.foams)) or grid.nx * grid.ny <= _CELLS / 4:
        return None
    small = Grid(grid.x0, grid.y0, step * grid.cell, grid.nx // step, grid.ny // step)
    return replace(tile, name=f"proxy_{tile.name}", grid=small, role=PROXY, replaces=(tile.name,))


def proxy_field(proxy: Layer, layers: Sequence[Layer], fields: Sequence[Floats]) -> Floats:
    """A proxy's field (4, ny, nx), from those of its kind's `layers`."""
    total = np.zeros((4, *proxy.grid.shape), np.float32)
    for layer, field in zip(layers, fields, strict=True):
        if layer.name in proxy.replaces:
            used = slice(0 if layer.moves else FOAM, None if layer.foams else FOAM)
            total[used] += _sample(field[used], layer, proxy.grid)
    if proxy.repeats and "RGB" in proxy.channels:
        total[:FOAM] = _sharpen(total[:FOAM])
    return total


def _sharpen(values: Floats) -> Floats:
    """A tile's waves, raised by what bilinear lookup takes from them on cells twice as wide.

    That is (k h)² / 4 along each axis, for the former cells h. This filter adds as much.
    """
    for axis in (1, 2):
        neighbours = np.roll(values, 1, axis) + np.roll(values, -1, axis)
        values = values * np.float32(9 / 8) - neighbours * np.float32(1 / 16)
    return values


def _sample(values: Floats, layer: Layer, grid: Grid) -> Floats:
    """The values on `grid`. Where its samples are some of the layer's own, they are only picked."""
    step = max(round(grid.cell / layer.grid.cell), 1)
    picked = values[:, ::step, ::step]
    is_aligned = grid.low == layer.grid.low and grid.cell == step * layer.grid.cell
    if is_aligned and picked.shape[1:] == grid.shape:
        return picked
    return resample(values, layer.grid, grid, layer.repeats)
