"""corpus/python_benchmark.py runs, and reports the sizes that it should."""
import os
import shutil
import subprocess
import sys

import pytest
from signals import RATE, ROOT, tone


def test_the_tables():
    soundfile = pytest.importorskip("soundfile")
    if not shutil.which("flac"):
        pytest.skip("flac is missing")
    for channels, folder in enumerate(("speech", "music"), 1):
        os.mkdir(folder)
        soundfile.write(f"{folder}/a.flac", tone(2 * RATE, channels), RATE)
    report = subprocess.check_output([sys.executable, ROOT / "corpus/python_benchmark.py", "speech",
                                      "music", "--runs", "1"], text=True)
    files, threads, crops, arrays = ([line.strip("| ").split("|") for line in table.splitlines()
                                      if line.startswith("|")][2:]
                                     for table in report.split("## ")[1:])
    assert list(map(len, (files, threads, crops, arrays))) == [6, 2, 10, 9]
    assert all(0.8 < float(row[-1]) < 1.1 for row in files + crops)
    assert all(0.2 < float(row[2]) < 1 for row in arrays)
