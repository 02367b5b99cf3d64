#!/usr/bin/env bash
# Makes the Debian packages of a finished build, has lintian check them, and installs them over
# release 1.0's package, which it builds from git's history. dpkg works in a scratch root, so
# nothing is installed on this machine but the check's own tools.
set -euo pipefail

if (($# != 1)); then
    echo "usage: $0 BUILD" >&2
    exit 2
fi
release=147f361
source=$(cd "$(dirname "$0")/../.." && pwd)
build=$(realpath "$1")
old=$build/release-1.0
"$source/scripts/apt-install.sh" lintian fakeroot ninja-build ffmpeg gstreamer1.0-tools
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
multiarch=$(dpkg-architecture -qDEB_HOST_MULTIARCH)
cd "$work"

# Unoptimised, which takes a fraction of the time. It is kept for the next run.
build_release() {
    mkdir -p "$old/source"
    git -C "$source" archive $release | tar -x -C "$old/source"
    cmake -S "$old/source" -B "$old" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
        -DRFA_BUILD_TESTS=OFF -DRFA_SDL_PLAYER=OFF -DRFA_GSTREAMER=ON
    cmake --build "$old" --target rfenc rfdec rfa_shared rfa_static gstrfa >/dev/null
    (cd "$old" && cpack >/dev/null 2>&1)
}

# One package stands in for all that this machine has, so that dpkg checks each dependency.
make_root() {
    mkdir -p "$root"/var/lib/dpkg/{info,updates} stubs
    touch "$root/var/lib/dpkg/info/machine.list"
    cat >"$root/var/lib/dpkg/status" <<END
Package: machine
Status: install ok installed
Version: 1
Architecture: all
Maintainer: Nobody
Description: What this machine has
Provides: $(dpkg-query -W -f '${db:Status-Status} ${Package} (= ${Version}), ${Provides}\n' |
        sed -n 's/^installed //p' | tr , '\n' | grep '[a-z]' | grep -Ev '(^| |-|lib)rfa(1|-| |$)' |
        paste -sd,)
END
    ln -s /bin/true stubs/ldconfig # which the packages' scripts call
}

scratch_dpkg() {
    PATH=$work/stubs:$PATH:/usr/sbin:/sbin fakeroot dpkg --root="$root" --log=/dev/null \
        --force-script-chrootless "$@"
}

# Apart from the multiarch folder, and the library's own version.
list_files() {
    find "$root/usr" ! -type d -printf '%P\n' |
        sed -E "s|/$multiarch||; s/(so\.1)\..*/\1/; s/targets-[a-z]+/targets-TYPE/"
}

# A program, a plugin and the tools, each on what is installed in the scratch root.
use_everything() {
    local plugins=/usr/lib/$multiarch/gstreamer-1.0
    for input in song.flac song.sf song.wav; do
        "$root/usr/bin/rfenc" -qf $input song.rfa
        "$root/usr/bin/rfdec" -qf song.rfa back.wav
        cmp <(ffmpeg -v error -i back.wav -f s16le -) song.pcm
    done
    "$root/usr/bin/rfdec" -q old.rfa - | cmp - song.wav
    LD_LIBRARY_PATH=$root/usr/lib/$multiarch:$root/usr/lib ./example old.rfa |
        cmp - <(tail -c 88200 song.pcm)
    GST_REGISTRY=$(mktemp -u -p "$work") GST_PLUGIN_SYSTEM_PATH='' gst-launch-1.0 -q \
        "--gst-plugin-load=$root$plugins/libgstrfa.so,$plugins/libgstcoreelements.so" \
        filesrc location=old.rfa ! rfadec ! filesink location=played.pcm
    cmp played.pcm song.pcm
}

[[ -f $(echo "$old"/rfa_*.deb) ]] || build_release
cpack --config "$build/CPackConfig.cmake" -B new >/dev/null
# CPack always adds scripts that call ldconfig, beside our trigger.
lintian --fail-on error,warning --suppress-tags maintscript-calls-ldconfig --allow-root new/*.deb

make_root
scratch_dpkg --install "$old"/rfa_*.deb
list_files >old-files
ffmpeg -v error -f lavfi -i anoisesrc=d=1:r=44100:seed=1 -ac 2 song.wav
ffmpeg -v error -i song.wav song.flac song.sf -f s16le song.pcm
"$root/usr/bin/rfenc" -q song.wav old.rfa
# shellcheck disable=SC2016  # the backquotes are Markdown's
sed -n '/^```c$/,/^```$/{/```/!p}' "$old/source/README.md" >example.c
cc example.c -I "$root/usr/include" -L "$root/usr/lib" -lrfa -o example
use_everything

# Alone, the new library must not be let in beside the old package.
if scratch_dpkg --install new/librfa1_*.deb >/dev/null 2>&1; then
    echo "librfa1 was installed over the old rfa, which it breaks" >&2
    exit 1
fi
scratch_dpkg --auto-deconfigure --install new/*.deb
if grep -vxFf <(list_files) old-files; then
    echo "The upgrade lost these files." >&2
    exit 1
fi
[[ -z $(scratch_dpkg --audit | grep rfa || true) && -z $(scratch_dpkg --verify) ]]
cmp <("$root/usr/bin/rfenc" --version) <("$build/rfenc" --version)
use_everything

scratch_dpkg --remove rfa
use_everything
mapfile -t names < <(printf '%s\n' new/*.deb | sed 's|new/||; s/_.*//')
scratch_dpkg --purge "${names[@]}"
[[ ! -e $root/usr ]]
echo "The upgrade works."
