"""The live preview and a running bake, in a real window. See inside/directing.py."""

import numpy as np


def test_the_wake_follows_a_path_in_the_middle_of_a_drag(directing):
    drag = directing["drag"]
    assert abs(drag["before"][1]) < 1 and "TRANSFORM_OT_translate" in drag["dragging"]
    assert (drag["frame"], drag["actor"]) == (50, 5), "an unkeyed change is kept"
    assert not directing["exceptions"] and "Traceback" not in directing["log"]


def test_play_shows_the_wake_travel_before_any_bake(directing):
    along = np.array(directing["play"])[:, 0]
    assert along[-1] > along[0] + 1


def test_a_bake_gives_its_time_left_and_is_autosaved_without_its_view(directing):
    bake = directing["bake"]
    assert bake["text"].endswith(("s left", "min left")) and bake["was running"]
    assert "Plane" in bake["autosaved"] and "Preview" not in " ".join(bake["autosaved"])
    assert bake["modifiers after"] == []
