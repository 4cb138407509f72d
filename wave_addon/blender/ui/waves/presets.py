"""The ocean's Presets menu, and the operators that apply, save, delete and share presets."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

import json
from functools import cache
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ....bake.errors import UserError
from ....bake.hashing import digest, hashed_values
from ....bake.presets import (
    PER_SHOT_SETTINGS,
    Preset,
    PresetEntry,
    PresetLibrary,
    read_preset,
    write_preset,
)
from ....solvers.core.settings import declared_settings
from ....solvers.ocean.settings import OceanSettings
from ...gather.ocean import animated_settings
from ...scene.settings_bridge import read_settings
from ...scene.waters import WaterObject
from ...viewport import preview
from ..common.base import WaterOperator, active_water, show_preview
from ..common.widgets import draw_paragraph
from . import thumbnails

_THUMBNAIL_SHARE = 0.3  # of the panel's width
_WindowManager: Any = bpy.types.WindowManager


def library() -> PresetLibrary:
    """The built-in presets and the artist's own.

    The artist's lie beside Blender's other presets, where no upgrade of the add-on reaches.
    """
    return PresetLibrary(Path(bpy.utils.user_resource("SCRIPTS")) / "presets" / "wave_addon")


def last_preset(ocean: Any) -> tuple[str, bool]:
    """The name of the last sea that was applied or saved, and whether it has been edited since."""
    name, stored_hash = json.loads(ocean.preset or '["", ""]')
    return name, stored_hash != _settings_hash(ocean)


def _settings_hash(ocean: Any) -> str:
    """A hash of the ocean's settings that a preset holds."""
    names = (
        name
        for name in declared_settings(OceanSettings)
        if name not in ("enabled", *PER_SHOT_SETTINGS)
    )
    return digest(hashed_values(OceanSettings, {name: getattr(ocean, name) for name in names}))


def _set_last_preset(ocean: Any, name: str) -> None:
    """Record that the ocean's present settings are those of the preset `name`."""
    ocean.preset = json.dumps([name, _settings_hash(ocean)])


def _name_property() -> Any:
    return StringProperty(name="Name", description="The preset's name", options={"SKIP_SAVE"})


def _overwrite_property() -> Any:
    description = "Replace a preset of your own that has this name"
    return BoolProperty(name="Overwrite", description=description, options={"SKIP_SAVE"})


class WAVES_OT_apply_preset(WaterOperator):
    """Set the ocean from a preset"""

    bl_idname = "waves.apply_preset"
    bl_label = "Apply Preset"

    name: _name_property()
    use_preview: BoolProperty(
        name="Preview",
        description="Turn on the Live Preview, so that the preset shows at once",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        try:
            return library().load(properties.name).description
        except UserError as error:
            return str(error)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        """Act as the menu does, unless the caller has said otherwise."""
        if not self.properties.is_property_set("use_preview"):
            self.use_preview = True
        return self.execute(context)

    def act(self, context: Any, water: WaterObject) -> None:
        preset, ocean = library().load(self.name), water.waves.ocean
        with preview.deferred_refresh(water):
            for name, value in preset.values.items():
                setattr(ocean, name, value)
        if preset.kind == "sea":
            _set_last_preset(ocean, preset.name)
        if keyed := sorted(animated_settings(water) & set(preset.values)):
            self.report({"WARNING"}, f"The keys on {', '.join(keyed)} override the preset")
        if self.use_preview and ocean.enabled:
            show_preview(water)


class WAVES_OT_save_preset(WaterOperator):
    """Keep this sea as a preset of your own"""

    bl_idname = "waves.save_preset"
    bl_label = "Save Preset"

    name: _name_property()
    overwrite: _overwrite_property()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return set(context.window_manager.invoke_props_dialog(self, confirm_text="Save"))

    def act(self, context: Any, water: WaterObject) -> None:
        preset = Preset.from_settings(self.name, read_settings(OceanSettings, water.waves.ocean))
        path = library().save(preset, self.overwrite)
        _set_last_preset(water.waves.ocean, preset.name)
        self.report({"INFO"}, f'Saved "{path}"')


class WAVES_OT_export_preset(WaterOperator):
    """Write this sea to a file that others can import"""

    bl_idname = "waves.export_preset"
    bl_label = "Export Preset"
    bl_options = set()

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default="*.[jJ][sS][oO][nN]", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.filepath = "My Sea.json"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any, water: WaterObject) -> None:
        path = Path(bpy.path.abspath(self.filepath))
        if path.suffix.lower() != ".json":
            raise UserError(f'"{self.filepath}" does not end in .json. Add that to its name')
        write_preset(
            path, Preset.from_settings(path.stem, read_settings(OceanSettings, water.waves.ocean))
        )


class _LibraryOperator(bpy.types.Operator):
    """An operator on the artist's own presets, which needs no water."""

    def act(self) -> str:
        """Do the work and return the message to report, or raise `UserError`."""
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            self.report({"INFO"}, self.act())
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class WAVES_OT_import_preset(_LibraryOperator):
    """Add a preset file to your own presets"""

    bl_idname = "waves.import_preset"
    bl_label = "Import Preset"

    filepath: StringProperty(name="File", subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.[jJ][sS][oO][nN]", options={"HIDDEN"})
    overwrite: _overwrite_property()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self) -> str:
        preset = read_preset(Path(bpy.path.abspath(self.filepath)))
        library().save(preset, self.overwrite)
        return f'"{preset.name}" is now in the Presets menu'


