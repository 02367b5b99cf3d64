#!/usr/bin/env bash
# Installs the Python package as users do, outside the checkout, and tests it: from a wheel that is
# built from the sdist, and from the git URL of the last commit.
# BUILD is a build folder with rfenc and rfdec (default: build). Other arguments go to pytest.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
build=$(realpath "${1:-$root/build}")
python=${PYTHON:-/usr/bin/python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# install NAME REQUIREMENT: into a new environment that sees the system's packages.
install() {
    "$python" -m venv --system-site-packages --without-pip "$1"
    "$1/bin/python" -m pip install --quiet --no-index --no-cache-dir --no-build-isolation "$2"
}

# run_tests NAME PYTEST_ARGUMENT...
run_tests() {
    PYTHONPATH=$root/tests/support PYTHONPYCACHEPREFIX=$build/pycache RFA_BUILD_DIR=$build \
        PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 \
        "$1/bin/python" -m pytest -q -rfEs -p harness -p no:cacheprovider "${@:2}"
}

"$python" -m build --no-isolation --sdist --outdir . "$root" >sdist.log 2>&1 || {
    cat sdist.log
    exit 1
}
"$python" -m pip wheel --quiet --no-index --no-cache-dir --no-build-isolation --no-deps rfa-*.tar.gz
install from-wheel rfa-*.whl
run_tests from-wheel "$root/tests/python" "${@:2}"

install from-git "git+file://$root"
run_tests from-git "$root/tests/python/test_package.py"
