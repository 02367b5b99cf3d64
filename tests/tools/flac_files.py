"""Takes FLAC files apart, for comparing them."""
import struct

from running import read, run


def read_comments(body):
    at = 4 + struct.unpack_from("<I", body)[0] + 4
    while at < len(body):
        size = struct.unpack_from("<I", body, at)[0]
        yield body[at + 4:at + 4 + size]
        at += 4 + size


def flac_contents(name):
    """All but the seek table, padding and vendor. flac itself checks the audio against the MD5."""
    run("flac", "-s", "-t", name)
    data = read(name)
    contents = {"comments": [], "blocks": []}
    at, last = 4, False
    while not last:
        last, kind = divmod(data[at], 128)
        body = data[at + 4:at + 4 + int.from_bytes(data[at + 1:at + 4], "big")]
        at += 4 + len(body)
        if kind == 0:
            contents["format"] = int.from_bytes(body[10:14], "big") >> 4
            contents["md5"] = body[18:]
            assert any(contents["md5"])
        elif kind == 4:
            contents["comments"] = list(read_comments(body))
        elif kind not in (1, 3):
            contents["blocks"].append((kind, body))
    contents["blocks"].sort(key=lambda block: block[0])
    return contents
