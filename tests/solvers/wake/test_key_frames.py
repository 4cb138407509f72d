"""Packets that are interpolated between key frames, against those drawn on every frame."""

import numpy as np
import pytest

from validation.terrain_shapes import box
from validation.wake_cases import build_boat, build_water
from wave_addon.solvers.packets import canvas
from wave_addon.solvers.packets.key_frames import interpolation_weights
from wave_addon.solvers.terrain.settings import Terrain
from wave_addon.solvers.wake.solver import WakeSolver

FRAMES = 24.0, 100
TIMES = np.arange(48, 55) / 24


def solvers(speed=4.0, terrains=(), height=lambda t: 0.0, **water):
    water = build_water((-40, -16), (20, 16), 0.3, **water)
    boats = [build_boat(lambda t: (speed * (t - 2), 0, 0, height(t)), 4)]
    return [WakeSolver(water, boats, (), terrains, frames=each) for each in ((0.0, 0), FRAMES)]


def film(solver, times=TIMES):
    return np.array([solver.fields(time)[0][:3] for time in times])


@pytest.mark.parametrize(("band", "error"), [(0.5, 1e-4), (1.1, 1e-3), (2.0, 0.02)])
def test_the_weights_give_any_wave_in_their_band(band, error):
    turns = np.linspace(0, 0.85 * band, 30)
    for fraction in np.linspace(0, 1, 9):
        found = np.exp(1j * np.outer(turns, np.arange(-2, 4))) @ interpolation_weights(
            fraction, band
        )
        assert abs(found - np.exp(1j * turns * fraction)).max() < error


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ({}, 0.003),
        ({"speed": 1.5}, 0.01),  # all its waves are near the shortest
        ({"speed": 12.0}, 0.003),
        ({"depth": 2.0}, 0.003),
        ({"current": (0.5, -0.6)}, 0.003),
        ({"terrains": (Terrain("Quay", box((-99, 8, -9), (99, 99, 2))),)}, 0.02),
    ],
    ids=["plain", "slow", "fast", "shallow", "current", "quay"],
)
def test_the_wake_and_its_velocity_are_the_same(case, error):
    every, keyed = map(film, solvers(**case))
    assert 0 < (keyed - every).std() < error * every.std()
    assert np.diff(keyed - every, axis=0).std() < 3 * error * np.diff(every, axis=0).std()


def test_packets_are_drawn_on_a_quarter_of_the_frames(monkeypatch):
    keyed, drawn = solvers()[1], []
    keyed.fields(2.0)
    monkeypatch.setattr(canvas, "draw_packets", lambda packets, pyramid: drawn.append(pyramid))
    film(keyed, 2 + np.arange(24) / 24)
    assert 0 < len(set(drawn)) <= 6


def test_any_order_of_times_gives_the_same_bits():
    times = [1.0, 1.3, 1.35, 3.0]
    in_order, shuffled = film(solvers()[1], times), film(solvers()[1], times[::-1])
    assert np.array_equal(in_order, shuffled[::-1])


def test_no_wave_comes_before_a_hull_drops_in():
    keyed = solvers(speed=0.0, height=lambda t: max(3 * (2.5 - t), 0.0))[1]
    before, after = film(keyed, [2.2, 3.0])
    assert not before.any() and abs(after).max() > 0.01
