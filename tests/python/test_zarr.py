import io

import numpy as np
import pytest
from signals import assert_same, encoded, flipped, noise, tone

import rfa

zarr = pytest.importorskip("zarr")
RFA = rfa.numcodecs.RFA

DTYPES = ["i1", "u1", "<i2", ">i2", "u2", "i4", ">u4", "i8", ">u8", "f2", "f4", ">f8", "g", "c8",
          ">c16", "G", "?", "M8[ns]", "m8[s]", "S3", "U2", "V1500", "i2,f8,u1"]
SHAPES = [(), (0,), (5, 0), (1,), (70,), (70, 3), (1, 70), (3, 1100), (1100, 3), (9, 4, 5),
          (1, 6, 1, 2)]


@pytest.mark.parametrize("dtype", DTYPES)
def test_any_array_comes_back(dtype):
    codec = RFA()
    for shape in SHAPES[:7] if dtype == "V1500" else SHAPES:
        array = noise(shape, dtype)
        for chunk in (array, array.copy("F"), array[::-2] if shape else array):
            stream, out = codec.encode(chunk), np.empty_like(chunk, order="A")
            assert bytes(codec.decode(stream)) == chunk.tobytes("A")
            assert codec.decode(bytearray(stream), out) is out
            assert out.tobytes("A") == chunk.tobytes("A")


def test_plain_bytes():
    out = bytearray(5)
    RFA().decode(RFA().encode(b"hello"), out)
    assert out == b"hello"


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shape", [(3000, 384), (1100, 1030)])
def test_channels_and_type_come_from_the_chunk(shape, order):
    chunk = np.array(tone(*shape, "int16"), order=order)
    stream = RFA().encode(chunk)
    info = rfa.info(stream)
    assert (info.channels, info.subtype) == (384 if shape[1] == 384 else 1, "PCM_16")
    assert len(stream) < 0.7 * chunk.nbytes
    assert bytes(RFA().decode(stream)) == chunk.tobytes("A")


@pytest.mark.parametrize("order", "CF")
def test_an_array_on_disk(order):
    samples = tone(2500, 5, "float32")
    zarr.array(samples, chunks=(1000, 4), order=order, compressor=RFA("best"), store="a.zarr")
    array = zarr.open("a.zarr", "r")
    assert array.compressor == RFA("best") != RFA()
    assert_same(array[:], samples)
    assert_same(array[:1000, :4], samples[:1000, :4])


def test_refusals():
    stream = RFA().encode(tone(500, 2, "int16"))
    with pytest.raises(rfa.DamagedError):
        RFA().decode(flipped(stream, 300))
    with pytest.raises(ValueError, match="2000 contiguous"):
        RFA().decode(stream, bytearray(1999))
    with pytest.raises(TypeError, match="object codec"):
        RFA().encode(np.array([io]))
    with pytest.raises(ValueError, match="level"):
        RFA("slow")
    for rows in ("0", "3", "x", "9" * 5000):
        with pytest.raises(rfa.Error, match="TRANSPOSED"):
            RFA().decode(encoded(np.zeros(10), tags={"TRANSPOSED": rows}))
