"""Presets: named ocean settings, one JSON file each.

    {"format": 1, "name": "Squall", "kind": "sea", "description": "", "ocean": {"wind_speed": 14}}

A "sea" describes the whole sea: it turns the ocean on, and what it leaves out goes back to the
default. A "choppiness" preset changes only what it names.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..solvers.core.settings import declared_settings
from ..solvers.ocean.settings import OceanSettings
from . import PACKAGE_FOLDER
from .errors import UserError
from .formats import held_files
from .formats.atomic import atomic_path
from .formats.checked_json import check_keys, check_setting, read_json

FORMAT = 1  # the version that is written, and the newest that is read
_KINDS = ("sea", "choppiness")
# These settings belong to the shot. A sea preset leaves them alone unless it names them.
PER_SHOT_SETTINGS = ("wind_direction", "swell_direction", "seed", "loop")

# The built-in presets are inside the package in a wheel, and beside it in a checkout and in the
# extension. Seas lie in the folder itself, and the others in its subfolder "choppiness".
_WHEEL_FOLDER = PACKAGE_FOLDER / "presets"
BUILT_IN_FOLDER = _WHEEL_FOLDER if _WHEEL_FOLDER.is_dir() else PACKAGE_FOLDER.parent / "presets"


@dataclass(frozen=True)
class Preset:
    """The contents of a preset file. `ocean` holds the settings that it names, by field name."""

    name: str
    kind: str
    description: str
    ocean: dict[str, Any]

    @classmethod
    def from_settings(cls, name: str, settings: OceanSettings) -> "Preset":
        """Make a sea preset from `settings`.

        It keeps both directions, so that the swell stays at its angle to the wind.
        """
        names = [
            each
            for each in declared_settings(OceanSettings)
            if each not in ("enabled", "seed", "loop")
        ]
        values = {each: _round_float(getattr(settings, each)) for each in names}
        return cls(name.strip(), "sea", "", values)

    @property
    def values(self) -> dict[str, Any]:
        """The value of every setting that applying the preset sets, by field name."""
        if self.kind != "sea":
            return self.ocean
        settings = declared_settings(OceanSettings).items()
        defaults = {
            name: default for name, (default, _) in settings if name not in PER_SHOT_SETTINGS
        }
        return defaults | {"enabled": True} | self.ocean


def read_preset(path: Path) -> Preset:
    """Read a preset file, or raise a UserError that names the file and its fault.

    The whole file is checked, so that nothing is applied from a faulty one.
    """
    try:
        return _parse_preset(read_json(path), path.stem)
    except UserError as error:
        raise UserError(f'Preset "{path}": {error}') from None


def _parse_preset(content: Any, default_name: str) -> Preset:
    # The version comes first, since a newer file may well have keys that are not known here.
    version = check_keys(content, "the file").get("format", FORMAT)
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1:
        raise UserError(f'"format" is {json.dumps(version)}. Make it {FORMAT}')
    if version > FORMAT:
        raise UserError(
            f'its "format" {version} is from a newer version of Waves. Update the add-on'
        )
    fields = check_keys(content, "the file", ("format", "name", "kind", "description", "ocean"))
    name, kind, description = (_read_text(fields, key) for key in ("name", "kind", "description"))
    if (kind := kind.lower() or "sea") not in _KINDS:
        raise UserError(f'"kind" is "{kind}". Make it "sea" or "choppiness"')
    if "ocean" not in fields:
        raise UserError('"ocean" is missing. Add it, with the settings inside it')
    settings = declared_settings(OceanSettings)
    ocean = check_keys(fields["ocean"], '"ocean"', tuple(settings))
    values = {key: check_setting(key, value, *settings[key]) for key, value in ocean.items()}
    return Preset(name or default_name, kind, description, values)


def _read_text(fields: dict[str, Any], key: str) -> str:
    if not isinstance(value := fields.get(key, ""), str):
        raise UserError(f'"{key}" is {json.dumps(value)}. Make it text, in double quotes')
    return value.strip()


def _round_float(value: Any) -> Any:
    """Round a float to 7 digits, dropping the noise that Blender's single precision adds."""
    return float(f"{value:.7g}") if isinstance(value, float) else value


@dataclass(frozen=True)
class PresetEntry:
    """A preset file in the menu.

    A faulty one is listed too, with no `preset`, so that choosing it says what is wrong.
    """

    path: Path
    preset: Preset | None

    @property
    def name(self) -> str:
        return self.preset.name if self.preset else self.path.stem

    @property
    def thumbnail(self) -> Path:
        """Where its picture is, if it has one."""
        return self.path.parent / "thumbnails" / f"{self.path.stem}.jpg"


