"""Ways to read what the checks find, and to press their buttons."""

import bpy
from blender_scenes import activate

from wave_addon.blender.jobs.findings import check_scene


def only_finding(water, *words):
    """The water's one finding, which must hold all the `words`."""
    found = check_scene(water)
    assert len(found) == 1, [each.message for each in found]
    assert all(each in found[0].message for each in words), found[0].message
    return found[0]


def press(water, finding):
    """Run a finding's cure as its button does."""
    activate(water)
    group, name = finding.cure.operator.split(".")
    operator = getattr(getattr(bpy.ops, group), name)
    assert "UNDO" in operator.bl_options
    assert operator(**finding.cure.arguments) == {"FINISHED"}


def cure(water, *words):
    """Press the button of the water's one finding, after which there must be none."""
    press(water, only_finding(water, *words))
    assert water.waves.findings == (), water.waves.findings


def add(water, noun, *objects, **settings):
    """Put objects in the list of boats, floaters, stirrers, splash sources or terrain."""
    activate(water)
    entries = getattr(water.waves, "splashes" if noun == "splash" else f"{noun}s")
    for obj in objects:
        getattr(bpy.ops.waves, f"add_{noun}")(object_name=obj.name)
        for name, value in settings.items():
            setattr(entries[-1], name, value)
    return water
