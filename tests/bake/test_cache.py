import json
from dataclasses import replace

import numpy as np
import pytest

from wave_addon.bake import budget
from wave_addon.bake.errors import UserError
from wave_addon.bake.formats.cache import FORMAT, MANIFEST_FILE, Cache, make_cache_folder
from wave_addon.bake.shot import Frames, Shot
from wave_addon.solvers.bodies.hull import simple_hull
from wave_addon.solvers.bodies.track import Track
from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.core.layers import Layer
from wave_addon.solvers.core.water import Water
from wave_addon.solvers.wake.settings import Boat

GRID = Grid(-1.0, 2.0, 0.5, 6, 4)
SHOT = Shot(Water(GRID), Frames(-2, 1, 24.0))
LAYERS = (Layer("wakes", GRID), Layer("tile_2", replace(GRID, nx=3), repeats=True))


@pytest.fixture
def cache(tmp_path):
    cache = Cache(make_cache_folder(tmp_path, "../Sea: 1"), SHOT.frames, LAYERS)
    cache.write_manifest()
    for frame in SHOT.frames.stored:
        for layer in LAYERS:
            cache.write(layer, frame, np.ones((4, *layer.grid.shape), np.float32))
    return cache


def edit_manifest(cache, **changes):
    path = cache.folder / MANIFEST_FILE
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_cache_opens_as_it_was_written(cache, tmp_path):
    assert cache.folder.parent == tmp_path
    assert Cache.open(cache.folder) == cache
    images = sorted(cache.folder.glob("wakes_*"))
    assert [path.name for path in images] == [f"wakes_000{n}.exr" for n in range(1, 7)]
    size = sum(path.stat().st_size for path in cache.folder.glob("*.exr"))
    assert size == budget.cache_size(LAYERS, SHOT.frames)


def test_absent_and_short_files_are_missing(cache):
    assert cache.missing_images() == []
    absent, short = cache.path(LAYERS[0], 0), cache.path(LAYERS[1], -3)
    absent.unlink()
    short.write_bytes(short.read_bytes()[:-1])
    assert cache.missing_images() == [absent, short]


def test_deleting_spares_what_it_did_not_write(cache):
    kept = [cache.folder / name for name in ("notes.txt", "wakes_0099.exr")]
    for path in kept:
        path.touch()
    cache.delete()
    assert sorted(cache.folder.iterdir()) == kept


def test_a_write_that_fails_leaves_no_part_of_a_file(cache):
    before = {path: path.read_bytes() for path in cache.folder.iterdir()}
    with pytest.raises(ValueError, match="longer"):
        cache.write(LAYERS[0], 0, np.zeros((5, *GRID.shape), np.float32))
    assert {path: path.read_bytes() for path in cache.folder.iterdir()} == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": FORMAT + 1}, "newer version"),
        ({"frames": None}, "damaged"),
        ({"layers": [{}]}, "damaged"),
    ],
)
def test_a_manifest_that_cannot_be_read_is_refused_by_name(cache, changes, message):
    edit_manifest(cache, **changes)
    with pytest.raises(UserError, match=f"waves.json.*{message}"):
        Cache.open(cache.folder)


def test_a_change_to_a_shot_shows_in_that_parts_digest_alone():
    def shot(shift=0.0, depth=np.inf):
        positions = np.zeros((2000, 3))
        positions[1000, 0] = shift
        track = Track(np.arange(2000.0), positions, np.tile(np.eye(3), (2000, 1, 1)))
        return Shot(Water(GRID, depth), SHOT.frames, (Boat("a", simple_hull(8, 2, 1), track),))

    def changed(other):
        return [part for part, value in shot().digests().items() if other.digests()[part] != value]

    assert changed(shot()) == []
    assert changed(shot(shift=1e-6)) == ["boats"]
    assert changed(shot(depth=3.0)) == ["water"]


@pytest.mark.parametrize(
    ("size", "text"), [(0, "0 kB"), (999_600, "1 MB"), (2.14e9, "2.14 GB"), (3e15, "3,000.0 TB")]
)
def test_sizes_read_well(size, text):
    assert budget.format_bytes(size) == text
