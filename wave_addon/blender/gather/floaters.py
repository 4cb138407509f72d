"""Read floaters from the evaluated scene, and the ocean's controls as they feel them."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any

import numpy as np

from ...bake.errors import UserError
from ...bake.kinds.floaters import FloaterDraft
from ...bake.shot import Frames
from ...solvers.bodies.conditioning import resample_track
from ...solvers.bodies.rotations import apply_matrices
from ...solvers.bodies.track import interpolate
from ...solvers.core.arrays import Floats
from ...solvers.core.filters import inpaint
from ...solvers.core.grids import Grid
from ...solvers.floating.coupled import MIN_BODY_CELLS
from ...solvers.floating.settings import Floater, FloaterSettings, OceanGain
from ..scene import bake_controls
from ..scene.arrays import transform_points
from ..scene.changes import is_timed
from ..scene.dependencies import (
    animated_ancestor,
    constraints_and_modifiers,
    driver_curves,
    find_dependencies,
    keyed_curves,
)
from ..scene.meshes import Markers, hierarchy, read_hull
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, TERRAINS, is_in_scene
from ..scene.settings_bridge import read_settings
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject, scene_of
from .diced_mesh import calm_weights, rest_positions
from .fingerprint import describe_body, describe_curve
from .motion import Recording, first_stored_frame
from .ocean import describe_steady_controls, sample_frames
from .reader import WaterInScene
from .ripples import has_ripples, ripple_settings

_MIN_SIZE = 1e-3  # m
_STILL = 1e-5  # m; a floater that its animation moves no further stands still
_CALM_CELLS = 256  # at most, along the map of the Calm group


def used_settings(entry: Any) -> FloaterSettings:
    """An entry's settings. Those that the panel hides are defaults, so that they do nothing."""
    hidden = {"density", "mass"} - {entry.weight.lower()}
    defaults = {name: getattr(FloaterSettings(), name) for name in hidden}
    return replace(read_settings(FloaterSettings, entry), **defaults)


def keeps_path(water: WaterObject, entry: Any) -> bool:
    """Whether a floater keeps to its keyed path, as far as that shows without playing it.

    One that makes waves of its own does, since its wake follows the keyed path.
    """
    if entry.travel != "AUTO" or entry.object is None:
        return bool(entry.travel == "PATH")
    return bool(_own_waves(water, entry.object) or animated_ancestor(entry.object))


def floater_problem(water: WaterObject, obj: Any) -> str:
    """Why an object cannot float; empty when it can."""
    if obj.library:
        return (
            f'"{obj.name}" is linked from another file, and cannot be moved. '
            "Make a library override of it, or float an instance of its collection"
        )
    if any(obj in hierarchy(each) or each in hierarchy(obj) for each in TERRAINS.objects(water)):
        return (
            f'"{obj.name}" is terrain, or is parented to or from it, and cannot float too. '
            "Remove one from its list, or clear the parent"
        )
    if water in obj.children_recursive:
        return f'"{obj.name}" is the water\'s parent, and would carry it along. Clear the parent'
    return ""


class FloaterReader:
    """Reads one entry of the Floaters list: its settings at once, and its motion as recorded."""

    def __init__(self, water: WaterObject, entry: Any, frames: Frames) -> None:
        self._settings, self._frames = used_settings(entry), frames
        self._keeps_path, self._own = keeps_path(water, entry), _own_waves(water, entry.object)
        self._axes = np.eye(3)
        # Drifting takes the place of any keys, so it must undo just what each frame shows.
        self._is_exact = not self._keeps_path and self._settings.travel != "AUTO"
        self.recording = Recording(
            entry.object,
            "floater",
            frames.stored.start if self._is_exact else first_stored_frame(frames),
            self._read_shape,
            "PRESENCE",
            step=frames.stretch if self._is_exact else 1.0,
            is_still=not _may_move(entry.object),
        )

    def _read_shape(self, depsgraph: Any) -> tuple[Floats, Markers]:
        body = self.recording.body
        triangles, markers = read_hull(body, depsgraph, "floater")
        if not len(triangles):
            raise UserError(
                f'The floater "{body.name}" has no faces, nor have its children. '
                "Parent it to a mesh that floats, which may be hidden"
            )
        part = markers.owner.evaluated_get(depsgraph)
        left, _, right = np.linalg.svd(np.array(part.matrix_world, float)[:3, :3])
        self._axes = (left @ right).T
        return triangles, markers

    def build(self, to_sea: Floats) -> Floater | None:
        """Make the Floater, or None if it is never seen. `recording` must have been filled."""
        if not self.recording.takes:
            return None
        (take,), name = self.recording.takes, self.recording.body.name
        hull = take.hull(to_sea)
        if np.sort(np.ptp(hull.triangles.reshape(-1, 3), axis=0))[1] < _MIN_SIZE:
            raise UserError(f'The floater "{name}" is under 1 mm across. Scale it up')
        moves = take.travel(take.used) * to_sea[0, 0] > _STILL
        times = np.array(self._frames.stored) / self._frames.rate
        times = times if moves or take.spans is not None else times[:1]
        exact = take.track(to_sea, hull.size, is_exact=True)
        track = resample_track(exact if self._is_exact else take.track(to_sea, hull.size), times)
        # The floating is added about the origin, which keeps its place on the smoothed body.
        origins = transform_points(np.array([take.origins[n] for n in take.nearest_rows()]), to_sea)
        arms = np.einsum("nji,nj->ni", exact.rotations, origins - exact.positions)
        arms = apply_matrices(track.rotations, interpolate(exact.times, arms, times))
        keeps_path = self._keeps_path or (moves and self._settings.travel == "AUTO")
        return Floater(
            name,
            hull,
            track,
            self._settings,
            bool(keeps_path),
            track.positions + arms,
            self._axes,
            self._own,
        )


