"""Describe what a Shot is gathered from, in values that are the same on every frame.

Gathering steps through the timeline, which a panel must not do. So a bake is judged out of date by
hashes of what feeds the animation: settings, keyframes, drivers, constraints, meshes and whatever
is not keyed. Saved files hold these hashes, so a released description must never change its form.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...bake.hashing import digest
from ...bake.settings import BakeSettings, MeshSettings, WaterSettings
from ...bake.slices import remembered
from ..scene import bake_controls
from ..scene.arrays import read_array, vertex_positions
from ..scene.compat import node_modifier_inputs
from ..scene.dependencies import (
    COSMETIC_PROPERTIES,
    changing_curves,
    constraints_and_modifiers,
    driver_curves,
    find_dependencies,
    keyed_curves,
    nla_strips,
    node_links,
    property_curves,
    value_sockets,
)
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS
from ..scene.ownership import muted_modifiers, rest_modifiers, sinkage
from ..scene.parts import Parts, hierarchy, instanced_contents, may_have_faces
from ..scene.settings_bridge import read_settings
from ..scene.timeline import time_stretch
from ..scene.waters import WaterObject, scene_of, unit_scale

_PLACEMENT = (
    *("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale"),
    *("delta_location", "delta_rotation_euler", "delta_rotation_quaternion", "delta_scale"),
    *("rotation_mode", "matrix_parent_inverse", "parent_bone", "instance_type"),
)
_LISTS = (BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS)
_CACHE_TIMING = ("frame", "frame_offset", "override_frame", "scale")
_CURVE = ("path_duration", "eval_time", "use_path", "use_path_follow", "bevel_depth", "extrude")
_INTERFACE_PROPERTIES = {
    "name",
    "active",
    "is_active",
    "select",
    "show_expanded",
    "use_pin_to_last",
}
_INTERFACE_PROPERTIES |= {"show_in_editmode", "show_on_cage", "show_render"}


def common_fingerprint(water: WaterObject, **assumed: Any) -> dict[str, str]:
    """A hash of each part of the scene that all kinds of wave depend on, by its name.

    `assumed` are values of `BakeSettings` to take in place of the water's.
    """
    settings, scene = water.waves, scene_of(water)
    bake = replace(read_settings(BakeSettings, settings), cache_directory="", **assumed)
    if bake.output != "SHAPE_KEYS":
        bake = replace(bake, frame_step=1)
    mesh = read_settings(MeshSettings, settings.mesh)
    if not mesh.use_horizon:
        mesh = replace(mesh, finest_cell=MeshSettings.finest_cell)
    timing = (scene.render.fps / scene.render.fps_base, min(scene.frame_start, bake.frame_start))
    stretch = () if time_stretch(scene) == 1 else (time_stretch(scene),)
    bodies = [each for kind in _LISTS for each in kind.objects(water)]
    return {
        "settings": digest((bake, read_settings(WaterSettings, settings))),
        "scene": digest((timing, unit_scale(scene), *stretch)),
        "water": placement_hash(water),
        "mesh": digest(mesh),
        # Older bakes lack these two, and are not asked for them.
        "visibility": digest([each for body in bodies for each in _describe_hiding(body, water)]),
        "timing": digest(sorted(map(digest, _describe_retiming(bodies)))),
    }


def placement_hash(water: WaterObject) -> str:
    """A hash of the water's shape and place at rest."""
    return digest(describe_objects([water], water))


def describe_objects(objects: list[Any], water: WaterObject) -> list[str]:
    """A hash of each data-block that shapes or moves the objects.

    They are sorted, as Blender lists children by name, and a new name changes no wave.
    """
    level = _root(water).location.z
    return sorted(_hash_block(block, level) for block in find_dependencies(objects))


@remembered
def _hash_block(block: Any, level: float) -> str:
    return digest(list(_describe_block(block, level)))


def describe_body(parts: list[Any], water: WaterObject) -> list[str]:
    """`describe_objects` for a parent, `parts[0]`, and those of its children that count.

    A child counts if it is in the scene, and is not disabled under a parent that is enabled.
    """
    present = set(scene_of(water).objects) if len(parts) > 1 else parts
    kept = [p for p in parts if p in present and (_is_disabled(parts[0]) or not _is_disabled(p))]
    return describe_objects(kept, water)


def _is_disabled(obj: Any) -> bool:
    return bool(obj.hide_viewport and not changing_curves(obj, "hide_viewport"))


def _describe_hiding(body: Any, water: WaterObject) -> Iterator[object]:
    """Where a render shows something other than all of a body as the viewport has it."""
    scene = scene_of(water)
    members = hierarchy(body)
    counted = Parts(members, scene).possible
    if left_out := [each for each in members if each not in counted and may_have_faces(each)]:
        yield sorted(len(getattr(each.data, "polygons", ())) for each in left_out)
    if disabled := [each for each in counted if _is_disabled(each) and not _is_disabled(body)]:
        yield describe_objects(disabled, water)
    for part in counted:
        if hidden := list(instanced_contents(part).values()).count(False):
            yield hidden
        for modifier in rest_modifiers(part):
            switches = (modifier.path_from_id(name) for name in ("show_viewport", "show_render"))
            is_keyed = any(property_curves(part, path) for path in switches)
            if not is_keyed and modifier.show_render != modifier.show_viewport:
                yield modifier.type, modifier.show_render


def _describe_retiming(bodies: list[Any]) -> Iterator[object]:
    """What warps the time of the bodies' strips and cache files."""
    for block in find_dependencies(part for body in bodies for part in hierarchy(body)):
        for strip in nla_strips(block):
            yield from map(describe_curve, strip.fcurves)
            yield from (_read_values(each, _editable_names(each)) for each in strip.modifiers)
        if isinstance(block, bpy.types.CacheFile):
            animated = {(each.data_path, 0) for each in keyed_curves(block) + driver_curves(block)}
            yield _read_values(block, _CACHE_TIMING, animated)


