"""A project that takes sparsix from a git URL."""

from outside import C_OUTPUT, CPP_OUTPUT, JOBS, git_url, run, snippets, write_programs

PARENT = """
cmake_minimum_required(VERSION 3.22)
project(parent LANGUAGES C CXX)
enable_testing()
{fetch}
add_executable(app app.cpp)
target_link_libraries(app PRIVATE sparsix::sparsix)
add_executable(c_app app.c)
target_link_libraries(c_app PRIVATE sparsix::c)
if(CMAKE_BUILD_TYPE OR CMAKE_CXX_STANDARD OR CMAKE_CXX_FLAGS OR TARGET idxbuild)
  message(FATAL_ERROR "sparsix changed the parent project")
endif()
"""
UNNEEDED = "Python3", "pybind11", "GTest", "CLI11"


def test_it_builds_and_leaves_the_parent_alone(tmp_path):
    write_programs(tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(PARENT.format(fetch=snippets("library.md", "cmake")[1]))
    build = tmp_path / "build"
    run("cmake", "-S", tmp_path, "-B", build, f"-DSPARSIX_URL={git_url(tmp_path / 'repository')}",
        "-DSPARSIX_FEW_UNITS=ON", *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in UNNEEDED),
        CXXFLAGS="", CMAKE_BUILD_TYPE="")
    run("cmake", "--build", build, "-j", JOBS)
    assert run(build / "app", cwd=tmp_path) == CPP_OUTPUT
    assert run(build / "c_app", cwd=tmp_path) == C_OUTPUT

    run("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()
    assert not (build / "CPackConfig.cmake").exists() and not (build / "compile_commands.json").exists()
    assert "Total Tests: 0" in run("ctest", "-N", cwd=build)
