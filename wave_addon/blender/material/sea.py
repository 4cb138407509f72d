"""The Sea group, through which materials read one water's bake. Each bake rebuilds it.

One group serves a water from bake to bake, so a material that uses it never has to be changed.
"""

from typing import Any

from ...solvers.shore.solver import CARRY
from ..nodes.builder import new_group
from ..nodes.depth_fade import BELOW
from ..nodes.expressions import Exprs, ShaderBuilder
from ..output.controls import control_attribute
from ..output.lod import CELL
from ..scene.bake_controls import foam_control
from . import sockets as s
from . import textures
from .lookups import BakedInputs, BakeReader, image_uv
from .slopes import fine_wave_slopes
from .water import SEA_OUTPUTS

MARK = "waves_sea"  # a custom property, which marks such a group
_NOTICE = "Each bake fills this group anew. Make your changes outside it"


def make_group(name: str) -> Any:
    """Make a Sea group that has its sockets, and no nodes yet."""
    group = new_group(name, "ShaderNodeTree", [s.DETAIL_DISTANCE], SEA_OUTPUTS, outputs_first=True)
    group[MARK] = True
    return group


def rebuild_group(group: Any, baked: BakedInputs) -> None:
    """Replace a Sea group's nodes with ones that read `baked`."""
    tree = ShaderBuilder(group)
    reader = BakeReader(tree, baked)
    outputs = reader.subgroup("Depth", _depth, {}) | reader.subgroup("Flow", _flow, {})
    outputs |= fine_wave_slopes(reader, tree.inputs(), outputs["Depth"])
    outputs |= reader.subgroup("Foam", _foam, {"Depth": outputs["Depth"]})
    # A block's walls and floor lie under the same pixels as its top. A sheet has no such attribute.
    is_on_top = tree.math("LESS_THAN", tree.attribute(BELOW), 1e-6).with_label("Is on Top")
    for name in ("Foam", "Wind", "Slope"):
        outputs[name] *= is_on_top
    damping = outputs["Foam"].map_range(0, 0.6, 1, 0.45).with_label("Foam Smooths the Water")
    outputs["Slope"] *= damping
    tree.finish(outputs)
    frame = group.nodes.new("NodeFrame")
    frame.label, frame.location, frame.width, frame.height = _NOTICE, (-500, 0), 700, 50


def _foam(reader: BakeReader, inputs: Exprs) -> Exprs:
    """The amount of foam: from the images, which are sharp on any mesh, or else from the mesh."""
    tree, total = reader.tree, None
    for layer in (each for each in reader.baked.images if each.foams):
        foam = reader.foam(layer)
        if layer.repeats and reader.baked.shading.bed:  # a tile knows nothing of the shallows
            height = reader.baked.shading.significant_height
            foam *= inputs["Depth"].smoothstep(1.5 * height, 3 * height)
        if layer.is_ocean:
            foam *= tree.math("MINIMUM", reader.gain, 1)
        if control := foam_control(layer):
            foam *= tree.attribute(control_attribute(control))
        total = foam if total is None else total + foam
    if total is None:
        return {"Foam": tree.attribute("foam")}
    is_baked = tree.math("GREATER_THAN", tree.attribute(CELL), 0)  # the preview has no spacing
    return {"Foam": is_baked.mix(tree.attribute("foam"), total.map_range(0, 1))}


def _flow(reader: BakeReader, _: Exprs) -> Exprs:
    """The Position, Wind and Distance outputs.

    Position is where the water at a point has come from, since the mesh moves with neither the
    current nor the surf.
    """
    tree, shading = reader.tree, reader.baked.shading
    position = reader.rest
    for layer in (each for each in reader.baked.images if each.role == CARRY):
        flow = reader.read(layer, interpolation="Cubic", extension="CLIP")[0]
        position = flow.separate_xyz()[2].mix(position, reader.position - flow)
    position *= (1, 1, 0)
    if any(shading.drift):
        position -= reader.time * (*shading.drift, 0)
    wind = tree.combine_xyz(*shading.wind) * tree.math("MINIMUM", reader.gain, 1)
    return {"Position": position, "Wind": wind, "Distance": reader.distance}


def _depth(reader: BakeReader, _: Exprs) -> Exprs:
    """The Crest and Depth outputs, and Ground if there is terrain."""
    tree, shading = reader.tree, reader.baked.shading
    level = reader.position.separate_xyz()[2] - shading.tide
    crest = level.smoothstep(0, max(0.6 * shading.significant_height, 0.4))
    if (bed := shading.bed) is None:
        return {"Crest": crest, "Depth": level + shading.depth}
    uv = image_uv(reader.position, bed.grid)
    colour = tree.image_texture(textures.make_depth_image(bed), uv, extension="EXTEND")[0]
    height, ground = colour.separate_xyz()[:2]
    # Beyond the water's bounds, the terrain is not known.
    x, y = tree.math("ABSOLUTE", uv - 0.5).separate_xyz()[:2]
    ground *= x.maximum(y).smoothstep(0.5, 0.53, 1, 0)
    return {"Crest": crest, "Depth": level - height, "Ground": ground}
