"""Builds the Python package's extension module for pip, through the project's own CMake files."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup  # type: ignore[import]
from setuptools.command.build_ext import build_ext  # type: ignore[import]

ROOT = Path(__file__).resolve().parent
PACKAGES = "On Debian: apt install build-essential cmake zlib1g-dev python3-dev"
SWITCHES = ["-DCMAKE_BUILD_TYPE=Release", "-DRFA_PYTHON_MODULE=ON", "-DRFA_BUILD_SHARED=OFF",
            "-DRFA_BUILD_TOOLS=OFF", "-DRFA_BUILD_TESTS=OFF", "-DRFA_INSTALL=OFF"]


def version() -> str:
    header = (ROOT / "libcodec/include/rfa.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define RFA_VERSION "(.+)"', header)[0])


def cmake(*arguments: str) -> None:
    if not shutil.which("cmake"):
        sys.exit(f"error: building rfa needs CMake. {PACKAGES}")
    if subprocess.run(["cmake", *arguments], check=False).returncode:
        sys.exit(f"error: CMake failed, as it says above. It needs a C compiler, make, and the "
                 f"headers of zlib and Python. {PACKAGES}")


class CMakeBuild(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if not Path(sysconfig.get_path("include"), "Python.h").exists():
            sys.exit(f"error: building rfa needs Python's headers. {PACKAGES}")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="rfa-build-") as folder:
            cmake("-S", str(ROOT), "-B", folder, f"-DPython3_EXECUTABLE={sys.executable}",
                  *SWITCHES, *shlex.split(os.environ.get("CMAKE_ARGS", "")))
            cmake("--build", folder, "--target", "rfa_python", "--parallel", jobs)
            shutil.copy(Path(folder, "python/_native.abi3.so"), target)


if __name__ == "__main__":
    setup(version=version(),
          ext_modules=[Extension("rfa._native", [], py_limited_api=True)],
          cmdclass={"build_ext": CMakeBuild},
          options={"build": {"build_base": "build/setuptools"},
                   "bdist_wheel": {"py_limited_api": "cp311"}})
