"""The faces that Solid view draws white."""

import numpy as np

from wave_addon.bake.display.foam_faces import foam_triangles

CORNERS = np.array([0, 1, 2, 3, 3, 2, 4, 4, 5, 6, 7, 8])  # a quad, a triangle and a pentagon
STARTS = np.array([0, 4, 7])


def test_only_faces_with_a_foamy_vertex_are_cut_into_fans():
    foam = np.zeros(9, np.float32)
    assert not foam_triangles(foam, CORNERS, STARTS)[1].size
    foam[6] = 1
    vertices, triangles = foam_triangles(foam, CORNERS, STARTS)
    assert vertices[triangles].tolist() == [[4, 5, 6], [4, 6, 7], [4, 7, 8]]
    foam[0] = 1
    vertices, triangles = foam_triangles(foam, CORNERS, STARTS)
    assert vertices[triangles][:3].tolist() == [[0, 1, 2], [0, 2, 3], [4, 5, 6]]
