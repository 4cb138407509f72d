"""The shots of one water's preview, the workers that solve them, and their temporary files."""

import itertools
import shutil
import subprocess
import tempfile
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..errors import UserError
from ..formats import archive
from ..formats.atomic import report_write_errors
from ..formats.cache import MANIFEST_FILE, SHOT_FILE, Cache
from ..run import process
from ..shot import Shot
from .passes import COARSE, FINE, Pass, needs_fine_pass
from .pictures import Picture, read_picture, stored_frame
from .worker import DONE_FILE

_SETTLING = 0.4  # s without a newer shot, after which the fine pass starts
_PATIENCE = 2.0  # s for which a worker may go on with an older shot, before it is replaced
_LEAD = 0.5  # s ahead of a playing timeline, from which a worker that is behind goes on
_MAX_DEATHS = 2  # of workers on one shot
_DELETING_TIME = 0.005  # s in one poll
_STOPPED = "The preview's worker keeps stopping. Lower the preview's resolution, or bake instead"


class Revision:
    """The shot after one edit, and as much of its passes as has been solved."""

    def __init__(self, shot: Shot, folder: Path) -> None:
        self.shot, self.folder, self.made = shot, folder, time.monotonic()
        self.deaths = 0
        self._caches: dict[str, Cache] = {}
        self._local: dict[str, Pass] = {}
        with report_write_errors(folder, "temporary folder"):
            folder.mkdir()

    def picture(self, name: str, frame: int) -> Picture:
        """What one pass has of the scene's `frame`."""
        if name not in self._caches:
            if not (self.folder / name / MANIFEST_FILE).exists():
                return Picture()
            self._caches[name] = Cache.open(self.folder / name)
        stored = self._stored_frame(frame)
        if stored is None:
            return Picture(is_whole=True)
        return read_picture(self._caches[name], stored, self.shot.floaters)

    def solve_here(self, name: str, frame: int) -> None:
        """Solve a pass on the scene's `frame` in this process, however long that takes."""
        if not self.picture(name, frame).is_whole:
            if name not in self._local:
                self._local[name] = Pass(self.shot, self.folder, name)
            deque(self._local[name].solve(self.nearest_frame(frame)), 0)

    def nearest_frame(self, frame: int) -> int:
        """The stored frame that plays on the scene's `frame`, or else the first."""
        stored = self._stored_frame(frame)
        return self.shot.frames.stored.start if stored is None else stored

    def ending(self, name: str) -> str | None:
        """None while a pass goes on, and then its error's message, or "" if all is well."""
        if self.deaths >= _MAX_DEATHS:
            return _STOPPED
        try:
            return (self.folder / name / DONE_FILE).read_text(encoding="utf-8")
        except OSError:
            return None

    def filled(self) -> float:
        """The fraction of the frames on which the fine pass has every layer."""
        if (cache := self._caches.get(FINE)) is None:
            return 0.0
        images = sum(1 for _ in cache.folder.glob("*.exr"))
        return min(images / max(len(cache.layers) * len(cache.frames.stored), 1), 1)

    def _stored_frame(self, frame: int) -> int | None:
        shot = self.shot
        loops = bool(shot.ocean and shot.ocean.period)
        stored = stored_frame(shot.frames, frame, loops)
        if stored is None and shot.water.finest:  # nothing else would show this sea
            return min(max(frame, shot.frames.start), shot.frames.end)
        return stored


class _Worker:
    """The process that solves one pass, which is kept warm from one shot to the next."""

    def __init__(self, root: Path, name: str) -> None:
        self._root, self._name = root, name
        self._process: subprocess.Popen[bytes] | None = None
        self._revision: Revision | None = None
        self._frame, self._ordered = 0, 0.0
        self._has_worked = False

    def start(self) -> None:
        if self._process is None:
            try:
                if not process.has_python():
                    raise OSError("this Blender has no Python of its own")
                self._process = process.start("bake.preview.worker", self._root, self._name)
            except OSError as error:
                raise UserError(f"The preview cannot start ({error}). Bake instead") from error

    def stop(self) -> None:
        if self._process:
            with self._process:
                self._process.kill()
        self._process, self._revision, self._has_worked = None, None, False

    def halt(self) -> None:
        """Have it leave the shot that it is on."""
        if self._revision:
            self._revision = None
            self._send("")

    def steer(self, revision: Revision, frame: int, is_playing: bool) -> bool:
        """Have it work on a revision from the scene's `frame`. Returns whether work is left."""
        waited = time.monotonic() - self._ordered
        is_ready = revision.picture(self._name, frame).is_whole
        ending = revision.ending(self._name)
        if ending or (ending is not None and is_ready):
            return False
        if self._process and self._process.poll() is not None:
            revision.deaths += self._revision is revision
            self.stop()
            return True
        has_begun = (revision.folder / self._name).exists()
        if self._revision is revision and not has_begun and self._has_worked and waited > _PATIENCE:
            self.stop()
        self._has_worked |= has_begun
        if is_playing:
            frame += round(_LEAD * revision.shot.frames.rate)
        frame = revision.nearest_frame(frame)
        is_due = not is_playing or (self._name == COARSE and waited > _LEAD) or ending is not None
        if self._revision is not revision or (not is_ready and frame != self._frame and is_due):
            self._order(revision, frame)
        return True

    def _order(self, revision: Revision, frame: int) -> None:
        if not (revision.folder / SHOT_FILE).exists():
            archive.save(revision.folder / SHOT_FILE, revision.shot)
        self.start()
        self._revision, self._frame, self._ordered = revision, frame, time.monotonic()
        self._send(f"{revision.folder.name} {frame}")

    def _send(self, line: str) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):  # it has died, which the next poll will find
                self._process.stdin.write(f"{line}\n".encode())


