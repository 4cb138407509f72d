"""Things that a user does, one after another. Each returns the facts that the tests judge.

A scenario is a generator that pauses whenever Blender should run. Under "states" it may return
what was drawn at moments that it names.
"""

import bpy
import spies
import user
from scenes import (
    add_baked_water,
    add_full_water,
    add_plane,
    add_water,
    describe,
    held_render,
    modal_operators,
    recommendations,
    start_long_bake,
    wait_for_modal_end,
)
from screen import FOLDER

from wave_addon.blender.ui.common import running
from wave_addon.blender.ui.waves.presets import library

ALL = []
waves = bpy.ops.waves


def scenario(function):
    ALL.append(function)
    return function


@scenario
def draw_without_water():
    states = {"no object": (yield from user.look_at_sidebar())}
    add_plane()
    states["a mesh that is not water"] = yield from user.look_at_sidebar()
    return {"states": states}


@scenario
def draw_lists():
    water = add_water()
    water.waves.ocean.enabled = False
    states = {"calm water": (yield from user.look_at_sidebar())}
    bpy.data.objects.remove(water)
    settings = add_full_water().waves
    states["an entry in every list"] = yield from user.look_at_sidebar()
    settings.ocean.preview_resolution = 32
    settings.ocean.preview = settings.mesh.use_horizon = True
    settings.output, settings.rain.method = "SHAPE_KEYS", "PARTICLES"
    settings.ripples.method = "PARTICLES"
    for kind in settings.splashes[0].bl_rna.properties["kind"].enum_items:
        settings.splashes[0].kind = kind.identifier
        states[f"other choices, {kind.identifier}"] = yield from user.look_at_sidebar()
    bpy.data.batch_remove([each for each in bpy.data.objects if not each.waves.is_water])
    states["deleted objects"] = yield from user.look_at_sidebar()
    return {"states": states}


@scenario
def draw_menus():
    add_water()
    add_plane()
    with user.in_viewport():
        waves.save_preset(name="Mine")
    states = {}
    menus = [name for name in dir(bpy.types) if name.startswith("WAVES_MT_")]
    for name in (*menus, "VIEW3D_MT_add"):
        states[name] = yield from user.look_at_menu(name)
    library().delete("Mine")
    return {"states": states}


@scenario
def make_water():
    water = add_plane()
    yield from user.click("waves.make_water")
    facts = {"call": spies.calls[-1], "button": recommendations(water)}
    for name, context, arguments in (
        ("plain", "EXEC_DEFAULT", {}),
        ("recommended", "EXEC_DEFAULT", {"use_recommended": True}),
        ("invoked and declined", "INVOKE_DEFAULT", {"use_recommended": False}),
        ("invoked", "INVOKE_DEFAULT", {}),
        ("plain again", "EXEC_DEFAULT", {}),
    ):
        water = add_plane()
        with user.in_viewport():
            waves.make_water(context, True, **arguments)  # with undo, Blender remembers arguments
        facts[name] = recommendations(water)
    return facts


@scenario
def draw_preview_activity():
    add_water()
    header = "WAVES_PT_water.draw_header_preset"
    spies.drawn.clear()
    with user.in_viewport():
        waves.update_preview("INVOKE_DEFAULT")
    yield from user.wait_until(lambda: spies.drawn.get(header), "the header to say so")
    return {"states": {"previewing": dict(spies.drawn)}}


@scenario
def follow_quality():
    water = add_water()
    water.waves.quality = "DRAFT"
    before = water.waves.resolution
    water.scale *= 200
    yield from user.wait_until(lambda: water.waves.resolution != before, "Quality to follow")
    return {"before": before, "after": water.waves.resolution}


@scenario
def add_example():
    scene, view = bpy.context.scene, user.area().spaces.active
    matrix = view.region_3d.view_matrix.copy()
    yield from user.invoke(waves.add_example, name="ocean")
    facts = {"sky": view.shading.use_scene_world, "view": view.region_3d.view_perspective}
    example, user.window().scene = user.window().scene, scene
    bpy.data.scenes.remove(example)
    view.region_3d.view_perspective, view.region_3d.view_matrix = "PERSP", matrix
    return facts


@scenario
def add_boat():
    water = add_water()
    with user.in_viewport():
        bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 3))
    yield from user.invoke(waves.add_boat)
    return {"floats": water.waves.boats[0].floats, "waterline": water.waves.boats[0].waterline}


