"""Wakes in Blender: the lists of boats and of splash sources."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from dataclasses import replace

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
)

from ...bake.kinds.wakes import WakeDraft
from ...bake.settings import FrameList, HullSize
from ...bake.shot import Shot
from ...solvers.packets.settings import PacketSettings
from ...solvers.splash.settings import SplashSettings
from ...solvers.wake.settings import BoatFoam, BoatSettings
from ..checks.boats import check_boat_rigs
from ..checks.foreseen import check_wakes
from ..checks.motion import check_floater_sizes, check_visibility, unseen_warnings
from ..gather.boats import BoatReader, describe_boats
from ..gather.fingerprint import describe_curve, describe_driver
from ..gather.reader import Reader, WaterInScene
from ..gather.splashes import SplashReader, describe_splashes
from ..scene import bake_controls
from ..scene.boats import entries
from ..scene.object_lists import BOATS, SPLASHES
from ..scene.settings_bridge import read_settings, with_settings
from ..scene.waters import WaterObject
from .kind import BlenderKind, FingerprintPart, SolvedBake


@with_settings(BoatSettings, HullSize, BoatFoam)
class WavesBoat(bpy.types.PropertyGroup):
    object: PointerProperty(
        name="Object",
        description="The boat, which comes with its children",
        type=bpy.types.Object,
        update=entries.update_object,
    )
    floats: BoolProperty(
        name="Floats",
        description="Let it heave, pitch and roll on the waves, as one of the Floaters",
        options=set(),
        get=entries.get_floats,
        set=entries.set_floats,
    )
    waterline: FloatProperty(
        name="Waterline (m)",
        description="How much deeper the hull sits than it was placed. Its keyframes stay as they "
        "are",
        min=-10_000,
        max=10_000,
        step=1,
        options=set(),
        get=entries.get_waterline,
        set=entries.set_waterline,
    )
    curve: PointerProperty(
        name="Follow Curve",
        description="A curve to send a boat with no animation along, from the scene's first frame",
        type=bpy.types.Object,
        poll=lambda entry, obj: obj.type == "CURVE",
        update=entries.update_course,
    )
    knots: FloatProperty(
        name="Speed (knots)",
        description="The boat's speed along the curve. A knot is 0.51 m/s",
        default=8,
        min=0,
        max=200,
        soft_max=50,
        step=10,
        precision=1,
        options=set(),
        update=entries.update_speed,
    )


@with_settings(SplashSettings, FrameList)
class WavesSplash(bpy.types.PropertyGroup):
    object: PointerProperty(
        name="Object",
        description="The source, which comes with its children",
        type=bpy.types.Object,
    )


@with_settings(PacketSettings)
class _Properties:
    """This kind's properties of `object.waves`."""

    boats: CollectionProperty(
        name="Boats", description="The objects that leave a wake", type=WavesBoat
    )
    active_boat: IntProperty(
        name="Active Boat", description="The boat whose settings are shown", min=0, options=set()
    )
    splashes: CollectionProperty(
        name="Splashes", description="The objects that splash or send out waves", type=WavesSplash
    )
    active_splash: IntProperty(
        name="Active Splash Source",
        description="The splash source whose settings are shown",
        min=0,
        options=set(),
    )


class _WakeReader(Reader):
    def __init__(self, source: WaterInScene) -> None:
        super().__init__(source)
        settings, scene = source.water.waves, source.scene
        BOATS.check(source.water, scene)
        SPLASHES.check(source.water, scene)
        self._packets = _packet_settings(source.water)
        self._is_pinned = settings.mesh.use_pinned_wakes
        self._boats = [BoatReader(entry, source) for entry in settings.boats]
        self._splashes = [SplashReader(entry, source) for entry in settings.splashes]
        self.recordings = [each.recording for each in self._boats]
        self.recordings += [each.recording for each in self._splashes]

    def add_to(self, shot: Shot) -> Shot:
        return replace(
            shot,
            boats=tuple(boat for each in self._boats for boat in each.build()),
            splashes=tuple(splash for each in self._splashes for splash in each.build()),
            packets=self._packets,
            pinned_against=shot.ocean if self._is_pinned else None,
        )


def _packet_settings(water: WaterObject) -> PacketSettings:
    return read_settings(PacketSettings, water.waves)


def _draft(source: WaterInScene) -> WakeDraft | None:
    settings = source.water.waves
    return WakeDraft(settings.packet_budget) if settings.boats or settings.splashes else None


def _describe_baked_height(water: WaterObject) -> object:
    """The wakes' Height if shape keys have it baked in, and otherwise None."""
    if water.waves.output != "SHAPE_KEYS":
        return None
    if curves := bake_controls.control_curves(water, [bake_controls.WAKE_HEIGHT]):
        return [(describe_curve(c), c.driver and describe_driver(c.driver)) for c in curves]
    return None if (height := bake_controls.wake_height(water)) == 1 else height


def _attach(bake: SolvedBake) -> None:
    """Give shape keys the control for their next bake. Modifiers add it as they are built."""
    if (bake.shot.boats or bake.shot.splashes) and bake.water.waves.output == "SHAPE_KEYS":
        bake_controls.add_controls(bake.water, [bake_controls.WAKE_HEIGHT])


WAKES = BlenderKind(
    "wakes",
    _Properties,
    groups=(WavesBoat, WavesSplash),
    reader=_WakeReader,
    draft=_draft,
    fingerprint=(
        FingerprintPart("boats", describe_boats, unused=[]),
        FingerprintPart("splashes", describe_splashes, unused=[]),
        FingerprintPart("packet budget", _packet_settings, unused=PacketSettings()),
        FingerprintPart("wake height", _describe_baked_height, unused=None),
    ),
    attach=_attach,
    checks=(check_boat_rigs, check_wakes, check_visibility, check_floater_sizes),
    warnings=lambda water, waves: unseen_warnings(water, waves.shot),
)