class Studio:
    """Solves the newest shot that it is given, and shows an older one until that has a picture."""

    def __init__(self, directory: Path) -> None:
        with report_write_errors(directory, "temporary folder"):
            self.root = Path(tempfile.mkdtemp(prefix="waves_preview_", dir=directory))
        self._workers = {name: _Worker(self.root, name) for name in (COARSE, FINE)}
        self._revisions: list[Revision] = []
        self._numbers = itertools.count()
        self._trash: deque[Iterator[None]] = deque()

    @property
    def newest(self) -> Revision | None:
        return self._revisions[-1] if self._revisions else None

    def warm_up(self) -> None:
        """Start the coarse pass's worker ahead of its first order."""
        self._workers[COARSE].start()

    def submit(self, shot: Shot) -> None:
        self._revisions.append(Revision(shot, self.root / str(next(self._numbers))))

    def poll(self, frame: int, is_playing: bool, is_outdated: bool) -> bool:
        """Keep the workers on the newest shot, without waiting. Returns whether work is left.

        If that `is_outdated` by one that is being read, they leave the processor to the reading
        and to the next coarse frame.
        """
        is_busy = bool(self._trash)
        if revision := self.newest:
            is_shown = revision.picture(COARSE, frame).is_whole
            waits = {
                COARSE: is_outdated and is_shown,
                FINE: is_outdated or time.monotonic() < revision.made + _SETTLING,
            }
            for name, worker in self._workers.items():
                if waits[name]:
                    worker.halt()
                is_busy |= waits[name] or worker.steer(revision, frame, is_playing)
            self._drop_older(frame)
        self._delete(time.monotonic() + _DELETING_TIME)
        return is_busy

    def solve_here(self, frame: int, refines: bool) -> None:
        """Solve a frame of the newest shot in this process: finely if it `refines`, or must."""
        if revision := self.newest:
            revision.solve_here(COARSE, frame)
            if refines or needs_fine_pass(revision.shot):
                revision.solve_here(FINE, frame)
            self._drop_older(frame)
            self._delete(float("inf"))

    def picture(self, frame: int) -> Picture | None:
        """The best that there is of a frame. An older shot's ocean is kept only on the horizon."""
        for revision in reversed(self._revisions):
            coarse, fine = (revision.picture(name, frame) for name in (COARSE, FINE))
            if coarse.is_whole:
                picture = fine.over(coarse)
                is_kept = revision is self.newest or revision.shot.water.finest
                return picture if is_kept else picture.without_ocean()
        return None

    def problem(self) -> str:
        """Why the newest shot could not be solved; empty if nothing is known to be wrong."""
        endings = (self.newest.ending(name) for name in self._workers if self.newest)
        return next(filter(None, endings), "")

    def clear(self) -> None:
        """Discard every shot, and keep the workers for the next."""
        self._discard(len(self._revisions))

    def rest(self) -> None:
        """End the workers. The next poll starts them again."""
        for worker in self._workers.values():
            worker.stop()

    def close(self) -> None:
        """End the workers, and delete every file."""
        self.rest()
        self._trash.clear()
        shutil.rmtree(self.root, ignore_errors=True)

    def _drop_older(self, frame: int) -> None:
        """Discard the revisions before the newest one that can show `frame`."""
        for index in range(len(self._revisions) - 1, 0, -1):
            revision = self._revisions[index]
            if revision.picture(COARSE, frame).is_whole or revision.ending(COARSE):
                self._discard(index)
                return

    def _discard(self, count: int) -> None:
        self._trash += [_deleting(each.folder) for each in self._revisions[:count]]
        del self._revisions[:count]

    def _delete(self, deadline: float) -> None:
        while self._trash and time.monotonic() < deadline:
            if next(self._trash[0], True):
                self._trash.popleft()


def _deleting(folder: Path) -> Iterator[None]:
    """Delete a revision's folder, pausing after each image. A worker still in it then gives up."""
    for path in (folder / SHOT_FILE, *folder.glob("*/*")):
        with suppress(OSError):
            path.unlink()
        yield
    shutil.rmtree(folder, ignore_errors=True)
