"""Keep a water's preview modifier in step with the present frame, in place of any bake.

A *feed* says what there is of each frame: the live preview's workers, or a bake that is running.
An ocean that no feed has yet is summed on the spot. With no feed that is all that shows, as
`ocean.preview` has it, and the modifier is then the only record that a preview is on.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import bpy

from ...bake.errors import UserError
from ...bake.hashing import digest
from ...bake.preview.pictures import Picture
from ...bake.settings import BakeSettings, WaterSettings
from ...bake.slices import is_due, recall
from ...solvers.core.grids import Grid
from ...solvers.ocean.preview import preview_field
from ..gather.fingerprint import placement_hash
from ..gather.ocean import steady_ocean
from ..gather.source import gather_frames, gather_surface
from ..output import applied_transforms
from ..output.preview import modifier
from ..output.preview.layers import CONTROLS
from ..output.preview.modifier import Style
from ..scene.object_lists import FLOATERS
from ..scene.settings_bridge import read_settings
from ..scene.waters import WaterObject, all_waters, check_editable, scene_of, unit_scale
from .rendering import RETRY_INTERVAL, is_rendering

MODES = ("OBJECT", "WEIGHT_PAINT")  # of the water, in which a preview can be built
_SPOT_CELLS = 128  # at most, of an ocean that is summed on the spot until a worker has it


class Feed(Protocol):
    """A source of pictures for a water's preview."""

    is_shown: bool  # False while the water is to show its bake instead
    is_filling: bool  # whether what it lacks will come by itself

    def picture(self, frame: int) -> Picture | None:
        """What there is of the scene's `frame`, or None."""

    def close(self) -> None:
        """Stop for good."""


# All of these are by the water's session_uid.
feeds: dict[int, Feed] = {}  # of the live previews
_bakes: dict[int, Feed] = {}  # of the running bakes, which come first
_summed: dict[int, object] = {}  # what the ocean on each preview's points was summed for
_edited: set[int] = set()  # those whose feeds have yet to hear of a change to the ocean
_errors: dict[int, str] = {}  # why each cannot be shown
_deferred: set[int] = set()  # those inside `deferred_refresh`
_paused: list[WaterObject] = []  # taken off while the file is saved


def is_enabled(water: WaterObject) -> bool:
    """Whether the water is showing a preview that the artist has turned on."""
    feed, style = feeds.get(water.session_uid), modifier.style_of(water)
    return bool((feed and feed.is_shown) or (style and not style.is_whole))


def last_error(water: WaterObject) -> str:
    """The message of the error that last took the preview off, or "".

    It is kept for the panel to show, since a property's setter cannot report an error.
    """
    return _errors.get(water.session_uid, "")


def set_enabled(water: WaterObject, on: bool) -> None:
    """Show a preview and bring it up to date, or end any preview and show the bake again."""
    _errors.pop(water.session_uid, None)
    if on:
        _update(water)
        return
    if feed := feeds.pop(water.session_uid, None):
        feed.close()
    _take_off(water)


def refresh(water: WaterObject) -> None:
    """Update a preview after any change to the settings or the water. Quick if there was none."""
    if water.session_uid in _deferred or water.mode not in MODES:
        return
    style = modifier.style_of(water)
    if any(feed.is_shown for feed in _feeds_of(water)):
        set_enabled(water, True)
    elif style and not style.is_whole:
        set_enabled(water, water.waves.ocean.enabled)
    elif not water.library:
        _take_off(water)  # which shows the bake again, if the modifier was deleted by hand


def refresh_ocean(water: WaterObject) -> None:
    """`refresh`, after a change that puts any feed's ocean out of date.

    A live preview's timer does so by itself, and a dragged slider then waits for nothing.
    """
    _edited.add(water.session_uid)
    if bpy.app.background or water.session_uid not in feeds:
        refresh(water)


def note_feed_is_current(water: WaterObject) -> None:
    """Note that the live preview's feed has caught up with the ocean's settings."""
    _edited.discard(water.session_uid)


def give_way(water: WaterObject) -> None:
    """Have any live preview wait behind a new bake, until that is out of date."""
    if feed := feeds.get(water.session_uid):
        feed.is_shown = False


@contextmanager
def deferred_refresh(water: WaterObject) -> Iterator[None]:
    """Put off refreshing until the block ends, so that changing many settings solves once."""
    _deferred.add(water.session_uid)
    try:
        yield
    finally:
        _deferred.discard(water.session_uid)
    refresh(water)


@contextmanager
def showing_bake(water: WaterObject, feed: Feed) -> Iterator[None]:
    """Within the block, the water shows the pictures of a running bake."""
    uid, was_enabled = water.session_uid, is_enabled(water)
    _bakes[uid] = feed
    try:
        yield
    finally:
        del _bakes[uid]
        with suppress(ReferenceError):
            if feed.is_shown and uid not in feeds:
                set_enabled(water, was_enabled)
            elif feed.is_shown:
                refresh(water)


def show_frame(water: WaterObject, scene: Any) -> None:
    """Show the best that there is of the present frame. Quick if that is on the mesh already."""
    shown, style = modifier.modifier_of(water), modifier.style_of(water)
    if not (style and shown.show_viewport and water.waves.frame_start <= water.waves.frame_end):
        return
    picture = None
    if style.is_whole:
        picture = _find_picture(water, round(scene.frame_current + scene.frame_subframe), style)
        bodies = [each for each in FLOATERS.objects(water) if not each.library]
        modifier.show_picture(water, picture, bodies, unit_scale(scene))
    if style.has_ocean and not style.has_horizon:
        is_live = not style.is_whole or water.session_uid in feeds
        _sum_ocean(water, scene, is_live and not (picture and picture.has_ocean))


