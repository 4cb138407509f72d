"""Bring Blender's evaluated copies up to date with what a script has changed.

Blender copies data for evaluation when it is told of a change. It is not told when a script sets a
custom property, an add-on's setting or the input of a nodes modifier, or calls `foreach_set`.
"""

from .dependencies import find_dependencies
from .meshes import hierarchy
from .object_lists import BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS
from .waters import WaterObject


def tag_for_update(water: WaterObject, with_actions: bool = True) -> None:
    """Have the water, the objects in its lists and all that they depend on evaluated afresh.

    A panel must not call this, as it would be redrawn for ever. Tagging an action loses any
    unkeyed change to what it animates.
    """
    lists = (BOATS, FLOATERS, SPLASHES, STIRRERS, TERRAINS)
    parts = [part for each in lists for body in each.objects(water) for part in hierarchy(body)]
    focuses = filter(None, (water.waves.mesh.focus, water.waves.spray.focus))
    for block in find_dependencies([water, *parts, *focuses]):
        block.update_tag()
        action = getattr(getattr(block, "animation_data", None), "action", None)
        if action and with_actions:
            action.update_tag()
