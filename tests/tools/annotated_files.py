"""Small files with markers, loops and broadcast chunks."""
import struct

import audio_files as make

FRAMES = 1000
RATE = 1000
TIME = 2 ** 32 - 100

IXML = """<?xml version="1.0"?><BWFXML><!-- <SCENE>old</SCENE> --><SCENE>12A &amp; B</SCENE>
<TAKE> 3 </TAKE><SPEED><TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI>{high}\
</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI><TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>{low}\
</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED><BEXT><BWF_TIME_REFERENCE_LOW>{low}\
</BWF_TIME_REFERENCE_LOW><BWF_TIME_REFERENCE_HIGH>{high}</BWF_TIME_REFERENCE_HIGH></BEXT>
<SYNC_POINT_LIST><SYNC_POINT_COUNT>{point_count}</SYNC_POINT_COUNT>{points}</SYNC_POINT_LIST>
<TRACK_LIST><TRACK_COUNT>{track_count}</TRACK_COUNT>{tracks}</TRACK_LIST></BWFXML>"""


def ixml(time=TIME, points=(("RELATIVE", 50), ("RELATIVE", 400), ("ABSOLUTE", 7)),
         tracks=((1, "Boom"), (2, "Lav&#xe9;"))):
    point = ("<SYNC_POINT><SYNC_POINT_TYPE>{}</SYNC_POINT_TYPE><SYNC_POINT_LOW>{}</SYNC_POINT_LOW>"
             "<SYNC_POINT_HIGH>0</SYNC_POINT_HIGH></SYNC_POINT>")
    track = "<TRACK><INTERLEAVE_INDEX>{}</INTERLEAVE_INDEX><NAME>{}</NAME></TRACK>"
    return IXML.format(high=time >> 32, low=time % 2 ** 32, point_count=len(points),
                       points="".join(point.format(*each) for each in points),
                       track_count=len(tracks),
                       tracks="".join(track.format(*each) for each in tracks)).encode()


def bext(time=TIME, description=b"take"):
    return struct.pack("<338sQH254x", description, time, 1) + b"A=PCM\r\n"


def chna(*tracks):
    entries = b"".join(struct.pack("<H38s", track, name) for track, name in tracks)
    return struct.pack("<HH", len(tracks), len(tracks)) + entries


def axml(blocks, length="00:00:01.00000", start="00:00:00.00000"):
    block = '<audioBlockFormat rtime="{}" duration="{}"><gain>1</gain></audioBlockFormat>'
    return (f'<audioObject start="{start}" duration="{length}"></audioObject>'
            + "".join(block.format(*each) for each in blocks)).encode()


def acid(beats, flags=0):
    return struct.pack("<IHHfIHHf", flags, 60, 0, 0, beats, 4, 4, 240)


def cue(*points):
    return struct.pack("<I", len(points)) + b"".join(
        struct.pack("<II4s8xI", number, frame, b"data", frame) for number, frame in points)


def adtl(labels, lengths=()):
    return b"adtl" + b"".join(
        [make.chunk(b"labl", struct.pack("<I", number) + text + b"\0") for number, text in labels]
        + [make.chunk(b"ltxt", struct.pack("<II4s8x", *each, b"rgn ")) for each in lengths])


def smpl(*loops, note=57, fraction=2 ** 30):
    """A loop is an id, a mode, and its first and last frames."""
    header = struct.pack("<9I", 0, 0, 10 ** 9 // RATE, note, fraction, 0, 0, len(loops), 0)
    return header + b"".join(struct.pack("<4I8x", *loop) for loop in loops)


def wav(before=(), after=()):
    def joined(chunks):
        return b"".join(make.chunk(name, body) for name, body in chunks)
    return make.wav(make.tone(FRAMES), make.fmt(rate=RATE), joined(before), joined(after))


def take():
    return wav([(b"bext", bext()), (b"chna", chna((1, b"ATU_1"), (2, b"ATU_2")))],
               [(b"iXML", ixml()), (b"axml", b"<ISRC>X</ISRC>")])


def sample():
    labels = adtl([(1, b"early"), (2, b"verse"), (3, b"hit"), (4, b"end")], [(2, 300)])
    return wav(after=[(b"cue ", cue((1, 10), (2, 100), (3, 500), (4, FRAMES))), (b"LIST", labels),
                      (b"smpl", smpl((9, 1, 300, 599), (8, 0, 700, 899))),
                      (b"inst", bytes([57, 231, 253, 40, 80, 1, 100]))])


def aiff_sample():
    marks = struct.pack(">HHI4pHI6p", 2, 5, 300, b"in", 6, 600, b"out!")
    inst = struct.pack(">bb4Bh6H", 57, -25, 40, 80, 1, 100, -3, 2, 5, 6, 0, 0, 0)
    return make.aiff(make.tone(FRAMES), before=make.chunk(b"MARK", marks, ">"),
                     after=make.chunk(b"INST", inst, ">"))


def caf_sample():
    def marker(kind, frame, name=0):
        return struct.pack(">4sdI8xI", kind, frame, name, 0)
    strings = struct.pack(">IIqIq", 2, 8, 4, 7, 0) + b"hit\0verse\0"
    regions = (struct.pack(">5I", 0, 2, 1, 0, 2) + marker(b"rbeg", 100, 8) + marker(b"rend", 400)
               + struct.pack(">3I", 2, 7, 2) + marker(b"rbeg", 300) + marker(b"rend", 600))
    marks = struct.pack(">II", 0, 1) + marker(bytes(4), 500, 7)
    inst = struct.pack(">f4Bf4I", 57.25, 40, 80, 1, 100, -3, 0, 2, 0, 0)
    return make.caf(make.tone(FRAMES), before=make.caf_chunk(b"mark", marks),
                    after=make.caf_chunk(b"regn", regions) + make.caf_chunk(b"strg", strings)
                    + make.caf_chunk(b"inst", inst))


def mix():
    blocks = [("00:00:00.00000", "00:00:00.25000"), ("00:00:00.25000", "00:00:00.25000"),
              ("00:00:00.500S1000", "00:00:00.50000")]
    return wav([(b"acid", acid(4)), (b"chna", chna((1, b"ATU_1")))], [(b"axml", axml(blocks))])
