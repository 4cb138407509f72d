"""Read a water's scene into the Shot of its preview, in short steps that change nothing."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any

import bpy

from ...bake import budget
from ...bake.shot import Shot
from ...bake.slices import pause
from ..checks.sketch.poses import is_simulated
from ..gather.own_surface import gather_baked_surface
from ..gather.reader import WaterInScene
from ..gather.source import gather_frames
from ..jobs import status
from ..jobs.plan import gather_shot
from ..kinds.registry import KINDS
from ..kinds.shore import SHORE
from ..kinds.spray import SPRAY
from ..scene.dependencies import driver_curves, find_dependencies
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS
from ..scene.parts import hierarchy
from ..scene.surface import RestSurface
from ..scene.waters import WaterObject
from ..viewport import preview

_SURFACE_PARTS = ("settings", "scene", "water", "mesh", "preview")  # of a fingerprint
_SHORE_PARTS = (*_SURFACE_PARTS, "visibility", *(part.name for part in SHORE.fingerprint))


class ShotReader:
    """Reads one water again and again, and keeps its surface and its terrain while they last."""

    def __init__(self) -> None:
        self._surface: tuple[object, RestSurface] | None = None
        self._shore: tuple[object, Shot] | None = None

    def read(
        self, water: WaterObject, scene: Any, fingerprint: dict[str, str]
    ) -> Generator[object, None, Shot]:
        """Read the scene that has this `fingerprint`. Every step must be taken `reading_aside`."""
        frames = gather_frames(water, scene)
        key = [fingerprint[name] for name in _SURFACE_PARTS]
        if not self._surface or self._surface[0] != key:
            settings = preview.bake_settings(water)
            surface = gather_baked_surface(water, scene, frames, settings)
            if settings.output != "NODES":
                surface = replace(surface, finest_cell=0.0)
            budget.check_cell_count(surface.grid)
            self._surface = key, surface
            yield from pause(None)
        source = status.read_water(water, scene, frames, self._surface[1])
        shore = yield from self._read_shore(source, [fingerprint[name] for name in _SHORE_PARTS])
        shot = yield from gather_shot(source, [k for k in KINDS if k not in (SHORE, SPRAY)])
        return replace(shot, terrains=shore.terrains, shore=shore.shore)

    def _read_shore(self, source: WaterInScene, key: object) -> Generator[object, None, Shot]:
        if not self._shore or self._shore[0] != key:
            self._shore = key, (yield from gather_shot(source, [SHORE]))
        return self._shore[1]


def unfollowed(water: WaterObject) -> Iterator[str]:
    """A note for each body that moves only with the scene's own timeline."""
    for body in (
        each for kind in (BOATS, FLOATERS, SPLASHES, STIRRERS) for each in kind.objects(water)
    ):
        if any(map(_needs_timeline, find_dependencies(hierarchy(body)))):
            yield f'The preview cannot follow "{body.name}", which a simulation or the scene moves'


def _needs_timeline(block: Any) -> bool:
    if isinstance(block, bpy.types.Object) and is_simulated(block):
        return True
    if any(
        each.bl_idname == "GeometryNodeSimulationOutput" for each in getattr(block, "nodes", ())
    ):
        return True
    variables = (each for curve in driver_curves(block) for each in curve.driver.variables)
    return any(
        isinstance(target.id, bpy.types.Scene) and target.data_path.startswith("frame_")
        for each in variables
        for target in each.targets
    )
