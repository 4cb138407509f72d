"""Ripples: the small waves of pokes and of objects that stir the water."""

from collections.abc import Iterator

import numpy as np

from ...solvers.core.grids import Grid
from ...solvers.core.layers import Solver
from ...solvers.core.water import Water
from ...solvers.ripples.grid import MIN_DENT_CELLS, count_steps
from ...solvers.ripples.settings import RippleSettings, Stirrer
from ...solvers.ripples.simulation import uses_particles
from ...solvers.ripples.solver import make_ripple_solver, ripple_layers
from ...solvers.ripples.stirring import StirrerBodies
from ..errors import UserError
from ..shot import Shot
from .kind import Drafts, Estimate, Kind, MeshInfo, lasting_faults
from .patches import distance_outside

MAX_WORK = 3e10  # cells times steps, in a second of ripples or before the first frame; a minute
TOO_FINE_FOR_SHAPE_KEYS = (
    "Shape keys cannot hold ripples that are finer than the mesh. Choose another Output"
)
NEVER_TOUCHES = '"{}" never touches the water, and stirs nothing. Animate it through the surface'
BESIDE_WATER = '"{}" never comes onto the water, and stirs nothing. Move one to the other'
_STEP_OVERHEAD = 10_000  # cells that take as long as calling a step does


def check_step_count(
    grid: Grid, water: Water, settings: RippleSettings, remedy: str, lead: float = 1.0
) -> None:
    """Raise UserError if stepping ripples on this grid would take very long.

    `lead` is the time (s) that is run before the first frame. `remedy` names what to lower.
    """
    steps = count_steps(1.0, grid.cell, water.depth, settings)
    if max(lead, 1) * steps * (grid.nx * grid.ny + _STEP_OVERHEAD) > MAX_WORK:
        raise UserError(
            f"Ripples on cells of {grid.cell:.2g} m would take {steps:,} steps for each second. "
            f"Lower {remedy}"
        )


def _make_solver(shot: Shot, _needed: object) -> Solver | None:
    ripples, start = shot.ripples, shot.frames.first_time
    if ripples is None or shot.floaters:  # which step the ripples along with themselves
        return None
    if not uses_particles(ripples.settings):
        grid = ripple_layers(shot.water.grid, ripples.settings.detail)[-1].grid
        remedy = "the ripples' Half-Life or Speed, or start the bake earlier"
        lead = start - ripples.first_time(start)
        check_step_count(grid, shot.water, ripples.settings, remedy, lead)
    return make_ripple_solver(shot.water, ripples, shot.terrains, start, shot.frames.rate)


def _estimate(drafts: Drafts, _needed: object) -> Estimate:
    if (settings := drafts.find(RippleSettings)) is None:
        return Estimate()
    layers = ripple_layers(drafts.water.grid, settings.detail)
    if not uses_particles(settings):
        remedy = "the ripples' Speed or Detail, or the Resolution"
        check_step_count(layers[-1].grid, drafts.water, settings, remedy)
    return Estimate(layers)


def _warnings(shot: Shot, _solver: object, mesh: MeshInfo) -> Iterator[str]:
    if shot.ripples is None:
        return
    pokes, detail = shot.ripples.pokes, shot.ripples.settings.detail
    if mesh.output == "SHAPE_KEYS" and detail > 1:
        yield TOO_FINE_FOR_SHAPE_KEYS
    cell = shot.water.grid.cell / detail
    if len(pokes) and pokes.radius.max() < MIN_DENT_CELLS * cell / 2:
        yield (
            f"Cells of {cell:.2g} m are too coarse for the pokes, which come out wider and "
            "lower. Raise the Resolution, or Detail under Advanced > Ripple Model"
        )
    if len(pokes) and pokes.time.min() > shot.frames.end / shot.frames.rate:
        yield "Every poke comes after the baked range. Poke on an earlier frame"
    yield from lasting_faults(shot.ripples.stirrers, lambda each: _stirrer_problem(each, shot))


def _stirrer_problem(stirrer: Stirrer, shot: Shot) -> str:
    """Why an object makes no ripples; empty if it makes some."""
    bodies, times = StirrerBodies([stirrer]), stirrer.track.times
    footprints = (bodies.at(time) for time in times[:: len(times) // 500 + 1])
    wet = next((each for each in footprints if each.volume.any() or each.cuts.any()), None)
    if wet is None:
        return NEVER_TOUCHES.format(stirrer.name)
    reach = float(np.abs(wet.places - wet.places.mean()).max())
    if distance_outside(stirrer.track.positions, shot.water.grid) > reach:
        return BESIDE_WATER.format(stirrer.name)
    return ""


RIPPLES = Kind(
    "ripples",
    _make_solver,
    reads=("ripples", "terrains", "floaters"),
    estimate=_estimate,
    warnings=_warnings,
)
