"""Other people's boats, imported as an artist would import them."""

import bpy
from reference_data import reference

FISHING_BOAT = "fishing_boat.fbx"


def import_boat(name):
    """Import a file of the reference data's boats. Returns its objects, the largest first."""
    before, path = set(bpy.data.objects), reference("boats") / name
    importer = bpy.ops.import_scene.fbx if path.suffix == ".fbx" else bpy.ops.import_scene.gltf
    importer(filepath=str(path))
    bpy.context.view_layer.update()
    return sorted(set(bpy.data.objects) - before, key=lambda each: -each.dimensions.length)
