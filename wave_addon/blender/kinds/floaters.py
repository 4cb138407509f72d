"""Floaters in Blender: their list, and the keyframes that move them."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from collections.abc import Generator
from dataclasses import replace

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty

from ...bake.display.floater_keyframes import read_keyframes
from ...bake.shot import Shot
from ...bake.slices import pause
from ...solvers.floating.settings import FloaterSettings
from ...solvers.ripples.settings import Ripples
from ..gather.floaters import (
    describe_floaters,
    draft_floaters,
    floater_readers,
    gather_gain,
)
from ..gather.own_surface import gather_own_surface, lower_to_level
from ..gather.reader import Reader, WaterInScene
from ..gather.ripples import ripple_settings
from ..output import floaters
from ..scene.settings_bridge import with_settings
from ..scene.waters import unit_scale
from .kind import BlenderKind, FingerprintPart, SolvedBake


@with_settings(FloaterSettings)
class WavesFloater(bpy.types.PropertyGroup):
    object: PointerProperty(
        name="Object",
        description="The floater, which comes with its children",
        type=bpy.types.Object,
    )


class _Properties:
    """This kind's properties of `object.waves`."""

    floaters: CollectionProperty(
        name="Floaters", description="The objects that float", type=WavesFloater
    )
    active_floater: IntProperty(
        name="Active Floater",
        description="The floater whose settings are shown",
        min=0,
        options=set(),
    )


class _FloatersReader(Reader):
    def __init__(self, source: WaterInScene) -> None:
        super().__init__(source)
        self._floaters = floater_readers(source.water, source.scene, source.frames)
        self.recordings = [each.recording for each in self._floaters]
        self._ripples = Ripples()
        if self._floaters:
            self._ripples = Ripples(ripple_settings(source.water), source.outline)

    def sample(self) -> Generator[float, None, None]:
        source = self.source
        self._gain = yield from gather_gain(
            source.water, source.scene, source.surface, source.frames
        )
        built = []
        for each in self._floaters:
            built.append(each.build(source.to_sea))
            yield from pause(1.0)
        self._bodies = tuple(filter(None, built))
        self._own_surface = yield from gather_own_surface(source, self._bodies)

    def add_to(self, shot: Shot) -> Shot:
        own, surface = self._own_surface, self.source.surface
        bodies = tuple(lower_to_level(each, own, surface) for each in self._bodies)
        shot = replace(shot, floaters=bodies, own_surface=own)
        return replace(shot, ocean_gain=self._gain, floater_ripples=self._ripples)


def _find_objects(bake: SolvedBake) -> list[bpy.types.Object]:
    return floaters.find_objects(bake.shot.floaters, bake.scene)


def _attach(bake: SolvedBake) -> None:
    keyframes = read_keyframes(bake.shot, bake.cache)
    floaters.attach(bake.water, bake.scene, _find_objects(bake), keyframes, unit_scale(bake.scene))


FLOATERS = BlenderKind(
    "floaters",
    _Properties,
    groups=(WavesFloater,),
    reader=_FloatersReader,
    draft=draft_floaters,
    fingerprint=(FingerprintPart("floaters", describe_floaters, unused=[]),),
    check=_find_objects,
    attach=_attach,
    is_attached=lambda water: all(each.object for each in water.waves.baked.motions),
    detach=floaters.detach,
)
