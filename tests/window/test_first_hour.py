"""From the installed ZIP and a downloaded boat to that boat riding a sea, by real clicks.

These need WAVES_WINDOW_BLENDER, WAVES_REFERENCE_DATA and xdotool. They take over the mouse and the
keyboard, so give that Blender a virtual screen of 1600 by 1000 pixels.
"""

import numpy as np
import pytest


def test_it_takes_at_most_ten_actions_with_the_bake(walk):
    assert len(walk["actions"]) <= 10, walk["actions"]
    assert "Traceback" not in walk["log"]


def test_one_clicked_part_gives_the_whole_boat_and_no_warning(walk):
    assert len(walk["clicked"]) == 1 and walk["clicked"][0] in walk["parts"]
    assert len(walk["parts"]) == 84
    assert walk["findings"] == [] and not walk["is_out_of_date"]


@pytest.mark.parametrize("stage", ["previewed", "baked"])
def test_the_boat_rides_a_sea_and_its_wake_plays(walk, stage):
    frames = walk[stage]
    assert all(each["sea"] > 0.1 for each in frames)
    assert np.mean([each["foam astern"] - each["foam ahead"] for each in frames]) > 0.25
    assert np.ptp([each["along"] for each in frames]) > 0
    assert np.ptp([each["tilt"] for each in frames]) > 0


def test_the_main_controls_fit_on_one_screen(walk):
    wanted = {"quality", "waves.free_bake", "wind_speed", "choppiness", "floats", "waterline"}
    assert wanted <= set(walk["on one screen"])
