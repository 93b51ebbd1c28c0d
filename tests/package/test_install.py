"""This build, installed under a prefix that is then moved, and unpacked from its .deb."""

import os
import re
import shlex
from pathlib import Path

import pytest

from outside import C_OUTPUT, CPP_OUTPUT, JOBS, ROOT, run, snippets, write_programs

BUILD = Path(os.environ["SPARSIX_BUILD_DIR"])


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
    [package] = folder.glob("*.deb")
    return package


@pytest.fixture(scope="module")
def unpacked(deb):
    run("dpkg-deb", "--extract", deb, deb.parent / "root")
    return deb.parent / "root" / "usr"


@pytest.fixture(params=["installed", "unpacked"])
def prefix(request):
    return request.getfixturevalue(request.param)


def library_dir(prefix):
    return next(prefix.rglob("libsparsix.a")).parent


def cmake_build(source, build, prefix, *arguments):
    run("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", *arguments)
    run("cmake", "--build", build, "-j", JOBS)


def test_cmake_package(prefix, tmp_path):
    write_programs(tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(snippets("library.md", "cmake")[0])
    cmake_build(tmp_path, tmp_path / "build", prefix, "-DCMAKE_CXX_STANDARD=11")
    assert run(tmp_path / "build" / "app", cwd=tmp_path) == CPP_OUTPUT


def test_cmake_package_for_c_alone(installed, tmp_path):
    write_programs(tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(snippets("c.md", "cmake")[0])
    cmake_build(tmp_path, tmp_path / "build", installed, "-DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON")
    assert run(tmp_path / "build" / "app", cwd=tmp_path) == C_OUTPUT


@pytest.mark.parametrize("name, command, output", [
    ("sparsix", [os.environ["CXX"], "app.cpp"], CPP_OUTPUT),
    ("sparsix-c", [os.environ["CC"], "-std=c99", "-pedantic", "app.c"], C_OUTPUT)], ids=["c++", "c"])
def test_pkg_config(prefix, tmp_path, name, command, output):
    write_programs(tmp_path)
    libraries = library_dir(prefix)
    flags = run("pkg-config", "--cflags", "--libs", name, PKG_CONFIG_PATH=str(libraries / "pkgconfig"))
    run(*command, "-Wall", "-Wextra", "-Werror", *shlex.split(flags), "-o", "app", cwd=tmp_path)
    assert run("./app", cwd=tmp_path, LD_LIBRARY_PATH=str(libraries)) == output


def test_tools_and_manuals(prefix, tmp_path):
    write_programs(tmp_path)
    run(prefix / "bin" / "idxbuild", "-o", "genome.idx", "genome.fa", cwd=tmp_path)
    assert run(prefix / "bin" / "idxquery", "count", "genome.idx", "GATTACA", cwd=tmp_path) == "GATTACA\t2\n"
    assert sorted(page.name for page in prefix.glob("share/man/man1/*")) == ["idxbuild.1", "idxquery.1"]


def test_prefork_example(installed, tmp_path):
    cmake_build(ROOT / "tools" / "examples", tmp_path / "build", installed)
    (tmp_path / "text").write_text("a" * 500)
    run(installed / "bin" / "idxbuild", "-o", "text.idx", "text", cwd=tmp_path)
    rows = run(tmp_path / "build" / "prefork_pool", "text.idx", "4", cwd=tmp_path,
               input="".join("a" * length + "\n" for length in range(600)))
    assert sorted(rows.splitlines()) == [f"{'a' * size}\t{max(0, 501 - size)}" for size in range(1, 600)]
    hurried = run(tmp_path / "build" / "prefork_pool", "text.idx", "1", "1e-12", cwd=tmp_path, input="a\n")
    assert hurried == "a\ttimeout\n"


def test_users_need_nothing_of_the_build(installed):
    for header in (installed / "include").rglob("*.h*"):
        assert not re.search(r'#include ("|<(?!sparsix/)\w+/|<xxhash)', header.read_text()), header
    for file in [*installed.rglob("*.cmake"), *installed.rglob("*.pc")]:
        assert not re.search(rf"(?i)boost|cereal|xxhash|{re.escape(str(ROOT))}", file.read_text()), file


def test_the_c_library_exports_its_header_and_no_more(installed):
    library = library_dir(installed) / "libsparsix_c.so.1"
    header = run("cc", "-E", "-P", "-I", installed / "include", installed / "include/sparsix/sparsix.h")
    declared = {f"{name}@@SPARSIX_1" for name in re.findall(r"(sparsix_\w+)\(", header)}
    exported = {line.split()[-1] for line in run("nm", "-D", "--defined-only", library).splitlines()}
    assert exported == declared | {"SPARSIX_1"}
    assert re.search(r"SONAME +libsparsix_c\.so\.1\n", run("objdump", "-p", library))


def test_dependencies_of_the_deb(deb):
    depends = {entry.split()[0] for entry in run("dpkg-deb", "--field", deb, "Depends").split(",")}
    assert {"libc6", "libstdc++6", "libzstd1", "zlib1g", "libzstd-dev", "zlib1g-dev"} <= depends
    assert not [name for name in depends if re.search("boost|cereal|python", name)]
