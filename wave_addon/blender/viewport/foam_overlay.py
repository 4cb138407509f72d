"""Foam in Solid view, which shows no material's nodes. It is only drawn: no data is changed.

It shows the `foam` attribute of any water's evaluated mesh, be that a bake's or a preview's.
"""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ...bake.display.foam_faces import foam_colours, foam_triangles
from ..scene.arrays import read_array, vertex_positions
from ..scene.waters import is_water

# Foam is drawn nearer the eye than its water: by this share of its distance, and by two steps of
# a 24-bit depth buffer, which are the larger from far off.
_NEARER, _DEPTH_OFFSET = 0.002, 2 * 2**-23
_gpu: Any = gpu  # its stubs do not know that buffers may be arrays

_batches: dict[tuple[int, int], Any] = {}  # by depsgraph and water; None where there is no foam
_stale: set[tuple[int, int]] = set()
_handlers: list[Any] = []


def show() -> None:
    """Start drawing, if there is a window."""
    if not (_handlers or bpy.app.background):
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def hide() -> None:
    """Stop drawing."""
    _batches.clear()
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")


def invalidate() -> None:
    """Read the meshes again at the next redraw. It frees nothing, so a render may call it."""
    _stale.update(list(_batches))


def _draw() -> None:
    context: Any = bpy.context
    space, depsgraph = context.space_data, context.view_layer.depsgraph
    while _stale:
        _batches.pop(_stale.pop(), None)
    if space.shading.type != "SOLID" or space.shading.show_xray or depsgraph is None:
        return
    shader = _gpu.shader.from_builtin("SMOOTH_COLOR")
    for water in filter(_is_shown, context.visible_objects):
        evaluated, key = water.evaluated_get(depsgraph), (depsgraph.as_pointer(), water.session_uid)
        if key not in _batches:
            _batches[key] = _make_batch(shader, evaluated.data)
        if _batches[key]:
            _draw_batch(_batches[key], shader, evaluated.matrix_world, context.region_data)


def _is_shown(obj: Any) -> bool:
    return is_water(obj) and obj.mode == "OBJECT" and obj.display_type in ("SOLID", "TEXTURED")


def _make_batch(shader: Any, mesh: Any) -> Any:
    attribute = mesh.attributes.get("foam")
    is_foam = attribute and (attribute.domain, attribute.data_type) == ("POINT", "FLOAT")
    if not (is_foam and len(mesh.polygons)):
        return None
    foam = read_array(attribute.data, "value")[:, 0]
    corners = read_array(mesh.attributes[".corner_vert"].data, "value", 1, np.int32)
    starts = read_array(mesh.polygons, "loop_start", 1, np.int32)
    vertices, triangles = foam_triangles(foam, corners[:, 0], starts[:, 0])
    if not len(triangles):
        return None
    positions = vertex_positions(mesh)[vertices].astype(np.float32)
    content: Any = {"pos": positions, "color": foam_colours(foam[vertices])}
    return batch_for_shader(shader, "TRIS", content, indices=triangles)


def _draw_batch(batch: Any, shader: Any, to_world: Any, view: Any) -> None:
    state, matrices = _gpu.state, _gpu.matrix
    blend, depth_test, writes_depth = (
        state.blend_get(),
        state.depth_test_get(),
        state.depth_mask_get(),
    )
    projection = matrices.get_projection_matrix()
    projection[2] -= _DEPTH_OFFSET * projection[3]
    if view.is_perspective:
        nearer = Matrix.Scale(1 - _NEARER, 4)
    else:
        nearer = Matrix.Translation((0, 0, _NEARER * view.view_distance))
    with matrices.push_pop(), matrices.push_pop_projection():
        matrices.load_projection_matrix(projection @ nearer)
        matrices.multiply_matrix(to_world)
        state.blend_set("ALPHA")
        state.depth_test_set("LESS_EQUAL")
        state.depth_mask_set(False)
        batch.draw(shader)
    state.blend_set(blend)
    state.depth_test_set(depth_test)
    state.depth_mask_set(writes_depth)
