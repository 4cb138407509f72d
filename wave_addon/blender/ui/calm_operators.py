"""Get a water ready to have calm painted on it."""

import json
from typing import Any

import bmesh
import bpy

from ...bake.cache import Cache
from ...bake.refusal import Refusal
from .. import preview, status, storage
from ..gather.fingerprint import placement
from ..gather.shot import gather_surface
from ..output import attachment
from ..output.owned import is_ours
from ..waters import WaterObject, check_editable
from .base import WaterOperator

_CUTS = 63  # a power of two in faces, so that dicing reaches the usual resolutions


class WAVES_OT_paint_calm(WaterOperator):
    """Paint where the ocean is calm. A plain plane is first cut into 64 by 64 faces to paint on"""

    bl_idname = "waves.paint_calm"
    bl_label = "Paint Calm"

    def act(self, context: Any, water: WaterObject) -> None:
        check_editable(water, modes=("OBJECT", "WEIGHT_PAINT"))
        if is_ours(water.data):
            raise Refusal("Shape keys cannot be calmed later. Free the bake, paint, and bake again")
        if len(water.data.polygons) == 1 and not water.data.shape_keys:
            _cut_up(water, context.scene)
        ocean, groups = water.waves.ocean, water.vertex_groups
        groups.active = groups.get(ocean.calm_group) or groups.new(name="Calm")
        ocean.calm_group = groups.active.name
        context.view_layer.objects.active = water
        if water.visible_get():
            bpy.ops.object.mode_set(mode="WEIGHT_PAINT")


def _cut_up(water: WaterObject, scene: Any) -> None:
    """A bake that fitted the plane is put on the new faces, with nothing solved again."""
    folder = None if status.changes(water) else storage.folder_of(water)
    cache = Cache.open(folder) if folder and not status.cache_problem(water) else None
    if water.waves.is_baked and cache is None:
        raise Refusal("Its bake is out of date. Bake again, or free the bake, and then paint")
    if water.data.users > 1:
        water.data = water.data.copy()
    mesh = bmesh.new()
    mesh.from_mesh(water.data)
    bmesh.ops.subdivide_edges(mesh, edges=list(mesh.edges), cuts=_CUTS, use_grid_fill=True)
    mesh.to_mesh(water.data)
    mesh.free()
    water.data.update()
    if cache:
        baked, was_previewing = water.waves.baked, preview.is_on(water)
        parts, summary, warnings = json.loads(baked.fingerprint), baked.summary, baked.warnings
        attachment.attach_cache(water, water.waves.output, cache, gather_surface(water, scene))
        baked.fingerprint = json.dumps(parts | {"water": placement(water)})
        baked.summary, baked.warnings = summary, warnings
        storage.adopt(water, cache)
        preview.switch(water, was_previewing)
    preview.refresh(water)


CLASSES = (WAVES_OT_paint_calm,)
