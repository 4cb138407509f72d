"""The Waves tab: one module for each panel, with its operators."""

from typing import Any

from . import add_menu, advanced, bake, cures, export, farm, findings, material, preview, water
from .common import object_lists
from .waves import (
    boats,
    floaters,
    ocean,
    poke_tool,
    presets,
    rain,
    ripples,
    shore,
    splashes,
    spray,
    terrain,
)

# Panels of the same `bl_order` show in this order, and a parent comes before its sub-panels.
_MODULES = (
    *(water, findings, cures, object_lists, add_menu, presets, poke_tool),
    *(ocean, boats, floaters, terrain, shore, splashes, rain, ripples, spray),
    *(material, preview, bake, export, farm, advanced),
)
CLASSES: tuple[Any, ...] = tuple(each for module in _MODULES for each in module.CLASSES)
