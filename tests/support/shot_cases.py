"""Small shots, and whole bakes of them without Blender. As a script: SHOT DIRECTORY WORKERS."""

import math
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from validation.terrain_shapes import landscape
from wave_addon.bake.formats import archive
from wave_addon.bake.run import pool, reuse, scheduler
from wave_addon.bake.shot import Frames, Shot
from wave_addon.bake.shot_solver import ShotSolver
from wave_addon.solvers.bodies.hull import simple_hull
from wave_addon.solvers.bodies.track import Track
from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.core.water import Water
from wave_addon.solvers.ocean.settings import Ocean, OceanSettings
from wave_addon.solvers.shore.settings import ShoreSettings
from wave_addon.solvers.terrain.settings import Terrain
from wave_addon.solvers.wake.settings import Boat, BoatSettings

WATER = Water(Grid.covering((-24, -24), (24, 24), 1.0))
SEA = OceanSettings(enabled=True, wind_speed=11, fetch=8, whitecap_lifetime=0.5)


def turning_boat(**settings):
    times = np.arange(-48, 120) / 24
    turn = 0.15 * times
    cos, sin, zero = np.cos(turn), np.sin(turn), 0 * turn
    places = np.stack([30 * sin - 10, 30 * (1 - cos), zero], axis=1)
    rotations = np.array([[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]])
    track = Track(times, places, rotations.transpose(2, 0, 1))
    return Boat("Tug", simple_hull(8, 2.5, 0.6), track, BoatSettings(under_way=False, **settings))


def sea_with_wake(frames=12):
    return Shot(WATER, Frames(-2, frames - 3, 24.0), (turning_boat(),), Ocean(SEA))


def beach(frames=12, loop=False):
    """An ocean, and its surf, which must be stepped in order."""
    span = Frames(1, frames, 12.0)
    ocean = Ocean(replace(SEA, loop=loop), 1 / span.rate, span.count / span.rate)
    sand = Terrain("Sand", landscape(lambda x, y: (x - 12) / 10, (-99, -99), (99, 99)))
    shore = ShoreSettings(detail=0.25)
    return Shot(replace(WATER, depth=math.inf), span, (), ocean, terrains=(sand,), shore=shore)


def fields_at(waves, frame):
    """The unrounded field of each of a ShotSolver's layers."""
    time = frame / waves.shot.frames.rate
    return tuple(field for each in waves.solvers.values() for field in each.solve(time))


def bake_steps(shot, directory, workers=0, owner="me"):
    waves = ShotSolver(shot)
    with reuse.begin_cache(directory, "Sea", owner, waves) as cache:
        for _ in reuse.reuse_frames(cache, reuse.find_caches(directory)):
            pass
        job = scheduler.Scheduler(waves, cache)
        yield from pool.solve(job, job.remaining_work(shot.frames.stored), workers)
        reuse.mark_finished(cache)
    return cache


def bake(shot, directory, workers=0, owner="me", watch=lambda done: None):
    steps = bake_steps(shot, directory, workers, owner)
    while True:
        try:
            done = next(steps)
        except StopIteration as finished:
            return finished.value
        watch(done)
        time.sleep(pool.PAUSE * done.is_waiting)


def contents(folder, pattern="*"):
    found = {path.name: path.read_bytes() for path in folder.glob(pattern)}
    assert found
    return found


def differing(first, second):
    return sorted(name for name in {*first, *second} if first.get(name) != second.get(name))


if __name__ == "__main__":
    scheduler.CHECKPOINT_INTERVAL, scheduler.CHECKPOINT_SHARE = 0.0, 0.3
    bake(archive.load(Path(sys.argv[1])), Path(sys.argv[2]), int(sys.argv[3]))
