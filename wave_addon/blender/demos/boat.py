"""A 9 m working launch. Its bow points along +X and its waterline is z = 0."""

import bpy
import numpy as np
from numpy.typing import NDArray

from .materials import paint
from .shapes import block, loft, tube

LENGTH = 9.0  # m
BEAM = 3.0  # m
DRAUGHT = 0.6  # m
STATIONS = np.sin(np.linspace(0, np.pi / 2, 32))  # 0 at the transom, 1 at the stem
BILGE_POINTS = 7


def add_launch(name: str, colour: tuple[float, float, float]) -> bpy.types.Object:
    """The hull, painted `colour`, with all other parts as its children."""
    side = _port_side()
    hull = _hull(name, side, colour)
    for part in [*_rails(side), *_wheelhouse(), *_deck_gear()]:
        part.parent = hull
    return hull


def _port_side() -> NDArray[np.float64]:
    """Points of the planking, (stations, keel to sheer, 3)."""
    along = STATIONS[:, None]
    fore = np.clip((along - 0.42) / 0.58, 0, 1)
    aft = np.clip(1 - along / 0.42, 0, 1)
    sheer = 0.85 + 0.7 * fore**2 + 0.08 * aft**2
    keel = -DRAUGHT * (1 - 0.8 * aft**2 - 0.6 * fore**6)
    turn = np.linspace(0, np.pi / 2, BILGE_POINTS)
    # Level lines at 0.1 and 0.2 m bound the boot stripe.
    z = np.hstack([keel * np.cos(turn), 0 * sheer + (0.1, 0.2), sheer * (0.5, 0.75, 1)])
    up = np.clip(z / sheer, 0, 1)
    plan = (1 - 0.2 * aft**2) * (1 - fore ** (1.8 + 1.2 * up))
    fullness = np.concatenate([np.sin(turn), np.ones(5)]) ** (0.7 + 0.6 * fore)
    y = fullness * (0.02 + BEAM / 2 * plan * (0.9 + 0.1 * up))
    rake = 0.45 * (z - sheer) * fore**2
    return np.stack([LENGTH * (along - 0.5) + rake, y, z], axis=-1)


def _hull(
    name: str, side: NDArray[np.float64], colour: tuple[float, float, float]
) -> bpy.types.Object:
    inside = side[:, -1:] * (1, 0.93, 1)
    deck = side[:, -2:-1] * (0.99, 0.9, 1)
    port = np.concatenate([side, inside, deck], axis=1)
    rings = np.concatenate([port, port[:, :0:-1] * (1, -1, 1)], axis=1)
    hull = loft(name, rings, paint("Antifouling", (0.25, 0.02, 0.015), 0.5))
    for material in (_white(), paint(f"{name} Topsides", colour, 0.25), _wood()):
        hull.data.materials.append(material)
    bottom, white, topsides, wood = range(4)
    strakes = [bottom] * BILGE_POINTS + [white] + [topsides] * 3 + [white] * 2
    slots = (strakes + [wood] + strakes[::-1]) * (len(rings) - 1) + [topsides] * 2
    hull.data.polygons.foreach_set("material_index", slots)
    return hull


def _both_sides(port: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.concatenate([port, port[::-1] * (1, -1, 1)])


def _rails(side: NDArray[np.float64]) -> list[bpy.types.Object]:
    sheer = _both_sides(side[:, -1])
    pulpit = side[14:, -1] + (0, 0, 0.45)
    posts = _both_sides(pulpit[:12:3])
    return [
        tube("Gunwale", sheer, 0.06, _wood()),
        tube("Taffrail", sheer[[0, -1]], 0.06, _wood()),
        tube("Rubbing Strake", _both_sides(side[:, -2]), 0.03, _white()),
        tube("Pulpit", _both_sides(pulpit), 0.022, _white()),
        *(tube("Stanchion", [top - (0, 0, 0.45), top], 0.02, _white()) for top in posts),
    ]


def _wheelhouse() -> list[bpy.types.Object]:
    glass = paint("Glass", (0.01, 0.02, 0.03), 0.05)
    pillars = [
        tube("Pillar", [(x, y, 1.6), (0.94 * x, 0.92 * y, 2.3)], 0.055, _white())
        for x in (-1.02, -0.3, 0.4, 1.02)
        for y in ((-0.88, -0.3, 0.3, 0.88) if abs(x) > 1 else (-0.92, 0.92))
    ]
    return [
        block("Wheelhouse", (-1.1, 1.1), 1.95, (0.5, 1.65), _white()),
        block("Windows", (-1.06, 1.06), 1.87, (1.65, 2.28), glass, taper=0.07),
        block("Roof", (-1.55, 1.25), 2.1, (2.28, 2.38), _white(), taper=0.04),
        block("Cabin", (1.0, 2.7), 1.45, (0.6, 1.4), _white(), taper=0.1),
        block("Hatch", (1.6, 2.25), 0.65, (1.4, 1.46), _wood()),
        *pillars,
    ]


def _deck_gear() -> list[bpy.types.Object]:
    orange = paint("Safety Orange", (0.9, 0.16, 0.01), 0.5)
    black = paint("Black", (0.015, 0.015, 0.015), 0.5)
    turn = np.linspace(0, 2 * np.pi, 21)
    ring = np.column_stack([0.28 * np.cos(turn) - 0.9, 0.28 * np.sin(turn) + 0.4, 0 * turn + 2.44])
    return [
        tube("Mast", [(0.3, 0, 2.3), (0.15, 0, 4.0)], 0.04, _wood()),
        tube("Yard", [(0.2, -0.55, 3.4), (0.2, 0.55, 3.4)], 0.022, _wood()),
        tube("Radar", [(0.75, 0, 2.38), (0.75, 0, 2.58)], 0.24, _white()),
        tube("Exhaust", [(-1.25, -0.6, 0.5), (-1.25, -0.6, 2.9)], 0.08, black),
        tube("Life Ring", ring, 0.065, orange),
        block("Engine Box", (-3.0, -1.8), 1.0, (0.5, 1.05), _white(), taper=0.03),
        block("Bench", (-4.35, -3.85), 2.0, (0.6, 0.85), _wood()),
    ]


def _white() -> bpy.types.Material:
    return paint("White Paint", (0.8, 0.79, 0.75), 0.3)


def _wood() -> bpy.types.Material:
    return paint("Teak", (0.33, 0.17, 0.07), 0.55)
