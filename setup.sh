#!/usr/bin/env bash
# From a fresh Debian machine to a recording compressed and restored: installs what the build,
# the tests and the benchmark need, and builds in build/, or in $RFA_BUILD_DIR.
# --install-only stops after the packages. Other arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")"

packages=(
    build-essential cmake pkgconf zlib1g-dev libflac-dev libmd-dev
    # What the tools can do without
    libsndfile1-dev libwavpack-dev libavformat-dev libavcodec-dev libebur128-dev
    # The players
    libsdl2-dev libgstreamer-plugins-base1.0-dev gstreamer1.0-plugins-base
    gstreamer1.0-plugins-base-apps gstreamer1.0-plugins-good gstreamer1.0-tools
    libvlccore-dev libvlc5 vlc-plugin-base
    # The Python package
    python3-dev python3-pip python3-venv python3-setuptools python3-wheel
    # The tests and the benchmark
    python3-pytest python3-numpy python3-gi python3-mutagen python3-soundfile git file strace
    man-db acl attr shared-mime-info libglib2.0-bin flac wavpack ffmpeg sox sndfile-programs
    libjmac-java default-jre-headless libfftw3-dev sonic-pi-samples
)
scripts/apt-install.sh "${packages[@]}"
[[ ${1-} != --install-only ]] || exit 0

build=${RFA_BUILD_DIR:-build}
cmake -S . -B "$build" "$@"
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

mkdir -p "$build/demo"
cd "$build/demo"
flac --silent --force --decode /usr/share/sonic-pi/samples/guit_em9.flac -o song.wav
flac --silent --force -8 --no-padding song.wav -o song.flac
../rfenc -f song.wav song.rfa
../rfdec -f song.rfa restored.wav
cmp song.wav restored.wav
echo
stat --format "%10s  $build/demo/%n" song.wav song.flac song.rfa
echo "Restored byte for byte. The tools are $build/rfenc and $build/rfdec."
