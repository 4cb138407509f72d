"""Nodes that choose a cache's files by the time, and blend between them."""

from typing import Any

from ...bake.shot import Frames
from .builder import NodeBuilder

FILES = "Before", "Nearest", "After"


def build_clock_group(frames: Frames, loops: bool) -> Any:
    """Build a group that gives the numbers of the nearest frame's file and of its neighbours.

    It also gives the offset from that frame (−0.5 to 0.5), and the frame rate. Outside the bake,
    time loops, or else stands still with a rate of 0.
    """
    files = dict.fromkeys(FILES, "Int")
    tree = NodeBuilder("Waves Clock", {}, files | {"Subframe": "Float", "Frame Rate": "Float"})
    count = len(frames.stored)
    frame = tree.node("GeometryNodeInputSceneTime")[1]
    if frames.stretch != 1:  # Scene Time counts the animation's frames, not the scene's
        frame = tree.math("DIVIDE", frame, frames.stretch, label="Scene Frame")
    number = tree.math("SUBTRACT", frame, frames.stored.start - 1, label="File Number")
    if loops:
        number = tree.math("WRAP", number, count - 0.5, 1.5, label="Loop")
    clamped = tree.node("ShaderNodeClamp", (number, 1, count), "Hold at the Ends")[0]
    nearest = tree.math("ROUND", clamped)
    before = tree.math("MAXIMUM", tree.math("SUBTRACT", nearest, 1), 1)
    after = tree.math("MINIMUM", tree.math("ADD", nearest, 1), count)
    is_playing = tree.math("COMPARE", number, clamped, 0, label="Is Playing")
    rate = tree.math("MULTIPLY", is_playing, frames.rate * frames.stretch, label="Frame Rate")
    return tree.finish(before, nearest, after, tree.math("SUBTRACT", clamped, nearest), rate)


def build_blend_group(kind: str) -> Any:
    """Build a group that interpolates a "Float" or a "Vector" between the values in the FILES.

    For a vector it also gives the rate of change, which on a whole frame favours neither side. A
    Switch on a single value spares all the work of the side that is not taken.
    """
    inputs, outputs = dict.fromkeys(FILES, kind) | {"Subframe": "Float"}, {"Value": kind}
    if has_rate := kind == "Vector":
        inputs["Frame Rate"], outputs["Velocity"] = "Float", kind
    tree, kind = NodeBuilder(f"Waves Blend {kind}", inputs, outputs), kind.upper()
    before, nearest, after, subframe, rate, *_ = tree.inputs
    is_between = tree.math("ABSOLUTE", subframe, label="Between Frames")
    is_late = tree.math("GREATER_THAN", subframe, 0, label="Past the Frame")
    mixed = tree.mix(kind, is_between, nearest, tree.switch(kind, is_late, before, after))
    value = tree.switch(kind, is_between, nearest, mixed)
    if not has_rate:
        return tree.finish(value)
    step_in = tree.vector_math("SUBTRACT", nearest, before, label="Step In")
    step_out = tree.vector_math("SUBTRACT", after, nearest, label="Step Out")
    step = tree.mix(kind, tree.math("ADD", subframe, 0.5), step_in, step_out)
    across = tree.vector_math("SUBTRACT", after, before, label="Step Across")
    on_frame = tree.vector_math("SCALE", across, tree.math("MULTIPLY", rate, 0.5))
    velocity = tree.switch(kind, is_between, on_frame, tree.vector_math("SCALE", step, rate))
    return tree.finish(value, velocity)
