#!/usr/bin/env bash
# Builds Debian's FFmpeg with RFA: DIR/bin/ffmpeg and ffprobe, and their libraries in DIR/lib.
# It is a small build, for lossless audio. Further arguments go to FFmpeg's configure.
set -euo pipefail

if (($# == 0)) || [[ $1 == -* ]]; then
    echo "usage: $0 DIR [CONFIGURE_OPTION...]" >&2
    exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
mkdir -p "$1"
prefix=$(realpath "$1")
work=$prefix/work
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

list() {
    local IFS=,
    echo "$*"
}

pcm=$(list pcm_{u8,s8,alaw,mulaw} pcm_{s16,s24,s32,u16,u24,u32,f32,f64}{le,be})
formats=$pcm,wav,w64,aiff,caf,au,flac,wv,ffmetadata,image2,image2pipe
codecs=$pcm,$(list pcm_s64{le,be} flac alac wavpack png)
options=(
    --enable-shared --disable-static --disable-doc --disable-debug --disable-asm --optflags=-O1
    --disable-autodetect --disable-network --disable-everything --enable-zlib --enable-librfa
    --pkg-config-flags=--static --enable-indev=lavfi "--enable-protocol=file,pipe,md5"
    "--enable-demuxer=librfa,$formats,mov,image_png_pipe,image_jpeg_pipe"
    "--enable-muxer=librfa,$formats,ipod,null,md5,framemd5,hash,crc,framecrc"
    "--enable-decoder=$codecs,mjpeg" "--enable-encoder=$codecs,rawvideo,wrapped_avframe"
    "--enable-filter=aresample,scale,sine,aevalsrc,anoisesrc,anullsrc"
    "--enable-filter=volume,pan,channelmap,channelsplit,amerge,apad,asetpts,concat"
    "${@:2}"
)

# librfa is linked into libavformat, so that no other copy on the machine can take its place.
build_librfa() {
    cmake -S "$root" -B "$work/librfa" -G Ninja --log-level=WARNING -DRFA_BUILD_TOOLS=OFF \
        -DRFA_BUILD_TESTS=OFF -DRFA_BUILD_SHARED=OFF -DCMAKE_INSTALL_MESSAGE=NEVER \
        -DCMAKE_INSTALL_PREFIX="$work" -DCMAKE_INSTALL_LIBDIR=lib
    cmake --build "$work/librfa" --parallel "$jobs" --target install
}

# Starts again from Debian's source whenever the patches or the options change.
configure_ffmpeg() {
    local recipe
    recipe=$(cat "$here"/*.patch && echo "${options[@]}")
    [[ ! -f $work/recipe || $(<"$work/recipe") != "$recipe" ]] || return 0
    rm -rf "$work/recipe" "$work/ffmpeg"
    "$root/scripts/debian-source.sh" ffmpeg "$work/debian"
    cp -a "$work/debian" "$work/ffmpeg"
    cat "$here"/*.patch | patch --silent -d "$work/ffmpeg" -p1
    # FFmpeg's build takes no space in a path, so every path that it sees is relative.
    (cd "$work/ffmpeg" && PKG_CONFIG_PATH=../lib/pkgconfig ./configure --quiet --prefix=/ \
        "${options[@]}")
    echo "$recipe" >"$work/recipe"
}

"$root/scripts/apt-install.sh" build-essential cmake ninja-build pkgconf zlib1g-dev
build_librfa
configure_ffmpeg
install -C -m 644 "$here"/librfa*.[ch] "$work/ffmpeg/libavformat"
rm -f "$work"/ffmpeg/libavformat/libavformat.so* # make does not see that librfa has changed
# shellcheck disable=SC2016  # the dynamic linker expands it
LD_RUN_PATH='$ORIGIN/../lib' make --silent V=1 -C "$work/ffmpeg" -j "$jobs" DESTDIR=../.. \
    install-progs install-libs
echo "Built $prefix/bin/ffmpeg and ffprobe."
