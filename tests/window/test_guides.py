"""The viewport's arrows and boat lines, in a real window and with the real mouse.

Blender plays inside/drags.py. It moves the pointer, so give it a virtual screen of its own.
"""

import pytest


def test_guides_show_and_arrows_can_be_dragged(seen):
    """One test, so that Blender starts once however tests are shared among processes."""
    assert min(seen["shown"].values()) > 50
    assert max(seen["hidden"].values()) < 10
    assert seen["close"]["current"] < 10 < 50 < min(seen["close"]["wind"], seen["close"]["swell"])

    assert seen["dragged"] == pytest.approx([200, -45, 100], abs=2)
    assert seen["undone"] == pytest.approx([*seen["dragged"][:2], 0])

    assert seen["cancelled"] == seen["undone"]
    assert seen["snapped"][2] == pytest.approx(45)

    assert seen["auto keying False"] == pytest.approx([250, 200], abs=3)
    assert seen["auto keying True"] == pytest.approx([250, 250], abs=3)
