"""Our images, as the OpenEXR library reads them."""

import numpy as np
import OpenEXR
import pytest

from wave_addon.bake import exr


def round_trip(field, path):
    with path.open("wb") as file:
        exr.write(file, field)
    assert path.stat().st_size == exr.file_size(field.shape[2], field.shape[1])
    with OpenEXR.File(str(path)) as image:
        return np.array(image.channels()["RGBA"].pixels[::-1].transpose(2, 0, 1))


@pytest.mark.parametrize("shape", [(1, 1), (3, 5), (130, 1025)])
def test_pixels_come_back_as_the_nearest_half_floats(shape, tmp_path):
    random = np.random.default_rng(1)
    field = (random.normal(size=(4, *shape)) * 10 ** random.uniform(-9, 3, shape)).astype("f4")
    read = round_trip(field, tmp_path / "a.exr")
    assert read.dtype == np.float16
    normal = np.abs(field) >= 2.0**-14
    np.testing.assert_allclose(read[normal].astype(float), field[normal], rtol=2.0**-11)
    np.testing.assert_allclose(read[~normal].astype(float), field[~normal], atol=3.1e-5, rtol=0)


def test_zero_is_exact_and_nothing_overflows(tmp_path):
    field = np.array([0, 1e-30, 1e9, -np.inf], np.float32).reshape(4, 1, 1)
    assert round_trip(field, tmp_path / "a.exr").ravel().tolist() == [0, 0, 65504, -65504]


@pytest.mark.parametrize("channels", ["RGB", "A"])
def test_only_the_channels_asked_for_are_stored(channels, tmp_path):
    field = np.arange(4 * 3 * 5, dtype=np.float32).reshape(4, 3, 5)
    with (tmp_path / "a.exr").open("wb") as file:
        exr.write(file, field, channels)
    assert (tmp_path / "a.exr").stat().st_size == exr.file_size(5, 3, channels)
    with OpenEXR.File(str(tmp_path / "a.exr"), separate_channels=True) as image:
        read = {name: each.pixels[::-1].tolist() for name, each in image.channels().items()}
    assert read == {name: field["RGBA".index(name)].tolist() for name in channels}
