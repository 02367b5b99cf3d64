#!/usr/bin/env bash
# Compiles one of Debian's source packages with $CC and $AR into PREFIX, as a static library with
# its headers, pkg-config file and licence, unless it is there. These few need only a handful of
# definitions, and their own configure steps would take longer than compiling them.
set -euo pipefail
shopt -s extglob

if (($# != 3)); then
    echo "usage: $0 zlib|flac|libmd|wavpack SOURCE PREFIX" >&2
    exit 2
fi
package=$1
source=$(realpath "$2")
prefix=$(realpath -m "$3")
[[ ! -f $prefix/licences/$package.txt ]] || exit 0
version=$(dpkg-parsechangelog -l "$source/debian/changelog" -S Version |
    sed -E 's/^[0-9]+://; s/\.?[^0-9.].*//')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

flags=()
user_flags=()
case $package in
zlib)
    name=z module=zlib
    files=("$source"/!(gz*).c)
    headers=("$source"/{zlib,zconf}.h)
    ;;
flac)
    name=FLAC module=flac
    files=("$source"/src/libFLAC/!(ogg_*|metadata_iterators).c)
    mkdir FLAC && cp "$source"/include/FLAC/*.h FLAC
    headers=(FLAC)
    user_flags=(-DFLAC__NO_DLL)
    flags=(-I"$source/include" -I"$source/src/libFLAC/include" -DPACKAGE_VERSION="\"$version\""
        -DFLAC__HAS_OGG=0 -DCPU_IS_BIG_ENDIAN=0 -DENABLE_64_BIT_WORDS=1
        -DHAVE_{STDINT_H,INTTYPES_H,LROUND,FSEEKO,BSWAP16,BSWAP32})
    if [[ $CC == *mingw* ]]; then
        files+=("$source/src/share/win_utf8_io/win_utf8_io.c")
        # GCC cannot align the Windows stack for wide registers.
        flags+=(-DFLAC__{HAS_X86INTRIN,USE_AVX,ALIGN_MALLOC_DATA} -DHAVE_CPUID_H
            "-Wa,-muse-unaligned-vector-move")
    fi
    ;;
libmd)
    name=md module=libmd
    files=("$source/src/md5.c")
    headers=("$source/include/md5.h")
    touch config.h
    flags=(-I. -I"$source/include")
    ;;
wavpack)
    name=wavpack module=wavpack
    files=("$source"/src/!(open_filename|unpack3*|*_dsd).c)
    mkdir wavpack && cp "$source/include/wavpack.h" wavpack
    headers=(wavpack)
    flags=(-I"$source/include")
    ;;
*)
    echo "$0: no recipe for $package" >&2
    exit 2
    ;;
esac

printf '%s\0' "${files[@]}" | xargs -0 -n 4 -P "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
    "$CC" -O2 -DNDEBUG -w "${flags[@]}" "${user_flags[@]}" -c
mkdir -p "$prefix"/{include,lib/pkgconfig,licences}
"$AR" rcs "$prefix/lib/lib$name.a" ./*.o
cp -r "${headers[@]}" "$prefix/include"
cat >"$prefix/lib/pkgconfig/$module.pc" <<END
Name: $module
Description: Built from Debian's source package $package
Version: $version
Cflags: -I"$prefix/include" ${user_flags[*]}
Libs: -L"$prefix/lib" -l$name
END
cp "$source/debian/copyright" "$prefix/licences/$package.txt"
