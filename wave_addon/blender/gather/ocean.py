"""Read the ocean from the scene: its keyed settings, and its controls for after the bake."""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ...bake.hashing import hashed_values
from ...bake.shot import Frames
from ...bake.slices import take_batch
from ...solvers.core.settings import declared_settings
from ...solvers.ocean.settings import KEYABLE, Ocean, OceanSettings
from ..scene import bake_controls
from ..scene.dependencies import driver_curves, keyed_curves
from ..scene.settings_bridge import read_settings
from ..scene.timeline import evaluate_frame, without_bakes
from ..scene.waters import WaterObject
from .fingerprint import describe_curve, describe_driver

Value = TypeVar("Value")

_PATH = "waves.ocean."


def _is_setting(curve: Any) -> bool:
    """Whether an F-curve animates one of the ocean's settings."""
    return bool(curve.data_path.startswith(_PATH))


def animated_settings(water: WaterObject) -> set[str]:
    """The names of the ocean's settings that have keyframes or drivers."""
    curves = filter(_is_setting, keyed_curves(water) + driver_curves(water))
    return {curve.data_path.removeprefix(_PATH) for curve in curves}


def ocean_settings(water: WaterObject) -> OceanSettings:
    """The settings on the present frame, with no whitecaps for shape keys, which have no foam."""
    settings = read_settings(OceanSettings, water.waves.ocean)
    return settings if water.waves.output != "SHAPE_KEYS" else replace(settings, whitecaps=0.0)


def steady_ocean(water: WaterObject, frames: Frames) -> Ocean:
    """The sea as if the present frame's settings held throughout."""
    return Ocean(ocean_settings(water), frames.start / frames.rate, frames.count / frames.rate)


def draft_ocean(water: WaterObject, frames: Frames) -> Ocean:
    """The sea by its keyframes alone, on a dozen frames, which is enough for an estimate."""
    ocean = steady_ocean(water, frames)
    curves = {c.data_path.removeprefix(_PATH): c for c in keyed_curves(water) if _is_setting(c)}
    keyed = tuple(
        (
            frame / frames.rate,
            replace(ocean.settings, **_keyed_values(curves, frame * frames.stretch)),
        )
        for frame in frames.every(frames.count // 12 + 1)
    )
    return replace(ocean, keyed=keyed) if curves else ocean


def _keyed_values(curves: dict[str, Any], frame: float) -> dict[str, Any]:
    """The keyed settings on a frame, held to their minima, which a curve may overshoot."""
    values = {}
    for name in curves.keys() & KEYABLE:
        lowest = declared_settings(OceanSettings)[name][1].minimum
        values[name] = max(curves[name].evaluate(frame), -math.inf if lowest is None else lowest)
    return values


def gather_ocean(
    water: WaterObject, scene: Any, frames: Frames
) -> Generator[float, None, Ocean | None]:
    """The ocean with its settings on each frame, or None. Yields the fraction done."""
    if not water.waves.ocean.enabled:
        return None
    ocean = steady_ocean(water, frames)
    if not animated_settings(water):
        return ocean
    states = yield from sample_frames(water, scene, frames.stored, ocean_settings)
    keyed = zip((frame / frames.rate for frame in frames.stored), states, strict=True)
    return replace(ocean, settings=states[1], keyed=tuple(keyed))


def sample_frames(
    water: WaterObject, scene: Any, frames: Sequence[int], read: Callable[[Any], Value]
) -> Generator[float, None, list[Value]]:
    """The result of `read` on the evaluated water, on each frame. Yields the fraction done."""
    values: list[Value] = []
    pending = list(reversed(frames))
    while pending:
        with without_bakes(scene, [water]):
            for frame in take_batch(pending):
                values.append(read(water.evaluated_get(evaluate_frame(scene, frame))))
        yield len(values) / len(frames)
    return values


def describe_ocean(water: WaterObject) -> object:
    """What the baked ocean depends on, for the fingerprint."""
    ocean = water.waves.ocean
    if not ocean.enabled:
        return None
    steady = declared_settings(OceanSettings).keys() - animated_settings(water)
    values = hashed_values(OceanSettings, {name: getattr(ocean, name) for name in steady})
    curves = [curve for curve in keyed_curves(water) + driver_curves(water) if _is_setting(curve)]
    if water.waves.output == "SHAPE_KEYS":  # which have the controls baked in
        curves += bake_controls.control_curves(water)
        values += describe_steady_controls(water)
    drivers = (each.driver and describe_driver(each.driver) for each in curves)
    return values, list(zip(map(describe_curve, curves), drivers, strict=True))


def describe_steady_controls(water: WaterObject) -> list[object]:
    """The values of the ocean's controls that are not animated, and then the Calm group."""
    animated = {curve.data_path for curve in bake_controls.control_curves(water)}
    steady = (n for n in bake_controls.OCEAN_SHAPE if bake_controls.PATHS[n] not in animated)
    return [*(water.get(name, 1.0) for name in steady), water.waves.ocean.calm_group]
