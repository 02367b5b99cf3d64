"""These tests run on an installed package: see python/check.sh."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from signals import RATE, tone

import rfa


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tool():
    """Runs rfenc or rfdec, and returns its output."""
    def run(name, *arguments):
        path = shutil.which(name, path=os.environ.get("RFA_BUILD_DIR"))
        if not path:
            pytest.skip(f"{name} is missing")
        return subprocess.run([path, *arguments], check=True, stdout=subprocess.PIPE).stdout
    return run


@pytest.fixture
def song():
    """A file of twenty packets, and its samples."""
    samples = tone(20000, 2, "int16")
    rfa.write("song.rfa", samples, RATE, packet_frames=1000)
    return Path("song.rfa"), samples
