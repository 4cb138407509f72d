"""Baking with no interface: open a file, bake its water, save it."""

import os
from collections.abc import Sequence
from pathlib import Path

import bpy

from .. import register


def bake_file(path: Path, names: Sequence[str] = (), *, allow_scripts: bool = False) -> None:
    """Bake the water objects called `names`, or all of them, and save the file in place."""
    path = path.absolute()
    ensure_registered()
    _open_for_baking(path, allow_scripts)
    for water in _chosen_waters(path, names):
        bake_water(water)
        # A bake replaces the cache that the saved file points to, and the next one may fail.
        save_file(path)
        print(f"Baked '{water.name}' and saved {path}")


def ensure_registered() -> None:
    """An installed extension is registered already; a checkout or a pip install is not."""
    if not hasattr(bpy.types.Object, "waves"):
        register()


def waters() -> list[bpy.types.Object]:
    """The file's own water objects that are in a scene. Linked ones belong to their library."""
    return [
        obj
        for obj in bpy.data.objects
        if obj.waves.is_water and obj.users_scene and not obj.library
    ]


def bake_water(water: bpy.types.Object) -> None:
    """Bake `water` in its own scene, leaving the selection alone."""
    scene = bpy.context.scene if bpy.context.scene in water.users_scene else water.users_scene[0]
    layers = [layer for layer in scene.view_layers if water.name in layer.objects]
    layer = bpy.context.view_layer if bpy.context.view_layer in layers else None
    layer = layer or (layers or scene.view_layers)[0]
    with bpy.context.temp_override(
        scene=scene, view_layer=layer, object=water, active_object=water
    ):
        if bpy.ops.waves.bake() != {"FINISHED"}:
            raise RuntimeError(f"The bake of '{water.name}' was cancelled.")


def save_file(path: Path) -> None:
    bpy.ops.wm.save_as_mainfile(filepath=os.fspath(path))


def _open_for_baking(path: Path, allow_scripts: bool) -> None:
    if not path.is_file():
        raise RuntimeError(f"There is no file '{path}'. Give the path of a .blend file.")
    if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        raise RuntimeError(f"'{path}' cannot be saved over. Bake a copy in a writable folder.")
    bpy.ops.wm.open_mainfile(filepath=os.fspath(path), use_scripts=allow_scripts)
    if tuple(bpy.data.version[:2]) > bpy.app.version[:2]:
        raise RuntimeError(
            f"'{path}' is from Blender {bpy.data.version[0]}.{bpy.data.version[1]}, and saving it "
            f"from {bpy.app.version_string} could lose data. Bake it with the newer Blender."
        )
    if bpy.app.autoexec_fail and not allow_scripts:
        raise RuntimeError(
            f"'{path}' has Python that was not run ({bpy.app.autoexec_fail_message}), so its boats "
            "may move wrongly. If you trust the file, add --allow-scripts."
        )


def _chosen_waters(path: Path, names: Sequence[str]) -> list[bpy.types.Object]:
    found = {water.name: water for water in waters()}
    if not found:
        raise RuntimeError(
            f"'{path}' has no water. Select a plane and press Make Water in the Waves tab."
        )
    for name in names:
        if name not in found:
            raise RuntimeError(
                f"'{path}' has no water named '{name}'. Choose from: {', '.join(found)}."
            )
    return [water for name, water in found.items() if not names or name in names]
