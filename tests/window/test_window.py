"""Panels, menus, dialogs and modal operators, in a real Blender with a window.

Set WAVES_WINDOW_BLENDER to a `blender` executable to run these. It is started once, plays
inside/scenarios.py with simulated events, and ignores the real mouse and keyboard meanwhile.
"""

import re

import numpy as np
import pytest

# The panels of a water with all in use. Others show only while they can do something.
PANEL_ORDER = """water ocean sea_details wind_sea after_baking boats wake hull floaters terrain
shore simple_swell splashes rain ripples pokes stirrers refraction spray body material export farm
advanced mesh ocean_model surf_model rain_model ripple_model"""
OCEAN_PANELS = {"sea_details", "wind_sea", "after_baking", "ocean_model"}
LIST_PANELS = {"wake", "hull", "surf_model", "rain_model", "ripple_model"}
ADD_OCEAN = "bpy.ops.waves.add_ocean()"
MAKE_WATER = "bpy.ops.waves.make_water(use_recommended=True)"
# Whether the water has dry hulls, pinned wakes and a material.
RECOMMENDED, PLAIN = [True] * 3, [False] * 3


@pytest.fixture
def facts(report):
    """Looks up what a scenario returned, and fails if it did not get that far."""

    def look_up(scenario):
        result = report["scenarios"][scenario]
        assert "facts" in result, result["failure"]
        return result["facts"]

    return look_up


@pytest.fixture
def states(report):
    """For each state of the scene, the buttons that each "Class.method" drew."""
    results = report["scenarios"].values()
    return {
        name: drawn
        for result in results
        for name, drawn in result.get("facts", {}).get("states", {}).items()
    }


def test_every_scenario_runs_to_its_end(report):
    assert not [each["failure"] for each in report["scenarios"].values() if "failure" in each]


def test_no_panel_or_operator_raises(report):
    assert not report["exceptions"], report["exceptions"][0]


def test_blender_prints_no_complaint(report):
    """A misspelt property or operator is only printed, as is an error in a handler or a timer."""
    complaint = r"Traceback|property not found|unknown operator|rna_ui\w+:|ui(Item|Template)\w*:"
    assert not {line for line in report["log"].splitlines() if re.search(complaint, line)}


def test_every_panel_list_and_menu_is_drawn(report, states):
    drawn = {method for each in states.values() for method, buttons in each.items() if buttons}
    assert report["registered"]["draw"]
    assert not set(report["registered"]["draw"]) - drawn


def test_every_invoke_and_modal_is_run(report):
    """A new operator that has either needs a scenario."""
    assert report["registered"]["event"]
    assert not set(report["registered"]["event"]) - {each["method"] for each in report["calls"]}


@pytest.mark.parametrize("state", ["no object", "a mesh that is not water"])
def test_without_water_the_tab_offers_only_to_make_it(facts, state):
    drawn = facts("draw_without_water")["states"][state]
    drawn = {method: buttons for method, buttons in drawn.items() if buttons}
    assert list(drawn) == ["WAVES_PT_water.draw"] and MAKE_WATER in drawn["WAVES_PT_water.draw"]


@pytest.mark.parametrize(
    ("scenario", "state", "shown", "hidden"),
    [
        ("draw_lists", "calm water", "bpy.ops.waves.bake()", OCEAN_PANELS | LIST_PANELS),
        ("draw_lists", "an entry in every list", "Frames 1 to 3, up to", set()),
        ("draw_lists", "other choices, TRAIN", "Draught", set()),
        ("draw_lists", "deleted objects", "(deleted)", set()),
        ("escape_from_bake", "baking", "bpy.ops.waves.cancel_bake()", LIST_PANELS),
        ("bake", "baked", "Frames 1 to 3, ", LIST_PANELS),
        ("bake", "out of date", "Out of date: ocean changed", LIST_PANELS),
        ("export_mesh", "baked to shape keys", "Shape keys carry no foam", LIST_PANELS),
    ],
)
def test_with_water_every_panel_in_use_is_drawn_in_order(facts, scenario, state, shown, hidden):
    drawn = facts(scenario)["states"][state]
    wanted = [each for each in PANEL_ORDER.split() if each not in hidden]
    assert re.findall(r"WAVES_PT_(\w+)\.draw\b", " ".join(drawn)) == wanted
    assert shown in " ".join(button for buttons in drawn.values() for button in buttons)


