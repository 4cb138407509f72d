"""A water's lists of objects: its boats, terrain, splash sources, stirrers and floaters."""

from dataclasses import dataclass
from typing import Any

from ...bake.errors import UserError
from .meshes import hierarchy
from .waters import WaterObject


@dataclass(frozen=True)
class ObjectList:
    """One such list: where a water stores it, and what the interface calls it."""

    entries_name: str  # the collection property of `water.waves`
    active_name: str  # the property that holds the index of the selected entry
    title: str  # of its panel
    noun: str  # what messages call an entry
    noun_with_article: str

    def entries(self, water: WaterObject) -> Any:
        """The list's Blender collection. Each entry holds an object and its settings."""
        return getattr(water.waves, self.entries_name)

    def objects(self, water: WaterObject) -> list[Any]:
        """The listed objects, skipping entries that have none."""
        return [entry.object for entry in self.entries(water) if entry.object]

    def active(self, water: WaterObject) -> Any:
        """The entry that is selected in the panel, or None."""
        entries, index = self.entries(water), getattr(water.waves, self.active_name)
        return entries[index] if index < len(entries) else None

    def check(self, water: WaterObject, scene: Any) -> None:
        """Raise UserError if a listed object is deleted, is in Edit Mode, or is itself water."""
        for number, entry in enumerate(self.entries(water), 1):
            if not is_in_scene(entry, scene):
                name = entry.object.name if entry.object else entry.name or f"number {number}"
                raise UserError(
                    f'The {self.noun} "{name}" has been deleted from the scene, or is in another. '
                    f"Remove it from the {self.title} list, or pick another object for it"
                )
            if edited := [part.name for part in hierarchy(entry.object) if part.mode == "EDIT"]:
                raise UserError(
                    f'The {self.noun}\'s mesh "{edited[0]}" is being edited. Switch to Object Mode'
                )
            if entry.object.waves.is_water:
                raise UserError(
                    f'"{entry.object.name}" is water, and cannot be {self.noun_with_article} too. '
                    f"Remove it from the {self.title} list"
                )


BOATS = ObjectList("boats", "active_boat", "Boats", "boat", "a boat")
TERRAINS = ObjectList("terrains", "active_terrain", "Terrain", "terrain", "terrain")
SPLASHES = ObjectList("splashes", "active_splash", "Splashes", "splash source", "a splash source")
STIRRERS = ObjectList("stirrers", "active_stirrer", "Moving Objects", "stirrer", "a stirrer")
FLOATERS = ObjectList("floaters", "active_floater", "Floaters", "floater", "a floater")


def is_in_scene(entry: Any, scene: Any) -> bool:
    """Whether a list entry has an object, and that object is in `scene`."""
    return entry.object is not None and scene in entry.object.users_scene
