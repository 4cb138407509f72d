"""One water's live preview, from an edit to its picture."""

import time
from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ...bake.errors import UserError
from ...bake.preview.passes import COARSE, FINE
from ...bake.preview.pictures import Picture
from ...bake.preview.studio import Studio
from ..jobs import status, storage
from ..scene.timeline import SLICE, in_slices
from ..scene.waters import WaterObject, check_editable
from ..viewport import preview
from . import stage
from .reading import ShotReader, unfollowed


class Session:
    """The feed of a live preview. It keeps none of Blender's data, but for a reading under way.

    An edit during a reading does not cancel it, or a long drag would show nothing. Another reading
    follows, and the workers always turn to the newest.
    """

    def __init__(self, is_shown: bool) -> None:
        self.is_shown = is_shown
        self.is_edited = True  # whether the scene may have changed since it was last looked at
        self.note = ""  # what the preview leaves out
        self._problem = ""
        self._fingerprint: dict[str, str] = {}  # of the scene that was last read
        self._reader = ShotReader()
        self._reading: Generator[object, None, None] | None = None
        self._studio: Studio | None = None

    @property
    def is_reading(self) -> bool:
        return self._reading is not None

    def picture(self, frame: int) -> Picture | None:
        return self._studio.picture(frame) if self._studio else None

    def problem(self) -> str:
        """Why the preview does not follow the scene; empty if it does."""
        return self._problem or (self._studio.problem() if self._studio else "")

    def is_current(self, frame: int) -> bool:
        """Whether the coarse pass has solved a frame of the scene as it now is."""
        revision = self._studio.newest if self._studio else None
        if self._reading or self.is_edited or revision is None:
            return False
        return revision.picture(COARSE, frame).is_whole

    def activity(self, frame: int) -> str:
        """What the preview is doing, for the panel; empty once it has filled in every frame."""
        revision = self._studio.newest if self._studio else None
        if not self.is_shown or self.problem():
            return ""
        if not (revision and self.is_current(frame)):
            return "Updating the preview"
        if revision.ending(FINE) is None:
            return f"Filling in the preview: {revision.filled():.0%}"
        return ""

    def advance(self, water: WaterObject, scene: Any, is_playing: bool) -> bool:
        """Take one short step, which waits for nothing. Returns whether there is more to do."""
        if self.is_edited and not self._reading:
            self.is_edited, self._reading = False, self._read(water, scene)
        if self._reading:
            self._read_until(time.monotonic() + SLICE)
        is_busy = self.is_reading or self.is_edited
        if self.is_shown:
            try:
                if self._studio:
                    is_busy |= self._studio.poll(scene.frame_current, is_playing)
                preview.show_frame(water, scene)
            except UserError as error:
                self._fail(error)
        return is_busy

    def finish_frame(self, water: WaterObject, scene: Any, refines: bool) -> None:
        """Read the scene and solve the present frame in this process. Raises UserError."""
        self.stop_reading()
        self.is_edited, self._reading = False, self._read(water, scene)
        try:
            self._read_until(float("inf"))
        finally:
            stage.remove()
        if problem := self._problem:
            raise UserError(problem)
        if self.is_shown and self._studio:
            self._studio.solve_here(round(scene.frame_current + scene.frame_subframe), refines)
            preview.show_frame(water, scene)

    def warm_up(self) -> None:
        """Start a worker now, so that it is ready by the time that the scene has been read."""
        with suppress(UserError):  # its first order will say so
            self._open_studio().warm_up()

    def stop_reading(self) -> None:
        """Drop the reading that is under way, whose objects may be about to go."""
        reading, self._reading, self.is_edited = self._reading, None, True
        if reading:
            reading.close()

    def rest(self) -> None:
        """Leave the processor to a bake, and keep what has been solved."""
        self.stop_reading()
        if self._studio:
            self._studio.rest()

    def close(self) -> None:
        self.stop_reading()
        self._close_studio()

    def _open_studio(self) -> Studio:
        self._studio = self._studio or Studio(Path(storage.temporary_directory().parent))
        return self._studio

    def _close_studio(self) -> None:
        studio, self._studio, self._fingerprint = self._studio, None, {}
        if studio:
            studio.close()

    def _fail(self, error: UserError) -> None:
        self._problem = str(error)
        self._close_studio()

    def _read_until(self, deadline: float) -> None:
        reading = self._reading
        assert reading is not None
        self._reading = None  # unless it is only paused
        try:
            with stage.reading_aside():
                while True:
                    with in_slices(deadline - time.monotonic()):
                        next(reading)
                    if time.monotonic() >= deadline:
                        self._reading = reading
                        return
        except StopIteration:
            pass
        except ReferenceError:  # something was deleted between two steps
            self.is_edited = True
        except UserError as error:
            self._fail(error)

    def _read(self, water: WaterObject, scene: Any) -> Generator[object, None, None]:
        """Look at the scene, and if it has changed, hand its shot to the workers."""
        check_editable(water, preview.MODES)
        fingerprint: dict[str, str] = {}
        with closing(status.fingerprint_parts(water)) as parts:
            for name, value in parts:
                fingerprint[name] = value
                yield None
        self.is_shown = not is_bake_current(water, fingerprint)
        preview.refresh(water)
        if problem := self.is_shown and preview.last_error(water):
            raise UserError(problem)
        yield None
        names = [each.object and each.object.name for each in water.waves.floaters]
        fingerprint["preview"] = f"{preview.bake_settings(water).resolution} {scene.session_uid}"
        fingerprint["names"] = repr(names)
        if not self.is_shown:
            self._close_studio()
        elif fingerprint != self._fingerprint:
            shot = yield from self._reader.read(water, scene, fingerprint)
            self._open_studio().submit(shot)
            # What was edited halfway through may have been read either way.
            self._fingerprint = {} if self.is_edited else fingerprint
            yield None
            self.note = next(unfollowed(water), "")
        self._problem = ""
        if not self.is_edited:
            preview.note_feed_is_current(water)


def is_bake_current(water: WaterObject, fingerprint: dict[str, str] | None = None) -> bool:
    """Whether the water has a whole bake of the scene as it is, which no preview could better."""
    if not water.waves.is_baked:
        return False
    return not (status.changes(water, fingerprint) or status.known_cache_problem(water))
