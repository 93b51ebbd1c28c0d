find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each folder, compiled as one unit so that GoogleTest's headers are read once.
function(sparsix_add_tests name)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_compile_options(${name} PRIVATE -O1)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE sparsix GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

add_subdirectory(format)
add_subdirectory(fuzz)
add_subdirectory(input)
add_subdirectory(store)
add_subdirectory(tools)
