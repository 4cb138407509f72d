"""A cache is one bake's folder: an image sequence for each layer, and a manifest that lists them.

No bake writes into another's folder, and only files that the manifest accounts for are deleted.
"""

import json
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from ...solvers.core.arrays import Floats
from ...solvers.core.grids import Grid
from ...solvers.core.layers import Layer
from ..errors import NewerFormatError, UserError
from ..shot import Frames
from . import exr, held_files, litter, paths
from .atomic import PARTIAL_NAME, atomic_write, link_or_copy, report_write_errors

FORMAT = 3  # the version of the manifest that is written, and the newest that is read
MANIFEST_FILE = "waves.json"
SHOT_FILE = "shot.waves"  # the archive from which worker processes read the shot
LOCK_FILE = "baking.lock"  # locked by the Blender that is baking into the folder
_CHECKPOINT_NAME = re.compile(r"[0-9a-f_]{16}\.checkpoint")  # a snapshot's name too
FREED = "freed"  # the owner of a cache that could not be deleted whole, which any bake may finish
_NAME_LENGTH = 24  # of the water's name in its folder's, at most
# Of "/-12345678/" and the longest name in a cache, which is that of a half-written checkpoint.
_INNER_LENGTH = 52


def directory_problem(directory: Path) -> str:
    """Why this system cannot hold a cache under `directory`, with the cure; empty if it can."""
    if problem := paths.path_problem(directory, _INNER_LENGTH + 1):
        return f'The Cache folder "{directory}" cannot be used: {problem}. Choose another'
    return ""


def make_cache_folder(directory: Path, name: str) -> Path:
    """Create a folder under `directory`, named after the water `name` with a random suffix.

    The name is cut shorter where the system would not take the paths inside.
    """
    if problem := directory_problem(directory):
        raise UserError(problem)
    length = min(_NAME_LENGTH, paths.spare_length(directory) - _INNER_LENGTH)
    folder = directory / f"{(paths.plain_name(name) or 'Water')[:length]}-{secrets.token_hex(4)}"
    with report_write_errors(directory):
        folder.mkdir(parents=True)
    return folder


def _read_layer(entry: dict[str, Any]) -> Layer:
    """A layer from the manifest. Formats 1 and 2 have no proxies."""
    parts = {"grid": Grid(**entry["grid"]), "replaces": tuple(entry.get("replaces", ()))}
    fields: dict[str, Any] = entry | parts
    return Layer(**fields)