@scenario
def bake():
    water = add_water()
    yield from user.click("waves.bake")
    facts = {"call": (yield from wait_for_modal_end()), "button": describe(water)}
    states = {"baked": (yield from user.look_at_sidebar())}
    water.waves.ocean.wind_speed += 1

    def is_out_of_date():
        return any("Out of date" in each for each in spies.drawn.get("WAVES_PT_water.draw", ()))

    yield from user.wait_until(is_out_of_date, "the panel to notice the edit by itself")
    states["out of date"] = yield from user.look_at_sidebar()
    bpy.data.objects.remove(water)
    script = describe(add_baked_water(cache_directory=str(FOLDER / "script cache")))
    return facts | {"script": script, "states": states}


@scenario
def refused_bake():
    water = add_water()
    water.waves.frame_start = 9  # after the end
    yield from user.click("waves.bake")
    call = yield from wait_for_modal_end()
    return {"call": call, "is_running": running.bake is not None, "after": describe(water)}


@scenario
def escape_from_bake():
    water = add_baked_water()
    before = describe(water)
    yield from start_long_bake(water)
    states = {"baking": (yield from user.look_at_sidebar())}
    with user.in_viewport():
        is_locked = not waves.free_bake.poll()
    yield from user.press("ESC")
    call = yield from wait_for_modal_end()
    facts = {"call": call, "is_running": running.bake is not None, "was_locked": is_locked}
    return facts | {"before": before, "after": describe(water), "states": states}


@scenario
def cancel_bake():
    water = add_water()
    before = describe(water)
    yield from start_long_bake(water)
    yield from user.click("waves.cancel_bake", across=0.82)
    call = yield from wait_for_modal_end()
    facts = {"call": call, "is_running": running.bake is not None}
    return facts | {"before": before, "after": describe(water)}


@scenario
def save_during_bake():
    water = add_water()
    yield from start_long_bake(water)
    facts = {"modal operators": modal_operators()}
    with user.in_viewport():
        bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "meanwhile.blend"), copy=True)
    before = running.bake.progress
    yield from user.wait_until(lambda: running.bake.progress != before, "the bake to go on")
    return facts


@scenario
def undo_bake():
    name = add_water().name
    with user.in_viewport():
        bpy.ops.ed.undo_push()
    yield from user.click("waves.bake")
    yield from wait_for_modal_end()
    facts = {"baked": describe(bpy.data.objects[name])}
    for action in ("undo", "redo"):
        with user.in_viewport():
            getattr(bpy.ops.ed, action)()
        yield from user.settle()
        facts[action] = describe(bpy.data.objects[name])
    return facts


@scenario
def edit_during_render():
    water = add_water()
    water.waves.ocean.preview_resolution, water.waves.ocean.preview = 32, True
    yield from user.wait_until(lambda: describe(water)["relief"], "the preview")
    facts = {"before": describe(water)}
    with held_render() as is_held:
        yield from user.wait_until(is_held, "the render")
        bpy.context.scene.frame_set(20)
        for _ in range(20):  # the preview's timer is due after five
            yield
        facts["during"] = describe(water)
    yield from user.wait_until(lambda: describe(water) != facts["before"], "the preview to follow")
    return facts


@scenario
def bake_during_render():
    water = add_baked_water()
    facts = {"before": describe(water)}
    water.waves.ocean.wind_speed += 2
    with held_render() as is_held:
        yield from user.wait_until(is_held, "the render")
        with user.in_viewport():
            facts["can free"] = waves.free_bake.poll()
        yield from user.click("waves.bake")
        yield from user.wait_until(
            lambda: running.bake is None or "render" in running.bake.progress.text, "it to wait"
        )
        facts["during"] = describe(water)
    facts["call"] = yield from wait_for_modal_end()
    return facts | {"after": describe(water)}


@scenario
def poke():
    water = add_water()
    water.waves.ripples.radius = 0.2
    with user.in_viewport():
        waves.add_poke(x=-3, y=-3)
    bpy.context.scene.frame_set(2)
    facts = {}

    def note(name):
        facts[name] = [[*each.location[:2], each.frame] for each in water.waves.pokes]

    def click_at(x, y):
        yield from user.move_over((x, y, 0))
        yield from user.press("LEFTMOUSE")

    yield from user.invoke(waves.poke)
    yield from click_at(1, -1)
    note("click")
    yield from click_at(-4.6, 0)
    note("click beside the water")
    for _ in range(2):
        yield from user.press("BACK_SPACE")
    note("backspace twice")
    yield from user.move_over((-1, 0, 0))
    yield from user.send("LEFTMOUSE", "PRESS")
    yield from user.move_over((1.2, 0, 0))
    yield from user.send("LEFTMOUSE", "RELEASE")
    yield from user.move_over((2, 2, 0))
    note("drag")
    yield from user.press("ESC")
    facts["call"] = yield from wait_for_modal_end()
    yield from click_at(1, -1)
    note("click after the end")
    return facts


