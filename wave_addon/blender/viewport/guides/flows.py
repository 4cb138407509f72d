"""The wind, the swell and the current of a water, as arrows that can be turned."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....solvers.core.arrays import Complexes
from ...gather.shore import shore_settings
from ...scene.waters import WaterObject
from .drawing import Colour


@dataclass(frozen=True, eq=False)
class Style:
    """How one kind of arrow looks. Its shape tells it from the others, as well as its colour."""

    name: str
    colour: Colour
    shaft: tuple[Complexes, ...]  # polylines, for an arrow from 0 to 1 along the real axis


_ALONG = np.linspace(0, 0.68, 25)
WIND = Style("Wind", (1.0, 1.0, 1.0), (np.array([0, 0.68 + 0j]),))
SWELL = Style("Swell", (1.0, 0.72, 0.2), (_ALONG + 0.09j * np.sin(_ALONG * 4 * np.pi / 0.68),))
CURRENT = Style(
    "Current", (0.3, 1.0, 0.6), tuple(x + np.array([0.16j, 0.16, -0.16j]) for x in (0, 0.22, 0.44))
)
STYLES = (WIND, SWELL, CURRENT)


@dataclass(frozen=True)
class Flow:
    """Something that moves over the water, and the property that holds its direction."""

    style: Style
    strength: str  # such as "10 m/s"
    settings: Any
    name: str  # rad, counter-clockwise from world +X

    def direction(self) -> float:
        return float(getattr(self.settings, self.name))

    def turn_to(self, direction: float) -> None:
        setattr(self.settings, self.name, direction)

    def auto_key(self, context: Any) -> None:
        """Key the direction if Auto Keying is on, as Blender's own gizmos do."""
        tools, edit = context.tool_settings, context.preferences.edit
        is_keyable = self.settings.bl_rna.properties[self.name].is_animatable
        if not (tools.use_keyframe_insert_auto and is_keyable):
            return
        options = {"INSERTKEY_AVAILABLE"} if edit.use_keyframe_insert_available else set()
        options |= {"INSERTKEY_REPLACE"} if tools.auto_keying_mode == "REPLACE_KEYS" else set()
        with suppress(RuntimeError):  # there is no curve or key, and those options allow no new one
            self.settings.keyframe_insert(self.name, options=options)


def flows_in_use(water: WaterObject) -> list[Flow]:
    """Those of a water's wind, swell and current that a bake would have."""
    settings, ocean, flows = water.waves, water.waves.ocean, []
    if ocean.enabled and (ocean.height if ocean.use_height else ocean.wind_speed) > 0:
        flows.append(Flow(WIND, f"{ocean.wind_speed:.3g} m/s", ocean, "wind_direction"))
    swell = ocean if ocean.enabled else settings.shore
    if (ocean if ocean.enabled else shore_settings(water)).swell_height > 0:
        flows.append(Flow(SWELL, f"{swell.swell_height:.3g} m", swell, "swell_direction"))
    if settings.current_speed > 0:
        speed = f"{settings.current_speed:.3g} m/s"
        flows.append(Flow(CURRENT, speed, settings, "current_direction"))
    return flows