@dataclass
class Cache:
    """A bake's folder and its manifest, with access to the image of each layer on each frame."""

    folder: Path
    frames: Frames
    layers: tuple[Layer, ...]
    # By layer's name: a hash of all that its images depend on. Where two agree, so do the images.
    hashes: dict[str, str] = field(default_factory=dict)
    # The .blend files that play this bake, relative to the folder so that a project can be moved.
    users: list[str] = field(default_factory=list)
    # Identifies the file and the water that began the bake. Empty once the bake is finished.
    owner: str = ""

    @classmethod
    def open(cls, folder: Path, text: str = "") -> "Cache":
        """Read the manifest in `folder`, or its `text` if that is given.

        Raises UserError if it is missing, damaged or too new.
        """
        path = folder / MANIFEST_FILE
        try:
            manifest = json.loads(text or held_files.retry(path.read_bytes))
            if manifest["format"] > FORMAT:
                raise NewerFormatError(path)
            layers = tuple(map(_read_layer, manifest["layers"]))
            if not all(re.fullmatch(r"[\w-]+", layer.name) for layer in layers):
                raise ValueError("a layer's name must not lead out of the folder")
            frames, users = Frames(**manifest["frames"]), list(manifest["users"])
            # Format 1 has neither of these entries.
            hashes, owner = dict(manifest.get("keys", {})), manifest.get("baker", "")
            return cls(folder, frames, layers, hashes, users, owner)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise UserError(f'"{path}" is missing or damaged. Restore it, or bake again') from error

    def path(self, layer: Layer, frame: int) -> Path:
        """The path of a layer's image on `frame`.

        Files are numbered from 1 whatever the range, as Blender reads no negative numbers.
        """
        return self.folder / f"{layer.name}_{frame - self.frames.stored.start + 1:04d}.exr"

    def checkpoint_path(self, layer: Layer) -> Path:
        """The path of the file in which the solver of `layer` saves its state."""
        return self.folder / f"{self.hashes[layer.name]}.checkpoint"

    def snapshot_path(self, layer: Layer, frame: int) -> Path:
        """The path of the file from which the solver of `layer` draws a frame without stepping."""
        number = frame - self.frames.stored.start + 1
        return self.folder / f"{self.hashes[layer.name][:9]}_{number:06d}.checkpoint"

    def saved_states(self, layer: Layer) -> list[Path]:
        """The checkpoint and the snapshots that the solver of `layer` has left."""
        return list(self.folder.glob(f"{self.hashes[layer.name][:9]}*.checkpoint"))

    def write(self, layer: Layer, frame: int, values: Floats) -> None:
        """Write a layer's field, float32 (4, ny, nx), as its image on `frame`."""
        with atomic_write(self.path(layer, frame)) as file:
            exr.write(file, layer, values)

    def read(self, layer: Layer, frame: int) -> Floats:
        """Read a layer's field: float32 (4, ny, nx), with zeros in the channels it leaves out."""
        path = self.path(layer, frame)
        try:
            with held_files.retry(lambda: path.open("rb")) as file:
                return exr.read(file, layer)
        except (OSError, ValueError) as error:
            raise UserError(f'"{path}" is missing or cut short. Bake again') from error

    def has(self, layer: Layer, frame: int) -> bool:
        """Whether a layer's image on `frame` exists and is complete."""
        try:
            with self.path(layer, frame).open("rb", buffering=0) as file:
                return exr.is_complete(file, layer)
        except OSError:
            return False

    def missing_images(self) -> list[Path]:
        """The images that are absent or cut short. Only compressed ones are opened."""
        sizes = self._file_sizes()
        return [
            path
            for layer in self.layers
            for whole in [exr.plain_sizes(layer)]
            for frame in self.frames.stored
            if sizes.get((path := self.path(layer, frame)).name) not in whole
            and not (exr.is_tiled(layer) and self.has(layer, frame))
        ]

    def size(self) -> int:
        """The bytes that its images take."""
        sizes = self._file_sizes()
        return sum(sizes.get(path.name, 0) for path in self._image_paths())

    def _file_sizes(self) -> dict[str, int]:
        sizes = {}
        with suppress(OSError), os.scandir(self.folder) as entries:
            for entry in entries:
                with suppress(OSError):  # gone meanwhile, or a broken link
                    sizes[entry.name] = entry.stat().st_size
        return sizes

    def foreign_files(self) -> set[Path]:
        """Everything in the folder other than the bake's images, its manifest and litter."""
        return litter.foreign_entries(self.folder, self._file_names())

    def copy_to(self, folder: Path) -> "Cache":
        """Copy the bake to `folder`, and return the copy.

        On one disk the images are hard-linked, and take no more room.
        """
        copy = replace(self, folder=folder, users=list(self.users))
        if problem := directory_problem(folder.parent):
            raise UserError(problem)
        try:
            with report_write_errors(folder):
                folder.mkdir(parents=True, exist_ok=True)
                for path in self._image_paths():
                    if path.exists() and not (folder / path.name).exists():
                        link_or_copy(path, folder / path.name)
            copy.write_manifest()
        except UserError:
            copy.delete()
            raise
        return copy

    def delete(self) -> None:
        """Remove what the bake wrote, and the folder if nothing but litter is left in it.

        While another program holds some files, the manifest stays, marked for a later try.
        """
        if not held_files.remove([*self._temporary_files(), *self._image_paths()]):
            if not held_files.remove([self.folder / MANIFEST_FILE]):
                litter.remove_folder(self.folder, self._file_names())
        elif self.owner != FREED:
            with suppress(UserError):
                replace(self, users=[], owner=FREED).write_manifest()

    def delete_temporary_files(self) -> None:
        """Remove the files that only a running bake needs, and any that were left half written."""
        held_files.remove(self._temporary_files())

    def user_files(self) -> set[Path]:
        """The real paths of the .blend files that play this bake and may still exist.

        A file of which only Blender's backup is left counts, as the artist will restore that.
        """
        files = {
            Path(user) if PureWindowsPath(user).drive else paths.real_path(self.folder / user)
            for user in self.users
        }
        return {each for each in files if any(paths.may_exist(Path(f"{each}{n}")) for n in ("", 1))}

    def set_user_files(self, files: set[Path]) -> None:
        """Record in the manifest which .blend files play this bake."""
        folder = paths.real_path(self.folder)
        self.users = sorted(
            name if (name := each.as_posix()) in self.users else paths.relative_path(each, folder)
            for each in files
        )
        self.write_manifest()

    def write_manifest(self) -> None:
        with atomic_write(self.folder / MANIFEST_FILE) as file:
            file.write(self.manifest().encode())

    def manifest(self) -> str:
        """The manifest's text."""
        manifest = {
            "format": FORMAT,
            "frames": asdict(self.frames),
            "layers": [asdict(layer) for layer in self.layers],
            "keys": self.hashes,
            "users": self.users,
            "baker": self.owner,
        }
        # `item` turns NumPy's scalars into Python's.
        return json.dumps(manifest, indent=2, default=lambda each: each.item())

    def _temporary_files(self) -> Iterator[Path]:
        kept = self._file_names()
        for path in self.folder.glob("*"):
            partial = PARTIAL_NAME.fullmatch(path.name)
            name = partial[1] if partial else path.name
            if (
                name in (SHOT_FILE, LOCK_FILE)
                or _CHECKPOINT_NAME.fullmatch(name)
                or (partial and name in kept)
            ):
                yield path

    def _file_names(self) -> set[str]:
        return {MANIFEST_FILE, *(path.name for path in self._image_paths())}

    def _image_paths(self) -> Iterator[Path]:
        return (self.path(layer, frame) for layer in self.layers for frame in self.frames.stored)
