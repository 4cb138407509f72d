"""Our images, as the OpenEXR library reads them."""

import io

import numpy as np
import OpenEXR
import pytest

from wave_addon.bake.formats import exr
from wave_addon.solvers.core.grids import Grid
from wave_addon.solvers.core.layers import Layer


def write_image(field, path, **options):
    """Write `field` as a layer with `options`, check the file's size, and return the layer."""
    layer = Layer("a", Grid(0, 0, 1, field.shape[2], field.shape[1]), **options)
    with path.open("wb") as file:
        exr.write_lines(file, layer, field)
    assert path.stat().st_size == exr.file_size(layer)
    return layer


def round_trip(field, path, **options):
    write_image(field, path, **options)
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
    write_image(field, tmp_path / "a.exr", channels=channels)
    with OpenEXR.File(str(tmp_path / "a.exr"), separate_channels=True) as image:
        read = {name: each.pixels[::-1].tolist() for name, each in image.channels().items()}
    assert read == {name: field["RGBA".index(name)].tolist() for name in channels}


def test_a_precise_layer_loses_nothing(tmp_path):
    field = np.random.default_rng(2).normal(2000, 1, (4, 3, 7)).astype("f4")
    np.testing.assert_array_equal(round_trip(field, tmp_path / "a.exr", precise=True), field)


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("channels", ["RGBA", "RGB", "A", "Y"])
def test_reading_gives_the_bits_that_rounding_does(channels, precise, tmp_path):
    random = np.random.default_rng(3)
    field = (random.normal(size=(4, 5, 7)) * 10 ** random.uniform(-7, 2, (5, 7))).astype("f4")
    layer = write_image(field, tmp_path / "a.exr", channels=channels, precise=precise)
    with (tmp_path / "a.exr").open("rb") as file:
        read = exr.read(file, layer)
    assert read.tobytes() == exr.quantize(layer, field).tobytes()
    kept = np.array([name in channels.replace("Y", "A") for name in "RGBA"])[:, None, None]
    np.testing.assert_allclose(read, field * kept, rtol=2.0**-11, atol=3.1e-5)


def half_calm(shape):
    field = np.random.default_rng(4).normal(size=(4, *shape)).astype("f4")
    field[:, :, : shape[1] // 2] *= 1e-6
    field[:, shape[0] // 2 :] = np.linspace(-1, 1, shape[1])  # this part compresses
    return field


@pytest.mark.parametrize(
    ("shape", "channels"), [((321, 330), "RGBA"), ((900, 841), "RGBA"), ((640, 640), "A")]
)
def test_a_tiled_image_is_smaller_and_reads_the_same_here_and_elsewhere(shape, channels, tmp_path):
    field, path = half_calm(shape), tmp_path / "a.exr"
    layer = Layer("a", Grid(0, 0, 0.25, *shape[::-1]), channels=channels)
    with path.open("wb") as file:
        exr.write(file, layer, field)
    assert path.stat().st_size < 0.85 * exr.file_size(layer)
    with path.open("rb") as file:
        read = exr.read(file, layer)
    assert read.tobytes() == exr.quantize(layer, field).tobytes()
    with OpenEXR.File(str(path), separate_channels=True) as image:
        for name, channel in image.channels().items():
            axis = "RGBA".index(name)
            np.testing.assert_array_equal(channel.pixels[::-1], read[axis])
            tolerance = 2.0**-11 if axis < 2 else 3.1e-5
            np.testing.assert_allclose(read[axis], field[axis], rtol=2.0**-10, atol=tolerance)


def test_a_large_layer_of_an_older_cache_is_whole_and_reads():
    field, layer, file = half_calm((321, 330)), Layer("a", Grid(0, 0, 1, 330, 321)), io.BytesIO()
    exr.write_lines(file, layer, field, lines=1)
    assert exr.is_tiled(layer) and exr.is_complete(file, layer)
    np.testing.assert_allclose(exr.read(file, layer), field, rtol=2.0**-11, atol=3.1e-5)


@pytest.mark.parametrize("kept", [0, 100, 600, 50_000, -1])
def test_a_tiled_image_that_is_cut_short_or_zeroed_is_not_whole(kept):
    layer, file = Layer("a", Grid(0, 0, 1, 330, 321)), io.BytesIO()
    exr.write(file, layer, half_calm((321, 330)))
    whole = file.getvalue()
    assert not exr.is_complete(io.BytesIO(whole[:kept]), layer)
    if kept >= 0:
        assert not exr.is_complete(io.BytesIO(whole[:kept].ljust(len(whole), b"\0")), layer)
