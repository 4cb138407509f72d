"""A boat's path and speed, from its keys or the curve that it follows. No frame is evaluated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....bake.shot import Frames
from ....solvers.core.arrays import Floats
from ...checks.sketch.poses import KeyedPoses, is_animated, lineage
from ...scene.arrays import transform_points, vertex_positions
from ...scene.boats.course import KNOT, course_constraint, course_length
from ...scene.dependencies import driver_curves, keyed_curves
from ...scene.ownership import own_constraints
from ...scene.waters import unit_scale

_MAX_SAMPLES = 400
_HALF_STEP = 0.25  # frames on either side of a sample, over which its speed is measured


@dataclass(frozen=True, eq=False)
class BoatPath:
    """Where a boat is on some of the scene's frames, seen from above."""

    frames: Floats  # (n,), rising
    places: Floats  # (n, 2), in the world
    velocities: Floats  # (n, 2), in knots over the ground

    def velocity_on(self, frame: float) -> complex:
        """In knots, with 1 along +X. Beyond the path's ends, that at the nearer one."""
        return complex(*(np.interp(frame, self.frames, each) for each in self.velocities.T))


def trace_path(
    entry: Any, carrier: Any, middle: Floats, frames: Frames, depsgraph: Any
) -> BoatPath | None:
    """The path through `frames` of an entry of the Boats list, by the point `middle` of `carrier`.

    None if it stands still, or if only playing the animation would tell.
    """
    count = min(frames.end - frames.start + 1, _MAX_SAMPLES)
    samples = np.linspace(frames.start, frames.end, count)
    # Within the range, so that a boat whose keys end with it is not seen to slow down.
    around = np.clip(samples + np.array([[-_HALF_STEP], [0], [_HALF_STEP]]), *samples[[0, -1]])
    times = around.ravel() * frames.stretch
    if (poses := KeyedPoses(times).of(carrier)) is not None:
        places = poses[:, :2, :3] @ middle + poses[:, :2, 3]
    elif (places := _along_curve(entry, carrier, times, depsgraph)) is None:
        return None
    if not (np.isfinite(places).all() and np.ptp(places, axis=0).any()):
        return None
    before, now, after = places.reshape(3, -1, 2)
    seconds = (around[2] - around[0])[:, None] / frames.rate
    return BoatPath(samples, now, (after - before) * unit_scale(depsgraph.scene) / seconds / KNOT)


def _along_curve(entry: Any, carrier: Any, times: Floats, depsgraph: Any) -> Floats | None:
    """The places (n, 2) on the animation's frames `times`, if one curve alone moves the boat."""
    movers = [each for each in lineage(carrier) if is_animated(each)]
    rules = [rule for each in movers for rule in own_constraints(each) if rule.enabled]
    if len(movers) != 1 or len(rules) != 1:
        return None
    scene, rule = depsgraph.scene, rules[0]
    if entry.curve and rule == course_constraint(entry.object):
        curve, seconds = entry.curve, (times - scene.frame_start) * scene.render.fps_base
        metres = entry.knots * KNOT * seconds / scene.render.fps
        shares = metres / max(course_length(curve, scene), 1e-9)
    elif rule.type == "FOLLOW_PATH" and rule.target and not driver_curves(movers[0]):
        curve = rule.target
        if rule.use_fixed_location:
            shares = _keyed_values(rule, "offset_factor", times)
        else:
            clock = _keyed_values(curve.data, "eval_time", times)
            shares = (clock - _keyed_values(rule, "offset", times)) / curve.data.path_duration
    else:
        return None
    return _points_on_curve(curve, shares, depsgraph)


def _keyed_values(owner: Any, name: str, times: Floats) -> Floats:
    path = owner.path_from_id(name)
    for curve in keyed_curves(owner.id_data):
        if curve.data_path == path and not (curve.mute or curve.is_empty):
            return np.array([curve.evaluate(time) for time in times.tolist()])
    return np.full(len(times), getattr(owner, name))


def _points_on_curve(curve: Any, shares: Floats, depsgraph: Any) -> Floats | None:
    """The places (n, 2) at these shares of a plain curve's length, as Follow Path finds them."""
    if len(curve.data.splines) != 1 or any(map(is_animated, lineage(curve))):
        return None
    evaluated = curve.evaluated_get(depsgraph)
    mesh = evaluated.to_mesh()
    points = vertex_positions(mesh).astype(float) if mesh and not mesh.polygons else np.empty(0)
    evaluated.to_mesh_clear()
    if len(points) < 2:
        return None
    if (spline := curve.data.splines[0]).use_cyclic_u:
        if spline.bezier_points:  # a closed Bézier path sets out from its last point
            start = np.linalg.norm(points - spline.bezier_points[-1].co[:], axis=1).argmin()
            points = np.roll(points, -start, axis=0)
        points, shares = np.concatenate([points, points[:1]]), shares % 1
    lengths = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    world = transform_points(points, np.array(curve.matrix_world))[:, :2]
    along = shares * lengths[-1]
    if curve.data.use_path_clamp:
        along = np.clip(along, 0, lengths[-1])
    # The first and the last piece go straight on, as in Blender.
    piece = np.clip(np.searchsorted(lengths, along) - 1, 0, len(lengths) - 2)
    fraction = (along - lengths[piece]) / np.maximum(np.diff(lengths)[piece], 1e-30)
    return np.asarray(world[piece] + fraction[:, None] * np.diff(world, axis=0)[piece])
