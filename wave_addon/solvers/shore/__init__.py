"""Surf: the sea shoals, breaks and runs up the terrain."""

from .incoming import Incoming, Layered, Waves
from .settings import ShoreSettings
from .solver import ShoreSolver

__all__ = ["Incoming", "Layered", "ShoreSettings", "ShoreSolver", "Waves"]
