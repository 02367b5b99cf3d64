"""Just enough of libvlc to play a file. Unlike the vlc command, it also runs as root."""

import ctypes
import os
import time
from ctypes import POINTER, byref, c_char_p, c_float, c_int, c_int64, c_void_p

from songs import BUILD

os.environ["VLC_PLUGIN_PATH"] = str(BUILD / "vlc" / "plugins")
library = ctypes.CDLL("libvlc.so.5")
PAUSED, ENDED, FAILED = 4, 6, 7


def call(name, *arguments, result=c_int):
    function = getattr(library, f"libvlc_{name}")
    function.restype = result
    value = function(*(a.encode() if isinstance(a, str) else a for a in arguments))
    return c_void_p(value) if result is c_void_p else value


def start(*options):
    words = [word.encode() for word in ("--ignore-config", "--no-lua", "--verbose=0", *options)]
    return call("new", len(words), (c_char_p * len(words))(*words), result=c_void_p)


class Chapter(ctypes.Structure):
    _fields_ = [("start_ms", c_int64), ("duration_ms", c_int64), ("name", c_char_p)]


class Player:
    def __init__(self, instance, uri, *options):
        self.media = call("media_new_location", instance, uri, result=c_void_p)
        for option in options:
            call("media_add_option", self.media, option)
        self.player = call("media_player_new_from_media", self.media, result=c_void_p)
        self("play")

    def __call__(self, name, *arguments, result=c_int):
        return call(f"media_player_{name}", self.player, *arguments, result=result)

    def wait(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def wait_for(self, *states):
        self.wait(lambda: self("get_state") in states)

    def finish(self):
        self.wait_for(ENDED, FAILED)
        self("release")

    def meta(self, field):
        return call("media_get_meta", self.media, field, result=c_char_p)

    def position(self):
        return self("get_position", result=c_float)

    def chapters(self):
        found = POINTER(POINTER(Chapter))()
        count = self("get_full_chapter_descriptions", 0, byref(found))
        return [(found[i][0].name.decode(), found[i][0].start_ms) for i in range(count)]
