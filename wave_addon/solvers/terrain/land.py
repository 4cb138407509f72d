"""Which samples are land. Meshes need be neither closed nor consistently wound."""

import numpy as np

from ..arrays import Bools, Floats
from .maps import LINKS, Cuts, border, count, dilate, fill, label, rim
from .soundings import Soundings

_NOTCH = 0.003  # of the grid


def find_land(soundings: Soundings, cuts: Cuts) -> Bools:
    """Land is what lies under a surface and behind its waterline; the rest overhead is a deck."""
    covered = soundings.covered
    regions = label(covered, cuts)
    uncut = ~cuts[0], ~cuts[1]
    open_sides = border(regions, ~covered, uncut)
    sea_walls = border(regions, ~covered, cuts)
    beaches = border(regions * soundings.landing, np.ones_like(covered), cuts)
    sealed = (open_sides == 0) & (border(regions, np.ones_like(covered), cuts) > 0)
    grounded = sealed | (sea_walls > 0.3 * open_sides)
    grounded[: beaches.size] |= beaches > 0
    return grounded[regions] & soundings.inside


def patch_holes(soundings: Soundings, land: Bools, cuts: Cuts) -> tuple[Floats, Bools]:
    """The height with missing faces bridged over, and where it is known."""
    height = np.where(land, soundings.ground, soundings.bed)
    # Water that only open edges hem in is a hole in the land, even if a bed shows through it.
    ponds = label(~land, cuts)
    height[(_enclosed(ponds) & (border(ponds, land, cuts) == 0))[ponds]] = -np.inf
    known = np.isfinite(height)
    gaps = label(~known)
    walled = border(gaps, np.ones_like(known), cuts) > 0.25 * border(gaps, known)
    # A hole is small beside the mesh round it; a lagoon inside a reef is not.
    small = count(gaps, ~known) < 0.5 * known.sum()
    holes = (_enclosed(gaps) & ~walled & small)[gaps]
    if holes.any():
        height = np.where(holes, fill(height, known), height)
    return height, known | holes


def _enclosed(regions: Floats) -> Bools:
    """By region. A hole may also be cut by the grid's rim, and is then known by being tiny."""
    enclosed = count(regions, rim(regions.shape)) == 0
    enclosed |= count(regions, regions > 0) < _NOTCH * regions.size
    enclosed[0] = False
    return enclosed


def thickening(distance: Floats) -> Floats:
    """Cells by which to move the shore out so that thin things are √2 cells thick, and so tight."""
    return np.maximum(0.72 - dilate(np.maximum(-distance, 0), 2), 0)


def plug_leaks(distance: Floats, cuts: Cuts) -> None:
    """Turn samples to land until no water meets across the waterline or corner to corner."""
    for (first, second), cut in zip(LINKS, cuts, strict=True):
        _dam(distance[first], distance[second], cut)
    lower, upper = distance[:-1], distance[1:]
    diagonals = (lower[:, :-1], upper[:, 1:]), (lower[:, 1:], upper[:, :-1])
    leaking = True
    while leaking:
        leaking = False
        for wet, dry in (diagonals, diagonals[::-1]):
            leaking |= _dam(*wet, (dry[0] <= 0) & (dry[1] <= 0))


def _dam(one: Floats, other: Floats, parted: Bools) -> bool:
    """Where both are water but should be `parted`, the one nearer the shore becomes land."""
    leak = parted & (one > 0) & (other > 0)
    nearer = one < other
    one[leak & nearer] = -np.abs(one[leak & nearer])
    other[leak & ~nearer] = -np.abs(other[leak & ~nearer])
    return bool(leak.any())
