"""Wakes: the waves of boats and splash sources, which share one set of wave packets."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...solvers.core.arrays import Floats
from ...solvers.core.errands import errand
from ...solvers.core.layers import Layer
from ...solvers.wake.settings import Boat
from ...solvers.wake.solver import WakeSolver, is_afloat
from ..shot import Shot
from .kind import Drafts, Estimate, Kind, MeshInfo, lasting_faults
from .patches import (
    MIN_HULL_CELLS,
    distance_outside,
    edge_fades,
    estimate_wake_grid,
    hull_length,
    wake_water,
)
from .pinning import WakePin
from .splashes import splash_warnings

CLEAR_OF_WATER = (
    'The boat "{}" is clear of the water, and leaves no wake. '
    "Move it to its waterline, or turn on Simple Hull"
)
BESIDE_WATER = 'The boat "{}" never comes onto the water. Move one to the other'
_LONG_VOYAGE = 30  # hull lengths; from there on the track takes more of the patch than its trail
_MANY_TRIANGLES = 20_000  # of a hull, from which measuring it is worth another process
_BYTES_PER_PACKET = 900  # 300 each, and a soft budget lets three times as many live


@dataclass(frozen=True)
class WakeDraft:
    """Says, for an estimate, that a shot has boats or splash sources."""

    packet_budget: int


class WakePatch(WakeSolver):
    """A shot's wakes on their patch: faded at its edges, and pinned to the hulls if asked."""

    def __init__(self, shot: Shot, among: Shot | None = None) -> None:
        """`among` is a shot with more sources, on whose patch these are to be drawn."""
        sources = shot.boats, shot.splashes, shot.terrains, shot.packets
        super().__init__(wake_water(among or shot), *sources, (shot.frames.rate, shot.frames.count))
        self._bounds, sea = shot.water.grid, shot.pinned_against
        self._pins = [WakePin(boat, shot.water, sea) for boat in shot.boats] if sea else []

    def fields(self, time: float) -> tuple[Floats, ...]:
        fields = super().fields(time)
        for layer, field in zip(self.layers, fields, strict=True):
            if layer.moves or layer.foams:
                for pin in self._pins:
                    pin.warp(field, layer.grid, time)
                along, across = edge_fades(layer.grid, self._bounds)
                if min(along.min(), across.min()) < 1:
                    field *= across[:, None] * along
        return fields


def _make_solver(shot: Shot, _needed: object) -> WakePatch | None:
    return WakePatch(shot) if shot.boats or shot.splashes else None


def _estimate(drafts: Drafts, _needed: object) -> Estimate:
    if (draft := drafts.find(WakeDraft)) is None:
        return Estimate()
    layer = Layer("wakes", estimate_wake_grid(drafts.water))
    return Estimate((layer,), {"the Wavelet Limit": _BYTES_PER_PACKET * draft.packet_budget})


def _warnings(shot: Shot, _solver: object, mesh: MeshInfo) -> Iterator[str]:
    yield from lasting_faults(shot.boats, lambda boat: _placement_fault(boat, shot))
    yield from showing_warnings(shot, mesh)


def showing_warnings(shot: Shot, mesh: MeshInfo) -> Iterator[str]:
    """Why the mesh may not show a wake or a splash. Boxes on rough tracks are enough to tell."""
    cell, remedy = _finest_cell(shot, mesh)
    yield from lasting_faults(shot.boats, lambda boat: _cell_fault(boat, shot, cell, remedy))
    yield from lasting_faults(
        shot.splashes, lambda splash: next(splash_warnings(splash, shot, cell, remedy), "")
    )


def _placement_fault(boat: Boat, shot: Shot) -> str:
    is_heavy = len(boat.hull.triangles) > _MANY_TRIANGLES
    if not (errand(is_afloat) if is_heavy else is_afloat)(boat):
        return CLEAR_OF_WATER.format(boat.name)
    is_beside = distance_outside(boat.track.positions, shot.water.grid) > boat.hull.size
    return BESIDE_WATER.format(boat.name) if is_beside else ""


def _cell_fault(boat: Boat, shot: Shot, cell: float, remedy: str) -> str:
    if boat.hull.size < 2 * cell:
        return f'Cells of {cell:.2g} m are too coarse for the boat "{boat.name}". {remedy}'
    if shot.water.finest and hull_length(boat.hull) < MIN_HULL_CELLS * cell:
        return f'Cells of {cell:.2g} m blur the wake of "{boat.name}" in close-up. {remedy}'
    return ""


def _finest_cell(shot: Shot, mesh: MeshInfo) -> tuple[float, str]:
    """The finest cell (m) on which the wakes will show, and how the artist can make it finer."""
    cell = wake_water(shot).grid.cell
    if not shot.water.finest:
        remedy = "Subdivide the mesh" if mesh.face_size > 2 * cell else "Raise the Resolution"
        return max(cell, mesh.face_size), remedy
    if cell < 1.01 * shot.water.finest:
        return cell, "Lower the Finest Cell"
    for boat in shot.boats:
        voyage = float(np.hypot(*np.ptp(boat.track.positions[:, :2], axis=0)))
        if voyage > _LONG_VOYAGE * hull_length(boat.hull):
            return cell, (
                f"The fine cells stand still, and are spread over the {voyage:,.0f} m that "
                f'"{boat.name}" sails. Raise the Resolution, or hold the boat still in a Current'
            )
    return cell, "Raise the Resolution, or keep boats and splashes closer together"


WAKES = Kind(
    "wakes",
    _make_solver,
    reads=("boats", "splashes", "terrains", "packets", "pinned_against"),
    estimate=_estimate,
    warnings=_warnings,
)
