"""Write a baked water for other programs, through Blender's own exporters."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...bake.errors import UserError
from ...bake.formats import held_files
from ...bake.formats.staging import staging_folder
from ..nodes.builder import GEOMETRY, NodeBuilder
from ..output.lod import CELL, GAIN
from ..scene.ownership import is_ours, our_modifiers, override, temporary_modifier
from ..scene.waters import WaterObject, check_editable
from ..viewport import preview
from . import status


def export(water: WaterObject, scene: Any, path: Path, overwrite: bool) -> list[str]:
    """Export the baked range in the format that the suffix of `path` names. Returns warnings."""
    check_editable(water)
    write = _choose_writer(water, path)
    if path.is_dir() or not path.parent.is_dir():
        raise UserError(f'"{path}" is no file in a folder that exists. Choose another path')
    if path.exists() and not overwrite:
        raise UserError(f'"{path}" exists already. Choose another name, or turn on Overwrite')
    if problem := status.cache_problem(water):
        raise UserError(problem)
    try:
        # Written aside first, so that a failure leaves neither half a file nor a lost one.
        with staging_folder(path) as folder:
            temporary = folder / f"water{path.suffix.lower()}"
            with _export_collection(water, scene) as collection:
                write(water, scene, {"filepath": str(temporary), "collection": collection})
            held_files.retry(lambda: temporary.replace(path))
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or str(error).strip().splitlines()[-1]
        raise UserError(
            f'"{path}" could not be written: {reason}. Choose another folder'
        ) from error
    return list(_warnings(water, write))


def _choose_writer(water: WaterObject, path: Path) -> Callable[..., None]:
    if (write := _WRITERS.get(path.suffix.lower())) is None:
        raise UserError(f'"{path.name}" names no format. End it with one of {", ".join(_WRITERS)}')
    if write is _write_gltf and not is_ours(water.data):
        raise UserError("glTF plays only shape keys. Set Output to Shape Keys, and bake again")
    module, name, cure = _EXPORTERS[write]
    if name not in dir(getattr(bpy.ops, module)):
        raise UserError(cure)
    return write


def _warnings(water: WaterObject, write: Callable[..., None]) -> Iterator[str]:
    if changes := status.changes(water):
        yield f"The bake is out of date: {', '.join(changes)} changed. It was exported as it is"
    if write is not _write_alembic and water.waves.frame_start < 0:
        yield "Frames before 0 are left out, as Blender's exporter cannot reach them. Use Alembic"
    if write is _write_gltf and our_modifiers(water):
        yield "glTF has no dry hulls, as shape keys cannot remove faces"
    if write is not _write_gltf and water.waves.output != "NODES":
        yield "The file has no foam. For that, bake with the Geometry Nodes output"


@contextmanager
def _export_collection(water: WaterObject, scene: Any) -> Iterator[str]:
    """Yield the name of a temporary collection that holds the water alone.

    Meanwhile the water is unhidden and shows no preview, and the scene's range is the baked one.
    """
    collection = bpy.data.collections.new("Waves Export")
    with ExitStack() as stack:
        stack.callback(bpy.data.collections.remove, collection)
        preview.pause()
        stack.callback(preview.resume)
        stack.callback(scene.frame_set, scene.frame_current, subframe=scene.frame_subframe)
        stack.callback(_set_range, scene, scene.frame_start, scene.frame_end)
        _set_range(scene, water.waves.frame_start, water.waves.frame_end)
        scene.collection.children.link(collection)
        collection.objects.link(water)
        for name in ("hide_viewport", "hide_render"):
            stack.enter_context(override(water, name, False))
        yield collection.name


def _set_range(scene: Any, start: int, end: int) -> None:
    scene.frame_end = end
    scene.frame_start, scene.frame_end = start, end  # each may push the other along


@contextmanager
def _export_modifier(
    water: WaterObject, finish: Callable[[NodeBuilder, Any], Any] | None = None
) -> Iterator[None]:
    """Add a temporary last modifier, which drops the attributes that only the material reads.

    `finish` may add more nodes to it.
    """
    tree = NodeBuilder("Waves Export", GEOMETRY, GEOMETRY)
    mesh = tree.inputs[0]
    for name in (CELL, GAIN):
        mesh = tree.node("GeometryNodeRemoveAttribute", {0: mesh, "Name": name})[0]
    group = tree.finish(finish(tree, mesh) if finish else mesh)
    with temporary_modifier(water, "Waves Export", group):
        yield


def _store_foam_as_colour(tree: NodeBuilder, mesh: Any) -> Any:
    """Store foam as a colour attribute, the only kind that Blender's Alembic exporter takes."""
    return tree.store(mesh, "foam", tree.attribute("foam", "FLOAT"), "BYTE_COLOR", "CORNER")


def _write_alembic(water: WaterObject, scene: Any, target: dict[str, Any]) -> None:
    frames = {"start": water.waves.frame_start, "end": water.waves.frame_end}
    with _export_modifier(water, _store_foam_as_colour if water.waves.output == "NODES" else None):
        bpy.ops.wm.alembic_export(
            **target,
            **frames,
            init_scene_frame_range=False,
            vcolors=True,
            evaluation_mode="RENDER",
            export_custom_properties=False,
            as_background_job=False,
        )


def _write_usd(water: WaterObject, scene: Any, target: dict[str, Any]) -> None:
    with _export_modifier(water):
        bpy.ops.wm.usd_export(
            **target,
            export_animation=True,
            export_materials=False,
            export_shapekeys=False,
            export_custom_properties=False,
            convert_world_material=False,
            evaluation_mode="RENDER",
        )


def _write_gltf(water: WaterObject, scene: Any, target: dict[str, Any]) -> None:
    bpy.ops.export_scene.gltf(
        **target,
        export_format="GLB",
        export_materials="PLACEHOLDER",
        export_animation_mode="ACTIVE_ACTIONS",
        export_frame_range=True,
    )


_WRITERS = {
    ".abc": _write_alembic,
    ".usd": _write_usd,
    ".usdc": _write_usd,
    ".usda": _write_usd,
    ".glb": _write_gltf,
}
# Each writer's operator, and what to say where Blender lacks it.
_EXPORTERS = {
    _write_alembic: (
        "wm",
        "alembic_export",
        "This Blender was built without Alembic. Export USD, or use a Blender from blender.org",
    ),
    _write_usd: (
        "wm",
        "usd_export",
        "This Blender was built without USD. Export Alembic, or use a Blender from blender.org",
    ),
    _write_gltf: (
        "export_scene",
        "gltf",
        'The add-on "glTF 2.0 format" is off. Turn it on in Preferences > Add-ons',
    ),
}
