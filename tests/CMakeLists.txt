find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each folder, compiled as one unit so that GoogleTest's headers are read once. Those that
# run for long are optimised a little. The others say LIGHT, and compile in half the time.
function(sparsix_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 tests LIGHT "" "")
  add_executable(${name} ${tests_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_compile_options(${name} PRIVATE $<IF:$<BOOL:${tests_LIGHT}>,-O0,-O1>)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE sparsix GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

sparsix_add_tests(structure_tests
  bits/kernel_test.cpp
  bits/packed_table_test.cpp
  bits/vector_sort_test.cpp
  block_trie/trie_test.cpp
  damage/damage_test.cpp
  fixtures/released_test.cpp
  shard/worked_example_test.cpp
  suffix_tree/jump_table_test.cpp
  suffix_tree/tree_test.cpp
  text/extract_test.cpp)
target_compile_definitions(structure_tests PRIVATE SPARSIX_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

add_subdirectory(bench)
add_subdirectory(build)
add_subdirectory(check)
add_subdirectory(format)
add_subdirectory(fuzz)
add_subdirectory(index)
add_subdirectory(input)
add_subdirectory(search)
add_subdirectory(tools)
add_subdirectory(c_api)
if(SPARSIX_PYTHON)
  add_subdirectory(python)
endif()
add_subdirectory(released)
if(SPARSIX_PYTHON AND SPARSIX_TOOLS)
  add_subdirectory(docs)
endif()
if(SPARSIX_PYTHON AND SPARSIX_TOOLS AND SPARSIX_INSTALL)
  add_subdirectory(package)
endif()
