#!/usr/bin/env bash
# Builds the library for another target on Debian, and runs the C tests where qemu can.
# --install-only stops once the compiler and zlib's source are there.
set -euo pipefail

usage() {
    echo "usage: $0 [--install-only] aarch64|i686|s390x|mingw|wasm [BUILD [CMAKE_OPTION...]]" >&2
    exit 2
}

root=$(cd "$(dirname "$0")/.." && pwd)
install_only=false
if [[ ${1-} == --install-only ]]; then
    install_only=true
    shift
fi
(($#)) || usage
target=$1
build=$(realpath -m "${2:-$root/build/$target}")
options=("${@:3}")
toolchain=$root/cmake/toolchains/$target.cmake
tests=OFF
shared=OFF

case $target in
aarch64 | i686 | s390x)
    declare -A debian_name=([aarch64]=arm64 [i686]=i386 [s390x]=s390x)
    packages=(qemu-user "gcc-$target-linux-gnu" "libc6-dev-${debian_name[$target]}-cross")
    cc=$target-linux-gnu-gcc ar=$target-linux-gnu-ar tests=ON
    ;;
mingw)
    packages=(gcc-mingw-w64-x86-64-posix)
    cc=x86_64-w64-mingw32-gcc-posix ar=x86_64-w64-mingw32-ar shared=ON
    ;;
wasm)
    packages=(emscripten esbuild)
    cc=emcc ar=emar toolchain=/usr/share/emscripten/cmake/Modules/Platform/Emscripten.cmake
    ;;
*) usage ;;
esac

# Unpacks Debian's zlib source as $1/source. The package lists are private, so the machine's
# own apt set-up needs no deb-src lines.
fetch_zlib() (
    mkdir -p "$1/lists/partial" && cd "$1"
    # shellcheck disable=SC2016  # apt expands these fields
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' \
        'Identifier: Packages' 'Component: main' "Release: $(debian_release)" | sort -u >sources.list
    apt=(apt-get -qq -o "Dir::Etc::SourceList=$1/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1/cache" -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" source zlib >/dev/null
    mv zlib-*/ source
)

debian_release() {
    sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# Compiles the source in $1, less its file functions, into $2/libz.a.
build_zlib() (
    mkdir -p "$2" && cd "$2"
    for source in "$1"/*.c; do
        [[ $source == */gz*.c ]] || "$cc" -O2 -w -c "$source"
    done
    cp "$1"/{zlib,zconf}.h .
    "$ar" rcs libz.a ./*.o
)

"$root/scripts/apt-install.sh" cmake ninja-build dpkg-dev "${packages[@]}"
zlib=$(dirname "$build")/zlib
[[ -d $zlib/source ]] || fetch_zlib "$zlib"
if $install_only; then
    exit 0
fi
[[ -f $zlib/$target/libz.a ]] || build_zlib "$zlib/source" "$zlib/$target"

cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DZLIB_INCLUDE_DIR="$zlib/$target" -DZLIB_LIBRARY="$zlib/$target/libz.a" \
    -DRFA_BUILD_TOOLS=OFF -DRFA_BUILD_TESTS=$tests -DRFA_BUILD_SHARED=$shared "${options[@]}"
cmake --build "$build"
if [[ $tests == ON ]]; then
    ctest --test-dir "$build" --output-on-failure --no-tests=error
fi
