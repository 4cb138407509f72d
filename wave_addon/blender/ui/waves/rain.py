"""The Rain panel."""

from typing import Any

from ...scene.waters import WaterObject
from ..common.base import CheckboxPanel


class WAVES_PT_rain(CheckboxPanel):
    bl_label = "Rain"
    bl_options = {"DEFAULT_CLOSED"}
    settings_name = "rain"

    def draw_settings(self, layout: Any, water: WaterObject) -> None:
        layout.active = water.waves.rain.enabled
        column = layout.column()
        column.prop(water.waves.rain, "rate", text="Drops/m²/s")
        for name in ("drop_size", "strength", "half_life", "seed", "loop"):
            column.prop(water.waves.rain, name)


CLASSES = (WAVES_PT_rain,)