def test_the_add_menu_has_an_ocean_and_the_examples(facts):
    drawn = facts("draw_menus")["states"]
    assert "Waves" in drawn["VIEW3D_MT_add"]["VIEW3D_MT_add.draw"]
    examples = drawn["WAVES_MT_examples"]["WAVES_MT_examples.draw"]
    assert 'bpy.ops.waves.add_example(name="wake", use_preview=True)' in examples
    assert drawn["WAVES_MT_add"]["WAVES_MT_add.draw"][-2:] == [ADD_OCEAN, "Example Scenes"]


def test_beside_water_only_a_menu_offers_to_make_water_of_the_active_mesh(facts):
    drawn = facts("draw_lists")["states"]["an entry in every list"]
    assert MAKE_WATER not in [button for buttons in drawn.values() for button in buttons]
    assert MAKE_WATER in facts("draw_menus")["states"]["WAVES_MT_water"]["WAVES_MT_water.draw"]


def test_the_swells_direction_is_beside_the_winds(facts):
    drawn = facts("draw_lists")["states"]["an entry in every list"]["WAVES_PT_ocean.draw"]
    assert len([each for each in drawn if "_direction" in each]) == 2


def test_an_example_opens_through_its_camera_and_under_its_sky(facts):
    assert facts("add_example") == {"sky": True, "view": "CAMERA"}


def test_quality_follows_the_water_as_it_is_scaled(facts):
    assert facts("follow_quality") == {"before": 128, "after": 512}


def test_invoking_add_boat_acts_as_the_button(facts):
    assert facts("add_boat") == {"floats": True, "waterline": pytest.approx(2.75)}


def test_the_make_water_button_passes_use_recommended(facts):
    made = facts("make_water")
    assert made["call"]["given"] == ["use_recommended"]
    assert made["button"] == made["recommended"] == RECOMMENDED


def test_invoking_make_water_acts_as_the_button_unless_told_otherwise(facts):
    made = facts("make_water")
    assert made["invoked"] == RECOMMENDED and made["invoked and declined"] == PLAIN


def test_make_water_does_not_remember_use_recommended(facts):
    made = facts("make_water")
    assert made["plain"] == made["plain again"] == PLAIN


def test_the_bake_button_bakes_what_a_script_does(facts):
    baked = facts("bake")
    assert baked["call"]["result"] == ["FINISHED"]
    button, script = baked["button"], baked["script"]
    assert button["is_baked"] and button["relief"] > 0.1
    assert button["relief"] == pytest.approx(script["relief"], abs=1e-4)
    assert (button["summary"], button["modifiers"]) == (script["summary"], script["modifiers"])


def test_a_refused_bake_ends_and_unlocks_the_panels(facts):
    refused = facts("refused_bake")
    assert refused["call"]["result"] == ["CANCELLED"]
    assert not refused["is_running"] and not refused["after"]["is_baked"]


def test_operators_are_locked_during_a_bake(facts):
    assert facts("escape_from_bake")["was_locked"]


@pytest.mark.parametrize(
    ("scenario", "is_baked"), [("escape_from_bake", True), ("cancel_bake", False)]
)
def test_a_cancelled_bake_leaves_the_water_untouched(facts, scenario, is_baked):
    cancelled = facts(scenario)
    assert cancelled["call"]["result"] == ["CANCELLED"] and not cancelled["is_running"]
    assert cancelled["after"] == cancelled["before"]
    assert cancelled["after"]["is_baked"] == is_baked


def test_a_running_bake_leaves_blender_free_to_save(facts):
    """Blender puts its autosave off for as long as any modal operator runs."""
    assert facts("save_during_bake")["modal operators"] == []


