#!/usr/bin/env bash
# Builds FFmpeg in BUILD/ffmpeg, lints our files in it, and tests it and mpv. BUILD is a CMake build
# folder that holds rfenc, rfdec and the shared library.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(realpath "${1:-$root/build}")
cd "$root"
scripts/apt-install.sh clang clang-tidy mpv ffmpeg flac python3-{pytest,numpy,mutagen}
players/ffmpeg/build.sh "$build/ffmpeg"

# FFmpeg mixes signed and unsigned counts throughout, and its tables end in {0}.
flags=(-std=c11 -O2 -DHAVE_AV_CONFIG_H -D_XOPEN_SOURCE=600 -Ilibcodec/include
    -isystem "$build/ffmpeg/work/ffmpeg" -isystem "$build/ffmpeg/work/ffmpeg/libavformat"
    -Werror -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
    -Wdeclaration-after-statement -Wno-sign-compare -Wno-missing-field-initializers)
for source in players/ffmpeg/*.c; do
    gcc "${flags[@]}" -c "$source" -o /dev/null
    clang "${flags[@]}" -fsyntax-only "$source"
    clang-tidy --quiet "$source" -- "${flags[@]}"
done

PYTHONPATH=tests/support:corpus RFA_BUILD_DIR=$build \
    /usr/bin/python3 -B -m pytest -q -p no:cacheprovider tests/players/test_ffmpeg.py
