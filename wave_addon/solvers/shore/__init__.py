"""Surf: the sea shoals, breaks and runs up the terrain."""

from .incoming import Incoming, Layered, Waves
from .settings import ShoreSettings
from .solver import ShoreSolver, has_surf

__all__ = ["Incoming", "Layered", "ShoreSettings", "ShoreSolver", "Waves", "has_surf"]
