"""The bake's shortcuts, each against the plain sum that it stands for."""

import math

import numpy as np
import pytest
from ocean_cases import Sea, beaufort

from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.ocean import breaking, cropped, fine, fourier, whitecaps
from wave_addon.solvers.ocean.cropped import CroppedOceanSolver
from wave_addon.solvers.ocean.time_interpolation import FrequencySpectrum, TimeInterpolator


def random_tile(last, samples):
    """Coefficients, and their sum on a tile term by term."""
    parts = np.random.default_rng(1).normal(size=(last + 1, 2 * (2 * last + 1)))
    coefficients = parts.astype(np.float32).view(np.complex64)
    turns = np.exp(2j * np.pi * np.outer(np.arange(samples), np.arange(-last, last + 1)) / samples)
    return coefficients, (turns @ coefficients.T @ turns[:, last:].T).real


@pytest.mark.parametrize(("last", "samples"), [(0, 8), (5, 64), (52, 112), (60, 210)])
def test_the_transform_is_the_sum_of_the_waves(last, samples):
    coefficients, expected = random_tile(last, samples)
    fourier.synthesise(coefficients, out := np.empty(expected.shape, np.float32))
    np.testing.assert_allclose(out, expected, atol=1e-5 * np.abs(expected).max())


@pytest.mark.parametrize("cell", [0.13, 1.0, 1.7])
def test_a_sum_on_another_grid_is_a_bilinear_reading_of_the_tile(cell):
    coefficients, values = random_tile(30, 112)
    tile, grid = Grid(0, 0, 1.0, 112, 112), Grid(-20.3, 70.6, cell, 75, 59)
    fourier.add_on_grid(coefficients, tile, grid, out := np.ones(grid.shape, np.float32))
    expected = 1 + tile.sample(values, *np.meshgrid(grid.xs, grid.ys), repeats=True)
    np.testing.assert_allclose(out, expected, atol=1e-5 * np.abs(values).max())


@pytest.mark.parametrize("tolerance", [0.001, 0.02])
def test_interpolation_in_time_errs_by_about_its_tolerance(tolerance):
    omega, phase = np.random.default_rng(2).uniform((1, 0), (4, math.tau), (4000, 2)).T
    taken = []

    def take(time, out):
        taken.append(time)
        out[:] = np.cos(omega * time + phase) / omega

    spectrum = FrequencySpectrum.of_waves([(omega, omega**-2)])
    interval = spectrum.longest_interval(tolerance, None)
    waves = TimeInterpolator(take, omega.shape, spectrum, interval)
    exact, blended = np.empty((2, len(omega)), np.float32)
    for step in range(-10, 10):
        waves.write((step / 4 + 0.25) * interval, blended)
    assert len(taken) == 9
    take(2.5 * interval, exact)
    assert 0.6 * tolerance < (blended - exact).std() / exact.std() < 1.1 * tolerance


SEAS = {
    "breeze": dict(size=900, resolution=256, **beaufort(3)),
    "current": dict(size=300, resolution=128, current=(1.5, -1), depth=12, **beaufort(6)),
    "loop": dict(size=300, resolution=128, loop=True, duration=2.3, **beaufort(7)),
    "swell": dict(size=3000, resolution=512, wind_speed=0, swell_height=2),
    "keyed": dict(
        size=300, resolution=128, keyed=[(1, {}), (1.1, dict(choppiness=0))], **beaufort(6)
    ),
}


@pytest.mark.parametrize("name", SEAS)
def test_a_bakes_tiles_are_the_summed_ones_in_any_order(name, monkeypatch):
    monkeypatch.setattr(cropped, "_MAX_SHARE", 0)
    sea, times = Sea(**SEAS[name]), (0.93 + np.arange(7) / 24).tolist()
    forward, backward = (CroppedOceanSolver(sea.water, sea.ocean) for _ in range(2))
    tiles = [forward.displacements(time)[0] for time in times]
    errors = []
    for time, tile in zip(times[::-1], tiles[::-1], strict=True):
        np.testing.assert_array_equal(backward.displacements(time)[0], tile)
        exact = sea.solver.displacements(time)[0]
        errors.append((tile - exact).std() / exact.std())
    assert max(errors) < 0.002
    assert (max(errors) > 0) == (name != "keyed")


@pytest.mark.parametrize("name", ["breeze", "loop"])
def test_foam_from_snapshots_is_that_from_every_tick(name, monkeypatch):
    foam = Sea(**SEAS[name]).foam(1.3)
    monkeypatch.setattr(whitecaps, "_MIN_SNAPSHOT_TICKS", math.inf)
    exact = Sea(**SEAS[name]).foam(1.3)
    assert 0 < np.abs(foam - exact).max() < 0.1 < exact.max()
    assert foam.mean() == pytest.approx(exact.mean(), rel=0.01)


@pytest.mark.parametrize("change", [{}, dict(alignment=0), dict(swell_height=6, swell_period=6)])
def test_the_trace_rules_out_no_crest_that_breaks(change, monkeypatch):
    settings = beaufort(6) | change | dict(swell_direction=1.6, whitecap_lifetime=1)
    foam = Sea(900, 192, **settings).foam(0)
    monkeypatch.setattr(breaking, "_MAX_SHEAR", 1e9)
    assert foam.max() > 0.9
    np.testing.assert_allclose(foam, Sea(900, 192, **settings).foam(0), atol=1e-5)


def test_a_large_tile_shows_its_plane_waves_at_the_vertices():
    sea = Sea(1400, 700, **beaufort(3))
    assert sea.solver.cascades[0].samples > 1024
    x, y = np.random.default_rng(4).choice(sea.grid.xs, (2, 60))
    waves = sea.solver.components(0)
    exact = [(waves.amplitude * np.exp(1j * (waves.k @ at))).real.sum() for at in np.c_[x, y]]
    assert np.std(sea.height(0, x, y) - exact) < 0.035 * np.std(exact)


def test_tiny_water_has_the_same_foam_on_far_fewer_cells(monkeypatch):
    coarse = Sea(6, 384, **beaufort(9))
    monkeypatch.setattr(whitecaps, "_MAX_CELLS_PER_WAVE", math.inf)
    full = Sea(6, 384, **beaufort(9))
    assert coarse.solver.layers[-1].grid.nx < full.solver.layers[-1].grid.nx / 5
    foam, exact = (np.array([sea.foam(time) for time in (0, 4, 8)]) for sea in (coarse, full))
    assert exact.max() > 0.5
    assert (foam - exact).std() < 0.02 * exact.std()


def test_tiny_water_has_the_same_fine_waves_on_fewer_samples(monkeypatch):
    sea = Sea(2, 512, **beaufort(5))
    few = fine.FineWaves(sea.water, sea.ocean)
    monkeypatch.setattr(fine, "_FADED", 1e6)
    full = fine.FineWaves(sea.water, sea.ocean)
    assert few.layers[0].grid.nx <= full.layers[0].grid.nx / 2
    x, y = np.random.default_rng(3).uniform(0, 1, (2, 5000))
    slopes, exact = (e.layers[0].grid.sample(e.fields(1.0)[0], x, y, True) for e in (few, full))
    assert (slopes - exact).std() < 0.05 * exact.std()
