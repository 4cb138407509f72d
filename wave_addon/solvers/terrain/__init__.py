"""Any meshes, seen as a sea bed and a shoreline."""

from .seabed import Seabed, survey
from .terrain import Terrain, TerrainSettings

__all__ = ["Seabed", "Terrain", "TerrainSettings", "survey"]
