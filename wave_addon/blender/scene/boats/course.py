"""Send a boat along a curve at a steady speed, with stock constraints and no keyframes.

An empty, the helm, follows the curve by a driver that needs no Python. A Child Of constraint has it
carry the boat, whose own transform stays as it is.
"""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ..waters import unit_scale
from .hull_shape import hull_points, middle_and_heading

KNOT = 1852 / 3600  # m/s
_HELM_PROPERTY = "waves_helm"  # a custom property, which outlasts renaming


def course_constraint(boat: Any) -> Any:
    """The constraint by which a helm carries the boat, or None."""
    rules = (each for each in boat.constraints if each.type == "CHILD_OF" and each.target)
    return next((each for each in rules if _HELM_PROPERTY in each.target), None)


def set_course(boat: Any, curve: Any, scene: Any) -> None:
    """Put the boat at the start of `curve`, bow first and as high as it is. None lets it go."""
    if rule := course_constraint(boat):
        helm = rule.target
        boat.constraints.remove(rule)
        rules = map(course_constraint, bpy.data.objects)
        if not any(each and each.target == helm for each in rules):
            bpy.data.objects.remove(helm)
    if curve is None:
        return
    berth = _berth(boat)
    rule = boat.constraints.new("CHILD_OF")
    rule.name, rule.target = "Waves Course", _add_helm(boat, curve, scene)
    rule.inverse_matrix, rule.set_inverse_pending = berth.inverted(), False


def set_speed(boat: Any, knots: float, scene: Any) -> None:
    """Pace the boat's helm for its curve's present length. It sets out on the scene's first frame.

    Nothing is written if nothing has changed.
    """
    rule = course_constraint(boat)
    animation = rule and rule.target.animation_data
    if not (animation and animation.drivers and (curve := _curve_of(rule.target))):
        return
    step = knots * KNOT * scene.render.fps_base / scene.render.fps
    share = step / max(course_length(curve, scene), 1e-9)
    driver, expression = animation.drivers[0].driver, f"(frame - {scene.frame_start}) * {share:.7g}"
    if driver.expression != expression:
        driver.expression = expression


def course_length(curve: Any, scene: Any) -> float:
    """The length (m) of the curve's first spline, which is the one that Blender follows."""
    if not (splines := curve.data.splines):
        return 0.0
    scale = np.abs(curve.matrix_world.to_scale()[:2]).mean()
    return float(splines[0].calc_length() * scale) * unit_scale(scene)


def _curve_of(helm: Any) -> Any:
    return next((each.target for each in helm.constraints if each.type == "FOLLOW_PATH"), None)


def _add_helm(boat: Any, curve: Any, scene: Any) -> Any:
    """An empty that heads along the curve with its +X, upright and at a height of 0."""
    helm: Any = bpy.data.objects.new(f"{boat.name} Helm", None)
    helm[_HELM_PROPERTY], helm.hide_select, helm.empty_display_type = True, True, "ARROWS"
    scene.collection.objects.link(helm)
    follow = helm.constraints.new("FOLLOW_PATH")
    follow.target, follow.forward_axis = curve, "FORWARD_X"
    follow.use_curve_follow = follow.use_fixed_location = True
    follow.driver_add("offset_factor").driver.expression = "0"
    upright, level = helm.constraints.new("LIMIT_ROTATION"), helm.constraints.new("LIMIT_LOCATION")
    upright.use_limit_x = upright.use_limit_y = level.use_min_z = level.use_max_z = True
    return helm


def _berth(boat: Any) -> Any:
    """The matrix of a helm under the middle of the hull as it lies, with +X toward the bow."""
    middle, heading = middle_and_heading(hull_points(boat))
    return Matrix.Translation((middle.real, middle.imag, 0)) @ Matrix.Rotation(heading, 4, "Z")
