"""One water's live preview, from an edit to its picture."""

import time
from collections.abc import Generator
from functools import partial
from pathlib import Path
from typing import Any

from ...bake.errors import UserError
from ...bake.preview.passes import COARSE, FINE
from ...bake.preview.pictures import Picture
from ...bake.preview.studio import Studio
from ...bake.run.errands import patiently
from ...bake.slices import SLICE, Slicer, is_due, pause
from ..jobs import status, storage
from ..scene.waters import WaterObject, check_editable
from ..viewport import preview
from . import stage
from .reading import ShotReader, unfollowed

_READ, _POLL, _SHOW = range(3)  # the parts of a step


class Session:
    """The feed of a live preview. It keeps none of Blender's data, but for a reading under way.

    An edit during a reading does not cancel it, or a long drag would show nothing. Another reading
    follows, and the workers always turn to the newest.
    """

    def __init__(self, is_shown: bool) -> None:
        self.is_shown, self.is_filling = is_shown, False
        self.is_edited = True  # whether the scene may have changed since it was last looked at
        self.note = ""  # what the preview leaves out
        self._problem = ""
        self._fingerprint: dict[str, str] = {}  # of the scene that was last read
        self._has_changed = False  # whether the reading under way has found another
        self._is_in_doubt = False  # whether the same scene is to be read once more
        self._reader = ShotReader()
        self._reading: Generator[object, None, None] | None = None
        self._slicer = Slicer()
        self._studio: Studio | None = None
        self._turn, self._is_solving = _SHOW, False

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
        self.is_filling = True
        if self.is_edited and not self._reading:
            self._start_reading(water, scene, Slicer())
        deadline, started = time.monotonic() + SLICE, self._turn
        for _ in range(3):  # they take turns, so that a slow one holds up neither of the others
            self._turn = (self._turn + 1) % 3
            try:
                if self._turn == _READ and self._reading:
                    self._read_for(deadline - time.monotonic())
                elif self._turn == _POLL:
                    studio, is_outdated = self._studio, self.is_reading and self._has_changed
                    frame = scene.frame_current
                    self._is_solving = bool(studio and studio.poll(frame, is_playing, is_outdated))
                elif self._turn == _SHOW and self.is_shown:
                    preview.show_frame(water, scene)
            except UserError as error:
                self._fail(error)
            if time.monotonic() >= deadline:
                return True
        self._turn = _SHOW
        return self.is_reading or self.is_edited or self._is_solving or started != _SHOW

    def finish_frame(self, water: WaterObject, scene: Any, refines: bool) -> None:
        """Read the scene and solve the present frame in this process. Raises UserError."""
        self.stop_reading()
        self.is_filling = False
        self._start_reading(water, scene, Slicer(has_interface=False))
        try:
            while self._reading:
                self._read_for(SLICE)
        finally:
            stage.remove()
        if problem := self._problem:
            raise UserError(problem)
        if self.is_shown and self._studio:
            self._studio.solve_here(round(scene.frame_current + scene.frame_subframe), refines)
            preview.show_frame(water, scene)

    def stop_reading(self) -> None:
        """Drop the reading that is under way, whose objects may be about to go."""
        reading, self._reading, self.is_edited = self._reading, None, True
        if reading:
            reading.close()
        self._slicer.forget()

    def rest(self) -> None:
        """Leave the processor to a bake, and keep what has been solved."""
        self.stop_reading()
        if self._studio:
            self._studio.rest()

    def close(self) -> None:
        """Stop, and delete what was solved. Another edit would start it afresh."""
        self.stop_reading()
        self._close_studio()
        self.is_edited = False

    def _open_studio(self) -> Studio:
        self._studio = self._studio or Studio(Path(storage.temporary_directory().parent))
        return self._studio

    def _close_studio(self) -> None:
        studio, self._studio, self._fingerprint = self._studio, None, {}
        if studio:
            studio.close()

    def _fail(self, error: UserError) -> None:
        self._problem, self._fingerprint = str(error), {}
        if self._studio:
            self._studio.clear()

    def _start_reading(self, water: WaterObject, scene: Any, slicer: Slicer) -> None:
        self.is_edited, self._reading, self._slicer = False, self._read(water, scene), slicer
        self._has_changed = False

    def _read_for(self, seconds: float) -> None:
        reading, self._reading = self._reading, None  # unless it only pauses
        assert reading is not None
        try:
            with stage.reading_aside(), self._slicer.slice(seconds):
                next(reading)
                while not is_due():
                    next(reading)
            self._reading = reading
        except StopIteration:
            pass
        except ReferenceError:  # something was deleted between two steps
            self.is_edited = True
        except UserError as error:
            self._fail(error)
        finally:
            if not self._reading:
                self._slicer.forget()

    def _read(self, water: WaterObject, scene: Any) -> Generator[object, None, None]:
        """Look at the scene, and if it has changed, hand its shot to the workers."""
        check_editable(water, preview.MODES)
        fingerprint = yield from patiently(partial(status.fingerprint, water), None)
        yield from pause(None)
        self.is_shown = not is_bake_current(water, fingerprint)
        yield from patiently(partial(preview.refresh, water), None)
        if problem := self.is_shown and preview.last_error(water):
            raise UserError(problem)
        yield from pause(None)
        names = [each.object and each.object.name for each in water.waves.floaters]
        fingerprint["preview"] = f"{preview.bake_settings(water).resolution} {scene.session_uid}"
        fingerprint["names"] = repr(names)
        if not self.is_shown:
            self._close_studio()
        elif (is_new := fingerprint != self._fingerprint) or self._is_in_doubt:
            self._has_changed = True
            if self._slicer.has_interface:
                self._open_studio().warm_up()
            shot = yield from self._reader.read(water, scene, fingerprint)
            self._open_studio().submit(shot)
            self._has_changed = False
            # What was changed halfway through and then changed back may have been read either way.
            self._fingerprint, self._is_in_doubt = fingerprint, is_new and self.is_edited
            if self._slicer.has_interface:
                self._slicer.deadline = 0.0  # so that the workers get it now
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
