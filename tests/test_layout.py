"""The layout of the code: which way imports point, and how large a folder may be."""

import ast
import re
import sys
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest
from processes import ROOT, run

from wave_addon.bake.kinds.registry import KINDS

PACKAGE = ROOT / "wave_addon"
BLENDERS = {"bpy", "blf", "bmesh", "mathutils", "gpu", "gpu_extras", "bpy_extras"}
# In each package, a member imports only from those before it. A folder needs a place in its list.
ORDERS = {
    "wave_addon": "solvers bake blender cli",
    "wave_addon.bake": "errors hashing blas shot settings formats presets kinds display budget "
    "shot_solver run preview",
    "wave_addon.blender": "scene nodes gather output material checks viewport kinds jobs "
    "preview properties demos ui handlers registration batch command",
}
# These serve every kind of wave through its record, so a new kind needs no change in them.
SHARED = [
    "bake/shot_solver.py",
    "bake/budget.py",
    "bake/run/*.py",
    "bake/formats/*.py",
    "bake/kinds/kind.py",
    "bake/kinds/cached_solver.py",
    "blender/kinds/kind.py",
    "blender/properties.py",
    "blender/registration.py",
    "blender/gather/reader.py",
    "blender/gather/source.py",
    "blender/gather/fingerprint.py",
    "blender/jobs/plan.py",
    "blender/jobs/status.py",
    "blender/jobs/bake.py",
    "blender/jobs/fill_cache.py",
    "blender/output/attachment.py",
]


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


@cache
def imports(path):
    """The modules that a file imports, in functions too. A package is its `__init__`."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names, is_relative = [each.name for each in node.names], False
        elif isinstance(node, ast.ImportFrom):
            package = module_name(path).rpartition(".")[0]
            module = resolve_name("." * node.level + (node.module or ""), package)
            names, is_relative = [f"{module}.{each.name}" for each in node.names], node.level > 0
        else:
            continue
        for name in names:
            if not name.startswith("wave_addon"):
                found.add(name.partition(".")[0])
                continue
            assert is_relative, f"{path}: once installed, the package has another name"
            place = ROOT.joinpath(*name.split("."))
            files = (
                file
                for p in (place, place.parent)
                for file in (p / "__init__.py", p.parent / f"{p.name}.py")
            )
            found.add(module_name(next(file for file in files if file.is_file())))
    return found


def member_graphs():
    """For each package at any depth, which of its members each member imports from."""
    graphs = defaultdict(lambda: defaultdict(set))
    for path in PACKAGE.rglob("*.py"):
        source = module_name(path).split(".")
        for target in (name.split(".") for name in imports(path) if name.startswith("wave_addon")):
            depth = next(n for n in range(len(source)) if source[n] != target[n])
            graphs[".".join(source[:depth])][source[depth]].add(target[depth])
    return graphs


def test_no_package_has_a_cycle_among_its_members():
    graphs = member_graphs()
    assert "wake" in graphs["wave_addon.solvers"]["spray"]
    for package, graph in graphs.items():
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            pytest.fail(f"In {package}: {' <- '.join(error.args[1])}")


@pytest.mark.parametrize("package", ORDERS)
def test_members_import_only_from_those_before_them(package):
    order, graph = ORDERS[package].split(), member_graphs()[package]
    folder = ROOT.joinpath(*package.split("."))
    assert {each.parent.name for each in folder.glob("*/__init__.py")} <= set(order)
    for place, member in enumerate(order):
        assert not graph[member] & set(order[place:]), member


@pytest.mark.parametrize("package", ["solvers", "bake", "blender"])
def test_nothing_is_needed_that_blender_does_not_ship(package):
    allowed = {"numpy", *sys.stdlib_module_names, *(BLENDERS if package == "blender" else ())}
    paths = list((PACKAGE / package).rglob("*.py"))
    assert paths
    for path in paths:
        assert {name for name in imports(path) if not name.startswith("wave_addon")} <= allowed, (
            path
        )


def test_the_bake_imports_without_blender(tmp_path):
    script = "import sys, wave_addon.bake.run.farm; sys.exit('bpy' in sys.modules)"
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=ROOT)


@pytest.mark.parametrize("pattern", SHARED)
def test_shared_code_knows_no_kind_of_wave_by_name(pattern):
    solvers = {each.parent.name for each in PACKAGE.glob("solvers/*/__init__.py")}
    names = {kind.name for kind in KINDS} | {"boats", "splashes", "terrains", "surf"}
    modules = names | solvers - {"core", "bodies"}
    paths = list(PACKAGE.glob(pattern))
    assert paths
    for path in paths:
        assert not {word for name in imports(path) for word in name.split(".")} & modules, path
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
        attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert not (texts | attributes) & names, path


def test_the_architecture_page_names_only_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    tops = (ROOT / name for name in ("wave_addon", "tests", "tools", "validation"))
    paths = [path.as_posix() for top in tops for path in (top, *top.rglob("*"))]
    named = {each.rstrip("/") for each in re.findall(r"([\w/]+(?:\.py|/))`", page)}
    assert len(named) > 50
    for name in (each for each in named if "NAME" not in each):
        assert any(path.endswith(f"/{name}") for path in paths), name


def test_no_folder_has_more_than_20_files():
    tops = ("wave_addon", "tests", "validation", "benchmarks", "tools", "docs", "presets")
    for top in (ROOT / name for name in tops):
        for folder in (top, *(each for each in top.rglob("*") if each.is_dir())):
            if not re.match(r"__pycache__|\.", folder.name):
                assert sum(each.is_file() for each in folder.iterdir()) <= 20, folder
