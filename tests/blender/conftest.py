import pytest
from blender_scenes import baked, hull, make_water, sail, start_afresh


@pytest.fixture(autouse=True)
def empty_scene():
    start_afresh()


@pytest.fixture
def boat():
    return sail(hull())


@pytest.fixture
def water(boat, tmp_path):
    return make_water(boat, cache_directory=str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def plain_wake():
    """The surface that a plainly keyed boat leaves."""
    start_afresh()
    return baked(make_water(sail(hull())))


@pytest.fixture(params=["NODES", "DISPLACE", "SHAPE_KEYS"])
def output(request):
    return request.param
