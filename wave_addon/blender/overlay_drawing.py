"""A chart on the graphics card."""

from typing import Any

import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ..bake.chart import Chart
from ..solvers.arrays import Floats
from .gather.arrays import transformed

_LINE_WIDTH = 3.0  # pixels
_SQUARE = np.array([(0, 0), (1, 0), (0, 1), (1, 1)], np.float32)
_gpu: Any = gpu  # its stubs do not know that buffers may be arrays


class Drawing:
    def __init__(self, chart: Chart, to_world: Floats) -> None:
        grid, size = chart.grid, chart.grid.shape[::-1]
        linear = chart.colours ** np.array([2.2, 2.2, 2.2, 1], np.float32)  # as a texture is read
        pixels = _gpu.types.Buffer("FLOAT", linear.size, linear.ravel())
        self._texture = _gpu.types.GPUTexture(size, format="RGBA16F", data=pixels)
        self._picture_shader = _gpu.shader.from_builtin("IMAGE")
        corners = grid.low + _SQUARE * np.subtract(grid.high, grid.low)
        centres = (0.5 + _SQUARE * np.subtract(size, 1)) / size  # of the outermost pixels
        quad: Any = {"pos": _in_world(corners, to_world), "texCoord": centres.astype(np.float32)}
        self._picture = batch_for_shader(self._picture_shader, "TRI_STRIP", quad)
        self._line_shader = _gpu.shader.from_builtin("POLYLINE_SMOOTH_COLOR")
        ends: Any = {
            "pos": _in_world(chart.shoreline.reshape(-1, 2), to_world),
            "color": chart.shore_colours.reshape(-1, 4),
        }
        has_shore = len(chart.shoreline) > 0
        self._lines = batch_for_shader(self._line_shader, "LINES", ends) if has_shore else None

    def draw(self, context: Any) -> None:
        """Through everything, so that what lies under a deck or a wave shows too."""
        state = _gpu.state
        blend, depth_test = state.blend_get(), state.depth_test_get()
        state.blend_set("ALPHA")
        state.depth_test_set("NONE")
        self._picture_shader.bind()
        self._picture_shader.uniform_sampler("image", self._texture)
        self._picture.draw(self._picture_shader)
        if self._lines:
            width = _LINE_WIDTH * context.preferences.system.ui_scale
            self._line_shader.bind()
            self._line_shader.uniform_float("viewportSize", state.viewport_get()[2:])
            self._line_shader.uniform_float("lineWidth", width)
            self._lines.draw(self._line_shader)
        state.blend_set(blend)
        state.depth_test_set(depth_test)


def _in_world(points: Floats, to_world: Floats) -> Floats:
    """(n, 3) at sea level, from XY in sea space."""
    return transformed(np.pad(points, ((0, 0), (0, 1))), to_world).astype(np.float32)
