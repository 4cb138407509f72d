"""Keep in step the settings that follow from the scene's sizes: the resolution, and boats' paces.

The panel does so whenever edits pause, and a bake as it starts.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...bake.errors import UserError
from ..checks.sketch.bodies import sketch_body
from ..checks.sketch.objects import scene_objects
from ..checks.water_size import longer_side, peak_wavelength, roughest_sea
from ..gather.reader import WaterInScene
from ..scene.boats.entries import update_speed
from ..scene.object_lists import BOATS
from ..scene.waters import WaterObject
from .status import read_as_shown


class _Quality(NamedTuple):
    cells: int  # along the shortest boat, or the sea's main waves
    usual: int  # the resolution where no size is known. It is at least half this, and at most twice


_QUALITIES = {"DRAFT": _Quality(12, 256), "GOOD": _Quality(32, 512), "FINAL": _Quality(64, 1024)}
_MIN_HEIGHT = 1e-3  # m, of a sea that has any waves to resolve
_fitting: set[int] = set()  # the session_uids of waters whose resolution is being set from here


def refit(water: WaterObject) -> None:
    """Bring a water's resolution and its boats' paces up to date. Writes only what has changed."""
    settings = water.waves
    if water.library or water.override_library:
        return
    for entry in settings.boats:
        update_speed(entry)
    if settings.quality not in _QUALITIES:
        return
    with suppress(UserError):  # which the panel and the bake report
        resolution = _resolution(read_as_shown(water), _QUALITIES[settings.quality])
        if resolution != settings.resolution:
            _fitting.add(water.session_uid)
            settings.resolution = resolution
            _fitting.discard(water.session_uid)


def keep_resolution(settings: Any, _context: Any) -> None:
    """Stop Quality from changing a resolution that the artist has just set."""
    if settings.id_data.session_uid not in _fitting and settings.quality != "CUSTOM":
        settings.quality = "CUSTOM"


def _resolution(source: WaterInScene, quality: _Quality) -> int:
    """A power of two, which subdividing any mesh can match."""
    settings = source.water.waves
    if settings.mesh.use_horizon:  # the resolution then only sets budgets
        return quality.usual
    has_small_waves = any((settings.pokes, settings.stirrers, settings.splashes, settings.terrains))
    least = quality.usual if has_small_waves or settings.rain.enabled else quality.usual // 2
    wanted = quality.cells * longer_side(source) / min(_lengths(source), default=math.inf)
    return min(2 ** math.ceil(math.log2(max(wanted, least)) - 1e-3), 2 * quality.usual)


def _lengths(source: WaterInScene) -> Iterator[float]:
    """The lengths (m) of the boats, and of the sea's main waves where that is roughest."""
    for entry in scene_objects(source).entries(BOATS):
        if entry.use_size:
            yield entry.length
        elif len((body := sketch_body(source, entry.object)).boxes) and body.length:
            yield body.length
    if source.water.waves.ocean.enabled:
        sea = roughest_sea(source)
        if sea.significant_height() > _MIN_HEIGHT:
            yield peak_wavelength(sea)
