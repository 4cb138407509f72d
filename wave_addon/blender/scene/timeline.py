"""Step through the animation as a render would show it, and leave the scene as it was.

Under Time Stretching there are two counts of frames. The playhead, ranges and the cache count the
scene's. Keyframes, drivers and the Scene Time node count the animation's.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import bpy

from .dependencies import changing_curves, property_curves
from .ownership import at_rest, our_constraints, our_modifiers, override, rest_modifiers
from .parts import Parts, hierarchy, instanced_contents
from .waters import is_water

_ROUNDING = 3e-7  # the relative error of a stretched frame, which Blender works out in float32
# Modifiers that are left as the viewport has them, as switching one on would start a simulation.
SIMULATIONS = ("CLOTH", "DYNAMIC_PAINT", "FLUID", "PARTICLE_SYSTEM", "SOFT_BODY")
_ENOUGH_LEVELS = 2  # of subdivision, beyond which a shape hardly changes

# Gives a scene to step in place of the artist's, from that and the objects that are to be read.
Understudy = Callable[[Any, Sequence[Any]], AbstractContextManager[Any]]

_understudy: ContextVar[Understudy | None] = ContextVar("understudy", default=None)
_stepped: ContextVar[Any] = ContextVar("stepped", default=None)  # the scene that one has given


@contextmanager
def _holding(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def redirected(understudy: Understudy) -> AbstractContextManager[None]:
    """Within the block, `without_bakes` and `evaluate_frame` leave the artist's timeline alone."""
    return _holding(_understudy, understudy)


def time_stretch(scene: Any) -> float:
    """The frames of the animation that pass in one of the scene's: below 1 in slow motion."""
    return float(scene.render.frame_map_old / scene.render.frame_map_new)


def evaluate_frame(scene: Any, frame: float) -> Any:
    """Evaluate the scene's `frame`. Returns the depsgraph."""
    stepped = _stepped.get()
    (stepped or scene).frame_set(math.floor(frame), subframe=frame % 1)
    return stepped.view_layers[0].depsgraph if stepped else bpy.context.evaluated_depsgraph_get()


def evaluate_animation(scene: Any, frame: float) -> Any:
    """Evaluate the animation's `frame`, on which its keyframes lie. Returns the depsgraph."""
    if (stretch := time_stretch(scene)) != 1:  # never early, or a constant key would be missed
        frame = (frame + _ROUNDING * (abs(frame) + 1)) / stretch
    return evaluate_frame(scene, frame)


@contextmanager
def without_bakes(scene: Any, objects: Sequence[Any]) -> Iterator[None]:
    """Switch every bake off and show the `objects`, then go back to the present frame.

    Bakes are slow to evaluate, and could feed back into the motion that is being read.
    """
    if understudy := _understudy.get():
        with understudy(scene, objects) as stepped, _holding(_stepped, stepped):
            yield
        return
    frame, subframe = scene.frame_current, scene.frame_subframe
    with bakes_off(list(scene.objects)), force_visible(scene, objects):
        try:
            yield
        finally:
            scene.frame_set(frame, subframe=subframe)


@contextmanager
def bakes_off(objects: Iterable[Any]) -> Iterator[None]:
    """Switch off whatever a bake or a preview has put on the objects."""
    with ExitStack() as stack:
        for obj in objects:
            if is_water(obj):
                stack.enter_context(at_rest(obj))
            elif not obj.library:  # such as spray, or terrain whose sea bed a bake has lowered
                for modifier in our_modifiers(obj):
                    stack.enter_context(override(modifier, "show_viewport", False))
            for constraint in our_constraints(obj):
                stack.enter_context(override(constraint, "enabled", False))
        yield


@contextmanager
def force_visible(scene: Any, objects: Sequence[Any]) -> Iterator[None]:
    """Have the `objects` and their parts evaluated as in a render, whatever the viewport hides."""
    present = {each.original for each in bpy.context.evaluated_depsgraph_get().objects}
    wanted: dict[Any, bool] = {}  # each object, and whether its viewport keys are to be kept
    for body in objects:
        parts = Parts([body] if is_water(body) else hierarchy(body), scene)
        counted = parts.possible
        keeps_keys = parts.is_stand_in and not is_water(body)
        if parts.is_stand_in and body in present:  # its own disabled parts are not meant
            keyed = (each for each in counted if changing_curves(each, "hide_viewport"))
            counted = [*present.intersection(counted), *keyed] or counted
        wanted |= dict.fromkeys([body, *counted], keeps_keys)
    with ExitStack() as stack:
        if absent := [each for each in wanted if each not in present or each.hide_viewport]:
            stage = bpy.data.collections.new("Waves")
            stack.callback(bpy.data.collections.remove, stage)
            stage.hide_render = True
            scene.collection.children.link(stage)
            for part in absent:
                stage.objects.link(part)
            layer: Any = bpy.context.view_layer
            layer.update()
            for part in (each for each in absent if each.hide_get()):
                part.hide_set(False)
                stack.callback(part.hide_set, True)
        stack.enter_context(shown_as_rendered(wanted))
        yield


@contextmanager
def shown_as_rendered(parts: Mapping[Any, bool], with_levels: bool = True) -> Iterator[None]:
    """Set the parts' viewport switches as a render's. Each maps to whether it keeps its keys.

    Without `with_levels` their subdivision stays as it is, and so need not be made again.
    """
    with ExitStack() as stack:
        for part, keeps_keys in parts.items():
            contents = [each for each, shows in instanced_contents(part).items() if shows]
            for each in (part, *contents):
                for struct, name, value in list(_render_settings(each, keeps_keys)):
                    if with_levels or name != "levels":
                        stack.enter_context(override(struct, name, value))
        yield


def _render_settings(block: Any, keeps_keys: bool) -> Iterator[tuple[Any, str, object]]:
    """Yield what to set, as (owner, property, value), for the viewport to match the render."""
    if not (keeps_keys and changing_curves(block, "hide_viewport")):
        yield from ((curve, "mute", True) for curve in property_curves(block, "hide_viewport"))
        yield block, "hide_viewport", False
    if not isinstance(block, bpy.types.Object) or is_water(block):
        return
    yield block, "show_instancer_for_viewport", block.show_instancer_for_render
    for modifier in rest_modifiers(block):
        switches = (modifier.path_from_id(name) for name in ("show_viewport", "show_render"))
        if modifier.type in SIMULATIONS or any(changing_curves(block, each) for each in switches):
            continue
        yield modifier, "show_viewport", modifier.show_render
        if modifier.type in ("MULTIRES", "SUBSURF"):
            levels = min(max(modifier.levels, _ENOUGH_LEVELS), modifier.render_levels)
            yield modifier, "levels", levels
