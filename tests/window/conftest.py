"""Starts the Blender that WAVES_WINDOW_BLENDER names, once for each script in inside/."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from processes import ROOT, run, wait_until
from reference_data import reference

_TIMEOUT = 900  # s
_SIMULATED = "--enable-event-simulate --window-geometry 0 0 1000 700"
_IGNORED = shutil.ignore_patterns("__pycache__")


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """What inside/main.py wrote of its scenarios, which it plays with simulated events."""
    return _report_of("main.py", _SIMULATED, _copy_add_on, tmp_path_factory)


@pytest.fixture(scope="session")
def directing(tmp_path_factory):
    """What inside/directing.py wrote of the live preview and of a running bake."""
    return _report_of("directing.py", _SIMULATED, _copy_add_on, tmp_path_factory)


@pytest.fixture(scope="session")
def walk(tmp_path_factory):
    """What inside/walk.py wrote of a new user's way from the ZIP to a boat on a sea."""
    boat = reference("boats/fishing_boat.fbx")

    def copy_downloads(folder):
        shutil.copy(boat, folder)
        run(sys.executable, ROOT / "tools" / "build_zip.py", folder, cwd=ROOT)

    found = _report_of(
        "walk.py", "--window-geometry 0 0 1600 1000", copy_downloads, tmp_path_factory
    )
    if "lacks" in found:
        pytest.skip(f"that Blender cannot run {found['lacks']}")
    return found


@pytest.fixture(scope="session")
def seen(tmp_path_factory):
    """What inside/drags.py wrote of the viewport's guides, which it drags with the real mouse."""
    found = _report_of("drags.py", "--window-geometry 0 0 1200 800", _copy_add_on, tmp_path_factory)
    assert "Traceback" not in found["log"], found["log"][-3000:]
    if not found["has tools"]:
        pytest.skip("Blender cannot find xdotool and scrot")
    return found


def _copy_add_on(folder):
    for name in ("wave_addon", "presets"):
        shutil.copytree(ROOT / name, folder / name, ignore=_IGNORED)


def _report_of(script, options, prepare, tmp_path_factory):
    """The script's report.json, with all that Blender printed as "log"."""
    blender = os.environ.get("WAVES_WINDOW_BLENDER")
    if not blender:
        pytest.skip("WAVES_WINDOW_BLENDER is not set")
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / Path(script).stem
    try:
        folder.mkdir()
    except FileExistsError:  # another of pytest's processes has started Blender
        wait_until((folder / "ended").exists, _TIMEOUT)
    else:
        try:
            prepare(folder)
            _run_blender(blender, folder, [*options.split(), "--python", script])
        finally:
            (folder / "ended").touch()
    log = (folder / "log.txt").read_text(encoding="utf-8", errors="replace")
    assert (folder / "report.json").exists(), log[-3000:]
    found = json.loads((folder / "report.json").read_text(encoding="utf-8"))
    assert "failure" not in found, found["failure"] + log[-3000:]
    return found | {"log": log}


def _run_blender(blender, folder, arguments):
    """Run it on copies in `folder`, so that a Blender that sees nothing else will do."""
    shutil.copytree(Path(__file__).parent / "inside", folder, ignore=_IGNORED, dirs_exist_ok=True)
    (folder / "blender-user").mkdir()
    hidden = ("PYTHONPATH", "BLENDER_USER_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    environment["BLENDER_USER_RESOURCES"] = str(folder / "blender-user")
    program = Path(shutil.which(blender) or blender).absolute()
    with (folder / "log.txt").open("wb") as log:
        subprocess.run(
            [program, "--factory-startup", *arguments],
            cwd=folder,
            env=environment,
            stdout=log,
            stderr=subprocess.STDOUT,
            timeout=_TIMEOUT,
        )
