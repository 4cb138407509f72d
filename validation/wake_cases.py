"""Boats on simple tracks, and the cases that are compared with the exact solution."""

from dataclasses import dataclass

import numpy as np

from validation.exact_wake import G, exact_wake
from wave_addon.solvers.bodies.hull import simple_hull
from wave_addon.solvers.bodies.track import Track
from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.core.water import Water
from wave_addon.solvers.wake.settings import Boat, BoatFoam, BoatSettings
from wave_addon.solvers.wake.solver import WakeSolver

WIGLEY = (8.0, 0.8, 0.5)  # length, beam and draught, in the hull's usual proportions
NO_FOAM = BoatFoam(bow_foam=0, trail_foam=0)  # which leaves that of breaking waves


def sample_track(pose, end, fps=24, start=0.0):
    """Sample a Track at `fps`. `pose(t)` returns x, y, the heading and, optionally, a height."""
    times = np.arange(round(start * fps), round(end * fps) + 2) / fps
    x, y, angle, z = np.array([(*pose(t), 0.0)[:4] for t in times]).T
    cos, sin, zero = np.cos(angle), np.sin(angle), 0 * angle
    rotations = np.stack([cos, -sin, zero, sin, cos, zero, zero, zero, zero + 1], axis=1)
    return Track(times, np.stack([x, y, z], axis=1), rotations.reshape(-1, 3, 3))


def build_boat(pose, end, hull=WIGLEY, fps=24, foam=NO_FOAM, **settings):
    """A boat with Wigley's hull that follows `pose(t)` until `end` (s)."""
    track = sample_track(pose, end, fps)
    return Boat("Boat", simple_hull(*hull), track, BoatSettings(**settings), foam)


def build_water(low, high, cell, **rest):
    """A Water whose grid covers the box from `low` to `high` (m)."""
    return Water(Grid.covering(low, high, cell), **rest)


def surface(water, boats, time):
    """Solve the boats' wakes at `time`: X, Y, Z and foam, (4, ny, nx)."""
    return WakeSolver(water, boats).fields(time)[0]


@dataclass
class Case:
    """A run from rest, to compare with the exact wake over all of the water, under the hull too.

    `course` is "straight", "turning" or "eased". A `shallow` case has a depth Froude number of 0.8.
    """

    course: str
    froude: float
    shallow: bool
    hull: tuple = WIGLEY

    def __post_init__(self):
        self.speed = self.froude * np.sqrt(G * self.hull[0])
        self.depth = (self.speed / 0.8) ** 2 / G if self.shallow else np.inf
        wavelength = 2 * np.pi * self.speed**2 / G
        self.cell = min(wavelength / 40, self.hull[0] / 24)
        self.run = 352 * self.cell
        self.end = self.run / self.speed * (1.5 if self.course == "eased" else 1.25)
        low, high = np.array([[-0.05, -0.4], [1.2, 0.8]]) * self.run
        self.water = build_water(tuple(low), tuple(high), self.cell, depth=self.depth)

    def pose(self, time):
        """The hull's x, y and heading at `time`."""
        part = np.clip(time / self.end, 0, None)
        if self.course == "eased":  # as Blender's default keys: from rest, to rest
            distance = self.run * min(part, 1) ** 2 * (3 - 2 * min(part, 1))
        else:  # at full speed after a quarter of the run
            distance = 1.25 * self.run * (part**2 / 0.8 if part < 0.4 else part - 0.2)
        if self.course == "turning":
            radius = self.run / (np.pi / 2)
            return (
                radius * np.sin(distance / radius),
                radius * (1 - np.cos(distance / radius)),
                distance / radius,
            )
        return distance * np.cos(0.2), distance * np.sin(0.2), 0.2

    def ours(self):
        """The solver's heights at the end of the run, as in a bake of 24 frames a second."""
        boats, frames = [build_boat(self.pose, self.end, self.hull)], (24.0, round(24 * self.end))
        return WakeSolver(self.water, boats, frames=frames).fields(self.end)[0][2]

    def exact(self):
        """The exact heights at the end of the run, from a box so wide that no wave wraps round."""
        grid = self.water.grid
        times = np.linspace(0, self.end, round(self.end * self.speed / self.cell))
        box = (864, 864) if self.shallow else (640, 640)
        heights = exact_wake(self.hull, self.pose, times, grid.low, self.cell, box, self.depth)
        return heights[: grid.ny, : grid.nx]


def kelvin_measures():
    """Half-angle (degrees) and transverse wavelength (m) of a 10 m hull at 5 m/s in deep water.

    The angle is the slope of the line of highest waves from 400 to 1000 m astern.
    """
    water = build_water((-1000, -10), (20, 400), 1.0)
    x, y, z, _ = surface(water, [build_boat(lambda t: (5 * t, 0, 0), 1, (10.0, 2.0, 1.5))], 0.0)
    xs, ys = water.grid.xs, water.grid.ys
    envelope = np.sqrt(x**2 + y**2 + z**2)
    far = xs < -400
    angle = np.degrees(np.arctan(-np.polyfit(xs[far], ys[envelope[:, far].argmax(axis=0)], 1)[0]))
    track = z[10, (xs > -400) & (xs < -40)]
    rising = np.flatnonzero((track[:-1] < 0) & (track[1:] >= 0))
    crossings = rising + track[rising] / (track[rising] - track[rising + 1])
    return angle, np.diff(crossings).mean()
