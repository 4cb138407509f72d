"""Small scenes built in code, and ways to read what Blender makes of them."""

import bpy
import numpy as np

import wave_addon
from wave_addon.blender.scene.compat import action_curves
from wave_addon.solvers.bodies.hull import simple_hull

SPEED = 5.0  # m/s
FPS = 24
SETTING_OUT = -47  # the frame on which boats start, two seconds before the usual range


def start_afresh():
    wave_addon.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def link(name, data=None, parent=None):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    obj.parent = parent
    return obj


def mesh_object(name, points, faces, parent=None):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(np.asarray(points).tolist(), [], faces)
    return link(name, mesh, parent)


def hull(name="Boat", size=(8, 2.5, 0.6), scale=1.0, heading=0.0, parent=None, part=slice(None)):
    """An open hull with its waterline at z = 0, or a `part` of its triangles."""
    triangles = simple_hull(*size, heading).triangles[part] * scale
    faces = np.arange(3 * len(triangles)).reshape(-1, 3).tolist()
    return mesh_object(name, triangles.reshape(-1, 3), faces, parent)


def key_linearly(owner, path, values, index=-1):
    """Key a property at {frame: value}."""
    for frame, value in values.items():
        if index < 0:
            setattr(owner, path, value)
        else:
            getattr(owner, path)[index] = value
        owner.keyframe_insert(path, index=index, frame=frame)
    for curve in action_curves(owner.id_data.animation_data):
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"


def sail(obj, first=SETTING_OUT, last=49, start=0.0, speed=SPEED):
    """Key a steady run along X that is at `start` on frame `first`."""
    key_linearly(obj, "location", {first: start, last: start + speed * (last - first) / FPS}, 0)
    return obj


def activate(obj):
    for each in bpy.context.selected_objects:
        each.select_set(False)
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj


def make_water(*boats, size=48.0, mesh=None, under_way=False, **settings):
    """A plane, or `mesh`, as water. Few frames, few cells and a young wake keep a bake quick."""
    if mesh is None:
        bpy.ops.mesh.primitive_plane_add(size=size)
        mesh = bpy.context.object
        mesh.name = "Sea"
    activate(mesh)
    bpy.ops.waves.make_water()
    for boat in boats:
        bpy.ops.waves.add_boat(object_name=boat.name)
        mesh.waves.boats[-1].under_way = under_way
    for name, value in {"frame_start": 1, "frame_end": 3, "resolution": 48, **settings}.items():
        setattr(mesh.waves, name, value)
    return mesh


def evaluated(obj, frame):
    bpy.context.scene.frame_set(int(frame // 1), subframe=frame % 1)
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get())


def attribute(obj, name, frame):
    """A point attribute of the evaluated mesh."""
    values = evaluated(obj, frame).data.attributes[name]
    width, field = (1, "value") if values.data_type == "FLOAT" else (3, "vector")
    array = np.empty(len(values.data) * width, np.float32)
    values.data.foreach_get(field, array)
    return array.reshape(-1, width).squeeze()


def surface(obj, frame=2):
    """The evaluated vertices (n, 3) in the world."""
    points = attribute(obj, "position", frame)
    matrix = np.array(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def baked(water, frame=2):
    """Bake, and return the surface."""
    activate(water)
    assert bpy.ops.waves.bake() == {"FINISHED"}
    return surface(water, frame)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def assert_same_waves(actual, expected, tolerance=0.002):
    assert np.ptp(expected[:, 2]) > 0.1, "there is no wave to compare"
    np.testing.assert_allclose(actual, expected, atol=tolerance, rtol=0)


def clear_scene():
    bpy.data.batch_remove(list(bpy.data.objects))


def cache_files(folder):
    return sorted(path for path in folder.rglob("*") if path.suffix in (".exr", ".json", ".part"))


def make_sea(*boats, preset="Beaufort 5", size=96.0, ocean=None, **settings):
    """Water with an ocean. `ocean` holds settings that differ from the preset's."""
    water = make_water(*boats, size=size, **settings)
    bpy.ops.waves.apply_preset(name=preset)
    for name, value in {"whitecap_lifetime": 0.5, **(ocean or {})}.items():
        setattr(water.waves.ocean, name, value)
    return water


def as_rows(values, points):
    """Values on a diced, unturned square, as [y, x]. `points` are its vertices at rest."""
    side = round(len(points) ** 0.5)
    order = np.lexsort((points[:, 0].round(3), points[:, 1].round(3)))
    return values[order].reshape(side, side, *values.shape[1:])


def save(path, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), **options)
    return path


def reopen(path):
    """Open a file, and return its water, "Sea", as the active object."""
    bpy.ops.wm.open_mainfile(filepath=str(path))
    activate(bpy.data.objects["Sea"])
    return bpy.data.objects["Sea"]
