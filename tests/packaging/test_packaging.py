"""Each way to obtain the library, tried outside the checkout with the README's example."""

import os
import re
import shutil
from pathlib import Path

import pytest
from songs import BUILD, as_audio, encode, music, run

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture
def example(tmp_path):
    path = tmp_path / "example.c"
    path.write_text(re.search(r"^```c\n(.*?)^```", (ROOT / "README.md").read_text(),
                              re.DOTALL | re.MULTILINE)[1])
    return path


def locate(folder, name):
    (path,) = folder.rglob(name)
    return path


def check(program, shared, libraries=""):
    """The example prints the second half of a song."""
    samples = music(0.5)
    song = encode(program.parent / "song.rfa", as_audio(samples))
    half = run(program, song, env={**os.environ, "LD_LIBRARY_PATH": str(libraries)})
    assert half == samples[len(samples) // 2:].astype("=i2").tobytes()
    assert (b"[librfa.so.1]" in run("readelf", "-d", program)) == shared


def build_with_pkg_config(example, prefix, shared):
    search = {**os.environ, "PKG_CONFIG_PATH": str(locate(prefix, "rfa.pc").parent)}
    static = [] if shared else ["--static"]
    flags = run("pkg-config", "--cflags", "--libs", *static, "rfa", env=search).split()
    program = example.with_suffix("")
    run("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", *static, example, *flags, "-o", program)
    check(program, shared, locate(prefix, "librfa.so.1").parent)


def build_with_cmake(example, obtain, target, *options):
    (example.parent / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        project(example C)
        {obtain}
        add_executable(example example.c)
        target_link_libraries(example {target})""")
    build = example.parent / "build"
    run("cmake", "-S", example.parent, "-B", build, *options)
    run("cmake", "--build", build, "--parallel", "2")
    check(build / "example", target == "rfa::rfa")
    return build


def symbols(*arguments):
    listing = run("nm", "--defined-only", "--extern-only", *arguments).decode()
    return set(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE))


def test_exports_the_headers_functions_and_nothing_else(prefix):
    headers = [locate(prefix, name).read_text() for name in ("rfa.h", "rfa_intfft.h")]
    declared = set(re.findall(r"^RFA_API [^(]*\b(rfa_\w+)\(", "".join(headers), re.MULTILINE))
    assert "rfa_encode" in declared
    assert symbols("--dynamic", locate(prefix, "librfa.so.1")) == declared
    archive = symbols(locate(prefix, "librfa.a"))
    assert {name for name in archive if not name.startswith("rfa_")} == set()


def test_the_installed_tools_have_the_packages_version(prefix):
    version = re.search(r"Version: (.*)", locate(prefix, "rfa.pc").read_text())[1]
    for tool in ("rfenc", "rfdec"):
        assert version in run(prefix / "bin" / tool, "--version").decode()


def test_cpp(prefix, tmp_path):
    (tmp_path / "a.cc").write_text("""#include <rfa_intfft.h>
        int main() { auto options = RFA_INIT(rfa_options); rfa_intfft *plan;
                     return rfa_intfft_open(8, 31, &options, &plan); }""")
    run("c++", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I", prefix / "include", "a.cc",
        locate(prefix, "librfa.a"), "-lz", "-pthread", cwd=tmp_path)
    run(tmp_path / "a.out")


@pytest.mark.parametrize("shared", [True, False])
def test_pkg_config(prefix, example, shared):
    build_with_pkg_config(example, prefix, shared)


@pytest.mark.parametrize("target", ["rfa::rfa", "rfa::static"])
def test_find_package(prefix, example, target):
    build_with_cmake(example, "find_package(rfa 1.0 REQUIRED)", target,
                     f"-DCMAKE_PREFIX_PATH={prefix}")


def test_fetch_content(example, tmp_path):
    origin = tmp_path / "origin"
    builds = [path.parent.name for path in ROOT.glob("*/CMakeCache.txt")]
    shutil.copytree(ROOT, origin,
                    ignore=shutil.ignore_patterns(".*", "build", "node_modules", *builds))
    git = ["git", "-C", origin, "-c", "user.name=Test", "-c", "user.email=test@example.invalid",
           "-c", "commit.gpgsign=false"]
    for step in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run(*git, *step)
    build = build_with_cmake(example, f"""
        include(FetchContent)
        FetchContent_Declare(rfa GIT_REPOSITORY {origin.as_uri()} GIT_TAG main)
        FetchContent_MakeAvailable(rfa)""", "rfa::static")
    # Whatever CMake looks for leaves an entry in its cache, found or not.
    entries = re.findall(r"^\w+:", (build / "CMakeCache.txt").read_text(), re.MULTILINE)
    assert "ZLIB_INCLUDE_DIR:" in entries
    assert [name for name in entries if re.search("flac|sndfile|pkg_config", name, re.I)] == []


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("not a Debian system")
    folder = tmp_path_factory.mktemp("packages")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    return {path.name.split("_")[0]: path for path in folder.glob("*.deb")}


def named(package, field):
    text = run("dpkg-deb", "--field", package, field).decode()
    return {relation.split()[0] for relation in text.split(",") if relation.strip()}


def test_each_debian_package_needs_only_its_own_libraries(packages):
    assert named(packages["librfa1"], "Depends") == {"libc6", "zlib1g"}
    assert named(packages["librfa1"], "Recommends") == set()
    assert named(packages["librfa-dev"], "Depends") == {"librfa1", "zlib1g-dev"}
    tools = " ".join(named(packages["rfa-tools"], "Depends"))
    assert "libflac" in tools and not re.search("gstreamer|vlc|libav", tools)
    assert named(packages["rfa"], "Depends") >= set(packages) - {"rfa", "vlc-plugin-rfa"}


def test_the_debian_packages_name_what_the_tools_load(packages):
    """A library that is loaded at run time leaves the names of its functions in the program."""
    program = (BUILD / "rfenc").read_bytes()
    tools = named(packages["rfa-tools"], "Depends") | named(packages["rfa-tools"], "Recommends")
    for function, library in ((b"sf_open_virtual", "libsndfile"), (b"WavpackOpen", "libwavpack"),
                              (b"avformat_open", "libavformat"), (b"ebur128_init", "libebur128")):
        assert (function in program) == any(name.startswith(library) for name in tools), library


def test_the_debian_packages_work(packages, example, tmp_path):
    for package in packages.values():
        run("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root" / "usr"
    build_with_pkg_config(example, usr, shared=True)
    build_with_cmake(example, "find_package(rfa REQUIRED)", "rfa::rfa",
                     f"-DCMAKE_PREFIX_PATH={usr}")
    for tool in ("rfenc", "rfdec"):
        run(usr / "bin" / tool, "--version")
        assert tool.encode() in run("zcat", usr / "share" / "man" / "man1" / f"{tool}.1.gz")
    for built, module, plugin in (("gstreamer-1.0", "gstreamer-1.0", "libgstrfa.so"),
                                  ("vlc/plugins", "vlc-plugin", "demux/librfa_plugin.so")):
        if (BUILD / built / plugin).exists():
            folder = run("pkg-config", "--variable=pluginsdir", module).decode().strip()
            assert (tmp_path / "root" / folder.lstrip("/") / plugin).exists()

    run("update-mime-database", usr / "share" / "mime")
    shutil.copy(tmp_path / "song.rfa", tmp_path / "nameless")
    found = run("gio", "info", "-a", "standard::content-type", tmp_path / "nameless",
                env={**os.environ, "XDG_DATA_DIRS": str(usr / "share")})
    assert b"audio/x-rfa" in found
