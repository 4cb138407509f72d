"""The ocean in Blender: its settings at `object.waves.ocean`, and its controls."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty

from ...bake.shot import Shot
from ...bake.shot_solver import ShotSolver
from ...solvers.ocean.settings import KEYABLE, Ocean, OceanSettings
from ...solvers.shore.solver import has_surf
from ..checks.foreseen import check_ocean
from ..checks.water_size import check_water_size
from ..gather.ocean import describe_ocean, draft_ocean, gather_ocean
from ..gather.reader import Reader, WaterInScene
from ..nodes.gains import update_calm_group
from ..scene import bake_controls
from ..scene.settings_bridge import OVERRIDABLE, with_settings
from ..scene.waters import WaterObject
from ..viewport import preview
from .kind import BlenderKind, FingerprintPart, SolvedBake


def _refresh_preview(ocean: Any, _context: Any) -> None:
    preview.refresh_ocean(ocean.id_data)


def _switch_preview(ocean: Any, on: bool) -> None:
    if on:
        ocean.enabled = True
    preview.set_enabled(ocean.id_data, on)


@with_settings(OceanSettings, keyable=KEYABLE, update=_refresh_preview)
class WavesOcean(bpy.types.PropertyGroup):
    preset: StringProperty(options={"HIDDEN"})  # the last one's name and hash, as JSON
    calm_group: StringProperty(
        name="Calm",
        description="Vertex group that calms the ocean, down to flat at a weight of 1",
        update=lambda self, _context: update_calm_group(self.id_data),
        **OVERRIDABLE,
    )
    preview: BoolProperty(
        name="Live Preview",
        description="Show the ocean in the viewport as you change it, in place of any bake. "
        "Renders and saved files still get the bake",
        options=set(),
        get=lambda self: self.enabled and preview.is_enabled(self.id_data),
        set=_switch_preview,
    )
    preview_resolution: IntProperty(
        name="Preview Resolution",
        description="Most cells along the water's longer side in the preview",
        default=256,
        min=16,
        max=2048,
        soft_max=1024,
        options=set(),
        update=_refresh_preview,
    )


class _Properties:
    """This kind's properties of `object.waves`."""

    ocean: PointerProperty(name="Ocean", description="The open sea", type=WavesOcean, **OVERRIDABLE)


class _OceanReader(Reader):
    def sample(self) -> Generator[float, None, None]:
        source = self.source
        self._ocean = yield from gather_ocean(source.water, source.scene, source.frames)

    def add_to(self, shot: Shot) -> Shot:
        return replace(shot, ocean=self._ocean)


def _draft(source: WaterInScene) -> Ocean | None:
    return draft_ocean(source.water, source.frames) if source.water.waves.ocean.enabled else None


def _warnings(water: WaterObject, waves: ShotSolver) -> Iterator[str]:
    if has_surf(waves.layers) and bake_controls.is_height_raised(water):
        yield "Beside a shore the ocean's Height stops at 1. Bake a rougher sea instead"


def _attach(bake: SolvedBake) -> None:
    """Give shape keys the controls for their next bake. Modifiers add them as they are built."""
    if bake.shot.ocean and bake.water.waves.output == "SHAPE_KEYS":
        bake_controls.add_controls(bake.water)


OCEAN = BlenderKind(
    "ocean",
    _Properties,
    groups=(WavesOcean,),
    reader=_OceanReader,
    draft=_draft,
    fingerprint=(FingerprintPart("ocean", describe_ocean),),
    checks=(check_water_size, check_ocean),
    warnings=_warnings,
    attach=_attach,
    free=bake_controls.remove_unused_controls,
)
