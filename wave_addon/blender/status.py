"""Whether a bake still fits the scene, and whether its files are whole."""

import json

from ..bake.cache import Cache
from ..bake.refusal import Refusal
from . import storage
from .gather.fingerprint import fingerprint
from .output.owned import is_ours, our_modifiers
from .waters import WaterObject


def changes(water: WaterObject) -> list[str]:
    """The parts of the scene that have changed since the bake."""
    if not water.waves.baked.fingerprint:
        return []
    if not (our_modifiers(water) or is_ours(water.data)):
        return ["modifiers"]
    baked, now = json.loads(water.waves.baked.fingerprint), fingerprint(water)
    return [part for part in baked if now.get(part) != baked[part]]


def cache_problem(water: WaterObject) -> str:
    """Blender shows flat water for a missing image, and says nothing."""
    folder = storage.folder_of(water)
    if folder is None:
        return ""
    try:
        missing = Cache.open(folder).missing()
    except Refusal as refusal:
        return str(refusal)
    if not missing:
        return ""
    more = f", and so are {len(missing) - 1} more" if len(missing) > 1 else ""
    return f'"{missing[0]}" is missing or cut short{more}. Restore the cache, or bake again'