def update_for_frame(scene: Any) -> None:
    """Show the present frame on the scene's visible previews.

    Renders never show a preview, and a bake hides it while stepping through the frames.
    """
    if not is_rendering():
        for water in all_waters():
            if modifier.modifier_of(water) and scene_of(water) == scene:
                show_frame(water, scene)


def refresh_soon() -> None:
    """Refresh the previews with no feed from a timer, as Blender may be evaluating their data."""
    is_wanted = any(
        (modifier.modifier_of(each) or each.waves.baked.hidden) and not _feeds_of(each)
        for each in all_waters()
    )
    if is_wanted and not bpy.app.timers.is_registered(_refresh_all):
        bpy.app.timers.register(_refresh_all, first_interval=0.1)


def pause() -> None:
    """Take all previews off until `resume`.

    This keeps them out of a saved file, which must play its bake wherever it is opened.
    """
    _paused[:] = [each for each in all_waters() if modifier.modifier_of(each) and not each.library]
    for water in _paused:
        _take_off(water)


def resume() -> None:
    """Put on again the previews that `pause` took off."""
    while _paused:
        set_enabled(_paused.pop(), True)


def remove_all() -> None:
    """Take all previews off for good, as when the add-on is disabled."""
    pause()
    _paused.clear()


def reset() -> None:
    """Forget what was summed and cancel any pending refresh, as before a load."""
    _summed.clear()
    if bpy.app.timers.is_registered(_refresh_all):
        bpy.app.timers.unregister(_refresh_all)


def before_undo() -> None:
    """Take off the previews that timers build, of which the Undo history may know nothing.

    Blender keeps an object as it is if two steps agree on it, but frees all that the step lacks,
    and so would leave a modifier or a constraint that points at nothing.
    """
    for water in all_waters():
        if (style := modifier.style_of(water)) and style.is_whole and not water.library:
            _take_off(water)


def after_undo() -> None:
    """Take off what Undo has brought back of a feed that is no more, and refresh the rest soon."""
    reset()
    for water in all_waters():
        style = modifier.style_of(water)
        if style and style.is_whole and not _feeds_of(water):
            _take_off(water)
    modifier.discard_deleted()  # what the step has of a preview that `before_undo` took off
    refresh_soon()


def bake_settings(water: WaterObject) -> BakeSettings:
    """The water's settings, at the preview's resolution."""
    resolution = min(water.waves.resolution, water.waves.ocean.preview_resolution)
    return replace(read_settings(BakeSettings, water.waves), resolution=resolution)


def _feeds_of(water: WaterObject) -> list[Feed]:
    return [each[water.session_uid] for each in (_bakes, feeds) if water.session_uid in each]


def _take_off(water: WaterObject) -> None:
    _summed.pop(water.session_uid, None)
    modifier.remove(water)


def _refresh_all() -> float | None:
    if is_rendering():
        return RETRY_INTERVAL
    for water in all_waters():
        if not _feeds_of(water):
            refresh(water)
    modifier.discard_deleted()
    return None


def _update(water: WaterObject) -> None:
    """Rebuild the preview's mesh if need be, and show the frame. A UserError takes it off."""
    applied_transforms.sync_original_mesh(water)
    scene, settings = scene_of(water), bake_settings(water)
    is_whole = any(feed.is_shown for feed in _feeds_of(water))
    has_horizon = is_whole and water.waves.mesh.use_horizon and settings.output == "NODES"
    style = Style(is_whole, water.waves.ocean.enabled, has_horizon)
    materials = [slot.name for slot in water.material_slots]
    cells = settings.resolution, settings.use_dicing, has_horizon and water.waves.mesh.finest_cell
    controls = [name for name in CONTROLS if name in water]
    layout = digest((placement_hash(water), unit_scale(scene), cells, materials, controls, style))
    try:
        if not modifier.is_built_for(water, layout):
            check_editable(water, MODES)
            key = gather_surface, water.session_uid, layout
            surface = recall(key, partial(gather_surface, water, scene, settings))
            _take_off(water)
            modifier.add(water, scene, surface, style, layout)
        if not is_due():  # or else the feed's next step will
            show_frame(water, scene)
    except UserError as error:
        _take_off(water)
        _errors[water.session_uid] = str(error)


def _find_picture(water: WaterObject, frame: int, style: Style) -> Picture:
    for feed in _feeds_of(water):
        if picture := feed.is_shown and feed.picture(frame):
            is_stale = water.session_uid in _edited and feed is feeds.get(water.session_uid)
            return picture.without_ocean() if is_stale and not style.has_horizon else picture
    return Picture()


def _sum_ocean(water: WaterObject, scene: Any, is_wanted: bool) -> None:
    """Put the present frame's ocean on the preview's points, or calm water if none `is_wanted`."""
    grid, inputs = modifier.grid_of(water), None
    if is_wanted:
        is_brief = any(feed.is_filling for feed in _feeds_of(water))
        if is_brief and (excess := (max(grid.shape) - 1) / _SPOT_CELLS) > 1:
            grid = Grid.covering(grid.low, grid.high, excess * grid.cell)
        frames = gather_frames(water, scene)
        solver_water = read_settings(WaterSettings, water.waves).make_water(grid)
        moment = scene.frame_current_final / (frames.rate * frames.stretch)
        inputs = solver_water, steady_ocean(water, frames), moment
    if _summed.get(water.session_uid, ()) != inputs:
        modifier.write_field(water, preview_field(*inputs) if inputs else None, grid)
        _summed[water.session_uid] = inputs
