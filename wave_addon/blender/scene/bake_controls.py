"""The multipliers that act on a finished bake: heights, choppiness and amounts of foam.

They are custom properties of the water object. Their keyframes therefore play without the add-on,
and outlast any modifier, so a new bake keeps them.
"""

from collections.abc import Collection, Iterable
from typing import Any

import bpy
import numpy as np

from ...solvers.core.arrays import Floats
from ...solvers.core.layers import Layer
from ...solvers.shore.solver import SURF
from ...solvers.wake.solver import WAKE_LAYER
from .dependencies import driver_curves, keyed_curves
from .ownership import modifier_source, our_modifiers, owned_blocks

HEIGHT, CHOPPINESS = "ocean_height", "ocean_choppiness"
WAKE_HEIGHT = "wake_height"
OCEAN_FOAM, WAKE_FOAM, SURF_FOAM = "ocean_foam", "wake_foam", "surf_foam"
OCEAN_SHAPE = HEIGHT, CHOPPINESS  # the controls that move the ocean, and so what floats on it
_DESCRIPTIONS = {
    HEIGHT: "Multiplies the size of the baked ocean's waves. Can be keyed, with no new bake",
    CHOPPINESS: "Multiplies the baked ocean's choppiness. Can be keyed, with no new bake",
    WAKE_HEIGHT: "Multiplies the height of all wakes and splashes. Can be keyed, with no new bake",
    OCEAN_FOAM: "Multiplies the baked whitecaps. Can be keyed, with no new bake",
    WAKE_FOAM: "Multiplies the foam of all wakes and splashes. Can be keyed, with no new bake",
    SURF_FOAM: "Multiplies the baked surf's foam. Can be keyed, with no new bake",
}
PATHS = {name: f'["{name}"]' for name in _DESCRIPTIONS}  # the data path of each control


def is_wake(layer: Layer) -> bool:
    """Whether a layer is the wakes and splashes, or their proxy."""
    return WAKE_LAYER in (layer.name, *layer.replaces)


def foam_control(layer: Layer) -> str:
    """The name of the control on a layer's foam, or on its proxy's."""
    if SURF in (layer.name, *layer.replaces):
        return SURF_FOAM
    return WAKE_FOAM if is_wake(layer) else OCEAN_FOAM if layer.is_ocean else ""


def add_controls(water: Any, names: Iterable[str] = OCEAN_SHAPE) -> None:
    """Give the water these controls, keeping any values that they already have."""
    for name in names:
        if not isinstance(value := water.get(name, 1.0), float):
            value = float(value) if isinstance(value, int) else 1.0
        water[name] = value
        water.id_properties_ui(name).update(
            description=_DESCRIPTIONS[name], default=1.0, min=0.0, soft_max=2.0, subtype="FACTOR"
        )
    allow_overrides(water)


def allow_overrides(water: Any) -> None:
    """Let a library override keep its own values of the controls.

    Blender saves only what is marked so, and an override takes its marks from its library anew
    each time that it is opened. Marking the override itself serves a library that has none.
    """
    for name, path in PATHS.items():
        if name in water and not water.is_property_overridable_library(path):
            water.property_overridable_library_set(path, True)


def reads_other_water(water: Any) -> bool:
    """Whether the water's bake follows the controls of another object, such as its library's."""
    groups = [b for each in our_modifiers(water) for b in owned_blocks(modifier_source(each))]
    drivers = (curve.driver for group in groups for curve in driver_curves(group))
    targets = (each.targets[0] for driver in drivers for each in driver.variables)
    return any(each.data_path in PATHS.values() and each.id != water for each in targets)


def control_curves(water: Any, names: Collection[str] = OCEAN_SHAPE) -> list[Any]:
    """The F-curves that key or drive these controls."""
    paths = [PATHS[name] for name in names]
    return [each for each in keyed_curves(water) + driver_curves(water) if each.data_path in paths]


def is_height_raised(water: Any) -> bool:
    """Whether the height is above 1, now or on any of its keyframes."""
    keyed = (curve for curve in control_curves(water) if curve.data_path == PATHS[HEIGHT])
    values = [point.co.y for curve in keyed for point in curve.keyframe_points]
    return bool(max([water.get(HEIGHT, 1.0), *values]) > 1)


def remove_unused_controls(water: Any) -> None:
    """Remove each control that is at 1 and not animated, unless a node group still reads them."""
    drivers = (curve.driver for group in bpy.data.node_groups for curve in driver_curves(group))
    if any(each.targets[0].id == water for driver in drivers for each in driver.variables):
        return  # a duplicate's ocean still reads them, and would go flat
    for name in PATHS:
        if water.get(name) == 1 and not control_curves(water, [name]):
            del water[name]


def gains(water: Any) -> Floats:
    """The factors (3,) on the ocean's X, Y and Z displacement, on the present frame."""
    height = water.get(HEIGHT, 1.0)
    sideways = height * water.get(CHOPPINESS, 1.0)
    return np.array([sideways, sideways, height], np.float32)


def wake_height(water: Any) -> float:
    """The factor on the wakes' displacement, on the present frame."""
    return float(water.get(WAKE_HEIGHT, 1.0))
