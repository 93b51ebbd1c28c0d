cmake_minimum_required(VERSION 3.22)
project(sparsix VERSION 1.0.0 DESCRIPTION "A memory-mapped exact substring index" LANGUAGES C CXX)

option(SPARSIX_TOOLS "Build idxbuild and idxquery" ON)
option(SPARSIX_TESTS "Build the tests" OFF)
option(SPARSIX_WERROR "Treat warnings as errors" OFF)
set(SPARSIX_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${SPARSIX_WERROR}>:-Werror>)
if(SPARSIX_SANITIZE)
  add_compile_options(-fsanitize=${SPARSIX_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${SPARSIX_SANITIZE})
endif()

# Each folder adds its sources and dependencies to the one library.
add_library(sparsix STATIC)
add_library(sparsix::sparsix ALIAS sparsix)
target_compile_features(sparsix PUBLIC cxx_std_20)
target_include_directories(sparsix PRIVATE ${PROJECT_SOURCE_DIR})

add_subdirectory(format)
add_subdirectory(engine)
add_subdirectory(tools)

if(SPARSIX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

option(SPARSIX_BENCH "Build the benchmark's programs, which need its peers; tools/bench/run sets this" OFF)
if(SPARSIX_BENCH)
  add_subdirectory(tools/bench)
endif()

# With CMAKE_UNITY_BUILD, as in tools/check, each folder of the library is one unit.
set_target_properties(sparsix PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(sources sparsix SOURCES)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
