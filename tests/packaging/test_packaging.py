"""Each way of installing Waves gives something that bakes, away from the checkout."""

import shutil
import site
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from processes import ROOT, evaluated_relief, run

PRESET = "packaging test.json"
THUMBNAIL = "thumbnails/beaufort-5.jpg"
STRAY = "my notes.txt"
# The extension is all that may answer to `waves`, whatever this environment has installed.
INSTALL_AND_BAKE = """
import sys, bpy
sys.modules["wave_addon"] = None
bpy.ops.extensions.package_install_files(
    filepath=sys.argv[1], repo="user_default", enable_on_install=True
)
name = "bl_ext.user_default.wave_addon"
assert name in bpy.context.preferences.addons
bpy.ops.preferences.addon_disable(module=name)
assert not hasattr(bpy.types.Object, "waves")
bpy.ops.preferences.addon_enable(module=name)
assert hasattr(bpy.types.Object, "waves")
command, main = sys.modules[name].command, sys.modules[name].main
assert command._handles and "blender-user" in command.__file__
demos = ("wake", "ocean")
assert not any(main(["demo", each, "--out", "out", "--draft"]) for each in demos)
scheduler = sys.modules[name + ".wave_addon.bake.run.scheduler"]
scheduler.Scheduler.solve = None  # so only a worker can
sys.exit(main(["bake", "out/ocean.blend", "--frames", "1", "2", "--workers", "2"]))
"""


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project with one more preset, and a file that must not be shipped."""
    copy = tmp_path / "checkout"
    for folder in ("wave_addon", "presets", "tools", "tests"):
        if (ROOT / folder).is_dir():
            shutil.copytree(
                ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__")
            )
    for file in ("pyproject.toml", "blender_manifest.toml", "__init__.py", "LICENSE", "README.md"):
        shutil.copy(ROOT / file, copy)
    (copy / "presets").mkdir(exist_ok=True)
    real = next((copy / "presets").glob("*.json"), None)
    (copy / "presets" / PRESET).write_text(real.read_text() if real else "{}")
    (copy / STRAY).write_text("private")
    return copy


@pytest.fixture
def elsewhere(tmp_path):
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    return folder


def build_zip(checkout, expect=0):
    script = checkout / "tools" / "build_zip.py"
    return run(sys.executable, script, "dist", cwd=checkout, expect=expect)


def pip_install_and_bake(requirement, folder, demo="wake"):
    """Install into a new environment that borrows bpy, NumPy and pip from this one."""
    prefix = folder / "env"
    venv.create(prefix, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": prefix, "platbase": prefix})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    # The .pth files of a borrowed folder are not read, so an editable checkout stays hidden.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = scripts / "python"
    offline = ("--no-index", "--no-build-isolation", "--no-cache-dir")
    # pip would take the borrowed record of an editable install for this very package.
    fresh = ("--ignore-installed", "--no-deps")
    run(python, "-m", "pip", "install", *offline, *fresh, requirement, cwd=folder)

    found = run(python, "-c", "import wave_addon; print(wave_addon.__file__)", cwd=folder)
    assert Path(found.stdout.strip()).is_relative_to(packages)
    assert (packages / "wave_addon" / "presets" / PRESET).is_file()
    assert (packages / "wave_addon" / "presets" / THUMBNAIL).is_file()
    run(scripts / "waves", "demo", demo, "--out", "out", "--draft", cwd=folder)
    assert evaluated_relief(folder / "out" / f"{demo}.blend") > 0.05


def test_zip_installs_and_bakes(checkout, elsewhere):
    build_zip(checkout)
    (archive,) = (checkout / "dist").glob("*.zip")
    with zipfile.ZipFile(archive) as opened:
        names = opened.namelist()
    assert {f"presets/{PRESET}", f"presets/{THUMBNAIL}"} <= set(names)
    assert {name.split("/")[0] for name in names} == {
        "blender_manifest.toml",
        "__init__.py",
        "LICENSE",
        "wave_addon",
        "presets",
    }
    moved = shutil.move(archive, elsewhere)
    shutil.rmtree(checkout)
    run(sys.executable, "-c", INSTALL_AND_BAKE, moved, cwd=elsewhere)
    assert evaluated_relief(elsewhere / "out" / "wake.blend") > 0.05
    assert evaluated_relief(elsewhere / "out" / "ocean.blend") > 3  # its sea comes from a preset


def test_a_bad_manifest_fails_the_build(checkout):
    manifest = checkout / "blender_manifest.toml"
    manifest.write_text(manifest.read_text().replace('type = "add-on"', 'type = "boat"'))
    assert "failed" in build_zip(checkout, expect=1).stderr


@pytest.mark.slow
def test_wheel_installs_and_bakes(checkout, elsewhere):
    # `build` makes the wheel from the source archive, so that is tested too.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", elsewhere, cwd=checkout)
    shutil.rmtree(checkout)
    (wheel,) = elsewhere.glob("*.whl")
    with zipfile.ZipFile(wheel) as opened:
        tops = {name.split("/")[0] for name in opened.namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"wave_addon"}
    pip_install_and_bake(wheel, elsewhere, "ocean")  # whose sea comes from a preset


@pytest.mark.slow
def test_git_url_installs_and_bakes(checkout, elsewhere):
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    run("git", "init", cwd=checkout)
    run("git", "add", ".", cwd=checkout)
    run("git", *author, "commit", "--no-gpg-sign", "-m", "Test", cwd=checkout)
    shutil.rmtree(checkout / "wave_addon")
    pip_install_and_bake(f"git+{checkout.as_uri()}", elsewhere)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
class TestFindingPython:
    @pytest.fixture
    def no_python(self, tmp_path):
        """Variables of a machine with make and a shell, and no Python."""
        (tmp_path / "bin").mkdir()
        for tool in ("make", "sh"):
            (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
        blank = dict.fromkeys(("PYTHON", "BLENDER", "MAKEFLAGS"), "")
        return {"PATH": tmp_path / "bin", "PYENV_ROOT": tmp_path / "py env", **blank}

    @pytest.mark.parametrize("target", ["demo", "test", "test-all"])
    def test_make_says_when_there_is_none(self, target, no_python, tmp_path):
        folder = tmp_path / "env"
        done = run("make", target, f"VENV={folder}", cwd=ROOT, expect=2, **no_python)
        assert "No Python fit for the bpy wheel" in done.stderr
        assert "3.11" in done.stderr and "PYTHON=" in done.stderr
        assert not folder.exists()

    def test_an_inactive_pyenv_version_is_found(self, no_python):
        version = "{}.{}.9".format(*sys.version_info)
        python = no_python["PYENV_ROOT"] / "versions" / version / "bin" / "python"
        python.parent.mkdir(parents=True)
        python.symlink_to(Path(sys.executable).resolve())
        assert run("sh", "tools/find-python.sh", cwd=ROOT, **no_python).stdout == f"{python}\n"

    def test_a_named_python_is_used_only_if_it_fits(self, no_python):
        fits, unfit = ("4.5", "5") if sys.version_info[:2] == (3, 11) else ("5", "4.5")
        named = {**no_python, "PYTHON": sys.executable}
        done = run("sh", "tools/find-python.sh", cwd=ROOT, **{**named, "BLENDER": fits})
        assert done.stdout.strip() == sys.executable
        done = run("sh", "tools/find-python.sh", cwd=ROOT, expect=1, **{**named, "BLENDER": unfit})
        assert f"PYTHON={sys.executable} is not one" in done.stderr
