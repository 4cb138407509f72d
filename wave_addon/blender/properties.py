"""What a .blend file keeps of a water object, at `object.waves`."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    IntVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..bake.settings import (
    BakeSettings,
    DensitySettings,
    MeshSettings,
    WaterSettings,
    WorkerSettings,
)
from .checks.settings import note_range
from .jobs import status
from .jobs.findings import check_scene
from .jobs.refit import keep_resolution, refit
from .kinds.registry import KINDS
from .output import densities
from .preview import live
from .scene.compat import filtered_access
from .scene.settings_bridge import OVERRIDABLE, with_settings
from .scene.staleness import tag_for_update
from .scene.waters import scene_of

_QUALITIES = (
    ("DRAFT", "Draft", "Quick and small, for blocking a shot", 1),
    ("GOOD", "Good", "Fine enough for most shots", 2),
    ("FINAL", "Final", "For close-ups. It takes about four times the time and disk of Good", 3),
    ("CUSTOM", "Custom", "Keep the Resolution that you set", 0),
)


class WavesMotion(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)  # the empty that holds a floater's keys
    floater: PointerProperty(type=bpy.types.Object)


@with_settings(
    DensitySettings,
    update=lambda mesh, context: densities.follow_mesh_panel(mesh.id_data),
    overridable=True,
)
@with_settings(MeshSettings)
class WavesMesh(bpy.types.PropertyGroup):
    focus: PointerProperty(
        name="Focus",
        description="The object round which the horizon mesh is densest; if none, the camera",
        type=bpy.types.Object,
        update=lambda mesh, context: densities.follow_mesh_panel(mesh.id_data),
        **OVERRIDABLE,
    )


class WavesImage(bpy.types.PropertyGroup):
    image: PointerProperty(type=bpy.types.Image)


class WavesBaked(bpy.types.PropertyGroup):
    """The bake that is on the object, and what it takes to give the object back."""

    fingerprint: StringProperty()  # of the scene that was baked, as JSON; empty with no bake
    summary: StringProperty()
    frames: IntVectorProperty(size=2)  # its first and its last
    warnings: StringProperty()  # one a line
    # The cache is found through its images, as Blender keeps their paths right on Save As.
    images: CollectionProperty(type=WavesImage)
    motions: CollectionProperty(type=WavesMotion)
    wetness: PointerProperty(type=bpy.types.NodeTree)  # for materials; it outlasts the bake
    sea: PointerProperty(type=bpy.types.NodeTree)  # likewise
    farm_job: StringProperty()  # the folder of the latest farm job; it outlasts the bake
    hidden: StringProperty()  # what the live preview has hidden, as JSON
    # Shape keys go on a diced copy of the mesh, the stand-in. The last three of these are JSON.
    own_mesh: PointerProperty(type=bpy.types.Mesh)  # the artist's mesh, which it replaces
    muted: StringProperty()  # the artist's modifiers that were applied to it and switched off
    above: StringProperty()  # the artist's modifiers that came before the waves in the stack
    landmarks: StringProperty()  # a few of its vertices' places, to detect an applied transform


def _range_end(name: str, other: str) -> dict[str, Any]:
    """The arguments that make one end of the range read as the scene's, until either is set."""

    def read(settings: Any, stored: int) -> int:
        return getattr(scene_of(settings.id_data), name) if settings.use_scene_range else stored

    def let_go(settings: Any) -> None:
        if settings.use_scene_range:
            kept, settings.use_scene_range = getattr(settings, other), False
            setattr(settings, other, kept)

    return filtered_access(name, getattr(BakeSettings, name), read, let_go)


@with_settings(WaterSettings, WorkerSettings)
@with_settings(
    BakeSettings,
    update=lambda settings, context: note_range(settings.id_data),
    special={
        "frame_start": _range_end("frame_start", "frame_end"),
        "frame_end": _range_end("frame_end", "frame_start"),
        "resolution": {"update": keep_resolution},
    },
)
class WavesSettings(bpy.types.PropertyGroup):
    """The settings of the whole water. Each kind of wave adds its own."""

    version: IntProperty(options={"HIDDEN"})  # of these settings; 0 on an object that is no water
    baked: PointerProperty(type=WavesBaked, options={"HIDDEN"})
    ignored: StringProperty(options={"HIDDEN"})  # the gists of warnings, as JSON
    # Its first and last frame when each was last set, and then the scene's at those times.
    noted_range: IntVectorProperty(size=4, options={"HIDDEN"})
    use_scene_range: BoolProperty(
        name="Scene's Range",
        description="Bake the frames that the scene plays. Setting either end turns this off",
        options=set(),
    )
    quality: EnumProperty(
        name="Quality",
        description="Sets the Resolution from the sizes of the water, the boats and the waves",
        items=_QUALITIES,
        default="CUSTOM",
        options=set(),
        update=lambda settings, context: refit(settings.id_data),
    )
    show_guides: BoolProperty(
        name="Guides",
        description="Draw arrows for the wind, the swell and the current, and each boat's "
        "waterline, path and speed, in the viewport only",
        default=True,
        options=set(),
        **OVERRIDABLE,
    )
    mesh: PointerProperty(
        name="Mesh", description="What shows the waves", type=WavesMesh, **OVERRIDABLE
    )
    preview: BoolProperty(
        name="Live Preview",
        description="Show the whole water in the viewport as you change it, whenever it has no "
        "bake that is up to date. Renders and saved files get only the bake",
        options=set(),
        get=lambda self: live.is_enabled(self.id_data),
        set=lambda self, on: live.set_enabled(self.id_data, on),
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
        """Bytes that a bake with the present settings would take, at most."""
        tag_for_update(self.id_data)
        refit(self.id_data)
        return status.estimate(self.id_data).size

    @property
    def findings(self) -> tuple[str, ...]:
        """What a bake would get wrong or leave out, as far as is known before it."""
        tag_for_update(self.id_data)
        refit(self.id_data)
        return tuple(each.message for each in check_scene(self.id_data))

    @property
    def cache_problem(self) -> str:
        """What is wrong with the bake's files; empty when they are whole."""
        return status.cache_problem(self.id_data)


for _kind in KINDS:
    WavesSettings.__annotations__.update(_kind.properties.__annotations__)

CLASSES = (
    *(group for kind in KINDS for group in kind.groups),
    *(WavesMotion, WavesMesh, WavesImage, WavesBaked, WavesSettings),
)
