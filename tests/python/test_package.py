"""What is installed, and the examples in the manual."""
import ctypes
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest
from signals import RATE, ROOT, tone

import rfa


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_one_version():
    header = (ROOT / "libcodec/include/rfa.h").read_text()
    assert f'RFA_VERSION "{rfa.__version__}"' in header
    assert importlib.metadata.version("rfa") == rfa.__version__


def test_it_is_typed_and_needs_only_numpy():
    folder = Path(rfa.__file__).parent
    assert ROOT not in folder.parents
    assert (folder / "py.typed").exists() and (folder / "_native.pyi").exists()
    assert [each[:5] for each in importlib.metadata.requires("rfa") if "extra" not in each] == [
        "numpy"]
    assert not python("import sys, rfa.fft; print(*{'mutagen', 'numcodecs'} & {*sys.modules})")


def test_the_library_is_hidden_inside():
    module = ctypes.CDLL(rfa._native.__file__)
    assert hasattr(module, "PyInit__native")
    names = re.findall(r"RFA_API [^(\n]*\b(rfa_\w+)\(",
                       "".join(path.read_text() for path in ROOT.glob("libcodec/include/*.h")))
    assert len(names) > 30 and not [name for name in names if hasattr(module, name)]


def test_the_codec_is_found_by_its_entry_point():
    pytest.importorskip("numcodecs")
    assert python("import numcodecs; print(numcodecs.get_codec({'id': 'rfa'}))") == (
        "RFA(level='default')")


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_examples_run(page):
    for module in ("mutagen", "zarr"):
        pytest.importorskip(module)
    rfa.write("song.rfa", tone(3 * RATE, 2, "int16"), RATE)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert examples
    exec("".join(examples), {})