def _root(obj: Any) -> Any:
    return _root(obj.parent) if obj.parent else obj


def _shaping_curves(curves: list[Any]) -> list[Any]:
    """The F-curves that can move or shape an object, which the add-on's own settings cannot."""
    controls = bake_controls.PATHS.values()
    return [c for c in curves if not (c.data_path.startswith("waves.") or c.data_path in controls)]


def _describe_block(block: Any, level: float) -> Iterator[object]:
    """A data-block's animation and its steady values. `level` is the water's height."""
    keyed, driven = _shaping_curves(keyed_curves(block)), _shaping_curves(driver_curves(block))
    animated = {(curve.data_path, curve.array_index) for curve in keyed + driven}
    yield [describe_curve(curve) for curve in keyed + driven]
    yield [describe_driver(curve.driver) for curve in driven]
    yield [
        _read_values(strip, _editable_names(strip) - {"strip_time", "influence"})
        for strip in nla_strips(block)
    ]
    if isinstance(block, bpy.types.Object):
        yield from _describe_object(block, animated, level)
    elif isinstance(block, bpy.types.Mesh):
        yield vertex_positions(block), len(block.polygons)
    elif isinstance(block, bpy.types.Curve):
        yield (
            _read_values(block, _CURVE, animated),
            [_describe_spline(spline) for spline in block.splines],
        )
    elif isinstance(block, bpy.types.Key):
        yield [_read_values(key, ("value", "mute"), animated) for key in block.key_blocks]
    elif isinstance(block, bpy.types.Texture):
        yield _read_values(block, _editable_names(block) - COSMETIC_PROPERTIES, animated)
    elif isinstance(block, bpy.types.GeometryNodeTree):
        nodes = [node for node in block.nodes if node.inputs or node.outputs]
        yield [
            (
                node.bl_idname,
                _read_values(node, _editable_names(node) - COSMETIC_PROPERTIES, animated),
            )
            for node in nodes
        ]
        typed = [(each, _editable_names(each) & {"default_value"}) for each in value_sockets(block)]
        yield [_read_values(socket, names, animated) for socket, names in typed], node_links(block)


def _describe_object(obj: Any, animated: set[tuple[str, int]], level: float) -> Iterator[object]:
    placement = _read_values(obj, _PLACEMENT, animated)
    if obj.parent is None and ("location", 2) in placement:
        # Heights count from the water's, so that raising everything changes nothing.
        placement["location", 2] = round(obj.location.z - level, 4) + 0.0
    yield placement
    yield [
        _read_values(bone, _PLACEMENT[:5], animated)
        for bone in (obj.pose.bones if obj.pose else [])
    ]
    if sunk := sinkage(obj):
        yield sunk
    muted = muted_modifiers(obj)
    for rule in constraints_and_modifiers(obj):
        values = _read_values(rule, _editable_names(rule), animated)
        if rule in muted:
            values["show_viewport", 0] = True
        yield values
        if rule.type == "NODES" and not any(path.startswith("modifiers") for path, _ in animated):
            yield [each for each in node_modifier_inputs(rule) if isinstance(each, int | float)]


def _editable_names(struct: Any) -> set[str]:
    """The names of the plain properties that the artist can set, less those of the interface."""
    kinds = ("BOOLEAN", "INT", "FLOAT", "ENUM", "STRING")
    properties = (each for each in struct.bl_rna.properties if each.type in kinds)
    return {each.identifier for each in properties if not each.is_readonly} - _INTERFACE_PROPERTIES


def _read_values(struct: Any, names: Any, animated: Any = ()) -> dict[tuple[str, int], object]:
    """Each component of the named properties, less the (path, index) pairs in `animated`."""
    values: dict[tuple[str, int], object] = {}
    for name in sorted(names):
        value = getattr(struct, name)
        parts = sorted(value) if isinstance(value, set) else np.ravel(value).tolist()
        path = struct.path_from_id(name) if animated else name
        values |= {(name, i): part for i, part in enumerate(parts) if (path, i) not in animated}
    return values


def describe_curve(curve: Any) -> object:
    """An F-curve's channel, keyframes and modifiers."""
    keys = curve.keyframe_points
    shape = [read_array(keys, name, 2) for name in ("co", "handle_left", "handle_right")]
    easing = [read_array(keys, name, 1, np.int32) for name in ("interpolation", "easing")]
    modifiers = [_read_values(each, _editable_names(each)) for each in curve.modifiers]
    channel = curve.data_path.rpartition("]")[2], curve.array_index
    return channel, curve.mute, curve.extrapolation, shape, easing, modifiers


def describe_driver(driver: Any) -> object:
    """A driver's formula and its inputs."""
    targets = [target for variable in driver.variables for target in variable.targets]
    return driver.type, driver.expression, [_describe_target(target) for target in targets]


def _describe_target(target: Any) -> object:
    """What a driver reads, with its value where that is a custom property with no animation."""
    block, path, value = target.id, target.data_path, None
    curves = keyed_curves(block) + driver_curves(block)
    if block and path.endswith('"]') and all(curve.data_path != path for curve in curves):
        try:
            value = np.ravel(block.path_resolve(path)).astype(float)
        except (ValueError, TypeError):
            value = None
    return path, target.transform_type, target.transform_space, value


def _describe_spline(spline: Any) -> object:
    handles = [
        read_array(spline.bezier_points, n, 3) for n in ("co", "handle_left", "handle_right")
    ]
    return spline.use_cyclic_u, read_array(spline.points, "co", 4), handles
