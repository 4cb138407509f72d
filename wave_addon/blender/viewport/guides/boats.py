"""What is drawn of one listed boat: its waterline, its path, and its speed along that."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....bake.shot import Frames
from ....solvers.bodies.hull import simple_hull
from ....solvers.core.arrays import Floats
from ...scene.arrays import transform_points
from ...scene.waters import unit_scale
from .boat_path import BoatPath, trace_path
from .drawing import Labels, draw_lines, segments, to_pixels, ui_scale
from .hull_line import HullLine, cut

_WATERLINE, _PATH, _PRESENT = (0.2, 0.85, 1.0), (1.0, 0.55, 0.75), (1.0, 1.0, 1.0)
_MARKS = 12  # speeds along a path, at most
_LABEL_RISE = 14j  # pixels from a mark to its label
_TICK = np.array([-4j, 4j])  # pixels


@dataclass(frozen=True, eq=False)
class BoatGuide:
    """A boat as it was after the last edit. Only its carrier's matrix is read on a redraw."""

    hull: HullLine
    path: BoatPath | None
    simple_line: Floats | None  # a Simple Hull's waterline (2 n,), as complex offsets; or None

    @classmethod
    def read(
        cls, entry: Any, frames: Frames, depsgraph: Any, last: "BoatGuide | None"
    ) -> "BoatGuide":
        """Read an entry of the Boats list. The `last` guide's hull is kept if it is the same."""
        scene = depsgraph.scene
        if last and last.hull.is_current(entry.object, depsgraph):
            hull = last.hull
        else:
            hull = HullLine(entry.object, depsgraph)
        carrier, line = scene.objects[hull.carrier_name], None
        if entry.use_size:
            corners = simple_hull(entry.length, entry.beam, entry.draught).triangles.T
            x, y, _ = cut(corners, np.array([0, 0, 1, 1e-6 * entry.draught])).T / unit_scale(scene)
            line = x + 1j * y
        path = trace_path(entry, carrier, hull.middle, frames, depsgraph)
        return cls(hull, path, line)

    def waterline(self, scene: Any, level: float) -> Floats:
        """The ends (2 n, 3) of its segments in the world, on the present frame."""
        carrier = scene.objects.get(self.hull.carrier_name)
        if carrier is None or not self.hull.holds_on(scene.frame_float):
            return np.empty((0, 3))
        matrix = np.array(carrier.matrix_world)
        if self.simple_line is None:
            return self.hull.at_level(matrix, level)
        heading = self.path.velocity_on(scene.frame_float) if self.path else 0
        x, y, _ = transform_points(self.hull.middle, matrix)
        turn = np.exp(1j * np.angle(heading or complex(*matrix[:2, 0])))
        line = complex(x, y) + self.simple_line * turn
        return np.stack([line.real, line.imag, np.full(len(line), level)], axis=1)

    def draw_lines(self, scene: Any, level: float) -> None:
        """Draw the path and the waterline, in the world."""
        if self.path:
            draw_lines(segments(_at_level(self.path.places, level)), _PATH, 1.5, 0.9)
        draw_lines(self.waterline(scene, level), _WATERLINE, 2)

    def draw_speeds(self, context: Any, level: float, labels: Labels) -> None:
        """Write the speed at the boat, and at even times along its path where there is room."""
        if (path := self.path) is None:
            return
        marks, now = (
            np.linspace(path.frames[0], path.frames[-1], _MARKS).round(),
            context.scene.frame_float,
        )
        if is_on_path := path.frames[0] <= now <= path.frames[-1]:
            marks = np.append(now, marks)
        places = np.stack([np.interp(marks, path.frames, each) for each in path.places.T], axis=1)
        pixels = to_pixels(_at_level(places, level), context.region, context.region_data)
        seen = np.flatnonzero(np.abs(pixels) < 2 * (context.region.width + context.region.height))
        draw_lines((pixels[seen, None] + _TICK * ui_scale()).ravel(), _PATH, 1.5)
        for index in seen.tolist():
            text = f"{abs(path.velocity_on(marks[index])):.1f} kn"
            colour = _PRESENT if is_on_path and index == 0 else _PATH
            labels.draw(text, pixels[index] + _LABEL_RISE * ui_scale(), colour)


def _at_level(places: Floats, level: float) -> Floats:
    return np.column_stack([places, np.full(len(places), level)])
