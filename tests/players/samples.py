"""Files that every player must get right: speakers, albums, foreign tags and faults."""

import ctypes
import struct
from dataclasses import replace

from mutagen.apev2 import APEv2
from mutagen.id3 import ID3, TIT2
from songs import BUILD, RATE, as_audio, encode

# Values of rfa_speaker
LEFT, RIGHT, CENTRE, LFE = range(4)
NONE, FUMA, AMBIX = 128, 129, 130

SHEET = """PERFORMER "Trio"
TITLE "Suite"
FILE "suite.wav" WAVE
  TRACK 01 AUDIO
    TITLE "Prélude"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Air"
    PERFORMER "Soloist"
    INDEX 00 00:01:00
    INDEX 01 00:01:10
  TRACK 03 AUDIO
    TITLE "Gigue"
    INDEX 01 00:03:37
"""
TRACK_TITLES = ["Prélude", "Air", "Gigue"]
TRACK_STARTS = [0, 85 * 588, 262 * 588]


def with_mask(path, samples, mask):
    pcm_guid = bytes.fromhex("0100000000001000800000aa00389b71")
    extension = struct.pack("<HHI", 22, 16, mask) + pcm_guid
    return encode(path, replace(as_audio(samples), extension=extension))


def with_speakers(path, samples, speakers):
    """Encodes 16-bit samples through the library, which takes any list of speakers."""
    library = ctypes.CDLL(str(BUILD / "libcodec" / "librfa.so"))
    size, encoder, done = ctypes.c_size_t, ctypes.c_void_p(), ctypes.c_int()
    layout = struct.Struct("NQ8I")
    info = layout.pack(layout.size, len(samples), RATE, len(speakers), 0, 0, 2, 0, 0, 0)
    pcm = ctypes.create_string_buffer(as_audio(samples).pcm, samples.size * 2)
    room = ctypes.create_string_buffer(len(pcm) + 4096)
    source, target = ((size * 3)(ctypes.addressof(data), len(data), 0) for data in (pcm, room))
    assert not (library.rfa_encoder_open(info, None, ctypes.byref(encoder))
                or library.rfa_encoder_add_extra(encoder, 4, bytes(speakers), size(len(speakers)))
                or library.rfa_encoder_write(encoder, source, target)
                or library.rfa_encoder_finish(encoder, target, ctypes.byref(done)))
    library.rfa_encoder_close(encoder)
    assert done
    path.write_bytes(room.raw[:target[2]])
    return path


def with_foreign_tags(path, target):
    """A copy with ID3v2 in front and APEv2 behind, as taggers leave a file of unknown type."""
    target.write_bytes(path.read_bytes())
    id3, ape = ID3(), APEv2()
    id3.add(TIT2(text="Foreign"))
    id3.save(target, padding=lambda _: 20000)
    ape["Title"] = "Foreign"
    ape.save(target)
    return target


def damage_extra(path):
    """Flips a bit in the body of the first extra, which holds the source's header."""
    data = bytearray(path.read_bytes())
    data[data.index(b"\xf5\x52\x9cx") + 40] ^= 1
    path.write_bytes(data)
    return path


def cut_short(path, target, keep):
    target.write_bytes(path.read_bytes()[:keep])
    return target
