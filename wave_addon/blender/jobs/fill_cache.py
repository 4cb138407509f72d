"""From a water's solvers to a whole cache: where it goes, what it reuses and who solves it."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import bpy

from ...bake import budget
from ...bake.errors import UserError
from ...bake.formats.cache import Cache
from ...bake.run import pool, reuse
from ...bake.run.progress import TimeLeft
from ...bake.run.scheduler import Scheduler, SolveProgress
from ...bake.run.stages import Work
from ...bake.settings import WorkerSettings
from ...bake.shot import Frames
from ...bake.shot_solver import ShotSolver
from ...bake.slices import pause
from ..scene.settings_bridge import read_settings
from ..scene.waters import WaterObject
from . import storage
from .steps import STARTING, Progress, Steps, map_progress

# Below either of these, a bake is over before workers would have paid for their start.
_MIN_FRAMES, _MIN_BYTES = 24, 50_000_000


@contextmanager
def new_cache(water: WaterObject, waves: ShotSolver) -> Iterator[Cache]:
    """An empty cache for a bake. If the bake stops early, its frames stay to be resumed."""
    begin = partial(reuse.begin_cache, name=water.name, solver=waves)
    cache = None
    try:  # outside the stack, since Windows deletes no folder whose lock is open
        with ExitStack() as stack:
            directory = storage.cache_directory(water)
            try:
                cache = stack.enter_context(begin(directory, owner=storage.owner_id(water)))
            except UserError:
                if water.waves.output != "SHAPE_KEYS":
                    raise
                # These keep nothing in the folder, so any will do.
                directory = storage.temporary_directory()
                cache = stack.enter_context(begin(directory, owner="shape keys"))
            yield cache
    except ReferenceError:
        if cache:
            cache.delete()  # the water has gone, and nothing would resume it
        raise
    except UserError:
        if cache and not cache.owner:  # whole, but it could not be attached
            storage.release(cache.folder, even_if_saved=False)
        raise


def fill(water: WaterObject, waves: ShotSolver, cache: Cache, is_watched: bool) -> Steps[None]:
    """Fill a cache: reuse what earlier bakes have, and solve the rest.

    A bake that `is_watched` goes to a worker however small it is, to keep Blender usable.
    """
    places = cache.folder.parent, *_other_folders(water)
    donors = {each.folder: each for place in places for each in reuse.find_caches(place)}.values()
    yield from map_progress(
        reuse.reuse_frames(cache, donors), lambda _: Progress("Reusing frames", 0)
    )
    yield from pause(STARTING)
    step = water.waves.frame_step if water.waves.output == "SHAPE_KEYS" else 1
    scheduler = Scheduler(waves, cache, step)
    work = scheduler.remaining_work(cache.frames.stored)
    yield from pause(STARTING)
    budget.check_disk(cache.folder.parent, scheduler.size(work))
    settings = read_settings(WorkerSettings, water.waves)
    workers = settings.workers if settings.use_workers else 0
    if settings.use_workers and not workers:
        workers = min(pool.core_count(), budget.max_workers(waves.layers))
        if not is_watched and (workers == 1 or _is_small(scheduler, work)):
            workers = 0
    before = 1 - _frame_count(work) / max(len(scheduler.stages) * len(cache.frames.every(step)), 1)
    convert = partial(_convert_progress, water, cache.frames, max(before, 0), TimeLeft())
    yield from map_progress(pool.solve(scheduler, work, workers), convert)


def reusable_size(water: WaterObject) -> int:
    """The most bytes that the next bake can take from earlier ones."""
    stopped = reuse.find_stopped(storage.cache_directory(water), storage.owner_id(water))
    others = [each for place in _other_folders(water) for each in reuse.find_caches(place)]
    return sum(budget.cache_size(each.layers, each.frames) for each in stopped + others)


def _other_folders(water: WaterObject) -> list[Path]:
    """The folders of the present bake and the latest farm job, wherever they lie."""
    job = water.waves.baked.farm_job
    places = storage.attached_folder(water), job and storage.resolve_folder(job, bpy.data.filepath)
    return [place for place in places if place]


def _frame_count(work: Work) -> int:
    return sum(map(len, work.values()))


def _is_small(scheduler: Scheduler, work: Work) -> bool:
    return _frame_count(work) < _MIN_FRAMES or scheduler.size(work) < _MIN_BYTES


def _convert_progress(
    water: WaterObject, frames: Frames, before: float, clock: TimeLeft, done: SolveProgress
) -> Progress:
    """The scheduler's progress for the artist. `before` is the fraction that was reused."""
    water.as_pointer()  # raises once it is deleted, which ends a bake that nobody could play
    if done.spin_up_fraction is not None:
        return Progress(done.spin_up_label, done.spin_up_fraction)
    fraction = before + (1 - before) * done.fraction
    if done.spin_up_label:
        return Progress(done.spin_up_label, fraction, done.is_waiting)
    shown = min(frames.start + int(fraction * frames.count), frames.end)
    text = f"Frame {shown} of {frames.end}" if done.fraction or not done.is_waiting else "Starting"
    left = clock.update(fraction, time.monotonic()) if done.fraction else None
    return Progress(text, fraction, done.is_waiting, left)
