"""A cache of each water's status for the panels: its estimate, its problems and its changes.

These are too slow to work out on every redraw, so they are renewed once edits pause.
"""

from contextlib import suppress
from dataclasses import dataclass, field

import bpy

from ....bake.errors import UserError
from ...checks.boats import BoatFigures, measure_boat
from ...checks.finding import Finding, gist
from ...jobs import status, storage
from ...jobs.findings import check_scene, gists_of, ignored_gists
from ...jobs.refit import refit
from ...scene.object_lists import BOATS
from ...scene.waters import WaterObject, all_waters, scene_of
from ...viewport.rendering import is_rendering
from ...viewport.sidebars import redraw_sidebars

_DEBOUNCE = 0.2  # s without an edit, after which the cache is cleared


@dataclass(frozen=True)
class Overview:
    """The status of one water."""

    estimate: status.BakeSize | None  # of the next bake; None if the water cannot be baked
    problem: str  # why it cannot, or what is wrong with the bake's files; empty if nothing
    changes: list[str]  # the parts of the scene that have changed since the bake
    is_temporary: bool  # whether the bake is lost unless the file is saved
    findings: list[Finding]  # of the scene, besides the problem, and then those kept with the bake
    _boats: dict[str, BoatFigures | None] = field(default_factory=dict)  # by their objects' names

    def boat_figures(self, water: WaterObject) -> BoatFigures | None:
        """The figures of the water's active boat, which are measured when first asked for."""
        entry = BOATS.active(water)
        if self.estimate is None or entry is None or entry.object is None:
            return None
        if (name := entry.object.name) not in self._boats:
            with suppress(UserError):  # the water has just been edited into one that cannot be read
                self._boats[name] = measure_boat(status.read_as_shown(water), entry)
        return self._boats.get(name)


_overviews: dict[int, Overview] = {}  # by the water's session_uid


def overview_of(water: WaterObject) -> Overview:
    """The status of `water`, from the cache if it is there."""
    if water.session_uid not in _overviews:
        try:
            estimate, problem = status.estimate(water), status.known_cache_problem(water)
        except UserError as error:
            estimate, problem = None, str(error)
        changes = status.changes(water)
        findings = _list_findings(water, problem, is_current=not changes)
        _overviews[water.session_uid] = Overview(
            estimate, problem, changes, storage.is_temporary(water), findings
        )
    return _overviews[water.session_uid]


def _list_findings(water: WaterObject, problem: str, is_current: bool) -> list[Finding]:
    """The warnings of an outdated bake are left out, as they may have been cured since."""
    found, ignored = check_scene(water, with_ignored=True), ignored_gists(water)
    said = gists_of(found)
    kept = water.waves.baked.warnings.splitlines() if is_current else []
    found += [Finding(each) for each in kept if gist(each) not in said]
    return [e for e in found if e.message != problem and gist(e.message) not in ignored]


def invalidate() -> None:
    """Clear the cache at once, and redraw the panels."""
    _overviews.clear()
    redraw_sidebars()
    _cancel_timer()


def invalidate_soon() -> None:
    """Refit the waters and clear the cache when edits pause. Each call starts the wait again."""
    _cancel_timer()
    if not bpy.app.background:
        bpy.app.timers.register(_expire, first_interval=_DEBOUNCE)


def _cancel_timer() -> None:
    if bpy.app.timers.is_registered(_expire):
        bpy.app.timers.unregister(_expire)


def _expire() -> None:
    for water in () if is_rendering() else all_waters():
        if scene_of(water) == bpy.context.scene and water.mode == "OBJECT":
            refit(water)
    if _overviews:
        invalidate()
