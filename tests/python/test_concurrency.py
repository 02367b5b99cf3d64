"""Threads, forks and Ctrl-C."""
import io
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from signals import RATE, assert_same, encoded, tone

import rfa


def fork(work):
    """Returns a function that waits for the child, and tells whether its work returned True."""
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        try:
            os._exit(0 if work() else 1)
        finally:
            os._exit(2)
    return lambda: os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("source", [lambda path: path, lambda path: open(path, "rb")])
def test_forked_readers_do_not_disturb_each_other(song, source):
    path, samples = song

    def crops():
        starts = np.random.default_rng(os.getpid()).integers(19000, size=300)
        return all(file.seek(start) == start
                   and np.array_equal(file.read(900, "int16"), samples[start:start + 900])
                   for start in starts)

    with rfa.File(source(path)) as file:
        file.read(10)
        children = [fork(crops) for _ in range(3)]
        assert crops() and all([wait() for wait in children])


def test_a_fork_while_another_thread_is_reading(song):
    path, samples = song
    parent, inside, go_on = os.getpid(), threading.Event(), threading.Event()

    class Stalling(io.BytesIO):
        def read(self, size):
            if threading.current_thread() is not threading.main_thread() and os.getpid() == parent:
                inside.set()
                go_on.wait()
            return super().read(size)

    with rfa.File(Stalling(path.read_bytes())) as file, ThreadPoolExecutor() as pool:
        result = pool.submit(file.read, dtype="int16")
        inside.wait()
        child_is_right = fork(lambda: np.array_equal(file.read(dtype="int16"), samples))()
        go_on.set()
        assert child_is_right and np.array_equal(result.result(), samples)


def test_a_child_leaves_its_parents_output_alone(song):
    def meddle():
        with pytest.raises(rfa.Error, match="only the process that opened it"):
            file.write(song[1])
        file.close()
        return not os.path.exists("new.rfa")

    with rfa.File("new.rfa", "w", RATE, 2) as file:
        file.write(song[1])
        assert fork(meddle)()
    assert_same(rfa.read("new.rfa", dtype="int16")[0], song[1])


def test_threads_that_share_a_file_get_each_frame_once():
    samples = np.arange(200000, dtype=np.int32)
    with rfa.File(encoded(samples, packet_frames=500)) as file, ThreadPoolExecutor(4) as pool:
        pieces = list(pool.map(lambda _: file.read(1000, "int32"), range(200)))
    assert_same(np.concatenate(sorted(pieces, key=lambda piece: piece[0])), samples)


def test_the_gil_is_released_while_coding():
    """With switching all but off, the watcher runs only when the GIL is given up."""
    samples = tone(200000, 1, "int16")
    stream, seen, done = encoded(samples), set(), threading.Event()

    def watch():
        while not done.wait(0.0001):
            frame = sys._current_frames()[threading.main_thread().ident]
            seen.add((os.path.basename(frame.f_code.co_filename), frame.f_code.co_name))

    wanted = {("_reader.py", "read_into"), ("_writer.py", "write")}
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    watcher = threading.Thread(target=watch)
    watcher.start()
    for _ in range(1000):
        if not wanted <= seen:
            rfa.read(stream)
            encoded(samples)
    done.set()
    watcher.join()
    sys.setswitchinterval(interval)
    assert wanted <= seen


@pytest.fixture
def ctrl_c():
    """Arms a timer that acts as Ctrl-C does, after 5 ms of CPU time."""
    previous = signal.signal(signal.SIGPROF, signal.default_int_handler)
    yield lambda: signal.setitimer(signal.ITIMER_PROF, 0.005)
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, previous)


def test_ctrl_c_stops_a_write_that_would_take_days(ctrl_c):
    endless = np.broadcast_to(tone(2, 2, "int16")[1], (2**44, 2))
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        rfa.write("a.rfa", endless, RATE)
    assert os.listdir() == []


def test_ctrl_c_stops_a_read_before_its_end(ctrl_c):
    samples = np.resize(tone(50000, 1, "int16") | 1, 40_000_000)
    out = np.zeros_like(samples)
    with rfa.File(encoded(samples, level="fast")) as file:
        with pytest.raises(KeyboardInterrupt):
            ctrl_c()
            file.read(out=out)
        assert out[-1] == 0
        assert_same(file.read(10, "int16"), samples[:10])
