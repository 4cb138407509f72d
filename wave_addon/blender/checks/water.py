"""Checks of the water object itself: its shape, its own modifiers and its own animation."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...solvers.ocean.sea_state import SeaState
from ..gather.ocean import draft_ocean
from ..gather.own_surface import differs_in_renders
from ..gather.reader import WaterInScene
from ..scene import bake_controls
from ..scene.dependencies import driver_curves, find_dependencies, keyed_curves
from ..scene.faces import SKIN
from ..scene.object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS
from ..scene.ownership import original_mesh, our_modifiers, rest_modifiers
from ..scene.surface import REST
from ..scene.water_motion import can_displace, carriers, shaping_modifiers
from .finding import Cure, Finding
from .sketch.objects import scene_objects


def check_water(source: WaterInScene) -> Iterator[Finding]:
    """What the water's own mesh, modifiers and animation do that a bake cannot follow."""
    checks = (
        *(_check_applied_waves, _check_level, _check_thickness, _check_carrier),
        *(_check_later_modifiers, _check_own_modifiers, _check_override),
    )
    yield from (Finding(message) for check in checks for message in check(source))


def check_cutters(source: WaterInScene) -> Iterator[Finding]:
    """A Boolean that keeps a boat dry, whose long faces no subdividing can make even."""
    water, scene = source.water, scene_objects(source)
    if not source.surface.dicing.is_needed:
        return
    entries = (*scene.entries(BOATS), *scene.entries(FLOATERS))
    bodies = {each.object for each in entries}
    for each in shaping_modifiers(water):
        if each.type != "BOOLEAN":
            continue
        is_object = each.operand_type == "OBJECT"
        cutters = [each.object] if is_object else getattr(each.collection, "all_objects", [])
        if boats := [b for b in find_dependencies(filter(None, cutters)) if b in bodies]:
            yield Finding(
                f'The modifier "{each.name}" cuts "{boats[0].name}" out of "{water.name}", which '
                "leaves faces too uneven to show the waves. Turn it off, and use Dry Hulls",
                Cure("Use Dry Hulls Instead", "waves.use_dry_hulls", {"modifier": each.name}),
            )


def _check_applied_waves(source: WaterInScene) -> Iterator[str]:
    if REST in original_mesh(source.water).attributes:
        yield (
            f'"{source.water.name}" has one frame of an earlier bake applied to its mesh, and new '
            f'waves will add to those. Start from a flat mesh, or delete its attribute "{REST}" '
            "to keep them"
        )


def _check_level(source: WaterInScene) -> Iterator[str]:
    if drop := source.surface.drop:
        yield (
            f'"{source.water.name}" slopes or steps down by {drop:.2g} m, but a water has one '
            "level: boats, splashes and shores meet it at its mean height. Make it level, with a "
            "water of its own for each pool"
        )


def _check_thickness(source: WaterInScene) -> Iterator[str]:
    water, block = source.water, source.surface.block
    if not (block and water.waves.ocean.enabled):
        return
    seas = draft_ocean(water, source.frames).distinct_settings
    height = max(SeaState(each, source.body_of_water.depth).significant_height() for each in seas)
    if height > block.thickness:
        yield (
            f'"{water.name}" is too thin for its {height:.2g} m waves, whose troughs will be '
            "flattened above its floor. Make it thicker or the sea calmer; for a tank, set Depth "
            "to its thickness"
        )


def _check_carrier(source: WaterInScene) -> Iterator[str]:
    water = source.water
    if not (movers := carriers(water)):
        return
    if mover := next((each for each in movers if not _only_rises(each)), None):
        yield f'"{mover.name}" is animated, and will carry the waves along. Keep the water still'
    elif bodies := [
        o for each in (BOATS, SPLASHES, STIRRERS, TERRAINS) for o in each.objects(water)
    ]:
        yield (
            f'"{movers[0].name}" raises or lowers the water, but "{bodies[0].name}" meets it at '
            f"its level on frame {source.frames.start}. Keep the water still, and move the rest"
        )
    for floater in FLOATERS.objects(water):
        if shared := [each for each in movers if floater in each.children_recursive]:
            yield (
                f'The floater "{floater.name}" is carried by "{shared[0].name}" and by the water '
                "too, so will rise and fall twice as far. Clear its parent"
            )


