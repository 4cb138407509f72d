"""Begin each bake with the frames that earlier caches have in common with it.

That one step resumes a stopped bake, repairs a damaged one, skips the layers that did not change,
and collects what a farm has solved. A cache from which frames are taken is a donor.
"""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from ..errors import UserError
from ..formats import held_files, paths
from ..formats.atomic import link_or_copy, report_write_errors
from ..formats.cache import FREED, LOCK_FILE, MANIFEST_FILE, Cache, make_cache_folder
from ..formats.locks import try_lock
from ..shot_solver import ShotSolver
from .layer_hashes import layer_hashes


@contextmanager
def begin_cache(directory: Path, name: str, owner: str, solver: ShotSolver) -> Iterator[Cache]:
    """Create and yield an empty cache under `directory`, locked against other Blenders.

    `name` is the water's, and `owner` identifies the file and the water that are baking. If the
    bake stops early, its frames stay for the next one to reuse. A cache with nothing in it is
    deleted.
    """
    folder = make_cache_folder(directory, name)
    cache = Cache(folder, solver.shot.frames, solver.layers, layer_hashes(solver), owner=owner)
    try:
        with try_lock(folder / LOCK_FILE):
            cache.write_manifest()
            yield cache
    finally:
        if not any(each.suffix in (".exr", ".checkpoint") for each in folder.glob("*")):
            cache.delete()
        elif not cache.owner:
            cache.delete_temporary_files()


def mark_finished(cache: Cache) -> None:
    """Record that the bake is complete, after which it is deleted only when nothing plays it."""
    owner, cache.owner = cache.owner, ""
    try:
        cache.write_manifest()
    except UserError:
        cache.owner = owner
        raise


def find_caches(directory: Path) -> list[Cache]:
    """The caches in `directory` or directly under it, and the frames of farm jobs there.

    Those that cannot be read are passed over.
    """
    found = []
    for pattern in (MANIFEST_FILE, f"*/{MANIFEST_FILE}", f"*/frames-*/{MANIFEST_FILE}"):
        with suppress(OSError):
            for manifest in sorted(directory.glob(pattern)):
                with suppress(UserError):
                    found.append(Cache.open(manifest.parent))
    return found


def reuse_frames(cache: Cache, donors: Iterable[Cache]) -> Generator[None, None, None]:
    """Bring into `cache` the donors' images and checkpoints of every layer whose hash matches.

    A stopped bake that this one replaces is then deleted, unless another Blender has it locked.
    Yields after each image, so that the interface can run.
    """
    for donor in (each for each in donors if not paths.is_same(each.folder, cache.folder)):
        is_replaced = bool(donor.owner) and (
            _is_owned_by(donor, cache.owner) or donor.hashes == cache.hashes
        )
        with try_lock(donor.folder / LOCK_FILE) if is_replaced else nullcontext(False) as is_ours:
            yield from _transfer_frames(cache, donor, move=is_ours)
        if is_ours:
            donor.delete()


def find_stopped(directory: Path, owner: str) -> list[Cache]:
    """The unfinished caches under `directory` that `owner` began, and any that are half deleted."""
    return [cache for cache in find_caches(directory) if _is_owned_by(cache, owner)]


def delete_stopped(directory: Path, owner: str) -> None:
    """Delete the unfinished caches that `owner` began, except any that is still being baked."""
    for cache in find_stopped(directory, owner):
        with try_lock(cache.folder / LOCK_FILE) as is_stopped:
            pass
        if is_stopped:
            cache.delete()


def _is_owned_by(cache: Cache, owner: str) -> bool:
    """A file may have been opened in another spelling. "Sea" and "sea" are two waters, though."""
    (file, _, water), (other_file, _, other) = (n.partition(": ") for n in (cache.owner, owner))
    return cache.owner == FREED or (paths.fold(file), water) == (paths.fold(other_file), other)


def _transfer_frames(cache: Cache, donor: Cache, move: bool) -> Iterator[None]:
    for layer in cache.layers:
        if donor.hashes.get(layer.name) != cache.hashes[layer.name]:
            continue
        for frame in cache.frames.stored:
            if not cache.path(layer, frame).exists() and donor.has(layer, frame):
                _transfer_file(donor.path(layer, frame), cache.path(layer, frame), move)
                yield
        for state in donor.saved_states(layer):
            if not (cache.folder / state.name).exists():
                _transfer_file(state, cache.folder / state.name, move)


def _transfer_file(source: Path, target: Path, move: bool) -> None:
    """Move the file if `move` allows and both caches share a directory; else link or copy it."""
    # Another Blender may be freeing the donor; what has gone is solved again.
    with report_write_errors(target.parent), suppress(FileNotFoundError):
        if move and source.parent.parent == target.parent.parent:
            with suppress(OSError):  # a file that is held can still be read
                held_files.retry(lambda: source.replace(target), held_files.DELETING_PATIENCE)
                return
        link_or_copy(source, target)
