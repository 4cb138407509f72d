"""Where the arrows lie on the screen: on rings round a point of the water, at a fixed size.

Pixels are complex numbers, and so are level directions in the world, with 1 along +X.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d

from ....solvers.core.arrays import Complexes, Floats
from .drawing import Labels, draw_lines, draw_triangle, segments, text_width, to_pixels, ui_scale
from .flows import Flow

_LENGTH = 58  # pixels of an arrow, which is the unit of all that follows
_HOLE, _GAP = 0.6, 0.12  # in the middle, which leaves the water's origin free; between rings
_HEAD = np.array([0.66 + 0.17j, 1, 0.66 - 0.17j])
_CIRCLE = np.exp(2j * np.pi * np.arange(65) / 64)
_REACH = 0.2  # from an arrow, within which a click takes it
_MIN_FORESHORTENING = 0.4  # seen from lower down, the rings are tipped up, so as to stay in reach
_MARGIN = 0.2  # of the region, on each side; beyond it, the water's middle is too far out to use
_FALLBACK_HEIGHT = 0.25  # of the region, at which the rings lie otherwise


@dataclass(frozen=True, eq=False)
class Compass:
    """The level plane as it is seen round one pixel."""

    origin: complex
    axes: Floats  # (2, 2), from level directions to pixels, for an arrow's length

    @classmethod
    def in_view(cls, middle: Floats, region: Any, view: Any) -> "Compass":
        """The compass at the water's `middle` (3,), or where that is out of sight, lower centre."""
        size = complex(region.width, region.height)
        pixel = complex(to_pixels(middle[None], region, view)[0])
        shares = np.array([pixel.real / size.real, pixel.imag / size.imag])
        if not (np.abs(shares - 0.5) < 0.5 - _MARGIN).all():
            pixel = complex(size.real / 2, size.imag * _FALLBACK_HEIGHT)
        return cls(pixel, _level_axes(pixel, middle[2], region, view))

    def direction_at(self, pixel: complex) -> float:
        """The direction (rad) in which a pixel lies from the origin."""
        offset = pixel - self.origin
        x, y = np.linalg.solve(self.axes, [offset.real, offset.imag])
        return float(np.arctan2(y, x))

    def place(self, shape: Complexes, ring: int, direction: float) -> Complexes:
        """The pixels of a shape that lies along the arrow on a ring, counted from 0 inside."""
        return self._to_pixels((shape + _HOLE + ring * (1 + _GAP)) * np.exp(1j * direction))

    def is_on_arrow(self, pixel: complex, ring: int, direction: float) -> bool:
        spine = self.place(np.linspace(0.15, 0.9, 8), ring, direction)
        return bool(np.abs(spine - pixel).min() < _REACH * _LENGTH * ui_scale())

    def draw_arrow(self, flow: Flow, ring: int, is_lit: bool) -> None:
        """Draw a flow's arrow, and the ring that its tip goes round."""
        colour, direction = flow.style.colour, flow.direction()
        circle = self._to_pixels(_CIRCLE * (_HOLE + 1 + ring * (1 + _GAP)))
        draw_lines(segments(circle), colour, 1, 0.8 if is_lit else 0.2)
        shaft = np.concatenate([segments(each) for each in flow.style.shaft])
        draw_lines(self.place(shaft, ring, direction), colour, 5 if is_lit else 3)
        draw_triangle(self.place(_HEAD, ring, direction), colour)

    def draw_label(self, flow: Flow, ring: int, is_lit: bool, labels: Labels) -> None:
        """Name an arrow: above it, or beside it where it is upright on the screen."""
        tail, tip = self.place(np.array([0, 1]), ring, flow.direction())
        text = f"{flow.style.name} {flow.strength}"
        text += f", {np.degrees(flow.direction()):.0f}°" if is_lit else ""
        aside = 0.45j * _LENGTH * ui_scale()
        if abs((tip - tail).imag) > abs(tip - tail) / 2:
            aside = np.copysign(text_width(text) / 2 + abs(aside), (tip - tail).real)
        labels.draw(text, (tail + tip) / 2 + aside, flow.style.colour, tries=4)

    def _to_pixels(self, level: Complexes) -> Complexes:
        along_x, along_y = self.axes[0] + 1j * self.axes[1]
        return self.origin + level.real * along_x + level.imag * along_y


def _level_axes(pixel: complex, level: float, region: Any, view: Any) -> Floats:
    """The pixels that steps along X and Y make, on a level plane that is seen at `pixel`."""
    at = (pixel.real, pixel.imag)
    ray = np.array(region_2d_to_vector_3d(region, view, at))
    eye = region_2d_to_origin_3d(region, view, at)
    matrix = np.array(view.perspective_matrix)
    size = np.array([[region.width], [region.height]])
    # The derivative of the projection, less a factor that is the same for every direction.
    axes = (matrix[:2, :2] - (2 * np.array(at)[:, None] / size - 1) * matrix[3, :2]) * size
    turn, stretches, back = np.linalg.svd(axes)
    stretches = np.array([1, max(stretches[1] / stretches[0], _MIN_FORESHORTENING)])
    is_from_below = eye.z < level if view.is_perspective else ray[2] > 1e-3
    if (np.linalg.det(turn @ back) < 0) != is_from_below:  # edge on, or looking at the sky
        stretches[1] *= -1
    return np.asarray(turn * stretches @ back * _LENGTH * ui_scale())
