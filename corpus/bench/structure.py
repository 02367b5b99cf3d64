"""The tables for structure beyond the spectrum: unused values, repeats and related channels."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Iterator

from . import signals
from .audio import Audio, output_of, parse_wav
from .coders import BEST, DEFAULT, FLAC_8, MAX
from .sections import Setup, sizes_of
from .table import Table, ratio

SECONDS = 20  # of the audio that is made here, as long as a clip of the field's benchmarks

# FFmpeg's name for each output format, and SoX's options.
FORMATS = {"pcm_s16le": "-e signed -b 16", "pcm_s24le": "-e signed -b 24",
           "pcm_f32le": "-e float -b 32", "pcm_mulaw": "-e mu-law"}


def through(setup: Setup, sources: list[Audio], *command: str) -> Audio:
    """In the command, IN0, IN1 ... and OUT stand for WAV files."""
    files = {f"IN{number}": setup.work / f"in{number}.wav" for number in range(len(sources))}
    for audio, path in zip(sources, files.values()):
        audio.write(path)
    files["OUT"] = setup.work / "out.wav"
    output_of(*(str(files.get(word, word)) for word in command))
    return parse_wav(files["OUT"].read_bytes())


def scaled(setup: Setup, tool: str, audio: Audio, gain: float, codec: str) -> Audio:
    """Without dither."""
    if tool == "sox":
        return through(setup, [audio], "sox", "-D", "IN0", *FORMATS[codec].split(), "OUT", "vol",
                       str(gain))
    return through(setup, [audio], "ffmpeg", "-y", "-i", "IN0", "-af", f"volume={gain}", "-c:a",
                   codec, "OUT")


def scaled_table(setup: Setup, music: Audio) -> Table:
    tools = [tool for tool in ("sox", "ffmpeg") if shutil.which(tool)]
    table = Table("scaled", "Scaled without dither, over the audio before, at the default level",
                  ["Audio", *tools])
    if not tools:
        return table
    plain = scaled(setup, tools[0], music.cut(SECONDS), 1, "pcm_s16le")
    quiet = scaled(setup, tools[0], plain, 0.05, "pcm_s16le")
    peak = max(abs(sample) for sample in signals.unpack(quiet)) or 1.0
    cases: list[tuple[str, Audio, float, str]] = [
        ("Quiet 16 bits, normalised", quiet, 0.99 / peak, "pcm_s16le"),
        ("16 bits to 24, times 0.891", plain, 0.891, "pcm_s24le"),
        ("16 bits to float, times 0.77", plain, 0.77, "pcm_f32le"),
        ("µ-law expanded to 16 bits", scaled(setup, tools[0], plain, 1, "pcm_mulaw"), 1,
         "pcm_s16le")]
    for name, audio, gain, codec in cases:
        before, *after = (sizes_of(setup, setup.only(DEFAULT), name, version)[DEFAULT] for version
                          in [audio, *(scaled(setup, tool, audio, gain, codec) for tool in tools)])
        table.rows.append([name, *(size / before for size in after)])
    return table


def mastered(setup: Setup, track: Audio, live: list[Audio]) -> Audio:
    """With any live recording over it, 9 dB into a limiter, and dithered to 16 bits."""
    inputs = [word for number in range(1 + len(live)) for word in ("-i", f"IN{number}")]
    chain = (f"amix=inputs={1 + len(live)}:duration=first:normalize=0:weights=1 0.3,"
             "alimiter=level_in=2.8:limit=0.98,aresample=osf=s16:dither_method=triangular")
    return through(setup, [track, *live], "ffmpeg", "-y", *inputs, "-filter_complex", chain, "OUT")


def versions(setup: Setup, name: str, track: Audio, live: Audio) -> Iterator[tuple[str, Audio]]:
    yield name, track
    if shutil.which("ffmpeg"):
        frames = len(track.pcm) // track.frame_size
        clip = replace(track, pcm=track.pcm[frames // 3 * track.frame_size:]).cut(SECONDS)
        yield f"{name}, mastered clip", mastered(setup, clip, [])
        yield f"{name}, mastered clip under live music", mastered(setup, clip, [live.cut(SECONDS)])


def repeat_table(setup: Setup, files: Iterator[tuple[str, Audio]],
                 tracks: Iterator[tuple[str, Audio]], live: Audio) -> Table:
    table = Table("repeats", "Repeats and related channels at --max",
                  ["Audio", "Over --best", "Over flac -8"])
    made = (version for name, track in tracks for version in versions(setup, name, track, live))
    for source in (files, made):
        for name, audio in source:
            sizes = sizes_of(setup, setup.only(BEST, MAX, FLAC_8), name, audio)
            table.rows.append([Path(name).name, sizes[MAX] / sizes[BEST],
                               ratio(sizes[MAX], sizes.get(FLAC_8))])
    return table


def mix_table(setup: Setup, music: Audio) -> Table:
    table = Table("mix", "Four tracks with their stereo mix, over the tracks alone",
                  ["Codec", "Size"])
    alone, both = (sizes_of(setup, setup.only(DEFAULT, BEST, MAX, FLAC_8), "tracks", audio)
                   for audio in signals.tracks_and_mix(music, SECONDS / 2))
    table.rows += [[name, size / alone[name]] for name, size in both.items() if name in alone]
    return table
