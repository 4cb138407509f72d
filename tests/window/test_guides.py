"""The viewport's arrows and boat lines, in a real window and with the real mouse.

Blender plays guides/drags.py. It moves the pointer, so give it a virtual screen of its own.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from processes import ROOT


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    if not (blender := os.environ.get("WAVES_WINDOW_BLENDER")):
        pytest.skip("WAVES_WINDOW_BLENDER is not set")
    folder, ignore = tmp_path_factory.mktemp("guides"), shutil.ignore_patterns("__pycache__")
    for name in ("wave_addon", "presets"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignore)
    shutil.copy(Path(__file__).parent / "guides" / "drags.py", folder)
    options = "--factory-startup --window-geometry 0 0 1200 800 --python drags.py"
    done = subprocess.run(
        [Path(shutil.which(blender) or blender).absolute(), *options.split()],
        cwd=folder,
        env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert "Traceback" not in done.stdout + done.stderr, done.stderr[-3000:]
    report = json.loads((folder / "report.json").read_text(encoding="utf-8"))
    assert "failure" not in report, report["failure"]
    if not report["has tools"]:
        pytest.skip("Blender cannot find xdotool and scrot")
    return report


def test_guides_show_and_arrows_can_be_dragged(seen):
    """One test, so that Blender starts once however tests are shared among processes."""
    assert min(seen["shown"].values()) > 50
    assert max(seen["hidden"].values()) < 10
    assert seen["close"]["current"] < 10 < 50 < min(seen["close"]["wind"], seen["close"]["swell"])

    assert seen["dragged"] == pytest.approx([200, -45, 100], abs=2)
    assert seen["undone"] == pytest.approx([*seen["dragged"][:2], 0])

    assert seen["cancelled"] == seen["undone"]
    assert seen["snapped"][2] == pytest.approx(45)

    assert seen["auto keying False"] == pytest.approx([250, 200], abs=3)
    assert seen["auto keying True"] == pytest.approx([250, 250], abs=3)
