"""Rigid poses from the paths of a few points on a body."""

import numpy as np

from ...solvers.arrays import Floats
from ...solvers.wake.track import Track


def rigid_fit(times: Floats, paths: Floats, reference: Floats) -> Track:
    """The poses that best carry `reference` (m, 3), about its mean, onto `paths` (n, m, 3).

    Kabsch 1976. Scale and bending are left out, so the result is always a true rotation.
    """
    positions = paths.mean(axis=1)
    centred = reference - reference.mean(axis=0)
    # Whitening makes a long thin body's roll as certain as its heading.
    spread = centred.T @ centred
    spread += np.eye(3) * (1e-9 * np.trace(spread) + 1e-30)
    maps = (paths - positions[:, None]).transpose(0, 2, 1) @ centred @ np.linalg.inv(spread)
    left, _, right = np.linalg.svd(maps)
    left[:, :, 2] *= np.sign(np.linalg.det(left @ right))[:, None]
    return Track(times, positions, left @ right)


def travel_heading(track: Track, current: tuple[float, float]) -> float:
    """The line (rad, in the body's frame) along which it mostly moves through the water."""
    steps = np.diff(track.positions, axis=0)
    steps[:, :2] -= np.diff(track.times)[:, None] * current
    x, y, _ = np.einsum("nji,nj->in", track.rotations[1:], steps)
    # Doubling the angles makes astern count as ahead; each moving frame has one vote, so that a
    # cut has no more.
    doubled = (x + 1j * y) ** 2
    doubled = doubled[np.abs(doubled) > 1e-10]
    return float(np.angle((doubled / np.abs(doubled)).sum())) / 2