class PresetLibrary:
    """The presets that come with the add-on, and the artist's own in `user_folder`."""

    def __init__(self, user_folder: Path) -> None:
        self.user_folder = user_folder

    def built_in_entries(self) -> list[PresetEntry]:
        return _read_entries(BUILT_IN_FOLDER, BUILT_IN_FOLDER / "choppiness")

    def user_entries(self) -> list[PresetEntry]:
        return _read_entries(self.user_folder)

    def load(self, name: str) -> Preset:
        """Read the preset called `name`.

        The artist's own are searched first, so that a later built-in one never replaces one of
        them.
        """
        known = self.user_entries() + self.built_in_entries()
        if entry := _find_entry(name, known):
            return read_preset(entry.path)
        names = ", ".join(each.name for each in known)
        raise UserError(f'There is no preset "{name}". Choose one of: {names}')

    def save(self, preset: Preset, overwrite: bool = False) -> Path:
        """Add `preset` to the artist's own, and return its path. A built-in name is refused."""
        if not preset.name:
            raise UserError("The preset has no name. Type one")
        if _find_entry(preset.name, self.built_in_entries()):
            raise UserError(f'"{preset.name}" comes with Waves. Choose another name')
        existing = _find_entry(preset.name, self.user_entries())
        if existing and not overwrite:
            raise UserError(
                f'You have a preset "{existing.name}". Overwrite it, or rename this one'
            )
        path = existing.path if existing else self._unused_path(preset.name)
        write_preset(path, preset)
        return path

    def delete(self, name: str) -> None:
        """Delete the file of one of the artist's own presets."""
        entry = _find_entry(name, self.user_entries())
        if entry is None:
            raise UserError(f'"{name}" is not a preset of your own. Only those can be deleted')
        try:
            held_files.retry(entry.path.unlink)
        except OSError as error:
            raise UserError(
                f'Cannot delete "{entry.path}" ({error.strerror}). Check its permissions'
            ) from error

    def _unused_path(self, name: str) -> Path:
        taken = {entry.path.name.casefold() for entry in self.user_entries()}
        stem, number = _file_stem(name), 1
        while (file := f"{stem}{f'-{number}' * (number > 1)}.json") in taken:
            number += 1
        return self.user_folder / file


def _file_stem(name: str) -> str:
    """Convert `name` to a file name, less its suffix, that is valid everywhere, even on Windows."""
    stem = re.sub(r"\W+", "-", name.casefold()).strip("-")[:50]
    return f"{stem}_" if re.fullmatch(r"|con|prn|aux|nul|(com|lpt)\d", stem) else stem


def write_preset(path: Path, preset: Preset) -> None:
    """Write `preset` to `path` atomically, creating the folder if need be."""
    text = json.dumps({"format": FORMAT, **vars(preset)}, indent=2, ensure_ascii=False)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(path) as temporary:
            temporary.write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise UserError(
            f'Cannot write "{path}" ({error.strerror}). Check the folder\'s permissions'
        ) from error


def _read_entries(*folders: Path) -> list[PresetEntry]:
    """The JSON files directly in `folders`, in the menu's order. Subfolders are not searched."""
    entries = []
    for path in (each for folder in folders for each in folder.glob("*.[jJ][sS][oO][nN]")):
        # macOS leaves a hidden "._" twin beside each file that it copies to a shared disk.
        if path.is_file() and not path.name.startswith("."):
            try:
                entries.append(PresetEntry(path, read_preset(path)))
            except UserError:
                entries.append(PresetEntry(path, None))
    return sorted(entries, key=_menu_order)


def _menu_order(entry: PresetEntry) -> tuple[float, str]:
    """The sort key: seas by name, with 2 before 10, and then choppiness presets by amount."""
    is_chop = entry.preset is not None and entry.preset.kind == "choppiness"
    amount = entry.preset.ocean.get("choppiness", 0) if entry.preset and is_chop else -1
    return amount, re.sub(r"\d+", lambda digits: digits[0].zfill(9), entry.name.casefold())


def _find_entry(name: str, entries: list[PresetEntry]) -> PresetEntry | None:
    """Find an entry by name, ignoring case and spacing.

    A faulty file, whose preset's name cannot be read, is found by its file name.
    """
    wanted = name.casefold().split()
    exact = (each for each in entries if each.name.casefold().split() == wanted)
    faulty = (e for e in entries if not e.preset and _file_stem(e.path.stem) == _file_stem(name))
    return next(exact, None) or next(faulty, None)
