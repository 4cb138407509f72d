"""The near field: a hull's newest waves, its bow wave among them, by exact linear theory.

    h(k, t) = ∫ cos(ω τ) w(τ) ∂V/∂t (k, t − τ) dτ

V is the hull's spectrum (see `columns`), and w is `near_field_weight`. That weight ends each wave's
memory after about three periods, so each octave of wavenumbers fits a small periodic box that goes
along with the hull.
"""

import math

import numpy as np

from ..core.arrays import Complexes, Floats, as_float32
from ..core.dispersion import angular_frequency, damping_rate, group_speed
from ..core.grids import smoothstep
from ..core.pyramid import PAD
from ..packets.canvas import Canvas
from ..packets.drawing import visibility
from ..packets.state import HANDOVER_END, near_field_weight
from .point_spectra import point_spectra
from .runs import BoatRun

_TAIL = 22  # cells that an octave's filter spreads a point over
_TAPER = 8  # cells over which a box fades out at its edges
_BLOCK = 30_000  # numbers to work on at once, so that they fit the processor's cache


def _octave_count(run: BoatRun) -> int:
    """Levels of the pyramid that it takes to reach the longest waves."""
    return max(math.ceil(math.log2(_level_wavenumber(run.water.grid.cell) / run.min_wavenumber)), 2)


def near_field_octaves(run: BoatRun) -> list["NearFieldOctave"]:
    """The octaves of a run's near field, without those too short to be drawn."""
    count, cell = _octave_count(run), run.water.grid.cell
    lowest = [_level_wavenumber(cell * 2**level) / 4 for level in range(count)]
    visible = [level for level, k in enumerate(lowest) if k < run.max_wavenumber]
    return [NearFieldOctave(run, level, level == count - 1) for level in visible]


def _level_wavenumber(cell: float) -> float:
    """The largest wavenumber on a level that still has to be interpolated."""
    return np.pi / (2 * cell)


