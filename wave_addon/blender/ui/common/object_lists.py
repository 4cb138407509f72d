"""What a water's lists of objects share: their add and remove operators, and their widget."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from collections.abc import Mapping
from typing import Any, ClassVar

import bpy
from bpy.props import StringProperty

from ....bake.errors import UserError
from ...scene.meshes import hierarchy
from ...scene.object_lists import ObjectList, is_in_scene
from ...scene.waters import WaterObject, is_water
from ...viewport import seabed_overlay
from .base import WaterOperator, WaterPanel, active_water

_GEOMETRY_TYPES = {"MESH", "CURVE", "SURFACE", "META", "FONT"}
# Passed over when selected along with other objects, as Select All takes them in too.
IGNORED_TYPES = {"CAMERA", "LIGHT", "LIGHT_PROBE", "SPEAKER"}


def object_name_property(description: str) -> Any:
    """The `object_name` argument of an operator that adds to a list or removes from one."""
    return StringProperty(name="Object", description=description, options={"SKIP_SAVE"})


class AddToList(WaterOperator):
    """Adds the named object, or the selected ones, to one of the water's lists."""

    object_list: ClassVar[ObjectList]
    # Whether an entry stands for its object's children too, which then get none of their own.
    includes_children: ClassVar[bool] = False
    object_name: str

    def act(self, context: Any, water: WaterObject) -> None:
        entries = self.object_list.entries(water)
        for obj in self.choose_objects(context, water):
            listed = self.object_list.objects(water)
            existing = next((each for each in listed if self._is_covered_by(obj, each)), None)
            if existing is not None:
                self.report({"INFO"}, f'"{obj.name}" is in the list already, as "{existing.name}"')
                continue
            for index in reversed(range(len(entries))):
                if self._is_covered_by(entries[index].object, obj):
                    entries.remove(index)
            entry = entries.add()
            entry.name, entry.object = obj.name, obj
            self.init_entry(entry, context.scene)
            setattr(water.waves, self.object_list.active_name, len(entries) - 1)
        seabed_overlay.refresh_soon()

    def choose_objects(self, context: Any, water: WaterObject) -> list[Any]:
        """The named object, or the selected ones that are neither water nor another's child."""
        name, noun = self.object_name, self.object_list.noun
        if not name:
            selected = [each for each in context.selected_objects if not is_water(each)]
            selected = [each for each in selected if each.type not in IGNORED_TYPES] or selected
            if not selected:
                raise UserError(f"No {noun} is selected. Select the {noun} as well, then add it")
            children = {child for each in selected for child in each.children_recursive}
            return [each for each in selected if each not in children]
        named = context.scene.objects.get(name)
        if named is None:
            raise UserError(f'There is no object named "{name}" in this scene. Check the name')
        if is_water(named):
            raise UserError(
                f'"{name}" is water, and cannot be {self.object_list.noun_with_article} too. '
                "Pick another object"
            )
        return [named]

    def init_entry(self, entry: Any, scene: Any) -> None:
        """Give a new entry the settings that suit its object."""

    def _is_covered_by(self, obj: Any, listed: Any) -> bool:
        """Whether an entry for `listed` stands for `obj` as well."""
        return obj in hierarchy(listed) if self.includes_children else bool(obj == listed)


class RemoveFromList(WaterOperator):
    """Removes the named object, or the active entry, from one of the water's lists."""

    object_list: ClassVar[ObjectList]
    object_name: str

    @classmethod
    def disabled_reason(cls, water: WaterObject) -> str:
        is_empty = not cls.object_list.entries(water)
        return f"The {cls.object_list.title} list is empty" if is_empty else ""

    def act(self, context: Any, water: WaterObject) -> None:
        object_list, name = self.object_list, self.object_name
        entries = object_list.entries(water)
        names = [each.object.name if each.object else each.name for each in entries]
        if name and name not in names:
            raise UserError(f'"{name}" is not one of its {object_list.noun}s: {", ".join(names)}')
        active = min(getattr(water.waves, object_list.active_name), len(names) - 1)
        entries.remove(names.index(name) if name else active)
        setattr(water.waves, object_list.active_name, max(0, min(active, len(names) - 2)))
        seabed_overlay.refresh_soon()


def has_geometry(obj: Any) -> bool:
    """Whether an object or its children may have faces. Only evaluating them can tell for sure."""
    return any(
        part.type in _GEOMETRY_TYPES or part.instance_collection or part.modifiers
        for part in hierarchy(obj)
    )


class WAVES_UL_objects(bpy.types.UIList):
    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: int, owner: Any, active: str
    ) -> None:
        if is_in_scene(item, context.scene):
            layout.label(text=item.object.name, icon="OBJECT_DATA", translate=False)
        else:
            layout.alert = True
            layout.label(text=f"{item.name} (deleted)", icon="ERROR", translate=False)


class ListPanel(WaterPanel):
    """The panel of one of the water's lists, whose header tells how many entries it has."""

    bl_options = {"DEFAULT_CLOSED"}
    object_list: ClassVar[ObjectList]

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        if count := len(self.object_list.entries(active_water(context))):
            layout.label(text=f"{count}  ", translate=False)


def draw_object_list(
    layout: Any,
    water: WaterObject,
    object_list: ObjectList,
    suffix: str,
    arguments: Mapping[str, Mapping[str, object]] | None = None,
) -> Any:
    """Draw a list with its + and - buttons, or just Add. Returns the active entry, or None.

    The buttons call `waves.add_<suffix>` and `waves.remove_<suffix>`, with any `arguments` that
    are under "add" and "remove".
    """

    def draw_button(place: Any, verb: str, **style: str) -> None:
        button = place.operator(f"waves.{verb}_{suffix}", icon=verb.upper(), **style)
        for argument, value in (arguments or {}).get(verb, {}).items():
            setattr(button, argument, value)

    if not object_list.entries(water):
        draw_button(layout, "add")
        return None
    settings, name, row = water.waves, object_list.entries_name, layout.row()
    row.template_list(
        "WAVES_UL_objects", name, settings, name, settings, object_list.active_name, rows=1
    )
    buttons = row.column(align=True)
    draw_button(buttons, "add", text="")
    draw_button(buttons, "remove", text="")
    return object_list.active(water)


CLASSES = (WAVES_UL_objects,)
