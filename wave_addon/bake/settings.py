"""The settings that belong to no one kind of wave."""

import math
import re
from dataclasses import dataclass

from ..solvers.core.grids import Grid
from ..solvers.core.settings import Choice, SettingInfo, setting
from ..solvers.core.tags import tagged
from ..solvers.core.water import Water
from .errors import UserError

_DEEP_WATER = 1000.0  # m; this depth or more counts as infinite
_MAX_FRAME = 1_000_000  # a little inside Blender's own limit

_OUTPUTS = (
    Choice(
        "NODES",
        0,
        "Geometry Nodes",
        "A modifier that blends between frames, and writes the attributes foam and velocity",
    ),
    Choice("DISPLACE", 1, "Displace Modifier", "A Displace modifier on an image sequence"),
    Choice("SHAPE_KEYS", 2, "Shape Keys", "Keyed shape keys, kept inside the .blend file"),
)
_QUALITIES = (
    Choice("FULL", 0, "Full", "The water as it renders"),
    Choice("FAST", 1, "Fast", "A lighter mesh and less spray, on whole frames, with no velocity"),
)


@tagged("BakeSettings")
@dataclass(frozen=True)
class BakeSettings:
    """The range and the resolution of a bake, where it is stored, and how it is put on the mesh."""

    frame_start: int = setting(
        1, SettingInfo("Frame Start", "First frame to bake", "", -_MAX_FRAME, _MAX_FRAME)
    )
    frame_end: int = setting(
        250, SettingInfo("End", "Last frame to bake", "", -_MAX_FRAME, _MAX_FRAME)
    )
    resolution: int = setting(
        512, SettingInfo("Resolution", "Cells along the water's longer side", "", 4, 65536, 2048)
    )
    use_dicing: bool = setting(
        True,
        SettingInfo(
            "Subdivide", "Cut a coarse mesh up to match the resolution, until the bake is freed"
        ),
    )
    output: str = setting(
        "NODES", SettingInfo("Output", "How the bake is put on the mesh", choices=_OUTPUTS)
    )
    frame_step: int = setting(
        1, SettingInfo("Frame Step", "Frames from one shape key to the next", "", 1, 1000, 10)
    )
    cache_directory: str = setting(
        "//waves_cache",
        SettingInfo(
            "Cache", "Folder for the baked images; // is the .blend file's folder", "folder"
        ),
    )


@dataclass(frozen=True)
class WorkerSettings:
    """How many processes solve a bake. These are no part of the shot, nor of its hashes."""

    use_workers: bool = setting(
        True, SettingInfo("Worker Processes", "Solve outside Blender, on several cores at once")
    )
    workers: int = setting(
        0,
        SettingInfo("Workers", "How many processes solve; 0 is one for each core", "", 0, 256, 32),
    )


@tagged("WaterSettings")
@dataclass(frozen=True)
class WaterSettings:
    """The depth and the current, which every kind of wave shares."""

    depth: float = setting(
        _DEEP_WATER,
        SettingInfo(
            "Depth", "Depth of the water; shallows widen a wake", "m", 0.05, 11000, _DEEP_WATER
        ),
    )
    current_speed: float = setting(
        0.0, SettingInfo("Current", "Speed at which all the water flows", "m/s", 0, 50, 10)
    )
    current_direction: float = setting(
        0.0,
        SettingInfo(
            "Current Direction",
            "The way the current flows to, counter-clockwise from world +X",
            "rad",
        ),
    )

    @property
    def solver_depth(self) -> float:
        """The depth (m) as the solvers take it: infinite for deep water."""
        return self.depth if self.depth < _DEEP_WATER else math.inf

    def make_water(self, grid: Grid) -> Water:
        """Make the solvers' description of this water, covering `grid`."""
        speed, direction = self.current_speed, self.current_direction
        current = (speed * math.cos(direction), speed * math.sin(direction))
        return Water(grid, self.solver_depth, current)