class WAVES_OT_delete_preset(_LibraryOperator):
    """Delete this preset's file. Undo does not bring it back"""

    bl_idname = "waves.delete_preset"
    bl_label = "Delete Preset"

    name: _name_property()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        question = f'Delete the preset "{self.name}"?'
        manager = context.window_manager
        return set(manager.invoke_confirm(self, event, title=question, confirm_text="Delete"))

    def act(self) -> str:
        library().delete(self.name)
        return f'Deleted "{self.name}"'


class WAVES_MT_presets(bpy.types.Menu):
    bl_label = "Presets"
    bl_description = "Seas and amounts of choppiness, ready made"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        built_in, own = library().built_in_entries(), library().user_entries()
        choppiness = [each for each in built_in if each.preset and each.preset.kind == "choppiness"]
        wind = [each for each in built_in if each.name.startswith("Beaufort")]
        seas = [each for each in built_in if each not in wind + choppiness]
        row = layout.row()
        first, second, third = row.column(), row.column(), row.column()
        _draw_presets(first, "Wind", wind)
        _draw_presets(second, "Looks", seas)
        second.separator()
        _draw_presets(second, "Choppiness", choppiness)
        _draw_presets(third, "Your Own", own)
        third.operator("waves.save_preset", text="Save...", icon="ADD")
        if own:
            third.menu("WAVES_MT_delete_preset", icon="REMOVE")
        third.operator("waves.import_preset", text="Import...", icon="IMPORT")
        third.operator("waves.export_preset", text="Export...", icon="EXPORT")

    @classmethod
    def register(cls) -> None:
        _WindowManager.waves_sea = EnumProperty(  # type: ignore[func-returns-value]
            name="Preset",
            description="Choose a sea by its picture",
            items=lambda manager, context: _gallery(),
            options={"SKIP_SAVE"},
            get=_shown_sea,
            set=_choose_sea,
        )

    @classmethod
    def unregister(cls) -> None:
        del _WindowManager.waves_sea
        _gallery.cache_clear()
        thumbnails.free()


class WAVES_MT_delete_preset(bpy.types.Menu):
    bl_label = "Delete"
    bl_description = "Delete one of your own presets"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        for each in library().user_entries():
            layout.operator("waves.delete_preset", text=each.name, translate=False).name = each.name


def draw_preset_chooser(layout: Any, ocean: Any) -> None:
    """Draw the last preset's thumbnail, which opens them all, beside the menu and its meaning."""
    name, is_edited = last_preset(ocean)
    title = f"{name} (edited)" if name and is_edited else name or "Presets"
    if ocean.enabled:
        split = layout.split(factor=_THUMBNAIL_SHARE)
        split.use_property_split = False
        manager = bpy.context.window_manager
        split.template_icon_view(manager, "waves_sea", show_labels=True, scale=3.3, scale_popup=5)
        layout = split.column()
    layout.menu("WAVES_MT_presets", text=title, translate=not name)
    if ocean.enabled and (text := next((e[2] for e in _gallery() if e[1] == name), "")):
        draw_paragraph(layout, bpy.context, text, line_height=0.75, share=1 - _THUMBNAIL_SHARE)


@cache  # Blender keeps pointers to these strings
def _gallery() -> list[Any]:
    """The built-in seas, as the items of a menu of pictures."""
    seas = [(e, e.preset) for e in library().built_in_entries() if e.preset]
    seas.sort(key=lambda pair: not pair[1].name.startswith("Beaufort"))
    return [
        (sea.name, sea.name, sea.description, thumbnails.icon_of(entry), number)
        for number, (entry, sea) in enumerate(seas)
        if sea.kind == "sea"
    ]


def _shown_sea(_manager: Any) -> int:
    """The gallery's number for the active water's last preset, or else for the nearest in wind."""
    if (water := active_water(bpy.context)) is None:
        return 0
    ocean = water.waves.ocean
    # Beaufort's scale: the wind is 0.836 m/s times the force to the power of 3/2.
    nearest = f"Beaufort {min(round((ocean.wind_speed / 0.836) ** (2 / 3)), 12)}"
    numbers = {item[0]: item[-1] for item in _gallery()}
    return numbers.get(last_preset(ocean)[0], numbers.get(nearest, 0))


def _choose_sea(_manager: Any, number: int) -> None:
    operators: Any = bpy.ops
    name = next(item[0] for item in _gallery() if item[-1] == number)
    operators.waves.apply_preset("EXEC_DEFAULT", True, name=name, use_preview=True)


def _draw_presets(column: Any, heading: str, entries: list[PresetEntry]) -> None:
    column.label(text=heading)
    column.separator()
    for entry in entries:
        icon = {"icon_value": thumbnails.icon_of(entry)} if entry.preset else {"icon": "ERROR"}
        button = column.operator("waves.apply_preset", text=entry.name, translate=False, **icon)
        button.name, button.use_preview = entry.name, True


CLASSES = (
    WAVES_OT_apply_preset,
    WAVES_OT_save_preset,
    WAVES_OT_export_preset,
    WAVES_OT_import_preset,
    WAVES_OT_delete_preset,
    WAVES_MT_presets,
    WAVES_MT_delete_preset,
)
