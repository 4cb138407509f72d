"""Presets through the operators."""

import bpy
import pytest
from blender_scenes import baked, make_water

from wave_addon.blender.scene.settings_bridge import read_settings
from wave_addon.blender.ui.waves.presets import last_preset
from wave_addon.solvers.ocean.settings import OceanSettings


@pytest.fixture
def own(tmp_path, monkeypatch):
    """The folder of the artist's presets."""
    (tmp_path / "scripts").mkdir()
    monkeypatch.setenv("BLENDER_USER_SCRIPTS", str(tmp_path / "scripts"))
    return tmp_path / "scripts" / "presets" / "wave_addon"


@pytest.fixture
def ocean(own):
    return make_water().waves.ocean


def test_a_sea_turns_the_ocean_on_and_choppiness_leaves_the_wind(ocean):
    ocean.wind_direction, ocean.seed, ocean.swell_height = 1, 7, 3
    bpy.ops.waves.apply_preset(name="Beaufort 8")
    assert (ocean.enabled, ocean.wind_speed, ocean.swell_height) == (True, 19, 0)
    assert (ocean.wind_direction, ocean.seed) == (1, 7)
    assert last_preset(ocean) == ("Beaufort 8", False)
    bpy.ops.waves.apply_preset(name="round crests")
    assert (ocean.choppiness, ocean.wind_speed) == (0, 19)
    assert last_preset(ocean) == ("Beaufort 8", True)


def test_a_script_can_ask_for_the_preview_that_the_menu_gives(ocean):
    bpy.ops.waves.apply_preset(name="round crests", use_preview=True)
    assert not ocean.preview, "the ocean is off"
    bpy.ops.waves.apply_preset(name="Beaufort 3")
    assert not ocean.preview
    bpy.ops.waves.apply_preset(name="Beaufort 3", use_preview=True)
    assert ocean.preview


def test_a_preset_from_the_menu_shows_over_a_bake_and_keeps_it(ocean):
    bpy.ops.waves.apply_preset(name="Beaufort 1")
    baked(ocean.id_data)
    bpy.ops.waves.apply_preset(name="Beaufort 2", use_preview=True)
    assert ocean.preview and ocean.id_data.waves.is_baked


def test_own_presets_are_saved_shared_and_deleted(ocean, own, tmp_path):
    bpy.ops.waves.apply_preset(name="Atlantic Storm")
    ocean.spectrum, ocean.alignment = "PHILLIPS", 1.7
    mine = read_settings(OceanSettings, ocean)
    bpy.ops.waves.save_preset(name="Shot 12/b")
    bpy.ops.waves.export_preset(filepath=str(tmp_path / "For Lighting.json"))
    bpy.ops.waves.import_preset(filepath=str(tmp_path / "For Lighting.json"))
    assert len(list(own.iterdir())) == 2
    for name in ("Shot 12/b", "For Lighting"):
        bpy.ops.waves.apply_preset(name="Beaufort 1")
        bpy.ops.waves.apply_preset(name=name)
        assert read_settings(OceanSettings, ocean) == mine
        bpy.ops.waves.delete_preset(name=name)
        with pytest.raises(RuntimeError, match=r"There is no preset .* Beaufort 0"):
            bpy.ops.waves.apply_preset(name=name)


def test_a_faulty_preset_applies_nothing(ocean, own):
    own.mkdir(parents=True)
    (own / "Gale.json").write_text('{"ocean": {"wind_speed": 20, "choppiness": "high"}}')
    with pytest.raises(RuntimeError, match=r'Gale\.json": "choppiness" is "high"'):
        bpy.ops.waves.apply_preset(name="Gale")
    assert (ocean.enabled, ocean.wind_speed) == (False, 7)
    with pytest.raises(RuntimeError, match="cannot read it"):
        bpy.ops.waves.import_preset(filepath=str(own / "absent.json"))
