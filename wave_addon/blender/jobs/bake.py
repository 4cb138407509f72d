"""A bake from start to finish, in steps between which the interface can run.

The object is not touched until every frame is solved, so a bake that stops early changes nothing.
"""

import json
from functools import partial
from typing import Any

from ...bake import budget
from ...bake.kinds.kind import Estimate
from ...bake.run import reuse
from ...bake.run.errands import patiently
from ...bake.settings import BakeSettings
from ...bake.slices import forget, pause
from ..kinds import registry
from ..kinds.kind import SolvedBake
from ..material import assign
from ..output import applied_transforms, attachment
from ..scene.settings_bridge import read_settings
from ..scene.waters import WaterObject, check_editable
from ..viewport import preview
from . import fill_cache, manifests, status, storage
from .bake_shape_keys import sample_runs
from .bake_view import show_while_filling
from .plan import Warn, plan_bake
from .refit import refit
from .steps import STARTING, Progress, Steps, map_progress


def bake_steps(
    water: WaterObject, scene: Any, is_watched: bool = False, warn: Warn = lambda text: None
) -> Steps[list[str]]:
    """Bake a water, and return the warnings. Closing the generator cancels the bake.

    `is_watched` says that an interface is running between the steps. `warn` gets each warning as
    soon as it is known, which is before any frame is solved.
    """
    warnings: list[str] = []

    def keep(warning: str) -> None:
        warnings.append(warning)
        warn(warning)

    check_editable(water)
    manifests.restore(water)
    applied_transforms.sync_original_mesh(water)
    yield from patiently(partial(refit, water), STARTING)
    yield from pause(STARTING)
    settings = read_settings(BakeSettings, water.waves)
    fingerprint = yield from patiently(partial(status.fingerprint, water), STARTING)
    storage.empty_undo_store()
    surface, waves = yield from plan_bake(water, scene, warn=keep)
    forget()
    frames = waves.shot.frames
    cost = budget.Cost(Estimate(waves.layers), surface.dicing.vertices, frames, settings)
    cost.check_memory()
    previous = storage.attached_folder(water)
    for warning in storage.release_warnings(previous):
        keep(warning)
    yield from pause(STARTING)
    with fill_cache.new_cache(water, waves) as cache:
        yield from pause(STARTING)
        filling = fill_cache.fill(water, waves, cache, is_watched)
        yield from (
            show_while_filling(water, scene, waves.shot, cache, filling) if is_watched else filling
        )
        forget()
        check_editable(water)
        if settings.output != "SHAPE_KEYS":
            reuse.mark_finished(cache)  # first, since this can fail
        yield from _attach(SolvedBake(water, scene, surface, waves.shot, cache))
    size = budget.format_bytes(cost.size if settings.output == "SHAPE_KEYS" else cache.size())
    if storage.attached_folder(water):
        storage.adopt(water, cache)
    else:
        cache.delete()  # with no images on the water, the folder could not be found again
    water.waves.baked.fingerprint = json.dumps(fingerprint)
    water.waves.baked.frames = frames.start, frames.end
    water.waves.baked.summary = f"Frames {frames.start} to {frames.end}, {size}"
    water.waves.baked.warnings = "\n".join(warnings)
    storage.release(previous, even_if_saved=False)
    return warnings


def free_bake(water: WaterObject) -> list[str]:
    """Take the bake off a water and release its cache. Returns the warnings."""
    check_editable(water)
    manifests.restore(water)
    folder = storage.attached_folder(water)
    warnings = storage.release_warnings(folder)
    for kind in registry.KINDS:
        kind.detach(water)
    attachment.detach(water)
    assign.clear_after_free(water)
    for kind in registry.KINDS:
        kind.free(water)
    storage.release(folder, even_if_saved=True)
    reuse.delete_stopped(storage.cache_directory(water), storage.owner_id(water))
    return warnings


def _attach(bake: SolvedBake) -> Steps[None]:
    """Put a whole cache on the water in place of the last bake. What can fail comes first."""
    water, scene, surface, cache = bake.water, bake.scene, bake.surface, bake.cache
    output, runs = water.waves.output, []
    if output == "SHAPE_KEYS":
        sampling = sample_runs(water, scene, surface, cache, water.waves.frame_step)
        runs = yield from map_progress(sampling, lambda done: Progress("Making shape keys", done))
        check_editable(water)
    for kind in registry.KINDS:
        kind.check(bake)
    built: attachment.Modifiers | attachment.ShapeKeys
    if output == "SHAPE_KEYS":
        built = attachment.ShapeKeys(water, scene, surface, runs)
    else:
        built = attachment.Modifiers(water, output, cache, surface)
    for kind in registry.KINDS:
        kind.detach(water)
    built.attach()
    preview.give_way(water)
    for kind in registry.KINDS:
        kind.attach(bake)
    assign.update_after_bake(water, bake.shot, surface, bake.images)
