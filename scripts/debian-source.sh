#!/usr/bin/env bash
# Unpacks Debian's patched source of a package as DIR, unless DIR is there.
set -euo pipefail

if (($# != 2)); then
    echo "usage: $0 PACKAGE DIR" >&2
    exit 2
fi
[[ ! -d $2 ]] || exit 0
"$(dirname "$0")/apt-install.sh" dpkg-dev
target=$(realpath -m "$2")

# The package lists are private, so the machine's own apt set-up needs no deb-src lines. They are
# kept for the next package that goes beside this one.
state=$(dirname "$target")/apt-sources
mkdir -p "$state/lists/partial"
work=$(mktemp -d "$state/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016  # apt expands these fields
apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' \
    'Identifier: Packages' 'Component: main' "Release: $release" | sort -u >sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache"
    -o "APT::Sandbox::User=$(id -un)")
"${apt[@]}" update
"${apt[@]}" source "$1" >/dev/null
mv ./*/ "$target"