@tagged("HullSize")
@dataclass(frozen=True)
class HullSize:
    """The size of a plain hull that stands in for a boat's mesh."""

    use_size: bool = setting(
        False,
        SettingInfo("Simple Hull", "Use a plain hull of a given size instead of the object's mesh"),
    )
    length: float = setting(
        8.0, SettingInfo("Length", "Length at the waterline", "m", 0.05, 1000, 100)
    )
    beam: float = setting(2.5, SettingInfo("Beam", "Width at the waterline", "m", 0.01, 200, 20))
    draught: float = setting(0.5, SettingInfo("Draught", "Depth of the keel", "m", 0.005, 50, 5))


@tagged("MeshSettings")
@dataclass(frozen=True)
class MeshSettings:
    """The settings of the water's mesh that take a new bake to change."""

    use_horizon: bool = setting(
        False,
        SettingInfo(
            "To the Horizon",
            "Make the mesh dense near the camera and sparse far off, and bake waves fine enough "
            "for a close-up however wide the water is",
        ),
    )
    finest_cell: float = setting(
        0.08, SettingInfo("Finest Cell", "Size of the faces nearest the camera", "m", 0.005, 10, 1)
    )
    use_dry_hulls: bool = setting(
        False, SettingInfo("Dry Hulls", "Keep the water out of open boats and floaters")
    )
    use_pinned_wakes: bool = setting(
        False,
        SettingInfo(
            "Wakes on Hulls",
            "Keep each wake on its hull, where a steep sea would carry it aside",
        ),
    )


def _density_info(where: str) -> SettingInfo:
    description = f"Cuts of the subdivided mesh {where}, for each cell of the bake"
    return SettingInfo(f"{where.split()[-1].title()} Density", description, "factor", 0.02, 4, 2)


def _vertices_info(where: str) -> SettingInfo:
    description = f"Most vertices of the horizon mesh {where}"
    return SettingInfo(
        f"{where.split()[-1].title()} Vertices", description, "", 10_000, 8_000_000, 4_000_000
    )


@dataclass(frozen=True)
class DensitySettings:
    """How dense the water's mesh is in the viewport and in renders. These need no new bake."""

    viewport_quality: str = setting(
        "FULL",
        SettingInfo(
            "Viewport",
            "How the viewport plays the bake. Renders are always full",
            choices=_QUALITIES,
        ),
    )
    viewport_density: float = setting(1.0, _density_info("in the viewport"))
    render_density: float = setting(1.0, _density_info("in a render"))
    viewport_vertices: int = setting(100_000, _vertices_info("in the viewport"))
    render_vertices: int = setting(1_500_000, _vertices_info("in a render"))


_FRAME_SPAN = re.compile(r"(-?[0-9]{1,20})(?:\s*-\s*(-?[0-9]{1,20}))?")
_FRAMES_REMEDY = 'Type whole frames and ranges, such as "1, 30, 50-60"'


@dataclass(frozen=True)
class FrameList:
    """A list of frames typed as text, such as "1, 30, 50-60"."""

    frames: str = setting(
        "1", SettingInfo("Frames", "The frames on which rings set out, such as 1, 30, 50-60")
    )

    def spans(self) -> list[range]:
        """Parse the text into ranges, in the order typed. Raises UserError for bad text."""
        items = [item.strip() for item in self.frames.split(",") if item.strip()]
        if not items:
            raise UserError(f"Frames is empty. {_FRAMES_REMEDY}")
        return [_parse_span(item) for item in items]

    def between(self, first: int, last: int) -> list[int]:
        """The listed frames from `first` to `last` inclusive, in order and once each."""
        clipped = (range(max(each.start, first), min(each.stop, last + 1)) for each in self.spans())
        return sorted({frame for span in clipped for frame in span})


def _parse_span(item: str) -> range:
    match = _FRAME_SPAN.fullmatch(item)
    if match is None:
        raise UserError(f'"{item}" is not a frame or a range. {_FRAMES_REMEDY}')
    first, last = int(match[1]), int(match[2] or match[1])
    if last < first:
        raise UserError(f'The range "{item}" runs backward. Type "{last}-{first}"')
    if max(-first, last) > _MAX_FRAME:
        raise UserError(f'"{item}" is off the timeline. Keep within ±{_MAX_FRAME}')
    return range(first, last + 1)
