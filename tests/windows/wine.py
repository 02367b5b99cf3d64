"""A pytest plugin that gives the run a Windows of its own, and keeps it up between programs."""
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

import pytest

sys.path.append(str(pathlib.Path(__file__).parents[1] / "tools"))

QUIET = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="session", autouse=True)
def windows():
    from running import WINE
    if not WINE:
        pytest.skip("needs Wine")
    server = shutil.which("wineserver", path=os.path.dirname(WINE))
    with tempfile.TemporaryDirectory() as prefix:
        os.environ.update(WINEPREFIX=prefix, WINEDEBUG="-all", LC_ALL="C.UTF-8",
                          WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe,winemenubuilder.exe=")
        subprocess.run([server, "-p60"], check=True, **QUIET)
        subprocess.run([WINE, "cmd", "/c", "exit"], check=True, **QUIET)
        yield
        for option in ("--kill", "--wait"):
            subprocess.run([server, option], check=False, **QUIET)