@scenario
def apply_preset():
    ocean = add_water().waves.ocean
    with user.in_viewport():
        waves.apply_preset("EXEC_DEFAULT", True, name="Beaufort 2")
    facts = {"plain": ocean.preview}
    yield from user.invoke(waves.apply_preset, name="Beaufort 8")
    return facts | {"invoked": ocean.preview, "wind_speed": ocean.wind_speed}


@scenario
def share_presets():
    add_water()
    facts = {}

    def note(name):
        facts[name] = sorted(each.name for each in library().user_entries())

    yield from user.invoke(waves.save_preset, name="Calm Bay")
    note("asked to save")
    yield from user.press("RET")
    note("saved")
    yield from user.invoke(waves.export_preset)
    facts["suggested"] = yield from user.choose_file(FOLDER)
    yield from user.invoke(waves.import_preset)
    yield from user.choose_file(FOLDER, facts["suggested"])
    note("imported")
    for key in ("ESC", "RET"):
        yield from user.invoke(waves.delete_preset, name="Calm Bay")
        yield from user.press(key)
        note(f"delete, {key}")
    return facts


@scenario
def export_farm_job():
    add_water()
    job = FOLDER / "job"
    yield from user.invoke(waves.export_farm_job, directory=str(job))
    facts = {"before": job.exists()}
    yield from user.press("RET")
    return facts | {"files": [each.name for each in job.iterdir()]}


@scenario
def export_mesh():
    add_baked_water(output="SHAPE_KEYS").name = "Open Sea"
    states = {"baked to shape keys": (yield from user.look_at_sidebar())}
    yield from user.invoke(waves.export_mesh, suffix=".glb")  # some builds lack Alembic and USD
    name = yield from user.choose_file(FOLDER)
    return {"suggested": name, "magic": (FOLDER / name).read_bytes()[:4].decode(), "states": states}


@scenario
def pack_project():
    add_baked_water()
    yield from user.invoke(waves.pack_project, suffix=".blend")
    yield from user.wait_until(lambda: "WAVES_OT_pack_project.draw" in spies.drawn, "its sizes")
    states = {"packing": dict(spies.drawn)}
    name = yield from user.choose_file(FOLDER)
    return {"suggested": name, "is_written": (FOLDER / name).is_file(), "states": states}


@scenario
def cure_finding():
    water = add_water()
    water.waves.ocean.enabled = False
    with user.in_viewport():
        bpy.ops.mesh.primitive_cube_add(size=2, location=(0, 0, 3))
        boat = bpy.context.object
        boat.name = "Launch"
        waves.add_boat(object_name=boat.name)

    def is_offered():
        return any("move_to_waterline" in n for n in spies.drawn.get("WAVES_PT_water.draw", ()))

    yield from user.wait_until(is_offered, "the panel to name the boat by itself")
    states = {"a boat in the air": (yield from user.look_at_sidebar())}
    yield from user.click("waves.move_to_waterline", rows=36)
    yield from user.wait_until(lambda: not is_offered(), "the finding to go")
    states["cured"] = yield from user.look_at_sidebar()
    return {"states": states, "keel": boat.matrix_world.translation.z - 1}


@scenario
def refract_picture():
    add_baked_water()
    image = bpy.data.images.new("Tiles", 16, 16)
    image.save(filepath=str(FOLDER / "tiles.png"))
    yield from user.invoke(waves.refract_picture)
    yield from user.choose_file(FOLDER, "tiles.png")
    return {"files": [each.name for each in FOLDER.glob("refracted/*")]}


@scenario
def foam_in_solid_view():
    water = add_water()
    water.waves.ocean.wind_speed, water.waves.ocean.whitecaps, water.scale = 12, 20, (8, 8, 8)
    with user.in_viewport():
        waves.bake()
    white, shading = [], user.area().spaces[0].shading
    shading.type = "SOLID"
    for amount in (0.0, 5.0):
        water["ocean_foam"] = amount
        water.update_tag()
        white.append((yield from user.white_share_of_overlays()))
    colouring, shading.type = shading.color_type, "WIREFRAME"
    return {"white": white, "colouring": colouring}