def floater_readers(water: WaterObject, scene: Any, frames: Frames) -> list[FloaterReader]:
    """A reader for each entry of the Floaters list. Raises UserError if one cannot float."""
    FLOATERS.check(water, scene)
    listed = FLOATERS.objects(water)
    for obj in listed:
        if problem := floater_problem(water, obj):
            raise UserError(problem)
        if listed.count(obj) > 1:
            raise UserError(
                f'"{obj.name}" is in the Floaters list twice. Remove one of the entries'
            )
        if twice := [child for child in obj.children_recursive if child in listed]:
            raise UserError(
                f'"{twice[0].name}" floats already as a part of "{obj.name}". '
                "Remove it from the Floaters list, or clear its parent"
            )
    return [FloaterReader(water, entry, frames) for entry in water.waves.floaters]


def gather_gain(
    water: WaterObject, scene: Any, surface: RestSurface, frames: Frames
) -> Generator[float, None, OceanGain]:
    """The ocean's Height, Choppiness and Calm, for floaters to ride. Yields the fraction done."""
    if not (water.waves.floaters and water.waves.ocean.enabled):
        return OceanGain()
    factors = [bake_controls.gains(water)]
    if bake_controls.control_curves(water):
        factors = yield from sample_frames(water, scene, frames.stored, bake_controls.gains)
    if not water.waves.ocean.calm_group:
        return OceanGain(np.array(factors))
    places = transform_points(rest_positions(water, scene, surface.dicing), surface.to_sea)
    weights = calm_weights(water, scene, surface.dicing)[:, 0]
    return OceanGain(np.array(factors), *_map_vertex_values(1 - weights, places, surface.grid))


def draft_floaters(source: WaterInScene) -> FloaterDraft | None:
    """The floaters for an estimate, from the settings and the objects' sizes alone."""
    water = source.water
    entries, ocean = [each for each in water.waves.floaters if each.object], water.waves.ocean
    if not entries:
        return None
    detail, unit = water.waves.ripples.detail, source.surface.world_to_sea[0, 0]
    rippling = (e.object for e in entries if e.rings and not _own_waves(water, e.object))
    sizes = (max(part.dimensions) * unit for obj in rippling for part in hierarchy(obj))
    is_resolved = any(size > MIN_BODY_CELLS * source.body_of_water.cell / detail for size in sizes)
    makes_ripples = is_resolved and not (has_ripples(water) or (ocean.enabled and ocean.loop))
    return FloaterDraft(len(entries), detail if makes_ripples else 0)


def describe_floaters(water: WaterObject) -> list[object]:
    """What the floaters depend on, for the fingerprint. The ocean's controls count too."""
    found: list[object] = [
        (used_settings(entry), describe_body(hierarchy(entry.object), water))
        if is_in_scene(entry, scene_of(water))
        else None
        for entry in water.waves.floaters
    ]
    found += [ripple_settings(water)] if found else []
    if found and water.waves.ocean.enabled:
        found += describe_steady_controls(water)
        found.append([describe_curve(curve) for curve in bake_controls.control_curves(water)])
    return found


def _own_waves(water: WaterObject, obj: Any) -> tuple[str, ...]:
    """The boats and splash sources that the object is a part of, or that are a part of it."""
    sources = BOATS.objects(water) + SPLASHES.objects(water)
    parts = hierarchy(obj) if sources else []
    return tuple(each.name for each in sources if each in parts or obj in hierarchy(each))


def _may_move(obj: Any) -> bool:
    """Whether anything could animate an object. If not, it need not be read on every frame."""
    return any(
        keyed_curves(block)
        or driver_curves(block)
        or is_timed(block)
        or (block.id_type == "OBJECT" and (constraints_and_modifiers(block) or block.rigid_body))
        for block in find_dependencies(hierarchy(obj))
    )


def _map_vertex_values(values: Floats, places: Floats, water: Grid) -> tuple[Grid, Floats]:
    """A grid over the water, and on it a map of the `values` at a mesh's vertices."""
    cell = water.cell * max(max(water.shape) / _CALM_CELLS, 1)
    grid = Grid.covering(water.low, water.high, cell)
    nearest = np.clip(np.rint((places[:, :2] - grid.low) / cell), 0, (grid.nx - 1, grid.ny - 1))
    index = (nearest @ (1, grid.nx)).astype(np.intp)
    sums, counts = (
        np.bincount(index, each, grid.nx * grid.ny).reshape(grid.shape) for each in (values, None)
    )
    return grid, inpaint(sums / np.maximum(counts, 1), counts > 0).astype(np.float32)
