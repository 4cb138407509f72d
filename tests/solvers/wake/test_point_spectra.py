"""The quick transform of scattered points, against its plain sum."""

import numpy as np

from wave_addon.solvers.wake.point_spectra import point_spectra


def test_it_is_the_sum_over_the_points():
    random = np.random.default_rng(0)
    points, values = random.uniform(-4, 7, (2, 5)), random.uniform(-1, 1, (3, 5))
    kx, ky = np.linspace(0, 9, 20), np.linspace(0, 8, 13)
    for sign, found in zip((1, -1), point_spectra(points, values, kx, ky), strict=True):
        phases = kx[:, None] * points[0] + sign * ky[:, None, None] * points[1]
        exact = np.einsum("mn,yxn->myx", values, np.exp(-1j * phases))
        assert abs(found - exact).max() < 0.003 * abs(values).sum(axis=1).max()
