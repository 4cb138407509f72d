"""From one grid to another, an axis at a time: several times as quick as point by point."""

import numpy as np

from ..arrays import Floats
from ..grids import Grid, neighbours


def resample(values: Floats, source: Grid, target: Grid, repeats: bool = True) -> Floats:
    """Bilinear samples of `values` (ny, nx) at every point of `target`."""
    left, right, across = neighbours((target.xs - source.x0) / source.cell, source.nx, repeats)
    below, above, up = neighbours((target.ys - source.y0) / source.cell, source.ny, repeats)
    used, places = np.unique(np.concatenate([below, above]), return_inverse=True)
    rows = values if len(used) == len(values) else values[used]
    rows = _mix(rows.take(left, axis=1), rows.take(right, axis=1), across)
    return _mix(rows[places[: target.ny]], rows[places[target.ny :]], up[:, None])


def _mix(first: Floats, second: Floats, weight: Floats) -> Floats:
    second -= first
    second *= weight
    second += first
    return second
