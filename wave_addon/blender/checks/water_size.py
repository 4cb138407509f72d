"""Check that the water is wide enough for its sea."""

import math
from collections.abc import Iterator

from ...solvers.ocean.sea_state import WAVENUMBERS, SeaState
from ..gather.ocean import draft_ocean
from ..gather.reader import WaterInScene
from .finding import Cure, Finding
from .sketch.poses import is_animated

_MIN_WAVELENGTHS = 0.5  # across the water; with less it has no crest and trough, and heaves as one
_GOOD_WAVELENGTHS = 4
_MAX_HEAVE = 0.02  # of the water's width; a long, low swell that lifts it no more looks right


def check_water_size(source: WaterInScene) -> Iterator[Finding]:
    """The sea's main waves are so long and high that the whole water rises and falls with them."""
    if not source.water.waves.ocean.enabled:
        return
    sea = roughest_sea(source)
    height, side = sea.significant_height(), longer_side(source)
    if height < _MAX_HEAVE * side:
        return
    length = peak_wavelength(sea)
    if side < _MIN_WAVELENGTHS * length:
        yield Finding(
            f'"{source.water.name}" is {side:.3g} m across, too small for waves {length:.3g} m '
            f"long and {height:.2g} m high, which lift it as a whole. Scale it up, or choose a "
            "calmer sea",
            scaling_cure(source, _GOOD_WAVELENGTHS * length),
        )


def roughest_sea(source: WaterInScene) -> SeaState:
    """The ocean at its highest, as far as its keyframes tell."""
    states = draft_ocean(source.water, source.frames).distinct_settings
    seas = (SeaState(each, source.body_of_water.depth) for each in states)
    return max(seas, key=SeaState.significant_height)


def peak_wavelength(sea: SeaState) -> float:
    """The length (m) of a sea's main waves."""
    return float(2 * math.pi / WAVENUMBERS[sea.variances().argmax()])


def scaling_cure(source: WaterInScene, size: float) -> Cure | None:
    """The button that makes the water about `size` (m) across; None if its place is animated."""
    size = float(f"{size:.1g}")
    if is_animated(source.water):
        return None
    factor = size / longer_side(source)
    return Cure(f"Make It {size:,g} m Wide", "waves.scale_water", {"factor": factor})


def longer_side(source: WaterInScene) -> float:
    """The length (m) of the water's bounds."""
    grid = source.surface.grid
    return (max(grid.shape) - 1) * grid.cell
