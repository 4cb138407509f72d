"""The buttons that cure what the checks find. None changes a keyframe or a mesh."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.props import FloatProperty, StringProperty
from mathutils import Matrix, Vector

from ...bake.errors import UserError
from ..checks.lists import separate_children, whole_of
from ..checks.placement import waterline_shift
from ..checks.sketch.assemblies import find_assemblies
from ..checks.sketch.bodies import sketch_body
from ..checks.sketch.objects import LISTS
from ..checks.sketch.poses import is_animated
from ..jobs.status import read_as_shown
from ..scene.boats.entries import release
from ..scene.boats.parenting import add_parent, parent_space
from ..scene.dependencies import driver_curves, keyed_curves
from ..scene.object_lists import BOATS, FLOATERS, ObjectList
from ..scene.ownership import is_spray
from ..scene.waters import WaterObject, unit_scale
from .common.base import WaterOperator
from .common.object_lists import object_name_property


class WAVES_OT_move_to_waterline(WaterOperator):
    """Give it a usual draught, by a boat's Waterline or else its Delta Transform. Keys stay"""

    bl_idname = "waves.move_to_waterline"
    bl_label = "Move to Waterline"

    object_name: object_name_property("The boat, floater or stirrer")

    def act(self, context: Any, water: WaterObject) -> None:
        obj, source = _named(context, self.object_name), read_as_shown(water)
        body = sketch_body(source, obj)
        if not len(body.boxes):
            raise UserError(f'"{obj.name}" has no faces, nor have its children')
        if boat := next((each for each in water.waves.boats if each.object == obj), None):
            boat.waterline -= waterline_shift(source, body)
            return
        curves = keyed_curves(obj) + driver_curves(obj)
        if obj.library or any(curve.data_path == "delta_location" for curve in curves):
            raise UserError(
                f'"{obj.name}" is linked, or its Delta Location is animated. '
                "Parent it to an empty, and move that"
            )
        rise = Vector((0, 0, waterline_shift(source, body) / unit_scale(context.scene)))
        obj.delta_location += parent_space(obj).to_3x3().inverted_safe() @ rise


class WAVES_OT_list_whole_boat(WaterOperator):
    """List the parent of all the boat's parts in their place. If they have none, make an empty"""

    bl_idname = "waves.list_whole_boat"
    bl_label = "List Whole Boat"

    object_name: object_name_property("A part of it that is in the Boats or the Floaters")

    def act(self, context: Any, water: WaterObject) -> None:
        part = _named(context, self.object_name)
        for object_list in (BOATS, FLOATERS):
            source = read_as_shown(water)  # anew, as the last list's may have got a parent
            for assembly in find_assemblies(source):
                if assembly.object_list is object_list and part in assembly.listed:
                    if not (roots := whole_of(source, assembly)):
                        raise UserError(f'The parts round "{part.name}" are rigged. List their rig')
                    whole = (
                        add_parent(context.scene, roots, assembly.hull) if roots[1:] else roots[0]
                    )
                    _replace_entries(water, object_list, assembly.listed, [whole])


class WAVES_OT_list_separately(WaterOperator):
    """List each of its children in its place, with the same settings"""

    bl_idname = "waves.list_separately"
    bl_label = "List Separately"

    object_name: object_name_property("The listed parent of several bodies")

    def act(self, context: Any, water: WaterObject) -> None:
        obj = _named(context, self.object_name)
        if not (children := separate_children(read_as_shown(water), obj)):
            raise UserError(f'The children of "{obj.name}" are not separate bodies')
        for object_list in (each for each in LISTS if obj in each.objects(water)):
            _replace_entries(water, object_list, [obj], children)


class WAVES_OT_scale_water(WaterOperator):
    """Widen the water about its middle. Its level and its children stay where they are"""

    bl_idname = "waves.scale_water"
    bl_label = "Scale Water"

    factor: FloatProperty(name="Factor", description="How many times as wide", default=2, min=1e-6)

    def act(self, context: Any, water: WaterObject) -> None:
        if is_animated(water):
            raise UserError("Its transform is animated. Scale it by hand")
        grid, before = read_as_shown(water).surface.grid, water.matrix_world.copy()
        middle = Vector([*np.add(grid.low, grid.high) / 2 / unit_scale(context.scene), 0])
        scaling = Matrix.Diagonal((self.factor, self.factor, 1, 1))
        after = Matrix.Translation(middle) @ scaling @ Matrix.Translation(-middle) @ before
        water.matrix_world = after
        for child in (each for each in water.children if not is_spray(each)):
            child.matrix_parent_inverse = after.inverted() @ before @ child.matrix_parent_inverse


class WAVES_OT_use_scene_range(WaterOperator):
    """Bake the frames that the scene plays, from now on"""

    bl_idname = "waves.use_scene_range"
    bl_label = "Use Scene Range"

    def act(self, context: Any, water: WaterObject) -> None:
        water.waves.use_scene_range = True


class WAVES_OT_set_value(WaterOperator):
    """Change the setting that the warning names"""

    bl_idname = "waves.set_value"
    bl_label = "Change Setting"
    bl_options = {"UNDO", "INTERNAL"}

    path: StringProperty(name="Setting", description="Its path in the water's settings")
    value: FloatProperty(name="Value", description="What it is to be")

    def act(self, context: Any, water: WaterObject) -> None:
        group, _, name = self.path.rpartition(".")
        try:
            owner = water.waves.path_resolve(group) if group else water.waves
            setattr(owner, name, type(owner.path_resolve(name))(self.value))
        except (ValueError, TypeError) as error:
            raise UserError(f'It has no number at "{self.path}"') from error


class WAVES_OT_use_dry_hulls(WaterOperator):
    """Turn the modifier off, and let the bake cut the water out of open boats"""

    bl_idname = "waves.use_dry_hulls"
    bl_label = "Use Dry Hulls"
    bl_options = {"UNDO", "INTERNAL"}

    modifier: StringProperty(name="Modifier", description="The water's Boolean modifier")

    def act(self, context: Any, water: WaterObject) -> None:
        if (modifier := water.modifiers.get(self.modifier)) is None:
            raise UserError(f'It has no modifier named "{self.modifier}"')
        modifier.show_viewport = modifier.show_render = False
        water.waves.mesh.use_dry_hulls = True


def _named(context: Any, name: str) -> Any:
    if (obj := context.scene.objects.get(name)) is None:
        raise UserError(f'There is no object named "{name}" in this scene. Check the name')
    return obj


def _replace_entries(
    water: WaterObject, object_list: ObjectList, old: Sequence[Any], new: Sequence[Any]
) -> None:
    """List the `new` objects in place of the `old`, with the settings of the first of those."""
    entries = object_list.entries(water)
    model = next(each for each in entries if each.object == old[0])
    names = (each.identifier for each in model.bl_rna.properties if each.is_runtime)
    # The object comes first, as some of a boat's settings act on it.
    values = {"object": None} | {name: getattr(model, name) for name in names if name != "floats"}
    for index in reversed(range(len(entries))):
        if entries[index].object in (*old, *new):
            entries.remove(index)
    release(old)
    for obj in new:
        entry = entries.add()
        for name, value in (values | {"name": obj.name, "object": obj}).items():
            setattr(entry, name, value)
    setattr(water.waves, object_list.active_name, len(entries) - 1)


CLASSES = (
    WAVES_OT_move_to_waterline,
    WAVES_OT_list_whole_boat,
    WAVES_OT_list_separately,
    WAVES_OT_scale_water,
    WAVES_OT_use_scene_range,
    WAVES_OT_set_value,
    WAVES_OT_use_dry_hulls,
)
