"""Pieces of layout that several panels draw."""

import textwrap
from typing import Any

from ...scene.bake_controls import PATHS, WAKE_FOAM, WAKE_HEIGHT

_LETTER_WIDTH = 6.6  # pixels, at an interface scale of 1
_MARGIN = 50  # pixels of the sidebar's width that its tabs and its padding take
_ICON = 20  # pixels


def draw_aligned(layout: Any, group: Any, *names: str) -> Any:
    """Draw the properties `names` of `group` as one joined column, and return that."""
    column = layout.column(align=True)
    for name in names:
        column.prop(group, name)
    return column


def draw_controls(layout: Any, water: Any, labels: dict[str, str]) -> None:
    """Draw those controls that act after baking which the water has. `labels` is by name."""
    column = layout.column(align=True)
    for name in (each for each in labels if each in water):
        column.prop(water, PATHS[name], text=labels[name])


def draw_wake_controls(layout: Any, water: Any) -> None:
    """Draw the controls on all wakes and splashes, once a bake has added them."""
    if WAKE_HEIGHT in water:
        layout.label(text="All Wakes, After Baking")
        draw_controls(layout, water, {WAKE_HEIGHT: "Height", WAKE_FOAM: "Foam"})


def draw_readout(layout: Any, label: str, value: str) -> None:
    """Draw a read-only value, lined up with the properties round it."""
    split = layout.split(factor=0.4)
    left = split.row()
    left.alignment = "RIGHT"
    left.label(text=label)
    split.label(text=value, translate=False)


def draw_paragraph(
    layout: Any,
    context: Any,
    text: str,
    icon: str = "NONE",
    alert: bool = False,
    line_height: float = 1.0,
    share: float = 1.0,
) -> None:
    """Draw `text` wrapped to a `share` of the sidebar's width, as Blender's labels do not wrap."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) - _MARGIN
    width, indent = (width * share, icon) if icon == "NONE" else (width * share - _ICON, "BLANK1")
    column = layout.column(align=True)
    column.alert, column.scale_y = alert, line_height
    for index, line in enumerate(textwrap.wrap(text, max(12, int(width / _LETTER_WIDTH)))):
        column.label(text=line, icon=indent if index else icon, translate=False)
