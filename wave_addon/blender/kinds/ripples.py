"""Ripples in Blender: their settings, and the lists of pokes and of stirrers."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

import bpy
from bpy.props import (
    CollectionProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
)

from ...solvers.ripples.settings import PokeSettings, RippleSettings, StirrerSettings
from ..checks.foreseen import check_ripples
from ..gather.ripples import (
    RippleReader,
    describe_ripples,
    describe_stirrers,
    has_ripples,
    ripple_settings,
)
from ..scene.settings_bridge import with_settings
from .kind import BlenderKind, FingerprintPart


@with_settings(RippleSettings, PokeSettings)  # the poke's are for the next one that is made
class WavesRipples(bpy.types.PropertyGroup):
    pass


@with_settings(PokeSettings)
class WavesPoke(bpy.types.PropertyGroup):
    frame: FloatProperty(
        name="Frame", description="When the water is poked", step=100, precision=1, options=set()
    )
    location: FloatVectorProperty(
        name="Location",
        description="Where the water is poked, in its object's own space",
        subtype="XYZ",
        options=set(),
    )


@with_settings(StirrerSettings)
class WavesStirrer(bpy.types.PropertyGroup):
    object: PointerProperty(
        name="Object",
        description="The object that stirs, which comes with its children",
        type=bpy.types.Object,
    )


class _Properties:
    """This kind's properties of `object.waves`."""

    ripples: PointerProperty(
        name="Ripples", description="How pokes and moving objects stir the water", type=WavesRipples
    )
    pokes: CollectionProperty(
        name="Pokes", description="Where and when the water is poked", type=WavesPoke
    )
    active_poke: IntProperty(
        name="Active Poke", description="The poke whose settings are shown", min=0, options=set()
    )
    stirrers: CollectionProperty(
        name="Moving Objects", description="The objects that make ripples", type=WavesStirrer
    )
    active_stirrer: IntProperty(
        name="Active Moving Object",
        description="The object whose settings are shown",
        min=0,
        options=set(),
    )


RIPPLES = BlenderKind(
    "ripples",
    _Properties,
    groups=(WavesRipples, WavesPoke, WavesStirrer),
    reader=RippleReader,
    draft=lambda source: ripple_settings(source.water) if has_ripples(source.water) else None,
    fingerprint=(
        FingerprintPart("ripples", describe_ripples),
        FingerprintPart("stirrers", describe_stirrers, unused=[]),
    ),
    checks=(check_ripples,),
)
