"""Draw lines and labels with a dark edge, so that they show on any water. Pixels are complex."""

from typing import Any

import blf
import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ....solvers.core.arrays import Complexes, Floats

Colour = tuple[float, float, float]

_TEXT_SIZE = 12  # pixels, before the interface's scale
_EDGE = (0.0, 0.0, 0.0)
_gpu: Any = gpu  # its stubs do not know that buffers may be arrays


def ui_scale() -> float:
    """Pixels to each of the interface's own."""
    preferences: Any = bpy.context.preferences
    return float(preferences.system.ui_scale) or 1.0  # which is 0 with no window


def to_pixels(points: Floats, region: Any, view: Any) -> Complexes:
    """Where world `points` (n, 3) are in a region. NaN for those behind the eye."""
    matrix = np.array(view.perspective_matrix)
    x, y, _, w = (points @ matrix[:, :3].T + matrix[:, 3]).T
    w = np.where(w > 0, w, np.nan)
    return (x / w + 1) * region.width / 2 + 1j * ((y / w + 1) * region.height / 2)


def segments(polyline: Floats | Complexes) -> Floats | Complexes:
    """The ends of a polyline's segments, in pairs."""
    return np.repeat(polyline, 2, axis=0)[1:-1]


def draw_lines(ends: Floats | Complexes, colour: Colour, width: float, opacity: float = 1) -> None:
    """Draw a segment between each pair of `ends`: points (n, 3), or pixels (n,)."""
    if not len(ends):
        return
    shader = _gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    batch = _batch(shader, "LINES", ends)
    shader.bind()
    shader.uniform_float("viewportSize", _gpu.state.viewport_get()[2:])
    for tint, more in (((*_EDGE, 0.6 * opacity), 2), ((*colour, opacity), 0)):
        shader.uniform_float("lineWidth", (width + more) * ui_scale())
        _draw(batch, shader, tint)


def draw_triangle(corners: Complexes, colour: Colour) -> None:
    """Fill the triangle between three pixels."""
    draw_lines(segments(corners[[0, 1, 2, 0]]), colour, 1)
    shader = _gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.bind()
    _draw(_batch(shader, "TRIS", corners), shader, (*colour, 1))


def text_width(text: str) -> float:
    """The pixels across a label. It leaves the font at the labels' size."""
    blf.size(0, _TEXT_SIZE * ui_scale())
    return blf.dimensions(0, text)[0]


class Labels:
    """The labels of one redraw, none of which covers another."""

    def __init__(self) -> None:
        self._boxes: list[tuple[complex, float]] = []  # the middle and the width of each

    def clear(self) -> None:
        """Start another redraw."""
        self._boxes.clear()

    def draw(self, text: str, middle: complex, colour: Colour, tries: int = 1) -> None:
        """Draw `text` at the first of so many lines, from `middle` up, that is free; or nowhere."""
        size = _TEXT_SIZE * ui_scale()
        width, height = text_width(text), 1.3 * size
        places = (middle + 1j * height * line for line in range(tries))
        place = next((each for each in places if self._is_free(each, width + size, height)), None)
        if place is None:
            return
        self._boxes.append((place, width))
        blf.enable(0, blf.SHADOW)
        blf.shadow(0, 6, *_EDGE, 1.0)  # 6 is an outline
        blf.shadow_offset(0, 0, 0)
        blf.color(0, *colour, 1.0)
        blf.position(0, round(place.real - width / 2), round(place.imag - size / 3), 0)
        blf.draw(0, text)
        blf.disable(0, blf.SHADOW)

    def _is_free(self, middle: complex, width: float, height: float) -> bool:
        gaps = ((middle - other, (width + others) / 2) for other, others in self._boxes)
        return all(abs(gap.real) > reach or abs(gap.imag) > 0.99 * height for gap, reach in gaps)


def _batch(shader: Any, kind: Any, points: Floats | Complexes) -> Any:
    if points.ndim == 1:
        points = np.stack([points.real, points.imag, np.zeros(len(points))], axis=1)
    content: Any = {"pos": np.ascontiguousarray(points, np.float32)}
    return batch_for_shader(shader, kind, content)


def _draw(batch: Any, shader: Any, colour: tuple[float, ...]) -> None:
    blend = _gpu.state.blend_get()
    _gpu.state.blend_set("ALPHA")
    shader.uniform_float("color", colour)
    batch.draw(shader)
    _gpu.state.blend_set(blend)