def _only_rises(obj: Any) -> bool:
    """Whether nothing moves an object but its own keyframes, along the world's Z."""
    is_upright = obj.parent is None or np.allclose(
        np.array(obj.parent.matrix_world @ obj.matrix_parent_inverse)[:2, 2], 0, atol=1e-6
    )
    if obj.constraints or obj.rigid_body or obj.parent_type != "OBJECT" or not is_upright:
        return False
    for curve in keyed_curves(obj) + driver_curves(obj):
        path = curve.data_path.removeprefix("delta_")
        if not path.startswith(("location", "rotation", "scale")):
            continue
        is_steady = len({key.co.y for key in curve.keyframe_points}) == 1 and not curve.modifiers
        if (path, curve.array_index) != ("location", 2) and (curve.driver or not is_steady):
            return False
    return not (obj.parent and obj.parent.type == "CURVE")


def _check_later_modifiers(source: WaterInScene) -> Iterator[str]:
    water, grid = source.water, source.surface.grid
    ours, cure = our_modifiers(water), "Move it above the waves, and bake again"
    if not ours:
        cure = "Free the bake, and bake again"  # shape keys come before any modifier
    for each in water.modifiers[len(rest_modifiers(water)) :]:
        if each in ours or not each.show_render:
            continue
        named = f'The modifier "{each.name}" comes after the waves of "{water.name}"'
        if each.type == "MESH_CACHE" or getattr(each, "geometry_mode", "") == "GENERATE":
            yield f"{named}, and replaces them. {cure}"
        elif each.type == "SOLIDIFY":
            thickness = abs(each.thickness) * np.linalg.norm(source.surface.to_sea[2, :3])
            if thickness > SKIN * grid.cell * max(grid.shape):
                yield f"{named}, so the floor that it makes moves and foams like the top. {cure}"
        elif can_displace(each) and (floaters := FLOATERS.objects(water)):
            yield f'{named}, so the floater "{floaters[0].name}" does not ride it. {cure}'


def _check_own_modifiers(source: WaterInScene) -> Iterator[str]:
    water, surface = source.water, source.surface
    moving = [each for each in shaping_modifiers(water) if can_displace(each)]
    if surface.finest_cell and (moving or surface.deforms):
        cause = f'the modifier "{moving[0].name}"' if moving else "its own animation"
        yield (
            f'To the Horizon replaces "{water.name}" with a flat mesh, so the shape that {cause} '
            "gives it is lost. Turn one of them off"
        )
    for each in moving:
        named = f'The modifier "{each.name}" of "{water.name}"'
        if water.waves.output == "SHAPE_KEYS" and differs_in_renders(water, each):
            yield (
                f"{named} is set otherwise for renders than for the viewport, from which shape "
                "keys are made. Set both alike, or choose another Output"
            )
        if water.waves.floaters and not all(cache.is_baked for cache in _point_caches(each)):
            yield f"{named} is a simulation, which floaters cannot ride until it is baked. Bake it"


def _point_caches(modifier: Any) -> list[Any]:
    canvas = getattr(modifier, "canvas_settings", None)
    owners = canvas.canvas_surfaces if canvas else [modifier]
    return [each.point_cache for each in owners if hasattr(each, "point_cache")]


def _check_override(source: WaterInScene) -> Iterator[str]:
    water = source.water
    if water.override_library and bake_controls.reads_other_water(water):
        yield (
            f'"{water.name}" is overridden without its node groups, so its ocean\'s Height and '
            "Choppiness do nothing. Use Object > Library Override > Make, which takes them too"
        )
