#!/usr/bin/env bash
# Builds for another target on Debian: the library with its C tests under qemu, or for Windows the
# tools and a zip of them. --install-only stops once the compiler and the sources are there.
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
prefix=$build/libraries
toolchain=$root/cmake/toolchains/$target.cmake
libraries=(zlib)
options=(-DRFA_BUILD_TOOLS=OFF -DRFA_BUILD_TESTS=OFF -DRFA_BUILD_SHARED=OFF)

case $target in
aarch64 | i686 | s390x)
    declare -A debian_name=([aarch64]=arm64 [i686]=i386 [s390x]=s390x)
    packages=(qemu-user "gcc-$target-linux-gnu" "libc6-dev-${debian_name[$target]}-cross")
    cc=$target-linux-gnu-gcc ar=$target-linux-gnu-ar
    options+=(-DRFA_BUILD_TESTS=ON)
    ;;
mingw)
    packages=(gcc-mingw-w64-x86-64-posix pkgconf)
    cc=x86_64-w64-mingw32-gcc-posix ar=x86_64-w64-mingw32-ar
    libraries+=(flac libmd wavpack)
    options+=(-DRFA_BUILD_TOOLS=ON -DRFA_BUILD_TESTS=ON -DRFA_BUILD_SHARED=ON
        -DRFA_BUILT_IN_MODULES=wavpack)
    ;;
wasm)
    packages=(emscripten esbuild pkgconf)
    libraries+=(flac libmd)
    cc=emcc ar=emar toolchain=/usr/share/emscripten/cmake/Modules/Platform/Emscripten.cmake
    ;;
*) usage ;;
esac

# With the licences of all that is linked in.
make_zip() (
    name=rfa-$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build/CMakeCache.txt")-windows-x64
    rm -rf "${build:?}/$name" && mkdir "$build/$name" && cd "$build"
    for tool in rfenc rfdec; do
        x86_64-w64-mingw32-strip -o "$name/$tool.exe" "$tool.exe"
    done
    cp -r "$root"/docs/{tools,platforms}.md "$prefix/licences" "$name"
    cp "$root/LICENSE" "$name/licences/rfa.txt"
    cp /usr/share/doc/mingw-w64-common/copyright "$name/licences/mingw-w64.txt"
    cmake -E tar cf "$name.zip" --format=zip "$name"
    rm -r "$name"
)

"$root/scripts/apt-install.sh" cmake ninja-build "${packages[@]}"
sources=$(dirname "$build")/debian-sources
for library in "${libraries[@]}"; do
    "$root/scripts/debian-source.sh" "$library" "$sources/$library"
done
if $install_only; then
    exit 0
fi
for library in "${libraries[@]}"; do
    CC=$cc AR=$ar "$root/scripts/cross-library.sh" "$library" "$sources/$library" "$prefix"
done

# Only what was built above may be found, and nothing of this machine's.
export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig PKG_CONFIG_PATH=
cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_FIND_ROOT_PATH="$prefix" "${options[@]}" "${@:3}"
cmake --build "$build"
if [[ $target == mingw ]]; then
    make_zip
elif [[ -f $build/CTestTestfile.cmake ]]; then
    ctest --test-dir "$build" --output-on-failure --no-tests=error
fi