class NearFieldOctave:
    """The near field on one level of the pyramid. The last level takes all longer waves too.

    Its modes come in pairs, (kx, ky) and (kx, −ky), which share all that depends on their length.
    A spectrum is therefore (2, pairs). The pairs are in order of how long they are remembered.
    """

    def __init__(self, run: BoatRun, level: int, is_last: bool) -> None:
        self._run, self.level = run, level
        self._cell = run.water.grid.cell * 2.0**level
        top = _level_wavenumber(self._cell)
        low, high = top / 4, min(top, run.max_wavenumber) if level else run.max_wavenumber
        self._memory = HANDOVER_END / float(run.handover_rate(np.array(0.0 if is_last else low)))
        self._columns = run.columns.coarsen(0.7 / high)
        self._lay_out_box(low, high)
        k = np.hypot(self._kx, self._ky[:, None])
        share = visibility(k, run.max_wavenumber) * (1 if is_last else smoothstep(k, low, 2 * low))
        share *= smoothstep(k, 4 * low, 2 * low) if level else 1
        used = np.flatnonzero(share)
        self._modes = used[np.argsort(run.handover_rate(k.ravel()[used]), kind="stable")]
        self._row, self._column = np.divmod(self._modes, len(self._kx))
        k = k.ravel()[self._modes]
        self._k, self._depth = k, float(run.depths.max())
        self._omega = as_float32(angular_frequency(k, self._depth))
        self._handover_rate = as_float32(run.handover_rate(k))
        self._growth = as_float32(-run.decay_rate(k) - damping_rate(k, self._omega))
        self._gain = (self._channel_gains(k) * share.ravel()[self._modes]).astype(np.complex64)
        self._nodes, self._blend = _log_interpolation(np.maximum(k, low), low, high)
        # Longer steps would show as a string of rings.
        self._step = min(0.6 / float(self._omega.max()), 3.5 / (high * run.top_speed))
        # A ring buffer of the changes of V, and the number of the step that each slot holds.
        self._stored_steps = np.full(math.ceil(self._memory / self._step) + 1, np.inf)
        self._changes = np.zeros((len(self._stored_steps), 2, 2, len(k)), np.float32)
        self._latest: tuple[int, Complexes] | None = None
        self._attitude: tuple[bytes, Complexes] | None = None

    def draw(self, time: float, canvas: Canvas) -> None:
        """Add this octave's waves at `time` to the canvas."""
        path = self._run.path
        if not path.start < time < path.end + self._memory:
            return
        water = self._run.water
        drift = np.multiply(water.current, time) - water.grid.low
        recent = path.at(np.linspace(time - self._memory, time, 16))
        positions = self._run.columns.middle_at(recent) + drift
        middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
        corner = np.rint(middle / self._cell).astype(int) - self._size // 2
        size = canvas.open.levels[self.level].shape[:0:-1]
        if (corner >= size).any() or (corner + PAD <= -self._size).any():
            return
        self._update_depth(time)
        heights = self._height_spectrum(time) * self._shift(drift - corner * self._cell)
        if heights.any():
            surface = self._surface(heights)
            for pyramid, share in canvas.pyramids_at(positions[-1], self._size.max() * self._cell):
                pyramid.add(self.level, corner[1] + PAD, corner[0] + PAD, surface * float(share))

    def _update_depth(self, time: float) -> None:
        """Set the box's one depth to the harmonic mean of what the hull has lately passed over."""
        recent = self._run.depth_at(np.linspace(time - self._memory / 2, time, 8))
        depth = 1 / np.mean(1 / recent)
        if depth != self._depth:
            self._depth, self._omega = depth, as_float32(angular_frequency(self._k, depth))

    def _lay_out_box(self, low: float, high: float) -> None:
        """Size the box for the hull's recent path and its waves, from `low` to `high` rad/m."""
        run = self._run
        travel = float(group_speed(np.array(low), run.typical_depth)) * self._memory
        hull = math.hypot(run.columns.length, np.ptp(run.columns.across))
        extent = run.path.top_speeds * self._memory + hull + 2 * travel
        self._size = np.ceil((extent / self._cell + 2 * _TAIL) / 16).astype(int) * 16
        kx, ky = (2 * np.pi * np.fft.rfftfreq(n, self._cell) for n in self._size)
        self._kx, self._ky = kx[kx < high], ky[ky < high]
        x, y = (np.minimum(np.arange(n), np.arange(n)[::-1]) for n in self._size)
        self._taper = np.outer(smoothstep(y, -1, _TAPER), smoothstep(x, -1, _TAPER))
        self._taper = self._taper.astype(np.float32)

    def _channel_gains(self, k: Floats) -> Complexes:
        """Factors (3, 2, pairs) that turn a mode's height into its X, Y and Z."""
        horizontal = 1j * self._run.settings.sharpness / np.maximum(k, 1e-12)
        x, y = horizontal * self._kx[self._column], horizontal * self._ky[self._row]
        gains = np.array([[x, x], [y, -y], np.ones((2, len(k)))])
        return gains * (self._run.settings.strength / self._cell**2)

    def _height_spectrum(self, time: float) -> Complexes:
        """h(k, t) at each mode, from changes of V over fixed steps that later frames reuse."""
        first, last = (math.floor(each / self._step) for each in (time - self._memory, time))
        for n in range(first, last):
            if self._stored_steps[n % len(self._stored_steps)] != n:
                self._store_change(n)
        latest = self._hull_spectrum(time) - self._hull_spectrum_at_step(last)
        heights = latest * self._kernel(as_float32([(time - last * self._step) / 2]), None)
        sums, slots = np.zeros(self._changes.shape[1:], np.float32), len(self._stored_steps)
        end = last
        while end > first:  # the newest first; the older a step, the fewer modes remember it
            age = time - (end - 0.5) * self._step
            if not (count := int(np.searchsorted(self._handover_rate, HANDOVER_END / age))):
                break
            start = max(end - _BLOCK // count - 1, first, (end - 1) // slots * slots)
            ages = as_float32(time - (np.arange(start, end) + 0.5) * self._step)[:, None]
            changes = self._changes[start % slots : start % slots + end - start, ..., :count]
            sums[..., :count] += np.einsum("nm,npsm->psm", self._kernel(ages, count), changes)
            end = start
        heights.real += sums[0]
        heights.imag += sums[1]
        return heights

    def _kernel(self, ages: Floats, count: int | None) -> Floats:
        """cos(ω τ) w(τ) with damping, for each age τ and each of the first `count` pairs."""
        kernel = np.cos(self._omega[:count] * ages)
        kernel *= near_field_weight(self._handover_rate[:count] * ages)
        kernel *= np.exp(self._growth[:count] * ages)
        return kernel

    def _store_change(self, step: int) -> None:
        """Put the change of V over a step into the ring buffer."""
        change = -self._hull_spectrum_at_step(step) + self._hull_spectrum_at_step(step + 1)
        self._changes[step % len(self._stored_steps)] = change.real, change.imag
        self._stored_steps[step % len(self._stored_steps)] = step

    def _hull_spectrum_at_step(self, step: int) -> Complexes:
        if self._latest is None or self._latest[0] != step:
            self._latest = step, self._hull_spectrum(step * self._step)
        return self._latest[1]

    def _hull_spectrum(self, time: float) -> Complexes:
        """V(k) at each mode. Only its phase changes while the hull runs straight and level."""
        pose = self._run.path.at(np.array([time]))[0]
        # The spectrum is made from the rounded values, so it is the same whichever time came first.
        centred = np.append(pose[:, :3], [[0], [0], [pose[2, 3]]], axis=1).round(5) + 0.0
        inverse_depth = round(1 / float(self._run.depth_at(np.array(time))), 5)
        attitude = np.append(centred, inverse_depth).tobytes()
        if self._attitude is None or self._attitude[0] != attitude:
            self._attitude = attitude, self._centred_spectrum(centred, 1 / max(inverse_depth, 1e-9))
        return self._attitude[1] * self._shift(pose[:2, 3])

    def _centred_spectrum(self, pose: Floats, depth: float) -> Complexes:
        """V(k) of the hull turned and sunk as in `pose`, but not moved from the origin."""
        columns = self._columns
        volumes = columns.volumes(pose[2], self._nodes, depth)
        spectra = point_spectra(pose[:2, :3] @ columns.centres.T, volumes, self._kx, self._ky)
        spectra = spectra.reshape(2, len(self._nodes), -1).take(self._modes, axis=2)
        return (spectra * self._blend).sum(axis=1)

    def _shift(self, offset: Floats) -> Complexes:
        """The factor for each mode that moves a field by `offset` (2,) metres."""
        x = np.exp(-1j * self._kx * offset[0]).astype(np.complex64)
        y = np.exp(np.outer([-1j, 1j], self._ky * offset[1])).astype(np.complex64)
        return y.take(self._row, axis=1) * x.take(self._column)

    def _surface(self, heights: Complexes) -> Floats:
        """X, Y and Z in the box (3, ny, nx), from the height of each mode."""
        spectra = np.zeros((3, self._size[1], len(self._kx)), np.complex64)
        spectra[:, np.stack([self._row, -self._row]), self._column] = self._gain * heights
        return as_float32(np.fft.irfft(np.fft.ifft(spectra, axis=1), self._size[0])) * self._taper


def _log_interpolation(k: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Three wavenumbers, and the weights (3, len(k)) that interpolate between them in log k."""
    middle, reach = math.log(low * high) / 2, max(0.43 * math.log(high / low), 0.1)
    at = (np.log(k) - middle) / reach
    weights = np.stack([at * (at - 1) / 2, 1 - at * at, at * (at + 1) / 2])
    return np.exp(middle + reach * np.arange(-1, 2)), weights.astype(np.float32)