def test_the_buttons_bake_is_one_step_of_undo(facts):
    steps = facts("undo_bake")
    assert steps["baked"]["relief"] > 0.1 and steps["redo"] == steps["baked"]
    assert not steps["undo"]["is_baked"]


def test_the_preview_waits_for_a_render(facts):
    preview = facts("edit_during_render")
    assert preview["during"] == preview["before"]


def test_a_bake_waits_for_a_render_and_then_ends(facts):
    bake = facts("bake_during_render")
    assert bake["during"] == bake["before"] and not bake["can free"]
    assert bake["call"]["result"] == ["FINISHED"]
    assert bake["after"]["points"] != bake["before"]["points"]


def test_a_click_pokes_under_the_mouse_at_the_present_frame(facts):
    pokes = facts("poke")
    np.testing.assert_allclose(pokes["click"], [(-3, -3, 1), (1, -1, 2)], atol=0.1)
    assert pokes["click beside the water"] == pokes["click"]


def test_backspace_takes_back_only_the_tools_own_pokes(facts):
    np.testing.assert_allclose(facts("poke")["backspace twice"], [(-3, -3, 1)], atol=1e-5)


def test_a_drag_pokes_at_even_steps_until_the_button_is_released(facts):
    along = [(x, 0, 2) for x in np.linspace(-1, 1.2, 6)]
    np.testing.assert_allclose(facts("poke")["drag"][1:], along, atol=0.1)


def test_escape_ends_the_poke_tool_and_keeps_the_pokes(facts):
    pokes = facts("poke")
    assert pokes["call"]["result"] == ["FINISHED"] and pokes["click after the end"] == pokes["drag"]


def test_the_presets_menu_turns_the_preview_on_and_a_script_does_not(facts):
    menu = facts("draw_menus")["states"]["WAVES_MT_presets"]["WAVES_MT_presets.draw"]
    assert 'bpy.ops.waves.apply_preset(name="Beaufort 8", use_preview=True)' in menu
    assert facts("apply_preset") == {"plain": False, "invoked": True, "wind_speed": 19}


def test_a_preset_is_saved_once_its_dialog_is_accepted(facts):
    presets = facts("share_presets")
    assert (presets["asked to save"], presets["saved"]) == ([], ["Calm Bay"])


def test_a_preset_is_exported_and_imported_through_the_file_browser(facts):
    presets = facts("share_presets")
    assert presets["suggested"] == "My Sea.json" and presets["imported"] == ["Calm Bay", "My Sea"]


def test_a_preset_is_deleted_only_when_that_is_confirmed(facts):
    presets = facts("share_presets")
    assert presets["delete, ESC"] == presets["imported"] and presets["delete, RET"] == ["My Sea"]


def test_a_farm_job_is_written_once_its_dialog_is_accepted(facts):
    job = facts("export_farm_job")
    assert not job["before"] and "shot.waves" in job["files"]


def test_an_export_is_named_after_the_water(facts):
    exported = facts("export_mesh")
    assert (exported["suggested"], exported["magic"]) == ("Open_Sea.glb", "glTF")


def test_the_pack_button_suggests_a_name_and_writes_one_file(facts):
    packed = facts("pack_project")
    assert packed["suggested"].endswith("_farm.blend") and packed["is_written"]


def test_a_finding_shows_as_the_scene_is_edited_and_goes_with_its_cure(facts):
    cured = facts("cure_finding")
    found, after = (" ".join(each["WAVES_PT_water.draw"]) for each in cured["states"].values())
    assert 'move_to_waterline(object_name="Launch")' in found
    assert "move_to_waterline" not in after and cured["keel"] < 0


def test_a_picture_from_the_file_browser_is_refracted(facts):
    assert {"tiles_refracted_0003.png", "tiles_st_0003.exr"} <= set(
        facts("refract_picture")["files"]
    )


def test_foam_shows_in_solid_view_with_no_set_up(facts):
    seen = facts("foam_in_solid_view")
    none, much = seen["white"]
    assert none < 0.0005 and much > 0.005 and seen["colouring"] == "MATERIAL"
