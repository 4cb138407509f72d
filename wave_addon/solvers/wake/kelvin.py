"""Emit the packets of a Kelvin wake: those that keep pace with a hull.

Those are the waves with k·U = ω (Jeschke and Wojtan 2017, §5.2). They are labelled by the time of
their birth and by v, where the wavenumber across the track is (g / U²) sinh v cosh v. In deep water
sinh v is the tangent of the wave's angle to the track; unlike that angle, v stays smooth through
the critical speed.
"""

import math

import numpy as np

from ..bodies.track import interpolate
from ..core.arrays import Complexes, Floats, as_float32, expand_ranges
from ..core.dispersion import GRAVITY, angular_frequency, group_speed
from ..core.filters import smooth_series
from ..core.hash_random import hash_bits
from ..packets.splitting import MAX_CELL_SIZE, cell_size
from ..packets.state import Packets
from ..packets.system import comes_into_view
from .point_spectra import phasors
from .runs import BoatRun

_LABEL_STEP = 0.08  # of v, between neighbouring packets
_BIRTH_CELL = 0.8 * MAX_CELL_SIZE  # the size of a newborn packet's ray cell
_VELOCITY_SMOOTHING = 4.0  # samples; velocity is averaged so long, as a wave takes time to build
_POSE_STEP = 7.5  # samples of the path, between those of how deep the hull lies
_BIRTH_STEP = 2  # samples of the path, between times at which ray cells are measured
_NODES_PER_OCTAVE = 3  # wavenumbers at which the columns' volumes are tabulated
_PHASE_STEPS = 200  # to a radian over the hull's length; waves that differ by less are alike
_TIP_POWER = 40  # the power of a section's share that picks out the last tenth of the hull


def kelvin_wave_vector(velocity: Floats, label: Floats, depth: Floats) -> Floats:
    """Wave vectors (2, ...) that keep pace with `velocity` (2, ...), by Newton's method in k²."""
    speed = np.hypot(*velocity)
    across = GRAVITY / speed**2 * np.sinh(2 * label) / 2
    square = (GRAVITY / speed**2 * np.cosh(label) ** 2) ** 2
    for _ in range(2 if (np.sqrt(square) * depth).min() > 10 else 12):
        k = np.sqrt(square)
        omega = angular_frequency(k, depth)
        slope = np.maximum(speed**2 - omega * group_speed(k, depth) / k, 1e-4 * speed**2)
        change = (speed**2 * (square - across**2) - omega**2) / slope
        square = np.clip(square - change, across**2, 4 * square)
    along = np.sqrt(square - across**2)
    x, y = velocity / speed
    return np.stack([along * x - across * y, along * y + across * x])


def kelvin_emitters(run: BoatRun, end_time: float) -> list["KelvinEmitter"]:
    """One emitter for each end of a hull, as the ends move differently in a turn.

    Waves that cannot reach the grid by `end_time` (s) are not emitted.
    """
    columns, poses = run.columns, run.path.poses
    steps = np.einsum("nij,ni->nj", poses[1:, :, :3], np.diff(poses[:, :, 3], axis=0))
    along = columns.centres @ np.linalg.eigh(steps.T @ steps)[1][:, -1]  # the way it mostly goes
    if np.ptp(along) < columns.length / 2:
        along = columns.along
    fore = np.sin(np.pi / 2 * (along - along.min()) / max(np.ptp(along), 1e-9)) ** 2
    return [KelvinEmitter(run, share, end_time) for share in (fore, 1 - fore)]


