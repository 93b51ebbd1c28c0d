# Puts the package, ready to import, in python/ of the build directory. setup.py takes the module from there.
# The tests use the distribution's NumPy, pytest and Dask, so its interpreter comes first.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter Development.Module)

# pybind11 is only headers. Those of the interpreter's own environment suit it best.
execute_process(COMMAND ${Python3_EXECUTABLE} -c "import pybind11; print(pybind11.get_include())"
  OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_path(SPARSIX_PYBIND11_DIR pybind11/pybind11.h HINTS ${pybind11_hint})
if(NOT SPARSIX_PYBIND11_DIR)
  message(FATAL_ERROR "The Python module needs pybind11: install pybind11-dev, or pass -DSPARSIX_PYTHON=OFF")
endif()

set(package ${PROJECT_BINARY_DIR}/python/sparsix)
Python3_add_library(sparsix_python MODULE WITH_SOABI
  native/build.cpp
  native/grep.cpp
  native/index.cpp
  native/merging.cpp
  native/module.cpp
  native/next.cpp
  native/queries.cpp
  native/repeats.cpp)
set_target_properties(sparsix_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> UNITY_BUILD ON)
target_include_directories(sparsix_python SYSTEM PRIVATE ${SPARSIX_PYBIND11_DIR})
target_compile_options(sparsix_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(sparsix_python PRIVATE sparsix)
target_link_options(sparsix_python PRIVATE LINKER:--exclude-libs,ALL)

set(source ${CMAKE_CURRENT_SOURCE_DIR}/src/sparsix)
file(MAKE_DIRECTORY ${package}/dask)
file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE ${source} src/*.py src/*.pyi src/py.typed)
foreach(name IN LISTS names)
  file(CREATE_LINK ${source}/${name} ${package}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()
