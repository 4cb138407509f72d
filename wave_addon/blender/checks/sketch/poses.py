"""Work out objects' matrices from their keyframes, since a panel must not change the frame."""

from typing import Any

import numpy as np

from ....solvers.core.arrays import Floats
from ...scene.arrays import read_array, transform_points
from ...scene.boats.course import course_constraint
from ...scene.compat import action_curves
from ...scene.dependencies import driver_curves, keyed_curves, nla_strips
from ...scene.ownership import own_constraints, sinkage

_CHANNELS = {"location", "scale", "rotation_euler", "rotation_quaternion", "rotation_axis_angle"}
_LEVEL_CHANNELS = {("location", 0), ("location", 1), ("rotation_euler", 2)}


def transform_curves(curves: list[Any]) -> list[Any]:
    """Those of an object's F-curves that move, turn or scale it."""
    return [c for c in curves if c.data_path.removeprefix("delta_") in _CHANNELS and not c.mute]


def is_simulated(obj: Any) -> bool:
    """Whether rigid body physics moves the object."""
    body = obj.rigid_body
    return bool(body and body.type == "ACTIVE" and body.enabled and not body.kinematic)


def is_steered(obj: Any) -> bool:
    """Whether anything but its action and its parent's matrix may move the object."""
    if obj.parent and (obj.parent_type != "OBJECT" or obj.parent.type == "CURVE"):
        return True
    if is_simulated(obj) or (obj.constraints and _constraints(obj)):
        return True
    if (animation := obj.animation_data) is None:
        return False
    is_mixed = nla_strips(obj) or animation.action_influence < 1
    return bool(transform_curves(driver_curves(obj) + (keyed_curves(obj) if is_mixed else [])))


def is_animated(obj: Any) -> bool:
    """Whether the object may move other than with its parent."""
    return is_steered(obj) or bool(obj.animation_data and transform_curves(keyed_curves(obj)))


def lineage(obj: Any) -> list[Any]:
    """The object, its parent, and so on."""
    return [obj, *lineage(obj.parent)] if obj else []


def keeps_height(obj: Any) -> bool:
    """Whether the object stays at its height however it is steered, as along a level path."""
    for each in filter(is_animated, lineage(obj)):
        curves = transform_curves(keyed_curves(each) + driver_curves(each))
        if each.parent or is_simulated(each):
            return False
        if not {(curve.data_path, curve.array_index) for curve in curves} <= _LEVEL_CHANNELS:
            return False
        rules = (rule for rule in _constraints(each) if rule != course_constraint(each))
        if not all(map(_follows_level_path, rules)):
            return False
    return True


def key_times(obj: Any) -> Floats:
    """The animation's frames on which the object or a parent has a key on its transform."""
    curves = (transform_curves(action_curves(each.animation_data)) for each in lineage(obj))
    times = [read_array(curve.keyframe_points, "co", 2)[:, 0] for own in curves for curve in own]
    return np.unique(np.concatenate([np.empty(0), *times]))


class KeyedPoses:
    """Objects' world matrices on some frames of the animation, where keyframes alone give them."""

    def __init__(self, frames: Floats) -> None:
        self._frames: list[float] = frames.tolist()
        self._found: dict[Any, Floats | None] = {}

    def of(self, obj: Any) -> Floats | None:
        """The matrices (n, 4, 4); (1, 4, 4) with no keys; None if the object is steered."""
        if obj not in self._found:
            self._found[obj] = self._compose(obj)
        return self._found[obj]

    def _compose(self, obj: Any) -> Floats | None:
        if is_steered(obj):
            return None
        matrices = self._basis(obj)
        if obj.parent:
            if (parent := self.of(obj.parent)) is None:
                return None
            matrices = parent @ (np.array(obj.matrix_parent_inverse) @ matrices)
        matrices[:, 2, 3] -= sinkage(obj)
        return matrices

    def _basis(self, obj: Any) -> Floats:
        curves = [c for c in transform_curves(action_curves(obj.animation_data)) if not c.is_empty]
        if not curves:
            return np.array([obj.matrix_basis], float)

        def read(path: str) -> Floats:
            values = np.full((len(self._frames), len(steady := getattr(obj, path)[:])), steady)
            for curve in (each for each in curves if each.data_path == path):
                values[:, curve.array_index] = list(map(curve.evaluate, self._frames))
            return values

        matrices = np.zeros((len(self._frames), 4, 4))
        matrices[:, :3, 3], matrices[:, 3, 3] = read("location") + read("delta_location"), 1
        if (mode := obj.rotation_mode) == "QUATERNION":
            turns = _from_quaternions(read("delta_rotation_quaternion"))
            turns = turns @ _from_quaternions(read("rotation_quaternion"))
        elif mode == "AXIS_ANGLE":
            values = read("rotation_axis_angle")
            turns = _about_axes(_normalize(values[:, 1:]), values[:, 0])
        else:
            turns = _from_eulers(read("delta_rotation_euler"), mode)
            turns = turns @ _from_eulers(read("rotation_euler"), mode)
        matrices[:, :3, :3] = turns * (read("scale") * read("delta_scale"))[:, None]
        return matrices


def _constraints(obj: Any) -> list[Any]:
    return [each for each in own_constraints(obj) if each.enabled]


def _follows_level_path(constraint: Any) -> bool:
    path = constraint.target if constraint.type == "FOLLOW_PATH" else None
    if path is None or path.modifiers or any(map(is_animated, lineage(path))):
        return False
    splines = path.data.splines
    points = [read_array(each.points, "co", 4)[:, :3] for each in splines]
    for name in ("co", "handle_left", "handle_right"):
        points += [read_array(each.bezier_points, name, 3) for each in splines]
    places = transform_points(
        np.concatenate([np.empty((0, 3)), *points]), np.array(path.matrix_world)
    )
    return bool(len(places)) and bool(np.ptp(places[:, 2]) <= 1e-5 * np.ptp(places))


def _normalize(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30)


def _about_axes(axes: Floats, angles: Floats) -> Floats:
    """Rotations (n, 3, 3) by `angles` (n,) about unit `axes` (n or 1, 3). Rodrigues' formula."""
    cross = np.zeros((len(axes), 3, 3))
    cross[:, (2, 0, 1), (1, 2, 0)], cross[:, (1, 2, 0), (2, 0, 1)] = axes, -axes
    sin, cos = np.sin(angles)[:, None, None], np.cos(angles)[:, None, None]
    return np.eye(3) + sin * cross + (1 - cos) * (cross @ cross)


def _from_quaternions(values: Floats) -> Floats:
    angles = 2 * np.arctan2(np.linalg.norm(values[:, 1:], axis=1), values[:, 0])
    return _about_axes(_normalize(values[:, 1:]), angles)


def _from_eulers(angles: Floats, order: str) -> Floats:
    turns = np.eye(3)[None]
    for axis in map("XYZ".index, order if angles.any() else ""):
        turns = _about_axes(np.eye(3)[[axis]], angles[:, axis]) @ turns
    return turns
