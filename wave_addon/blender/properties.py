"""What a .blend file keeps of a water object, at `object.waves`."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty, StringProperty

from ..bake.settings import BakeSettings, HullSize, WaterSettings
from ..solvers.wake.boat import BoatSettings
from . import status
from .declared import with_settings
from .ocean_properties import WavesOcean


@with_settings(BoatSettings, HullSize)
class WavesBoat(bpy.types.PropertyGroup):
    object: PointerProperty(
        name="Object",
        description="The boat, which comes with its children",
        type=bpy.types.Object,
    )


class WavesImage(bpy.types.PropertyGroup):
    image: PointerProperty(type=bpy.types.Image)


class WavesBaked(bpy.types.PropertyGroup):
    """The bake that is on the object, and what it takes to give the object back."""

    fingerprint: StringProperty()  # of the scene that was baked, as JSON; empty with no bake
    summary: StringProperty()
    warnings: StringProperty()  # one a line
    # The cache is found through its images, as Blender keeps their paths right on Save As.
    images: CollectionProperty(type=WavesImage)
    own_mesh: PointerProperty(type=bpy.types.Mesh)  # the artist's, while shape keys stand in
    muted: StringProperty()  # the modifiers that those shape keys include, as JSON
    hidden: StringProperty()  # what a preview has hidden, as JSON


@with_settings(BakeSettings, WaterSettings)
class WavesSettings(bpy.types.PropertyGroup):
    version: IntProperty(options={"HIDDEN"})  # of these settings; 0 on an object that is no water
    baked: PointerProperty(type=WavesBaked, options={"HIDDEN"})
    ocean: PointerProperty(name="Ocean", description="The open sea", type=WavesOcean)
    boats: CollectionProperty(
        name="Boats", description="The objects that leave a wake", type=WavesBoat
    )
    active_boat: IntProperty(
        name="Active Boat", description="The boat whose settings are shown", min=0, options=set()
    )

    @property
    def is_water(self) -> bool:
        """Whether the object has been made water."""
        return bool(self.version)

    @property
    def is_baked(self) -> bool:
        """Whether a bake is on the object."""
        return bool(self.baked.fingerprint)

    @property
    def is_out_of_date(self) -> bool:
        """Whether the scene has changed since the bake."""
        return bool(status.changes(self.id_data))

    @property
    def estimated_size(self) -> int:
        """Bytes that a bake with the present settings would take."""
        return status.estimate(self.id_data).size

    @property
    def cache_problem(self) -> str:
        """What is wrong with the bake's files; empty when they are whole."""
        return status.cache_problem(self.id_data)


CLASSES = (WavesOcean, WavesBoat, WavesImage, WavesBaked, WavesSettings)
