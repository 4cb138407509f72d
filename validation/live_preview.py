"""Ways to drive the live preview as its timer would, and to compare it with a bake."""

import time

import bpy
import numpy as np

from wave_addon.blender.preview import live

_TIMEOUT = 60  # s


def shown(water):
    """The viewport's vertices (n, 3) in the world, without changing the frame."""
    mesh = water.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = np.empty((len(mesh.vertices), 3), np.float32)
    mesh.attributes["position"].data.foreach_get("vector", points.ravel())
    matrix = np.array(water.matrix_world)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def previewed(water, **options):
    """The vertices once the operator has brought the preview up to date."""
    bpy.context.view_layer.objects.active = water
    assert bpy.ops.waves.update_preview(**options) == {"FINISHED"}
    return shown(water)


def run_timer(until=lambda: False):
    """Take the preview's steps until it has no more, or until a condition holds."""
    deadline = time.monotonic() + _TIMEOUT
    while True:
        bpy.context.evaluated_depsgraph_get()  # which calls the handlers after an edit
        if until() or (interval := live.step()) is None:
            return
        assert time.monotonic() < deadline, "the preview never came to rest"
        time.sleep(interval)


def correlation(coarse, fine):
    """Of the heights on two dicings of one square, at the vertices of the finer."""
    maps = [each[:, 2].reshape(round(len(each) ** 0.5), -1) for each in (coarse, fine)]
    known, wanted = (np.linspace(0, 1, len(each)) for each in maps)
    heights = maps[0]
    for axis in (0, 1):
        heights = np.apply_along_axis(lambda row: np.interp(wanted, known, row), axis, heights)
    return float(np.corrcoef(heights.ravel(), maps[1].ravel())[0, 1])


def data_blocks():
    """The names of all that a preview could leave in a file."""
    data = bpy.data
    kinds = data.objects, data.meshes, data.node_groups, data.images, data.scenes
    stacks = [(each.modifiers.keys(), each.constraints.keys()) for each in data.objects]
    return [sorted(kind.keys()) for kind in kinds], stacks