class KelvinEmitter:
    """A `PacketEmitter` for one part of a hull. `share` (n,) is how much of each column it has."""

    def __init__(self, run: BoatRun, share: Floats, end_time: float) -> None:
        self._run, self._share, self._end_time = run, share, end_time
        path, columns = run.path, run.columns
        mass = share**_TIP_POWER * np.sqrt(columns.areas.sum(axis=1))
        self._centre = mass @ columns.centres / mass.sum()
        self._positions = path.poses[:, :2] @ np.append(self._centre, 1)
        velocities = np.gradient(self._positions, path.times, axis=0)
        self._velocities = smooth_series(velocities, _VELOCITY_SMOOTHING)
        k = np.array(run.max_wavenumber)
        self._min_speed = 0.9 * float(angular_frequency(k, run.depths.min()) / k)
        last = math.asinh(2 * run.max_wavenumber * run.top_speed**2 / GRAVITY) / 2
        count = math.ceil(last / _LABEL_STEP)
        self._labels = (np.arange(-count, count) + 0.5) * _LABEL_STEP
        self._carry_over: dict[float, Floats] = {}  # by time: how full each label's ray cell is
        self.start = path.start

    def emit(self, start: float, end: float) -> Packets:
        """Return the packets born from `start` up to `end` that will come into view."""
        run = self._run
        time, label, duration = self._births(start, end)
        if not len(time):
            return Packets.zeros(0)
        velocity = self._velocity(time)
        depth = run.depth_at(time)
        wave_vector = kelvin_wave_vector(velocity, label, depth)
        k = np.hypot(*wave_vector)
        current = np.array(run.water.current)[:, None]
        group = wave_vector * (group_speed(k, depth) / k)
        position = interpolate(run.path.times, self._positions, time).T + current * time
        position -= np.array(run.water.grid.low)[:, None]
        size = np.subtract(run.water.grid.high, run.water.grid.low)
        visible = comes_into_view(position, group + current, k, size, self._end_time - time)
        visible &= k < run.max_wavenumber
        packets = Packets.zeros(int(visible.sum()))
        packets.position, packets.wave_vector = position[:, visible], wave_vector[:, visible]
        packets.age = start - time[visible]
        packets.delta_q[1] = ((velocity - group) * duration)[:, visible]
        if len(packets):
            self._set_amplitudes(packets, time[visible], label[visible], duration[visible])
        return packets

    def _velocity(self, time: Floats) -> Floats:
        """The section's velocity (2, n), never so slow that its waves are far too short to draw."""
        velocity = interpolate(self._run.path.times, self._velocities, time).T + 1e-9
        return velocity * np.maximum(self._min_speed / np.hypot(*velocity), 1)

    def _births(self, start: float, end: float) -> tuple[Floats, Floats, Floats]:
        """Time, label and duration of each ray cell. A label emits whenever its cell is full."""
        run = self._run
        first, last = max(start, run.path.start), min(end, run.path.end)
        if first >= last:
            return np.zeros(0), np.zeros(0), np.zeros(0)
        times = np.linspace(
            first, last, math.ceil((last - first) / (_BIRTH_STEP * run.path.step)) + 1
        )
        step = times[1] - times[0]
        velocity = self._velocity(times)[:, None]
        depth = run.depth_at(times)
        wave_vector = kelvin_wave_vector(velocity, self._labels[:, None], depth)
        k = np.hypot(*wave_vector)
        delta_q = (velocity - wave_vector * (group_speed(k, depth) / k)) * step
        mean_k = (k[:, 1:] + k[:, :-1]) / 2
        filled = cell_size(delta_q[..., 1:], np.diff(wave_vector), mean_k) / _BIRTH_CELL
        filled *= np.minimum(k[:, 1:], k[:, :-1]) < run.max_wavenumber
        before = self._carry_over.get(start, np.full(len(self._labels), 0.5))
        total = np.cumsum(np.column_stack([before, filled]), axis=1)
        self._carry_over = {end: total[:, -1] % 1}
        due = np.diff(np.floor(total)).astype(np.intp).ravel()
        cell, nth = expand_ranges(0, due)
        row, column = np.divmod(cell, filled.shape[1])
        duration = step / filled[row, column]
        time = times[column] + (nth + 1 - total[row, column] % 1) * duration
        return time, self._labels[row], duration

    def _set_amplitudes(
        self, packets: Packets, time: Floats, label: Floats, duration: Floats
    ) -> None:
        """Give each packet its Δk, and the weight and phase that stationary phase asks for."""
        run, depth = self._run, self._run.depth_at(time)
        velocity, half_step = self._velocity(time), run.path.step
        one, other = (
            kelvin_wave_vector(velocity, label + s * _LABEL_STEP, depth) for s in (0.25, -0.25)
        )
        packets.delta_k[0] = 2 * (one - other)
        one, other = (
            kelvin_wave_vector(self._velocity(time + s), label, run.depth_at(time + s))
            for s in (half_step, -half_step)
        )
        packets.delta_k[1] = (one - other) * (duration / (2 * half_step))
        packets.det_z = packets.determinant()
        k, speed = packets.wavenumber, np.hypot(*velocity)
        recession = np.maximum(
            (packets.delta_q[1] * velocity).sum(axis=0) / speed / duration, 0.02 * speed
        )
        cell = GRAVITY / speed**2 * np.cosh(2 * label) * _LABEL_STEP * duration
        weight = -1j * angular_frequency(k, depth) * np.sqrt(cell / (2 * np.pi * recession))
        volume, offset = self._hull_spectrum(packets.wave_vector, time)
        packets.position += offset
        weight *= (
            volume * np.exp(1j * (packets.wave_vector * offset).sum(axis=0)) * run.settings.strength
        )
        det_z = [1, 1j] @ packets.det_z
        weight *= np.exp(0.5j * (np.angle(1j * det_z * np.sign(-det_z.imag)) - np.angle(det_z)))
        packets.weight, packets.phase = np.abs(weight), np.angle(weight)
        packets.handover_rate, packets.decay_rate = run.handover_rate(k), run.decay_rate(k)
        packets.sharpness, packets.max_wavenumber = run.settings.sharpness, run.max_wavenumber

    def _hull_spectrum(self, wave_vector: Floats, time: Floats) -> tuple[Complexes, Floats]:
        """V(k) of this part about its centre, and where (2, n) from there each wave seems to start.

        The second is the gradient of V's phase in k, which one Gaussian could not otherwise carry.
        """
        run, used = self._run, self._share > 0
        octave = np.log2(np.hypot(*wave_vector)) * _NODES_PER_OCTAVE
        below = np.floor(octave).astype(np.intp)
        nodes = 2.0 ** (np.arange(below.min(), below.max() + 2) / _NODES_PER_OCTAVE)
        node, blend = below - below.min(), as_float32(octave - below)[:, None]
        pose_step = _POSE_STEP * run.path.step
        pose_times = np.rint(time / pose_step) * pose_step
        depths = np.exp(np.log(run.depth_at(pose_times)).round(1))
        attitudes = np.column_stack([run.path.at(pose_times)[:, 2].round(4), depths])
        distinct, which = np.unique(attitudes, axis=0, return_inverse=True)
        table = np.stack(
            [run.columns.volumes(attitude[:4], nodes, attitude[4]) for attitude in distinct]
        )
        table, which = table[..., used] * as_float32(self._share[used]), which.ravel()
        rotation = run.path.at(time)[:, :2, :3]
        local = np.einsum("in,nij->nj", wave_vector, rotation).astype(np.float32)
        # On a steady course, as before the track begins, the same few waves are born over again.
        keys = hash_bits(which, *np.rint(local.T * (_PHASE_STEPS * run.columns.length)))
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        which, node, blend, local = which[first], node[first], blend[first], local[first]
        volumes = table[which, node] * (1 - blend) + table[which, node + 1] * blend
        offsets = (run.columns.centres[used] - self._centre).astype(np.float32)
        parts = volumes * phasors(-local @ offsets.T)
        volume = parts.sum(axis=1)
        origin = ((parts @ offsets) / (volume[:, None] + 1e-20)).real
        origin = np.clip(origin, offsets.min(axis=0), offsets.max(axis=0))
        return volume[same], np.einsum("nij,nj->in", rotation, origin[same])
