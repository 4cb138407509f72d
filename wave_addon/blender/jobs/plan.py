"""Read a water's scene into a Shot, after checking that the bake can fit."""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

from ...bake import budget
from ...bake.errors import UserError
from ...bake.kinds.kind import MeshInfo
from ...bake.run.errands import patiently
from ...bake.shot import Shot
from ...bake.shot_solver import ShotSolver
from ...bake.slices import pause
from ..checks.finding import gist
from ..gather.motion import record_motion
from ..gather.own_surface import gather_baked_surface
from ..gather.reader import WaterInScene
from ..gather.source import gather_frames
from ..kinds import registry
from ..kinds.kind import BlenderKind
from ..scene.staleness import tag_for_update
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject, check_editable
from . import fill_cache, status, storage
from .findings import check_steps, gists_of, ignored_gists
from .steps import STARTING, Progress, Steps, map_progress

Warn: TypeAlias = Callable[[str], None]


def plan_bake(
    water: WaterObject, scene: Any, on_this_computer: bool = True, warn: Warn = lambda text: None
) -> Steps[tuple[RestSurface, ShotSolver]]:
    """Read the scene and set the solvers up. Returns the water's surface, and the solvers.

    `warn` gets each warning once: what the checks find before the animation is read, then the rest.
    """
    check_editable(water)
    frames = gather_frames(water, scene)
    tag_for_update(water)
    surface = gather_baked_surface(water, scene, frames)
    budget.check_cell_count(surface.grid)
    source = status.read_water(water, scene, frames, surface)
    yield from pause(STARTING)
    if on_this_computer:  # before the slow part, refuse what is sure not to fit
        _check_cost(water, (yield from patiently(partial(status.estimate_cost, source), STARTING)))
    if surface.finest_cell and water.waves.output != "NODES":
        raise UserError(
            "To the Horizon needs the Geometry Nodes output. Choose that, or turn it off"
        )
    findings = yield from check_steps(water, with_ignored=True)
    said = ignored_gists(water) | gists_of(findings)
    for finding in findings:
        if gist(finding.message) not in ignored_gists(water):
            warn(finding.message)
    gathering = gather_shot(source, registry.KINDS)
    shot = yield from map_progress(gathering, lambda done: Progress("Reading the animation", done))
    waves = yield from patiently(partial(ShotSolver, shot), STARTING)
    found = yield from patiently(lambda: list(_find_warnings(water, surface, waves)), STARTING)
    for warning in found:
        if gist(warning) not in said:
            warn(warning)
    return surface, waves


def _find_warnings(water: WaterObject, surface: RestSurface, waves: ShotSolver) -> Iterator[str]:
    """Why a bake that works may show less than the artist hopes, now that its shot is known."""
    yield from waves.warnings(MeshInfo(water.waves.output, surface.dicing.cell))
    for kind in registry.KINDS:
        yield from kind.warnings(water, waves)


def gather_shot(source: WaterInScene, kinds: Sequence[BlenderKind]) -> Generator[float, None, Shot]:
    """Take the kinds' Readers through their stages. Yields the fraction done of each pass."""
    readers = []
    for kind in kinds:
        reader = yield from patiently(partial(kind.reader, source), 0.0)
        readers.append(reader)
    recordings = [each for reader in readers for each in reader.recordings]
    yield from record_motion(recordings, source.scene, source.frames)
    shot = Shot(source.body_of_water, source.frames)
    for reader in readers:
        yield from pause(1.0)
        yield from reader.sample()
        yield from pause(1.0)
        shot = reader.add_to(shot)
    yield from pause(1.0)
    return shot


def _check_cost(water: WaterObject, cost: budget.Cost) -> None:
    """Raise UserError if the bake would not fit in memory or on the disk."""
    cost.check_memory()
    if cost.settings.output != "SHAPE_KEYS":
        needed = cost.size - fill_cache.reusable_size(water)
        budget.check_disk(storage.cache_directory(water), needed)
