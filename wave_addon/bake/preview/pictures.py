"""What a cache that is still being filled has of one frame."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...solvers.core.layers import Layer
from ...solvers.floating.settings import Floater
from ...solvers.floating.solver import MOTION
from ..formats.cache import Cache
from ..shot import Frames

# What floating adds to an object's own animation, in the world: XYZ (m), and a quaternion WXYZ.
Pose = tuple[float, ...]


@dataclass(frozen=True)
class Picture:
    """The images and the floaters' poses that are ready on one frame."""

    images: dict[Layer, Path] = field(default_factory=dict)
    poses: dict[str, Pose] = field(default_factory=dict)  # by the floater's name
    is_whole: bool = False  # whether its cache will have no more of this frame

    @property
    def has_ocean(self) -> bool:
        return any(layer.is_ocean for layer in self.images)

    def without_ocean(self) -> "Picture":
        """The same less the ocean, and less the surf, which is a correction to it."""
        kept = {layer: path for layer, path in self.images.items() if not layer.is_ocean}
        return replace(self, images=kept)

    def over(self, other: "Picture") -> "Picture":
        """This picture, with those layers of `other` that it has no version of."""
        names = {layer.name for layer in self.images}
        rest = {layer: path for layer, path in other.images.items() if layer.name not in names}
        return replace(self, images=self.images | rest)


def read_picture(cache: Cache, frame: int, floaters: Sequence[Floater]) -> Picture:
    """What the cache has of one of its stored frames, with any proxy in place of its layers."""
    replaced = {name for layer in cache.layers for name in layer.replaces if name != layer.name}
    shown = [
        layer
        for layer in cache.layers
        if layer.replaces or ((layer.moves or layer.foams) and layer.name not in replaced)
    ]
    tables = [layer for layer in cache.layers if layer.role == MOTION]
    ready = {each for each in shown + tables if cache.path(each, frame).exists()}
    images = {
        replace(each, role="surface"): cache.path(each, frame) for each in shown if each in ready
    }
    poses = {}
    for table in (cache.read(each, frame).tolist() for each in tables if each in ready):
        for index, floater in enumerate(floaters):
            x, y, z, _ = (channel[0][index] for channel in table)
            turn = (channel[1][index] for channel in table)
            poses[floater.name] = (x, y, z - floater.level, *turn)
    return Picture(images, poses, len(ready) == len(shown + tables))


def stored_frame(frames: Frames, frame: int, loops: bool) -> int | None:
    """The stored frame that plays on the scene's `frame`; None outside a range that has ends."""
    if frame in frames.stored:
        return frame
    return frames.start + (frame - frames.start) % frames.count if loops else None
