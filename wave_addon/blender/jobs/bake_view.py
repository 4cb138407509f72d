"""Show a running bake's finished frames on its water, through the preview's modifier."""

from collections.abc import Generator
from contextlib import closing
from typing import Any

from ...bake.formats.cache import Cache
from ...bake.preview.pictures import Picture, read_picture, stored_frame
from ...bake.shot import Shot
from ..scene.waters import WaterObject
from ..viewport import preview
from .steps import Progress, Steps


class _FinishedFrames:
    """The feed of a running bake. The water is left as it is until one of these is looked at."""

    def __init__(self, shot: Shot, cache: Cache) -> None:
        self._shot, self._cache = shot, cache
        self.is_shown, self.is_filling = False, True

    def picture(self, frame: int) -> Picture | None:
        loops = any(layer.loops for layer in self._cache.layers)
        if (stored := stored_frame(self._cache.frames, frame, loops)) is None:
            return None
        picture = read_picture(self._cache, stored, self._shot.floaters)
        return picture if picture.is_whole else None

    def close(self) -> None:
        """It holds nothing: the files are the bake's."""


def show_while_filling(
    water: WaterObject, scene: Any, shot: Shot, cache: Cache, filling: Steps[None]
) -> Generator[Progress, None, None]:
    """Take the steps that fill a cache, and after each show the present frame if it is there."""
    feed, shown = _FinishedFrames(shot, cache), None
    with closing(filling), preview.showing_bake(water, feed):
        for progress in filling:
            yield progress
            if scene.frame_current != shown and feed.picture(scene.frame_current):
                feed.is_shown, shown = True, scene.frame_current
                preview.refresh(water)
                yield progress
                preview.show_frame(water, scene)  # in case that slice had no time left
